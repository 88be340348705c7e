import type { FileSystem } from "../../workspace/disk/file-system.js";
import { nameOf } from "../../workspace/paths.js";
import type { MorphFileSystem } from "./types.js";

const DRIVE = /^[a-z]:/i;

/** The host that ts-morph uses unless it is given another. It does not export the class. */
export const isRealDisk = (host: MorphFileSystem): boolean => host.constructor.name === "RealFileSystemHost";

/** On Windows the workspace's paths have a drive, which a file system in memory knows nothing of. */
export const pathOn = (host: MorphFileSystem, path: string): string =>
  DRIVE.test(host.getCurrentDirectory()) ? path : path.replace(DRIVE, "");

/** Reads through a Project's own file system, such as the one in memory. */
export function fileSystemOf(host: MorphFileSystem): FileSystem {
  const kindOf: FileSystem["kindOf"] = (path) => {
    if (host.fileExistsSync(pathOn(host, path))) return "file";
    return host.directoryExistsSync(pathOn(host, path)) ? "folder" : undefined;
  };
  return {
    kindOf,
    list: (folder) =>
      (kindOf(folder) === "folder" ? host.readDirSync(pathOn(host, folder)) : []).map(({ name, isFile }) => [
        nameOf(name),
        isFile ? "file" : "folder",
      ]),
    read: (file) => Buffer.from(host.readFileSync(pathOn(host, file))),
    realPath: (path) => path,
  };
}
