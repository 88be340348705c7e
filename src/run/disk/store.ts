import fs from "node:fs";
import path from "node:path";
import { UserError } from "../../shared/user-error.js";
import { isWithin, resolve, upwards } from "../../workspace/paths.js";
import { findRepository } from "../git/repository.js";
import { isFolder, realPath } from "../paths.js";

/** Where a project's undo records and locks are kept, out of sight of version control. */
export interface Store {
  /** The folder that recorded paths are relative to. */
  readonly root: string;
  readonly folder: string;
}

const IN_DEPENDENCIES = "node_modules/.cache/result-migrate";
const ON_ITS_OWN = ".result-migrate";
const IGNORE_FILE = ".gitignore";

/** The store for a command that was started in `cwd` and pointed at `target`. It need not exist yet. */
export function findStore(cwd: string, target = "."): Store {
  const store = chooseStore(cwd, target);
  // Locks and records are created and deleted there, and a checkout can bring a link along.
  const isLink = isFolder(store.folder) && fs.lstatSync(store.folder).isSymbolicLink();
  if (isLink) throw new UserError(`${store.folder} is a link, where undo records are to be kept. Remove it.`);
  return store;
}

function chooseStore(cwd: string, target: string): Store {
  const aim = realPath(path.resolve(cwd, target));
  // Starting from `cwd` lets a bare `undo` in the same place find the record again.
  const inWorkTree = storeInWorkTree(isWithin(resolve(cwd), aim) ? cwd : aim);
  const repository = findRepository(aim);
  if (!repository) return inWorkTree;

  // A store from before `git init` still counts, and some sandboxes allow writing everywhere but in .git.
  const inGit = { root: repository.root, folder: path.join(repository.gitFolder, "result-migrate") };
  if (isFolder(inWorkTree.folder) && isWithin(repository.root, inWorkTree.root)) return inWorkTree;
  return isFolder(inGit.folder) || isWritable(repository.gitFolder) ? inGit : inWorkTree;
}

function storeInWorkTree(start: string): Store {
  const folders = [...upwards(resolve(start))].filter(isFolder);
  const holds = (folder: string, name: string): boolean => fs.existsSync(path.join(folder, name));
  const marks = [ON_ITS_OWN, IN_DEPENDENCIES, "package.json", "tsconfig.json"];
  const root = folders.find((folder) => marks.some((mark) => holds(folder, mark))) ?? folders[0] ?? start;
  const name = holds(root, "node_modules") && !holds(root, ON_ITS_OWN) ? IN_DEPENDENCIES : ON_ITS_OWN;
  return { root, folder: path.join(root, name) };
}

function isWritable(folder: string): boolean {
  try {
    fs.accessSync(folder, fs.constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

export function createStore(store: Store): void {
  fs.mkdirSync(store.folder, { recursive: true });
  const ignoreFile = path.join(store.folder, IGNORE_FILE);
  if (!fs.existsSync(ignoreFile)) fs.writeFileSync(ignoreFile, "*\n");
}

export function storedNames(store: Store): string[] {
  return isFolder(store.folder) ? fs.readdirSync(store.folder).filter((name) => name !== IGNORE_FILE) : [];
}

export function removeStoreIfEmpty(store: Store): void {
  if (storedNames(store).length > 0) return;
  fs.rmSync(path.join(store.folder, IGNORE_FILE), { force: true });
  // Not recursive: another run may have just put its lock here.
  fs.rmdirSync(store.folder);
}
