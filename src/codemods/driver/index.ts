import type { Migration, MigrationOptions } from "../../model/migration.js";
import { hasTrait } from "../../model/reasons.js";
import type { Workspace } from "../../model/workspace.js";
import { resolvePicks } from "../select/picks.js";
import { combine } from "./combine.js";
import { migrateWithNames, namesErrors } from "./named-errors/index.js";
import { type Pass, type PassObserver, runPass } from "./pass.js";

export type { Stage } from "../../model/migration.js";
export { resolvePicks };
export { changingNames } from "./changing-names.js";
export { Work } from "./steps/work.js";

/** Plans, rewrites and verifies in memory. Touches no file. */
export function runCodemods(workspace: Workspace, options: MigrationOptions, observer: PassObserver = {}): Migration {
  return namesErrors(workspace, options)
    ? migrateWithNames(runPasses, workspace, options, observer)
    : runPasses(workspace, options, observer);
}

/** Runs passes until one changes nothing. One rewrite can make another possible, as when a `let` becomes a `const`. */
function runPasses(workspace: Workspace, options: MigrationOptions, observer: PassObserver): Migration {
  const choice = options.selection && resolvePicks(workspace, options.selection);
  let pass = runPass(workspace, options, observer, { choice });
  let { migration } = pass;
  if (migration.changes.length === 0) return migration;

  const bridged = filesWithBridges(workspace, pass);
  workspace.release();
  // Every useful pass removes a site or a bridge, so their number bounds the passes.
  const bridgeCount = [...bridged.values()].reduce((sum, count) => sum + count, 0);
  for (let left = migration.sites.length + bridgeCount; left > 0; left--) {
    const open = new Set([
      ...migration.changes.map(({ path }) => path),
      ...migration.sites.filter(({ reason }) => !hasTrait(reason, "isSettled")).map(({ file }) => file),
      ...bridged.keys(),
    ]);
    const focus = { only: open, choice, proofs: pass.proofs };
    pass = runPass(after(workspace, migration, pass), options, { onDraft: observer.onDraft }, focus);
    if (pass.migration.changes.length === 0) break;
    migration = combine(workspace, migration, pass.migration);
  }
  return migration;
}

/**
 * The number of bridges in each file to convert. A bridge is not a site, but a later pass may pass its error up
 * instead.
 */
function filesWithBridges(workspace: Workspace, { programOf }: Pass): Map<string, number> {
  const counts = new Map<string, number>();
  for (const { path, project, access } of workspace.files.values()) {
    const text = access === "convert" ? programOf(project).getSourceFile(path)?.text : undefined;
    const bridges = text?.match(/unwrapOrThrow\(|\.(?:toNullable|toUndefined)\(/gi);
    if (bridges) counts.set(path, bridges.length);
  }
  return counts;
}

/** The workspace as it will be once the migration is written. */
function after(workspace: Workspace, { changes }: Migration, { programOf }: Pass): Workspace {
  const texts = changes.map(({ path, text }) => [path, text] as const);
  return {
    ...workspace,
    compile: (project, overlay) =>
      overlay?.size ? workspace.compile(project, new Map([...texts, ...overlay])) : programOf(project),
  };
}
