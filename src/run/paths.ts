import fs from "node:fs";
import { followLinks } from "../workspace/disk/file-system.js";
import { resolve } from "../workspace/paths.js";

/** Resolves the links in as much of `file` as exists, and spells it as the workspace does. */
export function realPath(file: string): string {
  return followLinks(resolve(file));
}

export function isFolder(candidate: string): boolean {
  return fs.existsSync(candidate) && fs.statSync(candidate).isDirectory();
}
