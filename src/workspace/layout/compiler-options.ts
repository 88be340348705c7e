import { ts } from "../../compiler/index.js";

const { JsxEmit, ModuleKind, ModuleResolutionKind, ScriptTarget } = ts;

/** For code that no tsconfig describes: it is run by a bundler or a loader, and those accept any import. */
export const UNCONFIGURED: ts.CompilerOptions = {
  target: ScriptTarget.ESNext,
  module: ModuleKind.Preserve,
  moduleResolution: ModuleResolutionKind.Bundler,
  allowImportingTsExtensions: true,
  esModuleInterop: true,
  skipLibCheck: true,
  noEmit: true,
  types: ["*"],
};

export const isNodeModule = (kind: ts.ModuleKind | undefined): boolean =>
  kind !== undefined && kind >= ModuleKind.Node16 && kind <= ModuleKind.NodeNext;

/** The bundled compiler is version 6, whose defaults version 7 shares. Those of earlier versions are spelled out. */
export function withDefaults(given: ts.CompilerOptions, major: number | undefined): ts.CompilerOptions {
  const options = major !== undefined && major < 6 ? withVersion5Defaults(given) : given;
  const strict = options.strict ?? true;
  return {
    ...options,
    strict,
    strictNullChecks: options.strictNullChecks ?? strict,
    noImplicitAny: options.noImplicitAny ?? strict,
    useUnknownInCatchVariables: options.useUnknownInCatchVariables ?? strict,
  };
}

function withVersion5Defaults(given: ts.CompilerOptions): ts.CompilerOptions {
  const target = given.target ?? version5Target(given.module);
  const module = given.module ?? (target >= ScriptTarget.ES2015 ? ModuleKind.ES2015 : ModuleKind.CommonJS);
  const moduleResolution = given.moduleResolution ?? version5Resolution(module);
  const esModuleInterop = given.esModuleInterop ?? (isNodeModule(module) || module === ModuleKind.Preserve);
  return {
    ...given,
    target,
    module,
    moduleResolution,
    esModuleInterop,
    allowSyntheticDefaultImports:
      given.allowSyntheticDefaultImports ??
      (esModuleInterop || module === ModuleKind.System || moduleResolution === ModuleResolutionKind.Bundler),
    strict: given.strict ?? false,
    alwaysStrict: given.alwaysStrict ?? given.strict ?? false,
    types: given.types ?? ["*"],
    libReplacement: given.libReplacement ?? true,
    noUncheckedSideEffectImports: given.noUncheckedSideEffectImports ?? false,
  };
}

function version5Target(module: ts.ModuleKind | undefined): ts.ScriptTarget {
  if (module === ModuleKind.NodeNext) return ScriptTarget.ESNext;
  if (module === ModuleKind.Node20) return ScriptTarget.ES2023;
  return isNodeModule(module) ? ScriptTarget.ES2022 : ScriptTarget.ES5;
}

function version5Resolution(module: ts.ModuleKind): ts.ModuleResolutionKind {
  if (module === ModuleKind.CommonJS) return ModuleResolutionKind.Node10;
  if (module === ModuleKind.Preserve) return ModuleResolutionKind.Bundler;
  if (module === ModuleKind.NodeNext) return ModuleResolutionKind.NodeNext;
  return isNodeModule(module) ? ModuleResolutionKind.Node16 : ModuleResolutionKind.Classic;
}

/** Options that place output. A program that holds the source of sibling packages would break their rules. */
const OUTPUT_OPTIONS = new Set([
  ...["composite", "incremental", "tsBuildInfoFile", "rootDir", "outDir", "outFile", "declarationDir"],
  ...["sourceRoot", "mapRoot", "emitDeclarationOnly", "importHelpers"],
]);

/**
 * The user's options, changed so that every caller is in the program and nothing is skipped. `others` are those of
 * further tsconfigs for the same files, of which often only the one that builds asks for declarations.
 */
export function forAnalysis(options: ts.CompilerOptions, others: readonly ts.CompilerOptions[]): ts.CompilerOptions {
  const all = [options, ...others];
  const kept = Object.entries(options).filter(([name]) => !OUTPUT_OPTIONS.has(name));
  return {
    ...(Object.fromEntries(kept) as ts.CompilerOptions),
    declaration: all.some(({ declaration, composite }) => declaration || composite),
    isolatedDeclarations: all.some(({ isolatedDeclarations }) => isolatedDeclarations),
    jsx: options.jsx === JsxEmit.ReactJSXDev ? JsxEmit.ReactJSX : (options.jsx ?? JsxEmit.Preserve),
    allowJs: true,
    // For scripts that have no extension.
    allowNonTsExtensions: true,
    maxNodeModuleJsDepth: 0,
    noEmit: true,
    noCheck: false,
    noResolve: false,
    ignoreDeprecations: "6.0",
  };
}
