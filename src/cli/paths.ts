import fs from "node:fs";
import path from "node:path";

/** `file` as seen from `folder`, with forward slashes on every system. */
export function relativePath(folder: string, file: string): string {
  return path.relative(folder, file).split(path.sep).join("/");
}

/** Whether `file` is `folder` or lies under it. */
export function isWithin(folder: string, file: string): boolean {
  const relative = relativePath(folder, file);
  return relative !== ".." && !relative.startsWith("../") && !path.isAbsolute(relative);
}

/** `start` and each folder above it, nearest first. */
export function ancestors(start: string): string[] {
  const folder = path.resolve(start);
  const parent = path.dirname(folder);
  return parent === folder ? [folder] : [folder, ...ancestors(parent)];
}

/** Resolves the links in as much of `file` as exists. */
export function realPath(file: string): string {
  const existing = ancestors(file).find((candidate) => fs.existsSync(candidate));
  return existing ? path.join(fs.realpathSync(existing), path.relative(existing, file)) : path.resolve(file);
}

export function isFolder(candidate: string): boolean {
  return fs.existsSync(candidate) && fs.statSync(candidate).isDirectory();
}

export function isScript(file: string): boolean {
  return /\.[cm]?[jt]sx?$/i.test(file);
}
