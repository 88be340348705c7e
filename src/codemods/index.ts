import { Stability } from "./analysis/stability.js";
import type { Migration, MigrationOptions } from "./migration.js";
import { planMigration } from "./plan/index.js";
import type { Change, Context, Plan } from "./plan/plan.js";
import { byPlace, placeOf, sitesOf, staleDocsOf } from "./report.js";
import { rewrite, type RewrittenFile } from "./rewrite/index.js";
import { Catalog } from "./survey/catalog.js";
import { Families } from "./survey/families.js";
import { ImportGraph } from "./survey/imports.js";
import { UserError } from "../user-error.js";
import { culpritsOf } from "./verify/culprits.js";
import { type Fault, Verifier } from "./verify/faults.js";
import type { Workspace } from "./workspace.js";

export type Stage = "index" | "plan" | "rewrite" | "verify";

/** Plans, rewrites and verifies in memory. Touches no file. */
export function runCodemods(
  workspace: Workspace,
  options: MigrationOptions,
  onStage?: (stage: Stage) => void,
  onFault?: (fault: Fault, text: string) => void,
): Migration {
  onStage?.("index");
  const catalog = new Catalog(workspace);
  const graph = new ImportGraph(catalog);
  const families = new Families(catalog, graph, options.includePublic);
  const withdrawn = new Set<Change>();
  const context: Context = { catalog, graph, families, stability: new Stability(catalog), options, withdrawn };
  const verifier = new Verifier(context);

  // Each round withdraws at least one change, so this ends.
  for (let planned: number | undefined; ;) {
    onStage?.("plan");
    const plan = planMigration(context);
    planned ??= plan.shapes.size + plan.widened.size + plan.tries.size;
    onStage?.("rewrite");
    const files = rewrite(context, plan);
    onStage?.("verify");
    const faults = verifier.faultsOf(files);
    if (faults.length === 0) return migrationOf(workspace, plan, files, { planned, withdrawn: withdrawn.size });

    const fileOf = new Map(files.map((file) => [file.source, file]));
    const culprits = faults.flatMap((fault) => {
      onFault?.(fault, (fault.isInNewText ? fileOf.get(fault.source) : fault.source)?.text ?? "");
      return culpritsOf(context, plan, fault, fileOf.get(fault.source));
    });
    if (culprits.length === 0)
      throw new UserError(`${faults[0]?.source.fileName}: the migration cannot be verified (${faults[0]?.message})`);
    for (const culprit of culprits) withdrawn.add(culprit);
  }
}

function migrationOf(
  workspace: Workspace,
  plan: Plan,
  files: readonly RewrittenFile[],
  counts: Pick<Migration, "planned" | "withdrawn">,
): Migration {
  return {
    changes: files.map(({ path, edits, text }) => ({ path, edits, text })),
    coreFiles: [
      ...new Set(files.flatMap(({ path, usesCore }) => (usesCore ? (workspace.coreFor(path)?.path ?? []) : []))),
    ],
    sites: sitesOf(plan),
    bridges: files
      .flatMap(({ bridges }) => bridges.map(({ node, method }) => ({ ...placeOf(node), method })))
      .sort(byPlace),
    staleDocs: staleDocsOf(plan),
    ...counts,
  };
}
