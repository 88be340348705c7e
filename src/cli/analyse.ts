import type { Migration } from "../codemods/migration.js";
import { vendoredSource } from "../vendor/index.js";
import type { LoadedWorkspace, LoadOptions } from "../workspace/types.js";
import type { Settings } from "./options.js";

export interface Analysis {
  readonly workspace: LoadedWorkspace;
  readonly migration: Migration;
}

export interface Request extends Pick<LoadOptions, "contents" | "only"> {
  /** The changes will only be counted, so files that cannot affect a verdict need not be loaded. */
  readonly isCheck: boolean;
}

/** Loads the project and works out its migration. The compiler is imported only now, since that takes a while. */
export async function analyse(settings: Settings, { isCheck, contents, only }: Request): Promise<Analysis> {
  const { cwd, paths, project, core, kinds, includePublic, all, onProgress } = settings;
  onProgress?.("load");
  const [{ loadWorkspace }, { runCodemods, soughtBy }] = await Promise.all([
    import("../workspace/index.js"),
    import("../codemods/index.js"),
  ]);
  const options = { kinds, includePublic, all: all ?? false };
  const seek: LoadOptions["seek"] = isCheck ? (alone) => soughtBy(alone, options) : undefined;
  const workspace = loadWorkspace({ cwd, paths, project, core, contents, only, seek, coreSource: vendoredSource() });
  return { workspace, migration: runCodemods(workspace, options, { onStage: onProgress }) };
}
