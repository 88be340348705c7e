import { ts } from "../../compiler/index.js";
import type { Project } from "../../model/workspace.js";
import { forAnalysis } from "../layout/compiler-options.js";
import type { Repository } from "../layout/repository.js";
import type { Config } from "../layout/tsconfig.js";
import { isJavaScript, isRelative } from "../paths.js";
import { canonicalName, type Resolution, type Resolver } from "./resolver.js";
import { isLibrary, LIBRARY_FOLDER, type SourceFiles } from "./source-files.js";

/** What all the programs of a workspace have in common. */
export interface Compiler {
  readonly repository: Repository;
  readonly resolver: Resolver;
  readonly sourceFiles: SourceFiles;
  /** For each of the user's files that has been compiled, its imports as they are on disk, by specifier. */
  readonly imports: Map<string, ReadonlyMap<string, Resolution>>;
}

/** Whether an import is left unresolved, so that its target is not loaded on its account. */
export type LeavesOut = (from: string, target: string) => boolean;

export const isUsersFile = (repository: Repository, file: string): boolean =>
  !isLibrary(file) && !repository.isDependency(file);

export function baseHost({ resolver }: Compiler, config: Config): Omit<ts.CompilerHost, "getSourceFile"> {
  return {
    ...resolver.host,
    jsDocParsingMode: ts.JSDocParsingMode.ParseForTypeInfo,
    getCurrentDirectory: () => config.folder,
    getCanonicalFileName: canonicalName,
    useCaseSensitiveFileNames: () => ts.sys.useCaseSensitiveFileNames,
    getNewLine: () => "\n",
    getDefaultLibLocation: () => LIBRARY_FOLDER,
    getDefaultLibFileName: (options) => `${LIBRARY_FOLDER}/${ts.getDefaultLibFileName(options)}`,
    writeFile: () => undefined,
  };
}

/** A project with the files that it is asked to hold. */
export class CompiledProject implements Project {
  readonly options: ts.CompilerOptions;
  private readonly roots = new Set<string>();
  private program: ts.Program | undefined;

  constructor(
    private readonly compiler: Compiler,
    private readonly config: Config,
    readonly name: string,
    private readonly leavesOut: LeavesOut,
  ) {
    this.options = forAnalysis(
      config.options,
      compiler.repository.configs.overlapping(config).map(({ options }) => options),
    );
  }

  add(file: string): void {
    if (!this.holds(file)) this.program = undefined;
    this.roots.add(file);
  }

  /** Whether the program, as last compiled, has the file. */
  holds(file: string): boolean {
    return this.program?.getSourceFile(file) !== undefined;
  }

  get isCompiled(): boolean {
    return this.program !== undefined;
  }

  release(): void {
    this.program = undefined;
  }

  compile(overlay?: ReadonlyMap<string, string>): ts.Program {
    const program = (this.program ??= this.create());
    const differs = ([file, text]: [string, string]): boolean => (program.getSourceFile(file)?.text ?? text) !== text;
    return overlay && [...overlay].some(differs) ? this.create(overlay, program.getRootFileNames()) : program;
  }

  private create(
    overlay?: ReadonlyMap<string, string>,
    rootNames: readonly string[] = this.orderedRoots(),
  ): ts.Program {
    return ts.createProgram({ rootNames, options: this.options, host: this.createHost(overlay) });
  }

  /** In the order of the tsconfig, which decides among merged declarations. */
  private orderedRoots(): string[] {
    return [...new Set([...[...this.config.files].filter((file) => this.roots.has(file)), ...this.roots])];
  }

  private createHost(overlay: ReadonlyMap<string, string> | undefined): ts.CompilerHost {
    const { repository, resolver, sourceFiles } = this.compiler;
    return {
      ...baseHost(this.compiler, this.config),
      getModuleResolutionCache: () => resolver.cache,
      getSourceFile(file, options) {
        if (!isUsersFile(repository, file)) return sourceFiles.external(file, options);
        const text = overlay?.get(file);
        return text === undefined ? sourceFiles.original(file).file : sourceFiles.edited(file, text);
      },
      resolveModuleNameLiterals: (literals, from, _redirect, _options, file) =>
        this.resolveAll(literals, from, file, overlay === undefined),
    };
  }

  private resolveAll(
    literals: readonly ts.StringLiteralLike[],
    from: string,
    file: ts.SourceFile,
    isOnDisk: boolean,
  ): Resolution[] {
    const { repository, resolver, imports } = this.compiler;
    if (!isUsersFile(repository, from)) {
      return literals.map((literal) =>
        resolver.resolveInDependency(
          literal.text,
          from,
          ts.getModeForUsageLocation(file, literal, this.options),
          this.config,
        ),
      );
    }
    const { options } = repository.configOf(from);
    const resolved = literals.map((literal) => ({
      literal,
      resolution: resolver.resolve(literal.text, from, ts.getModeForUsageLocation(file, literal, options)),
    }));
    // The import of a JSX runtime is added by the compiler, and has no position.
    const written = resolved.filter(({ literal }) => literal.pos >= 0);
    if (isOnDisk) imports.set(from, new Map(written.map(({ literal, resolution }) => [literal.text, resolution])));
    return resolved.map(({ literal, resolution }) =>
      this.wouldBuild(from, literal.text, resolution) && !this.isLeftOut(from, literal.text, resolution)
        ? resolution
        : { resolvedModule: undefined },
    );
  }

  private isLeftOut(from: string, specifier: string, { resolvedModule }: Resolution): boolean {
    const { repository, imports } = this.compiler;
    const target = resolvedModule?.resolvedFileName ?? "";
    return this.leavesOut(from, target) && repository.files.has(target) && (imports.get(from)?.has(specifier) ?? false);
  }

  /** An import that an edit adds gets none of the leniency of analysis, so that verification sees it fail. */
  private wouldBuild(from: string, specifier: string, { resolvedModule, isLenient }: Resolution): boolean {
    const { repository, imports } = this.compiler;
    if (!resolvedModule || !isRelative(specifier) || imports.get(from)?.has(specifier)) return true;
    const isChecked = repository.listing(from).length > 0;
    const target = resolvedModule.resolvedFileName;
    const { allowJs, checkJs } = repository.configOf(from).options;
    const isRejected = isLenient || (isJavaScript(target) && !(allowJs ?? checkJs));
    return !(isChecked && isRejected) && repository.buildRules.allowsImport(from, target);
  }
}
