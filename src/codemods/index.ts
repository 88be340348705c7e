import type { Migration, MigrationOptions } from "./migration.js";
import type { Workspace } from "./workspace.js";

export type Stage = "index" | "plan" | "rewrite" | "verify";

/** Plans, rewrites and verifies in memory. Touches no file. */
export function runCodemods(
  _workspace: Workspace,
  _options: MigrationOptions,
  _onStage?: (stage: Stage) => void,
): Migration {
  throw new Error("the codemods are not built yet");
}
