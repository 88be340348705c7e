import type { Target } from "../libraries/target.js";
import { Libraries } from "./core/libraries.js";
import { refuseUnusable } from "./core/library-faults.js";
import { PackageSources } from "./layout/package-sources.js";
import { Repository } from "./layout/repository.js";
import { Loader } from "./loader.js";
import { SMALL_PROJECT } from "./modules/dependents.js";
import { fullScope, narrowScope, NO_NAMES } from "./modules/scope.js";
import { refuseSparseCheckout } from "./roles/disk-faults.js";
import { refuseBrokenSettings } from "./roles/selection-faults.js";
import { refuseUnknownClasses } from "./roles/unknown-classes.js";
import type { CompileError, LoadedWorkspace, LoadOptions } from "./types.js";

export type { LoadedWorkspace, LoadOptions, Notice, Source } from "./types.js";

// Seeking plans twice. That pays only if few of the files are converted, and those do not import most of the rest.
const SMALL_SHARE = 0.05;
const LARGE_SHARE = 0.5;

/** Reads the repository around the given paths. Writes nothing, and runs none of its code. */
export function loadWorkspace(options: LoadOptions): LoadedWorkspace {
  const repository = new Repository(options);
  refuseBrokenSettings(repository);
  refuseSparseCheckout(repository);
  const workspace = loadEnough(repository, options);
  // A commit's few files may not load the library that declares a class.
  if (!options.only || options.overrides?.errors)
    refuseUnknownClasses(repository, workspace, options.overrides?.errors !== undefined);
  return workspace;
}

function loadEnough(repository: Repository, options: LoadOptions): LoadedWorkspace {
  const loader = new Loader(repository, options);
  const { compiler, graph, converted } = loader;
  const { size } = repository.files;
  if (!options.seek || size <= SMALL_PROJECT || converted.size > size * SMALL_SHARE)
    return loader.load(fullScope(compiler, graph, converted));

  const alone = loader.load(narrowScope(compiler, graph, converted, NO_NAMES));
  if (alone.files.size > size * LARGE_SHARE) return loader.load(fullScope(compiler, graph, converted));
  const changing = options.seek(alone);
  if (changing.functions.size + changing.members.size === 0) return alone;
  return loader.load(narrowScope(compiler, graph, converted, changing));
}

/** Which module `init` vendors, and where: as a migration would. */
export function defaultCore(options: Pick<LoadOptions, "cwd" | "project" | "core" | "library">): {
  path: string;
  target: Target;
} {
  const repository = new Repository({ cwd: options.cwd, project: options.project, paths: [] });
  refuseBrokenSettings(repository);
  const [project] = repository.configs.chosen;
  const owner = repository.packages.at(project?.folder ?? repository.cwd);
  const libraries = new Libraries(repository, new PackageSources(repository), options);
  refuseUnusable(repository, libraries, owner);
  const { target } = libraries.in(owner);
  return { path: libraries.placementOf(target).defaultIn(owner), target };
}

/** The compiler errors that `init` would add by giving the vendored module at `path` this text. */
export function upgradeErrors(
  options: Pick<LoadOptions, "cwd" | "project">,
  path: string,
  text: string,
): CompileError[] {
  const whole = { ...options, paths: [] };
  return new Loader(new Repository(whole), whole).upgradeErrors(path, text);
}
