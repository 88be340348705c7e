import type { Migration } from "../codemods/migration.js";
import { vendoredSource } from "../vendor/index.js";
import type { LoadedWorkspace, LoadOptions } from "../workspace/types.js";
import type { Settings } from "./options.js";

export interface Analysis {
  readonly workspace: LoadedWorkspace;
  readonly migration: Migration;
}

/** Loads the project and works out its migration. The compiler is imported only now, since that takes a while. */
export async function analyse(settings: Settings, contents?: LoadOptions["contents"]): Promise<Analysis> {
  const { cwd, paths, project, core, kinds, includePublic, onProgress } = settings;
  onProgress?.("load");
  const [{ loadWorkspace }, { runCodemods }] = await Promise.all([
    import("../workspace/index.js"),
    import("../codemods/index.js"),
  ]);
  const workspace = loadWorkspace({ cwd, paths, project, core, contents, coreSource: vendoredSource() });
  return { workspace, migration: runCodemods(workspace, { kinds, includePublic }, { onStage: onProgress }) };
}
