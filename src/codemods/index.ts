import { combine } from "./combine.js";
import type { Migration, MigrationOptions, Observer } from "./migration.js";
import { type Pass, runPass } from "./pass.js";
import type { Workspace } from "./workspace.js";

export type { Stage } from "./migration.js";
export { soughtBy } from "./sought.js";

const MAX_PASSES = 4;

/**
 * Plans, rewrites and verifies in memory. Touches no file.
 * One rewrite can clear the way for another, as when `let` becomes `const`, so it goes on until a pass finds nothing.
 */
export function runCodemods(workspace: Workspace, options: MigrationOptions, observer: Observer = {}): Migration {
  let pass = runPass(workspace, options, observer);
  let { migration } = pass;
  for (let count = 1; count < MAX_PASSES && pass.migration.changes.length > 0; count++) {
    const changed = new Set(migration.changes.map(({ path }) => path));
    pass = runPass(after(workspace, migration, pass), options, {}, changed);
    if (pass.migration.changes.length > 0) migration = combine(workspace, migration, pass.migration);
  }
  return migration;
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
