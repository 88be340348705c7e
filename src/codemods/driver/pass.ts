import { signatureOf } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import type { Migration, MigrationOptions, Observer } from "../../model/migration.js";
import type { Project, Workspace } from "../../model/workspace.js";
import { UserError } from "../../shared/user-error.js";
import { Proofs } from "../callers/escape/proofs.js";
import { statementOf } from "../callers/escape/relevance.js";
import { SignatureGroups } from "../callers/signature-groups.js";
import { LoadOrder } from "../flow/load-order.js";
import { Survey } from "../flow/survey.js";
import { Escapes } from "../plan/escapes.js";
import { planMigration } from "../plan/index.js";
import type { Change, Context, Plan } from "../plan/plan.js";
import { Policy } from "../policy/index.js";
import { CallGraph } from "../proofs/call-graph.js";
import { Stability } from "../proofs/stability.js";
import { Timing } from "../proofs/timing.js";
import { Values } from "../proofs/values.js";
import { Choices } from "../select/index.js";
import { ownerOf, partIdOf } from "../select/parts.js";
import type { Choice } from "../select/picks.js";
import { rewrite, type RewrittenFile } from "../transforms/index.js";
import { culpritsOf } from "../verify/culprits.js";
import { Verifier } from "../verify/faults.js";
import { migrationOf } from "./report.js";

/** A plan and its code. */
export interface Draft {
  readonly context: Context;
  readonly plan: Plan;
  readonly files: readonly RewrittenFile[];
}

export interface PassObserver extends Observer {
  /** Called with the draft that passed verification. */
  readonly onDraft?: ((draft: Draft) => void) | undefined;
}

/** Which code a pass looks at. */
export interface Focus {
  /** The files in which sites are looked for. */
  readonly only?: ReadonlySet<string>;
  readonly choice?: Choice | undefined;
  readonly proofs?: Proofs | undefined;
}

export interface Pass {
  readonly migration: Migration;
  /** A project's program after the pass, with whatever its checker has already worked out. */
  readonly programOf: (project: Project) => ts.Program;
  /** The verdicts of escape analysis, which the next pass may reuse. */
  readonly proofs: Proofs;
}

/** Indexes, plans, rewrites and verifies. A change that causes a fault is withdrawn, and the rest is planned again. */
export function runPass(workspace: Workspace, options: MigrationOptions, observer: PassObserver, focus: Focus): Pass {
  const { onStage, onFault, onDraft } = observer;
  const { proofs = noProofs() } = focus;
  onStage?.("index");
  const withdrawn = new Set<Change>();
  const policy = new Policy();
  const fresh = contextOf(workspace, options, { ...focus, proofs });
  const context = { ...fresh, withdrawn, declined: fresh.choices.before(policy.declined) };
  const verifier = new Verifier(context);

  // Each round withdraws at least one change, so this ends.
  for (let planned: number | undefined; ;) {
    onStage?.("plan");
    const { plan, files } = draft(context, policy, () => onStage?.("rewrite"));
    if (files.length > 0 && proofs.wasTrusted)
      return runPass(workspace, options, observer, { ...focus, proofs: undefined });
    planned ??= plan.shapes.size + plan.widened.size + plan.tries.size + plan.handlers.size;
    onStage?.("verify");
    const { faults, programOf } = verifier.check(files);
    const [first] = faults;
    if (!first) {
      onDraft?.({ context, plan, files });
      return {
        migration: { ...migrationOf(context, plan, files), planned, withdrawn: withdrawn.size },
        programOf,
        proofs: proofs.forNextPass((cause) => isRewritten(context, cause, files)),
      };
    }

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

/** Plans and rewrites until the policy declines nothing more. Each round declines something, so this ends. */
function draft(context: Context, policy: Policy, onRewrite: () => void): { plan: Plan; files: RewrittenFile[] } {
  for (let isAnnounced = false; ;) {
    const plan = planMigration(context);
    if (policy.weighPlan(context, plan)) continue;
    if (!isAnnounced) onRewrite();
    isAnnounced = true;
    const files = rewrite(context, plan);
    const bridges = files.flatMap((file) => file.bridges);
    if (!policy.weighBridges(context, plan, bridges)) return { plan, files };
  }
}

/**
 * Whether an edit may affect the node: one in the same function, or in the same statement if the file only gets
 * bridges.
 */
function isRewritten({ catalog }: Context, node: ts.Node, files: readonly RewrittenFile[]): boolean {
  const around = catalog.isSelected(node) ? ownerOf(node) : ts.findAncestor(node, ts.isStatement);
  const { pos, end } = around ?? statementOf(node);
  const file = files.find(({ source }) => source === node.getSourceFile());
  return file?.edits.some((edit) => edit.start <= end && edit.end >= pos) ?? false;
}

function noProofs(): Proofs {
  return new Proofs((member) => partIdOf(signatureOf(member) ?? member));
}

/** The context at the start of a pass: nothing is withdrawn, and only what the user left out is declined. */
export function contextOf(workspace: Workspace, options: MigrationOptions, focus: Focus = {}): Context {
  const { only, choice, proofs = noProofs() } = focus;
  const catalog = new Survey(workspace, only);
  const { graph, effects } = catalog;
  const groups = new SignatureGroups(
    catalog,
    graph,
    (node) => catalog.fileOf(node)?.settings.includePublic ?? options.includePublic,
    proofs,
  );
  const choices = new Choices(catalog, groups, options, choice);
  const calls = new CallGraph(catalog, groups);
  const loadOrder = new LoadOrder(catalog, graph);
  const trustsTypesAt = (node: ts.Node): boolean =>
    catalog.fileOf(node)?.settings.trustTypes ?? options.trustTypes ?? false;
  const values = new Values(catalog, calls, loadOrder, catalog.sources.some(trustsTypesAt) ? trustsTypesAt : undefined);
  // `--trust-types` may drop checks, but must not reorder code. So these two proofs get only the proven facts.
  const stability = new Stability(catalog, graph, effects, values.proven, loadOrder);
  const timing = new Timing({ catalog, graph, calls, effects, stability, values: values.proven });
  return {
    catalog,
    graph,
    groups,
    calls,
    values,
    loadOrder,
    effects,
    stability,
    timing,
    options,
    choices,
    escapes: new Escapes({ catalog, choices }),
    withdrawn: new Set(),
    declined: choices.before(new Policy().declined),
  };
}
