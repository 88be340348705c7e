import { ts } from "../../compiler/index.js";
import { remembered } from "../../shared/collections.js";
import type { Config } from "../layout/tsconfig.js";
import { baseHost, type Compiler } from "../modules/program.js";

/** Options that cannot bear on the errors of a file with no imports, and in which a project's tsconfigs often differ. */
const IRRELEVANT = /^(?:configFile.*|(?:out|root|declaration)Dir|tsBuildInfoFile|.*[mM]ap|incremental)$/;

/**
 * Compiles a new core module on its own, with the very options of the user's compiler. The programs of the workspace
 * share their trees and so cannot have all of those, `importHelpers` for one.
 */
export class CoreErrors {
  private readonly known = new Map<string, readonly string[]>();

  constructor(
    private readonly compiler: Compiler,
    private readonly source: string,
  ) {}

  under(config: Config, path: string): readonly string[] {
    if (!this.mayReject(config.options, path)) return [];
    const key = JSON.stringify([path, Object.entries(config.options).filter(([name]) => !IRRELEVANT.test(name))]);
    return remembered(this.known, key, () => {
      // Global types are slow to load, and can only supply what is missing.
      const errors = this.compile(config, path, { ...config.options, types: [] });
      return errors.length === 0 ? errors : this.compile(config, path, config.options);
    });
  }

  /** Compiling takes half a second, and the tests show that the module passes under every other option. */
  private mayReject(options: ts.CompilerOptions, path: string): boolean {
    const { cache, host } = this.compiler.resolver;
    const { importHelpers, noLib, verbatimModuleSyntax, module = ts.ModuleKind.ESNext } = options;
    const format = ts.getImpliedNodeFormatForFile(path, cache.getPackageJsonInfoCache(), host, options);
    const isCommonJs = module < ts.ModuleKind.ES2015 || format === ts.ModuleKind.CommonJS;
    return Boolean(importHelpers || noLib || (verbatimModuleSyntax && isCommonJs)) || module === ts.ModuleKind.None;
  }

  private compile(config: Config, path: string, options: ts.CompilerOptions): string[] {
    const host: ts.CompilerHost = {
      ...baseHost(this.compiler, config),
      getSourceFile: (file, parsing) =>
        file === path
          ? ts.createSourceFile(file, this.source, parsing)
          : this.compiler.sourceFiles.external(file, parsing),
    };
    const program = ts.createProgram({ rootNames: [path], options, host });
    const core = program.getSourceFile(path);
    const diagnostics = [
      ...program.getSemanticDiagnostics(core),
      ...(options.isolatedDeclarations ? program.getDeclarationDiagnostics(core) : []),
    ];
    return diagnostics
      .filter(({ category }) => category === ts.DiagnosticCategory.Error)
      .map(({ code, messageText }) => `TS${code}: ${ts.flattenDiagnosticMessageText(messageText, " ")}`);
  }
}
