import path from "node:path";
import { Disk } from "../../workspace/disk/disk.js";
import { rootAround } from "../../workspace/layout/root.js";
import { folderOf, isNeverWritten, isWithin, relative, resolve } from "../../workspace/paths.js";
import { findRepository } from "../git/repository.js";
import { realPath } from "../paths.js";
import type { Store } from "./store.js";

const ABSOLUTE = /^[\\/]|^[a-z]:/i;

/**
 * The folder within which the runs of a store write. It is told from the disk, since a record may come from anywhere.
 * It can lie above the store: callers are updated in a whole workspace, and in the repository around a submodule.
 */
export function reachOf(store: Store): string {
  const home = realPath(store.root);
  const project = rootAround(new Disk(), home);
  let reach = project !== undefined && isWithin(project, home) ? project : home;
  for (let outer = superprojectOf(reach); outer !== undefined; outer = superprojectOf(reach)) reach = outer;
  return reach;
}

/** Whether a run could have written to the path that a record names. */
export function isWithinReach(store: Store, reach: string, recorded: string): boolean {
  // A link may have come to stand where the run found a folder.
  const real = realPath(path.resolve(store.root, recorded));
  const isBelow = real !== reach && isWithin(reach, real);
  return isBelow && !ABSOLUTE.test(recorded) && !isNeverWritten(relative(reach, real));
}

function superprojectOf(folder: string): string | undefined {
  const [inner, outer] = [findRepository(folder), findRepository(folderOf(folder))];
  if (inner?.root !== folder || !outer) return undefined;
  return isWithin(realPath(resolve(outer.gitFolder, "modules")), realPath(inner.gitFolder)) ? outer.root : undefined;
}
