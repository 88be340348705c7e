import { ts } from "./index.js";

// The parts of the bundled compiler that the workspace loader needs, and that its type declarations leave out.

export interface FolderEntries {
  readonly files: readonly string[];
  readonly directories: readonly string[];
}

interface Internals {
  /** The matcher behind `include` and `exclude`. */
  readonly matchFiles: (
    folder: string,
    extensions: readonly string[] | undefined,
    excludes: readonly string[] | undefined,
    includes: readonly string[] | undefined,
    isCaseSensitive: boolean,
    currentFolder: string,
    depth: number | undefined,
    entriesOf: (folder: string) => FolderEntries,
    realPath: (path: string) => string,
  ) => string[];
  /** Decides whether a file is a module or a script. */
  readonly getSetExternalModuleIndicator: (options: ts.CompilerOptions) => (file: ts.SourceFile) => void;
}

export const { matchFiles, getSetExternalModuleIndicator } = ts as typeof ts & Internals;

export interface ParsedFile extends ts.SourceFile {
  readonly parseDiagnostics: readonly ts.DiagnosticWithLocation[];
  readonly pragmas: Map<string, unknown>;
}
