import fs from "node:fs";
import path from "node:path";
import { nearest, resolve } from "../workspace/paths.js";

/** Resolves the links in as much of `file` as exists, and spells it as the workspace does. */
export function realPath(file: string): string {
  const existing = nearest(resolve(file), (candidate) => fs.existsSync(candidate));
  return existing ? resolve(fs.realpathSync(existing), path.relative(existing, file)) : resolve(file);
}

export function isFolder(candidate: string): boolean {
  return fs.existsSync(candidate) && fs.statSync(candidate).isDirectory();
}
