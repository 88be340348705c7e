import type { ts } from "../compiler/index.js";
import type { Callee, Target } from "../libraries/target.js";
import type { OptIns, SiteKind } from "./migration.js";

/** All that the codemods know of the outside. Paths are absolute, real, and use forward slashes, as the compiler's do. */
export interface Workspace {
  /** Every parsable TypeScript and JavaScript file of the user's that may declare or call something, by path. */
  readonly files: ReadonlyMap<string, WorkspaceFile>;
  readonly opaqueFiles: readonly OpaqueFile[];
  /** The workspace file that an import of `specifier` in `from` would load, aliases and sibling packages included. */
  resolveModule(specifier: string, from: string): string | undefined;
  /** The user's files that an import in `from` may load, if its specifier fits the pattern. */
  modulesMatching(pattern: SpecifierPattern, from: string): readonly string[];
  /** How `from` would import the workspace file `target`: by the alias or relative path, and suffix, of its habit. */
  specifierFor(target: string, from: string): string;
  /** The files outside `files` that appear to write a property of this name; undefined for one that cannot be parsed. */
  unloadedWriters(name: string): Iterable<ts.SourceFile | undefined>;
  /** The library whose Results the code of `path` is to use. */
  libraryFor(path: string): Library;
  /** Where `path` gets that library's vendored module from. Asked only for files that need it. */
  coreFor(path: string): CoreLocation | undefined;
  /** Where the classes for the plain errors of `path` go. Asked only for files that need it. */
  errorsFileFor(path: string): ErrorsFile | undefined;
  /** Set where the files are not as they are on disk, because a step before the migration has edited them. */
  readonly lineOnDisk?: (file: string, line: number) => number;
  /** The library of which `path` is a part: a vendored module, existing or planned, or a package's declarations. */
  libraryDeclaredIn(path: string): Target | undefined;
  /**
   * A project's program, with `overlay` standing in for what is on disk; a planned core file exists only for the files
   * that import it. Unchanged text gives the very same SourceFile object in every program of every project, and
   * imports of a sibling package resolve to its source, so a declaration is one node throughout the workspace.
   */
  compile(project: Project, overlay?: ReadonlyMap<string, string>): ts.Program;
  /** Lets go of the programs for the text on disk, whose checkers take much memory. `compile` makes them anew. */
  release(): void;
}

/** The known parts of a specifier or an absolute path, between which stands any text. One part is the whole. */
export type SpecifierPattern = readonly string[];

/** The names of what may change, by which the files that use it are found. */
export interface ChangingNames {
  readonly functions: ReadonlySet<string>;
  /** Methods and the functions of namespaces. */
  readonly members: ReadonlySet<string>;
  /** The classes, objects and namespaces that have those members. */
  readonly owners: ReadonlySet<string>;
}

export interface Project {
  /** The tsconfig's path, or a label for files that none covers. */
  readonly name: string;
  /** With the defaults of the user's TypeScript version spelled out, `strictNullChecks` among them. */
  readonly options: ts.CompilerOptions;
}

/** What the flags, or else the nearest package.json files, say about a file. It wins over the options of the run. */
export interface FileSettings extends OptIns {
  readonly all?: boolean | undefined;
  readonly includePublic?: boolean | undefined;
  readonly only?: readonly SiteKind[] | undefined;
  /** The names of the classes whose throws are failures. If there are none, any may be. */
  readonly errors?: readonly string[] | undefined;
}

export interface WorkspaceFile {
  readonly path: string;
  /** The one project whose checker speaks for this file. */
  readonly project: Project;
  /**
   * - `convert`: within the given paths; its sites are converted, unless it is a test.
   * - `update`: only its calls to changed functions are rewritten.
   * - `read`: never edited (ignored, generated, linked from outside, declarations); what it uses is protected.
   */
  readonly access: "convert" | "update" | "read";
  readonly settings: FileSettings;
  /** Tests, mocks, fixtures, stories and benchmarks. */
  readonly isTest: boolean;
  /** Whether its package uses typescript-eslint, whose rules can read types. */
  readonly isLintedWithTypes: boolean;
  /** Whether a package that is not private publishes this file's exports. */
  readonly isEntryPoint: boolean;
  /** Whether a framework or tool loads this export by its name (`default` included): routes, pages, config files. */
  isLoadedByConvention(exportName: string): boolean;
  readonly namedByConfig: NamedByConfig | undefined;
  /** Whether a tool's configuration turns an option on for this file, as jest's does with `resetMocks: true`. */
  hasToolOption(option: string): boolean;
}

/** A configuration has a tool load the file, or has it swap the file with another module. */
export interface NamedByConfig {
  readonly config: string;
  readonly how: "loaded" | "replaced";
}

/** A file that may call into the project but cannot be analysed: a template, a shell script, unparsable or too large. */
export interface OpaqueFile {
  readonly path: string;
  readonly text: string;
  /** The workspace files that it appears to import. */
  readonly imports: readonly string[];
}

export interface CoreLocation {
  readonly path: string;
  /** How the asking file imports it, in that file's own style. */
  readonly specifier: string;
  /** Whether it has this function, or will once an unedited copy has been brought up to date. */
  has(callee: Callee): boolean;
}

/** A module with no imports that holds the classes of `--name-errors`. The same object for all who share it. */
export interface ErrorsFile {
  readonly path: string;
  /** Empty if it has yet to be written. */
  readonly text: string;
  /** The lines that a new one starts with. */
  readonly header: readonly string[];
  readonly allowsDeclaredFields: boolean;
}

export interface Library {
  readonly target: Target;
  /** That of the installed package, if the library is one. */
  readonly version?: string | undefined;
}
