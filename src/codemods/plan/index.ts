import { catchingTry } from "../../compiler/functions.js";
import type { ts } from "../../compiler/index.js";
import { type Absent, hasOwn } from "../../compiler/nodes.js";
import { gravest, type Refusal } from "../../model/reasons.js";
import { memoizeWeakly } from "../../shared/collections.js";
import type { SignatureGroup } from "../callers/signature-groups.js";
import { placeRefusal } from "../callers/signatures.js";
import { isUntyped } from "../catalog/types.js";
import { isRethrow } from "../flow/rethrows.js";
import { ThrowProof } from "../proofs/throwing.js";
import { callsTo } from "./calls.js";
import type { Failure } from "./failures.js";
import { planClosure } from "./handlers/closure.js";
import { type Handling, planHandlers } from "./handlers/index.js";
import { planOptions } from "./options.js";
import { withGathered } from "./remaining-throws.js";
import type { Context, Plan, Shape, TryPlan } from "./plan.js";
import { planResults, type ResultPlan } from "./results.js";

/** Decides everything before any text is touched. Each step depends only on those before it. */
export function planMigration(context: Context): Plan {
  const { catalog, options } = context;
  const { absences, sites: nullables } = planOptions(context);
  const { results, handling } = planFailures(context, absences);
  const sites = new Map<ts.Node, Refusal | undefined>(nullables);

  const tries = new Map<ts.TryStatement, TryPlan>();
  for (const node of options.kinds.has("catch") ? catalog.tries : []) {
    const handler = handling.handlers.get(node);
    if (handler) sites.set(node, handler.form === "net" ? { reason: "net", because: handler.thrower } : undefined);
    else {
      const plan = context.declined.nodes.get(node) ?? closureOrRefusal(context, results, handling, absences, node);
      sites.set(node, "reason" in plan ? plan : undefined);
      if (!("reason" in plan)) tries.set(node, plan);
    }
  }

  const inClosures = [...tries.keys()].flatMap((node) => results.failures.get(node) ?? []);
  const failures = [...handling.failures, ...withGathered(results.failures, inClosures)];
  const gone = new Set<ts.Node>([...failures.map(({ node }) => node), ...vanishingRethrows(handling)]);
  for (const node of options.kinds.has("throw") ? catalog.throws : []) {
    const catcher = catchingTry(node);
    const otherwise: Refusal = { reason: isRethrow(catalog, node) ? "rethrow" : "caught-locally" };
    const refusal = results.refusals.get(node) ?? (catcher && context.declined.nodes.get(catcher)) ?? otherwise;
    sites.set(node, gone.has(node) ? undefined : refusal);
  }

  const shapes = shapesOf(results.converted, absences);
  const calls = [...shapes.keys()].flatMap((group) => callsTo(context, group));
  const { handlers, errors } = handling;
  const widened = new Set(results.widened.keys());
  return {
    shapes,
    widened,
    errors: errors.unions,
    arrivingErrors: errors.arriving,
    calls,
    failures,
    tries,
    handlers,
    sites,
  };
}

/**
 * A handler's `throw error` makes its function return a Result only if the error of a converted call reaches it. That
 * is known only once the handlers are planned. So each rethrow is first planned to stay, and is converted in the next
 * round if it turns out to be reached.
 */
function planFailures(
  context: Context,
  absences: ReadonlyMap<SignatureGroup, Absent>,
): { results: ResultPlan; handling: Handling } {
  const { catalog, choices, declined } = context;
  const staysAtFirst = (node: ts.ThrowStatement): boolean =>
    !choices.takesAll(node) && isRethrow(catalog, node) && isUntyped(catalog.typeOf(node.expression));
  const waiting = new Set<ts.Node>(catalog.throws.filter(staysAtFirst));
  const idle = new Set<ts.Node>();
  const nodes = {
    get: (node: ts.Node): Refusal | undefined =>
      declined.nodes.get(node) ?? (waiting.has(node) || idle.has(node) ? { reason: "rethrow" } : undefined),
  };
  // Each round takes a rethrow out of `waiting` or puts one into `idle`, so this ends.
  for (;;) {
    const results = planResults({ ...context, declined: { ...declined, nodes } }, absences);
    const plain = [...results.converted].filter((group) => !absences.has(group));
    const prefersClosure = (node: ts.TryStatement): boolean =>
      choices.takesAll(node) && !("reason" in closureOf(context, results, absences, node));
    const handling = planHandlers(context, results, plain, prefersClosure);
    const reached = [...handling.reachedRethrows].filter((node) => waiting.delete(node));
    if (reached.length + handling.idleRethrows.length === 0) return { results, handling };
    if (reached.length === 0) for (const node of handling.idleRethrows) idle.add(node);
  }
}

/** Without `--all`, a converted call is never put into a `Result.try`, where its error type would become `unknown`. */
function closureOrRefusal(
  context: Context,
  results: ResultPlan,
  { refusals, remainingThrows }: Handling,
  absences: ReadonlyMap<SignatureGroup, Absent>,
  node: ts.TryStatement,
): TryPlan | Refusal {
  const hasResults = results.failures.has(node) || hasOwn(node.tryBlock, (one) => remainingThrows.converted.has(one));
  if (!hasResults || context.choices.takesAll(node)) return closureOf(context, results, absences, node);
  const withdrawn: Refusal | undefined = context.withdrawn.has(node) ? { reason: "withdrawn" } : undefined;
  return withdrawn ?? gravest([placeRefusal(context.catalog, node), refusals.get(node)]) ?? { reason: "boundary" };
}

function closureOf(
  context: Context,
  results: ResultPlan,
  absences: ReadonlyMap<SignatureGroup, Absent>,
  node: ts.TryStatement,
): TryPlan | Refusal {
  const givesOption = (one: Failure): boolean => one.kind === "call" && absences.has(one.call.group);
  const failures = (results.failures.get(node) ?? []).filter((one) => !givesOption(one));
  return planClosure(context, throwProofOf(context), node, failures);
}

/** A closure has to catch whatever can be thrown today, so this proof depends on no plan. */
const throwProofOf = memoizeWeakly((context: Context) => new ThrowProof(context, () => false));

/** The rethrows that disappear with their handler, because they become a `return` or no error reaches them. */
function vanishingRethrows({ handlers }: Handling): ts.Node[] {
  return [...handlers.values()].flatMap(({ form, handler, calls }) =>
    handler.rethrows.filter(
      (rethrow) => form !== "net" && calls.every(({ arms, passesUp }) => passesUp || !arms.rethrows.has(rethrow)),
    ),
  );
}

function shapesOf(
  converted: ReadonlySet<SignatureGroup>,
  absences: ReadonlyMap<SignatureGroup, Absent>,
): Map<SignatureGroup, Shape> {
  return new Map(
    [...converted, ...absences.keys()].map((group) => [
      group,
      { result: converted.has(group), option: absences.get(group) },
    ]),
  );
}
