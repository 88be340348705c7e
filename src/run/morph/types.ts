// The members of ts-morph's classes that are used. They are spelled out so that a script may have another version of it.

/** A ts-morph `Project`. */
export interface MorphProject {
  getSourceFiles(): MorphSourceFile[];
  getCompilerOptions(): object;
  getFileSystem(): MorphFileSystem;
  addSourceFileAtPathIfExists(path: string): MorphSourceFile | undefined;
  createSourceFile(path: string, text: string): MorphSourceFile;
}

export interface MorphSourceFile {
  getFilePath(): string;
  getFullText(): string;
  applyTextChanges(changes: { span: { start: number; length: number }; newText: string }[]): unknown;
}

export interface MorphFileSystem {
  getCurrentDirectory(): string;
  fileExistsSync(path: string): boolean;
  directoryExistsSync(path: string): boolean;
  readDirSync(path: string): { name: string; isFile: boolean; isDirectory: boolean }[];
  readFileSync(path: string): string;
}
