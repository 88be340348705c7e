import { UserError } from "../user-error.js";
import { CallGraph } from "./analysis/call-graph.js";
import { Effects } from "./analysis/effects.js";
import { LoadOrder } from "./analysis/load-order.js";
import { Stability } from "./analysis/stability.js";
import { Timing } from "./analysis/timing.js";
import { Values } from "./analysis/values.js";
import type { ts } from "./compiler.js";
import type { Migration, MigrationOptions, Observer } from "./migration.js";
import { planMigration } from "./plan/index.js";
import type { Change, Context, Plan } from "./plan/plan.js";
import { migrationOf } from "./report.js";
import { rewrite, type RewrittenFile } from "./rewrite/index.js";
import { Catalog } from "./survey/catalog.js";
import { Families } from "./survey/families.js";
import { ImportGraph } from "./survey/imports.js";
import { culpritsOf } from "./verify/culprits.js";
import { Verifier } from "./verify/faults.js";
import type { Project, Workspace } from "./workspace.js";
import { Worth } from "./worth/index.js";

export interface Pass {
  readonly migration: Migration;
  /** A project's program after the pass, with whatever its checker has already worked out. */
  readonly programOf: (project: Project) => ts.Program;
}

/** Surveys, plans, rewrites and verifies once. `only` limits the files in which sites are looked for. */
export function runPass(
  workspace: Workspace,
  options: MigrationOptions,
  { onStage, onFault }: Observer,
  only?: ReadonlySet<string>,
): Pass {
  onStage?.("index");
  const withdrawn = new Set<Change>();
  const worth = new Worth();
  const context = { ...contextOf(workspace, options, only), withdrawn, declined: worth.declined };
  const verifier = new Verifier(context);

  // Each round withdraws at least one change, so this ends.
  for (let planned: number | undefined; ;) {
    onStage?.("plan");
    const { plan, files } = draft(context, worth, () => onStage?.("rewrite"));
    planned ??= plan.shapes.size + plan.widened.size + plan.tries.size;
    onStage?.("verify");
    const { faults, programOf } = verifier.check(files);
    const [first] = faults;
    if (!first)
      return { migration: { ...migrationOf(context, plan, files), planned, withdrawn: withdrawn.size }, programOf };

    const fileOf = new Map(files.map((file) => [file.source, file]));
    const culprits = faults.flatMap((fault) => {
      const file = fileOf.get(fault.source);
      onFault?.({
        ...fault,
        file: fault.source.fileName,
        text: (fault.isInNewText && file ? file : fault.source).text,
      });
      return culpritsOf(context, plan, fault, file);
    });
    if (culprits.length === 0)
      throw new UserError(`${first.source.fileName}: the migration cannot be verified (${first.message})`);
    for (const culprit of culprits) withdrawn.add(culprit);
  }
}

/** Plans and rewrites until all that is left pays. Each round declines something, so this ends. */
function draft(context: Context, worth: Worth, onRewrite: () => void): { plan: Plan; files: RewrittenFile[] } {
  for (let isAnnounced = false; ;) {
    const plan = planMigration(context);
    if (worth.weighPlan(context, plan)) continue;
    if (!isAnnounced) onRewrite();
    isAnnounced = true;
    const files = rewrite(context, plan);
    if (
      !worth.weighBridges(
        context,
        plan,
        files.flatMap(({ bridges }) => bridges),
      )
    )
      return { plan, files };
  }
}

/** With nothing withdrawn or declined yet. */
export function contextOf(workspace: Workspace, options: MigrationOptions, only?: ReadonlySet<string>): Context {
  const catalog = new Catalog(workspace, only);
  const graph = new ImportGraph(catalog);
  const families = new Families(catalog, graph, options.includePublic);
  const calls = new CallGraph(catalog, families);
  const loadOrder = new LoadOrder(catalog, graph);
  const values = new Values(catalog, calls, loadOrder);
  const effects = new Effects(catalog);
  const stability = new Stability(catalog, graph, effects, values, loadOrder);
  const timing = new Timing({ catalog, graph, calls, effects, stability, values });
  return {
    catalog,
    graph,
    families,
    calls,
    values,
    loadOrder,
    effects,
    stability,
    timing,
    options,
    withdrawn: new Set(),
    declined: new Worth().declined,
  };
}
