import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { UserError } from "../../shared/user-error.js";
import { resolve, upwards } from "../../workspace/paths.js";
import { isFolder } from "../paths.js";

export interface Repository {
  /** The top of the work tree. */
  readonly root: string;
  /** `.git`, or the folder that it names in a linked work tree or a submodule. */
  readonly gitFolder: string;
}

/** Looks at the disk and not to git, so that the undo record is found where git is not installed. */
export function findRepository(start: string): Repository | undefined {
  for (const root of upwards(resolve(start))) {
    const marker = path.join(root, ".git");
    if (!fs.existsSync(marker)) continue;
    const linked = isFolder(marker) ? ".git" : /^gitdir: (.+)/.exec(fs.readFileSync(marker, "utf8"))?.[1];
    const gitFolder = path.resolve(root, linked ?? ".git");
    if (fs.existsSync(path.join(gitFolder, "HEAD"))) return { root, gitFolder };
  }
  return undefined;
}

/** Runs a git command that only reads: it neither refreshes the index nor starts a file system monitor. */
export function git(repository: Repository, args: readonly string[], input?: string): Buffer {
  const { error, status, stdout, stderr } = spawnSync(
    "git",
    ["--no-optional-locks", "-c", "core.fsmonitor=", ...args],
    {
      cwd: repository.root,
      // Some hook runners set this, and it would switch off the patterns used here.
      env: { ...process.env, GIT_LITERAL_PATHSPECS: "0" },
      input,
      maxBuffer: Infinity,
      windowsHide: true,
    },
  );
  if (error && status === null) throw new UserError(`Could not run git: ${error.message}`);
  if (status !== 0) throw new UserError(`git ${args[0]} failed: ${stderr.toString().trim()}`);
  return stdout;
}

/** The fields of a git command's `-z` output. */
export function gitFields(repository: Repository, args: readonly string[], input?: string): string[] {
  return git(repository, args, input).toString().split("\0").slice(0, -1);
}

/** For what only adds detail, and must not stop a run where git is missing or distrusts the folder. */
export function optionalGitFields(repository: Repository, args: readonly string[], input?: string): string[] {
  try {
    return gitFields(repository, args, input);
  } catch (error) {
    if (error instanceof UserError) return [];
    throw error;
  }
}

/** Those of `files` that differ from the last commit, or were never committed. */
export function uncommittedAmong(repository: Repository, files: readonly string[]): string[] {
  const args = ["status", "--porcelain", "-z", "--untracked-files=all", "--no-renames", "--ignore-submodules"];
  const entries = optionalGitFields(repository, args);
  const uncommitted = new Set(entries.map((entry) => resolve(repository.root, entry.slice("XY ".length))));
  return files.filter((file) => uncommitted.has(file));
}
