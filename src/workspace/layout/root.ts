import os from "node:os";
import { UserError } from "../../shared/user-error.js";
import type { Disk } from "../disk/disk.js";
import { GitRules } from "../disk/git-rules.js";
import { childOf, folderOf, isWithin, nameOf, nearest, resolve, slash } from "../paths.js";
import { describesPackage, readManifest } from "./manifest.js";

const WORKSPACE_FILES = ["pnpm-workspace.yaml", "lerna.json", "rush.json", "nx.json"];

export interface Selection {
  /** Callers are sought within this folder. */
  readonly root: string;
  /** The real paths of what was given. */
  readonly paths: readonly string[];
}

export function select(disk: Disk, cwd: string, given: readonly string[]): Selection {
  const here = rootAround(disk, cwd);
  const places = (given.length > 0 ? given : ["."]).map((typed) => {
    const path = resolve(cwd, typed);
    if (!disk.exists(path) && !disk.exists(disk.realPath(path)))
      throw new UserError(`${typed}: no such file or folder`);
    const real = disk.realPath(path);
    // A link that leaves the project does not take the run along.
    const link = childOf(disk.realPath(folderOf(path)), nameOf(path));
    if (here && [real, link, path].some((form) => isWithin(here, form))) return { typed, real, root: here };
    const folder = disk.isFolder(real) ? real : folderOf(real);
    return { typed, real, root: rootAround(disk, folder) ?? (isWithin(cwd, folder) ? cwd : folder) };
  });
  const root = places.map((place) => place.root).reduce((outer, next) => (isWithin(next, outer) ? next : outer));
  const stranger = places.find((place) => !isWithin(root, place.root));
  if (stranger)
    throw new UserError(`${stranger.typed}: is not in the project at ${root}. Migrate one project at a time.`);
  return { root, paths: places.map(({ real }) => real) };
}

/** The git repository, else the workspace, else the package or TypeScript project. */
export function rootAround(disk: Disk, start: string): string | undefined {
  const holding = (folder: string, ...names: string[]): boolean =>
    names.some((name) => disk.exists(childOf(folder, name)));
  const repository = nearest(start, (folder) => holding(folder, ".git"));
  const find = (test: (folder: string) => boolean): string | undefined => nearest(start, test, repository);
  const project =
    find((folder) => holding(folder, ...WORKSPACE_FILES) || "workspaces" in readManifest(disk, folder).manifest) ??
    find((folder) => describesPackage(readManifest(disk, folder).manifest)) ??
    find((folder) => holding(folder, "tsconfig.json", "package.json"));
  if (repository === undefined) return project;
  // A repository of dotfiles, or one that ignores the project, merely happens to lie above it.
  const isUnrelated =
    repository === disk.realPath(slash(os.homedir())) ||
    (project !== undefined && new GitRules(disk, repository).isFolderIgnored(project));
  return isUnrelated ? project : repository;
}
