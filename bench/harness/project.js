// A project to measure is a git repository: the command meets what it would at a user's, and a run can be reverted.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { git } from "./processes.js";

export const CACHE = path.join(os.tmpdir(), "result-migrate-bench");

export function emptyFolder(folder) {
  fs.rmSync(folder, { recursive: true, force: true });
  fs.mkdirSync(folder, { recursive: true });
}

/** Writes `{ [relative path]: content }`. Content that is not a string is written as JSON. */
export function writeFiles(root, files) {
  for (const [name, content] of Object.entries(files)) {
    const file = path.join(root, name);
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, typeof content === "string" ? content : `${JSON.stringify(content, null, 2)}\n`);
  }
}

export const readText = (...parts) => fs.readFileSync(path.join(...parts), "utf8");

/** Records the folder's present state as the one that `restore` returns to. */
export function commit(root) {
  writeFiles(root, { ".gitignore": "node_modules\n" });
  git(root, "init", "--quiet");
  git(root, "add", ".");
  git(root, "commit", "--quiet", "--message", "Before migration");
}

export function restore(root) {
  git(root, "reset", "--quiet", "--hard");
  git(root, "clean", "--quiet", "--force", "-d");
  // Undo records, and the lock of a run that was interrupted.
  fs.rmSync(path.join(root, ".git", "result-migrate"), { recursive: true, force: true });
}

const namesIn = ({ stdout }) => stdout.split("\0").filter(Boolean);

export const editedFiles = (root) => namesIn(git(root, "diff", "--name-only", "-z"));

/** The committed TypeScript files under `paths`, which leaves out a core module that a migration added. */
export function sourceFiles(root, paths) {
  return namesIn(git(root, "ls-files", "-z", "--", ...paths)).filter((name) => /(?<!\.d)\.[cm]?tsx?$/.test(name));
}

export const linesIn = (text) => text.split("\n").length - 1;

export function countLines(root, paths) {
  return sourceFiles(root, paths).reduce((lines, name) => lines + linesIn(readText(root, name)), 0);
}
