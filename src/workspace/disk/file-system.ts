import fs from "node:fs";
import { childOf, folderOf, nameOf, slash } from "../paths.js";

export type Kind = "file" | "folder";

/** What `Disk` reads from. `list` and `read` throw as `node:fs` does. */
export interface FileSystem {
  /** With links followed. Undefined for a path that is not there, a pipe or a socket. */
  kindOf(path: string): Kind | undefined;
  list(folder: string): [name: string, kind: Kind | "link" | undefined][];
  /** With a `limit`, more bytes than that need not be read. */
  read(file: string, limit?: number): Buffer;
  /** With links followed as far as the path exists. */
  realPath(path: string): string;
}

export const NODE_FILE_SYSTEM: FileSystem = {
  kindOf(path) {
    try {
      const stats = fs.statSync(path, { throwIfNoEntry: false });
      return stats && kindOf(stats);
    } catch {
      return undefined;
    }
  },
  list: (folder) =>
    fs
      .readdirSync(folder, { withFileTypes: true })
      .map((found) => [found.name, found.isSymbolicLink() ? "link" : kindOf(found)]),
  read: (file, limit) => (limit === undefined ? fs.readFileSync(file) : readStart(file, limit)),
  realPath: followLinks,
};

/**
 * Every path that is compared with another goes through here: on Windows, Node's two ways to follow links disagree
 * about mapped drives and short names.
 */
export function followLinks(path: string): string {
  try {
    return slash(fs.realpathSync.native(path));
  } catch {
    return folderOf(path) === path ? path : childOf(followLinks(folderOf(path)), nameOf(path));
  }
}

function readStart(file: string, length: number): Buffer {
  const descriptor = fs.openSync(file, "r");
  try {
    const buffer = Buffer.allocUnsafe(length);
    return buffer.subarray(0, fs.readSync(descriptor, buffer));
  } finally {
    fs.closeSync(descriptor);
  }
}

function kindOf(found: fs.Dirent | fs.Stats): Kind | undefined {
  if (found.isFile()) return "file";
  return found.isDirectory() ? "folder" : undefined;
}
