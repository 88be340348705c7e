import { ts } from "../../compiler/index.js";
import { memoize } from "../../shared/collections.js";
import { isNodeModule } from "../layout/compiler-options.js";
import { matchStar } from "../layout/manifest.js";
import type { Config } from "../layout/tsconfig.js";
import type { ImportGraph } from "../modules/import-graph.js";
import type { Compiler } from "../modules/program.js";
import type { Resolution } from "../modules/resolver.js";
import { folderOf, isJavaScript, isRelative, isTypeScript, relative, withoutExtension } from "../paths.js";
import { Aliases, commonestFirst, SAMPLE_SIZE } from "./aliases.js";

type Suffix = "none" | "js" | "ts";

/** Writes an import the way the importing file, or else its project, writes them. */
export class Specifiers {
  private readonly aliases: Aliases;

  constructor(
    private readonly compiler: Compiler,
    graph: ImportGraph,
  ) {
    this.aliases = new Aliases(compiler, graph);
  }

  between(from: string, to: string): string {
    const written = [...(this.compiler.imports.get(from) ?? [])];
    const existing = written.find(([, { resolvedModule }]) => resolvedModule?.resolvedFileName === to);
    if (existing) return existing[0];
    const aliased = this.aliases.between(from, to);
    if (aliased !== undefined) return aliased;
    const path = relative(folderOf(from), to);
    const spelled = withSuffix(path, this.suffixFor(from));
    return path.startsWith("../") ? spelled : `./${spelled}`;
  }

  private suffixFor(file: string): Suffix {
    const config = this.compiler.repository.configOf(file);
    const { module, allowImportingTsExtensions, rewriteRelativeImportExtensions, noEmit, outDir } = config.options;
    const isEsm = /\.m[jt]s$/.test(file) || (!/\.c[jt]s$/.test(file) && this.isInModulePackage(file));
    const isRequired = isEsm && isNodeModule(module) && !isJavaScript(file);
    const allowsTs = Boolean(allowImportingTsExtensions || rewriteRelativeImportExtensions);
    const isValid = (suffix: Suffix): boolean =>
      suffix === "none" ? !isRequired : suffix === "js" || allowsTs || !config.files.has(file);
    const habit =
      commonestFirst(this.suffixesIn(file).filter(isValid))[0] ??
      commonestFirst(this.suffixesOf(config).filter(isValid))[0];
    if (habit) return habit;
    // With no import to learn from, choose what Node itself can load.
    const isRunByNode =
      isNodeModule(module) || (isEsm && ((outDir !== undefined && !noEmit) || config.path === config.folder));
    if (!isRunByNode) return "none";
    if (allowsTs) return "ts";
    return isEsm ? "js" : "none";
  }

  private isInModulePackage(file: string): boolean {
    const { cache, host } = this.compiler.resolver;
    const asNode = { module: ts.ModuleKind.NodeNext, moduleResolution: ts.ModuleResolutionKind.NodeNext };
    return ts.getImpliedNodeFormatForFile(file, cache.getPackageJsonInfoCache(), host, asNode) === ts.ModuleKind.ESNext;
  }

  private suffixesIn(file: string): Suffix[] {
    return [...(this.compiler.imports.get(file) ?? [])]
      .filter(([specifier, resolution]) => isRelative(specifier) && tellsStyle(resolution))
      .map(([specifier]) => suffixOf(specifier));
  }

  /** Read from the text of all the project's files, so that the answer does not depend on which are loaded. */
  private readonly suffixesOf = memoize((config: Config): Suffix[] => {
    const { repository, resolver } = this.compiler;
    const sample = [...repository.files].filter((file) => isTypeScript(file) && repository.configOf(file) === config);
    // An alias tells too, unless its target supplies the suffix.
    const aliases = Object.entries(config.options.paths ?? {}).flatMap(([alias, targets]) =>
      targets.every((target) => target.endsWith("*")) ? alias : [],
    );
    const suffixes: Suffix[] = [];
    for (const file of sample) {
      for (const [, specifier = ""] of repository.disk.text(file)?.matchAll(/\bfrom\s*["']([^"'\n]+)["']/g) ?? []) {
        const isPath = isRelative(specifier) || aliases.some((alias) => matchStar(alias, specifier) !== undefined);
        if (isPath && tellsStyle(resolver.resolve(specifier, file))) suffixes.push(suffixOf(specifier));
      }
      if (suffixes.length >= SAMPLE_SIZE) break;
    }
    return suffixes;
  });
}

/** An import of JavaScript, JSON or built output has its suffix in any style. */
function tellsStyle({ resolvedModule, isBuilt }: Resolution): boolean {
  return !isBuilt && isTypeScript(resolvedModule?.resolvedFileName ?? "");
}

function suffixOf(specifier: string): Suffix {
  if (isTypeScript(specifier)) return "ts";
  return isJavaScript(specifier) ? "js" : "none";
}

function withSuffix(path: string, suffix: Suffix): string {
  if (suffix === "ts") return path;
  // No compiler finds a .mts or .cts file without a suffix.
  const format = /\.([cm])ts$/.exec(path)?.[1];
  return withoutExtension(path) + (suffix === "js" || format ? `.${format ?? ""}js` : "");
}
