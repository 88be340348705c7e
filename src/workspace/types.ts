import type { LibraryName } from "../libraries/index.js";
import type { Target } from "../libraries/target.js";
import type { TextEdit } from "../model/migration.js";
import type { FileSettings, ChangingNames, Workspace } from "../model/workspace.js";
import type { FileSystem } from "./disk/file-system.js";

export interface LoadOptions {
  readonly cwd: string;
  /** Files and folders to convert, as the user typed them. Empty means `cwd`. */
  readonly paths: readonly string[];
  readonly project?: string | undefined;
  readonly core?: string | undefined;
  readonly library?: LibraryName | undefined;
  /** The flags, which win over the settings in package.json. */
  readonly overrides?: FileSettings | undefined;
  /** Default: the real disk. */
  readonly fileSystem?: FileSystem | undefined;
  /** For the files that no tsconfig covers. */
  readonly compilerOptions?: object | undefined;
  /** Stands in for the disk, by absolute path: staged content, or `null` for a file that is not there. */
  readonly contents?: ReadonlyMap<string, Buffer | null> | undefined;
  /** Files that the user's own command writes each time it runs. They count as generated. */
  readonly regenerated?: ReadonlySet<string> | undefined;
  /** Of what the paths select, only these files are converted. */
  readonly only?: ReadonlySet<string> | undefined;
  /**
   * For a run that writes nothing. Where a few files of many are converted, it is shown those and their imports, and
   * only the users of what it then seeks are loaded.
   */
  readonly seek?: ((workspace: Workspace) => ChangingNames) | undefined;
}

export interface LoadedWorkspace extends Workspace {
  /** The repository or workspace root, within which callers are sought. */
  readonly root: string;
  /** What the user should hear of: spared files, missing dependencies. */
  readonly notices: readonly Notice[];
  /** The library of each package that has one of these files. */
  librariesOf(files: readonly string[]): ChosenLibrary[];
  /** What the user should hear of once these files use it. */
  libraryNotices(files: readonly string[]): Notice[];
  /** The vendored modules that have to gain parts for these new texts of files, by path. */
  modulesGrowingFor(texts: ReadonlyMap<string, string>): ModuleContents[];
  /**
   * Looks at the disk again, and throws if any file that may call something is new, edited or gone.
   * `sourcesOnly` overlooks what a build or a test run leaves behind.
   */
  refuseIfChanged(options?: { readonly sourcesOnly: boolean }): void;
  /** Whether the file was there when the workspace was loaded, unlike a vendored module that is only planned. */
  exists(path: string): boolean;
  /** A file of `files` as it was read. */
  source(path: string): Source;
}

/** `module`: the package depends on another library, but has the core module already. */
export type LibraryCause = "flag" | "setting" | "module" | "dependency" | "default";

export interface ChosenLibrary {
  /** The package.json of the package that gets it. */
  readonly file: string;
  readonly name: string;
  readonly because: LibraryCause;
}

/** A copy of a library's vendored module, as it is to be written. */
export interface ModuleContents {
  readonly path: string;
  readonly target: Target;
  /** Besides the basics. Undefined for every part. */
  readonly parts: readonly string[] | undefined;
}

export interface CompileError {
  readonly file: string;
  readonly line: number;
  readonly message: string;
}

export interface Notice {
  readonly file?: string;
  readonly message: string;
}

export interface Source {
  readonly bytes: Buffer;
  /** Decoded, without a byte order mark. */
  readonly text: string;
  /** The file's bytes with those edits to `text` applied, in its own encoding; all other bytes are kept. */
  encode(edits: readonly TextEdit[]): Buffer;
}
