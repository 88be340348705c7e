// Gives the arms of each `catch` to the converted calls that it guards.
import { ts } from "../../../compiler/index.js";
import { isMethodCall } from "../../../compiler/nodes.js";
import { gravest, type Refusal } from "../../../model/reasons.js";
import { groupBy, memoize, memoizeWeakly } from "../../../shared/collections.js";
import type { SignatureGroup } from "../../callers/signature-groups.js";
import { placeRefusal } from "../../callers/signatures.js";
import type { Catalog } from "../../catalog/catalog.js";
import { handlerOf } from "../../flow/handler.js";
import { isRethrow } from "../../flow/rethrows.js";
import { callsTo } from "../calls.js";
import { type ErrorFlow, planErrors, type Relay } from "../errors.js";
import type { Failure } from "../failures.js";
import { liveFailures, remainingThrowsOf } from "../remaining-throws.js";
import type { Context, RemainingThrows } from "../plan.js";
import type { ResultPlan } from "../results.js";
import type { HandlerPlan } from "./forms.js";
import { catchOf, planPromiseArms } from "./promise-arms.js";
import { Reading } from "./reading.js";
import { armCalls, movingOuterArms, planTryArms, type Setback } from "./try-arms.js";

export interface Handling {
  readonly handlers: ReadonlyMap<ts.Node, HandlerPlan>;
  /** Why a `try` takes none of the failures in its block. */
  readonly refusals: ReadonlyMap<ts.Node, Refusal>;
  /** The failures that are returned or handled, except those that the closure of a `Result.try` would return. */
  readonly failures: readonly Failure[];
  readonly errors: Pick<ErrorFlow, "unions" | "arriving">;
  readonly remainingThrows: RemainingThrows;
  /** The rethrows that an error of a converted call gets to. */
  readonly reachedRethrows: ReadonlySet<ts.Node>;
  /** The rethrows that made their function return a Result, though no error gets to them. */
  readonly idleRethrows: readonly ts.Node[];
}

/**
 * What a handler can take depends on the errors of its calls and on what can still be thrown, and both depend on what
 * the other handlers take. So each starts with all of its failures, and gives up those that it cannot take, until
 * nothing changes. `prefersClosure` picks the `try` statements that should become a `Result.try` rather than stay as a
 * net.
 */
export function planHandlers(
  context: Context,
  results: ResultPlan,
  callees: readonly SignatureGroup[],
  prefersClosure: (node: ts.TryStatement) => boolean,
): Handling {
  const refusals = new Map<ts.Node, Refusal>();
  const offers = offersOf(context, results, callees, refusals);
  const reachedRethrows = new Set<ts.Node>();
  const giveUp = (reading: Reading, setbacks: readonly Setback[]): void => {
    const lost = new Set(setbacks.flatMap(({ failures }) => failures));
    const left = offers.get(reading)?.filter((failure) => !lost.has(failure)) ?? [];
    if (left.length > 0) offers.set(reading, left);
    else offers.delete(reading);
    const { node } = reading.handler;
    refusals.set(node, gravest([refusals.get(node), ...setbacks.map(({ refusal }) => refusal)]) as Refusal);
  };
  /** Plans every handler. If any has a setback, it gives up those failures, and the result is undefined. */
  const planEach = <Plan extends object>(
    plan: (reading: Reading) => Plan | Setback[],
  ): Map<Reading, Plan> | undefined => {
    const outcomes = [...offers.keys()].map((reading) => [reading, plan(reading)] as const);
    for (const [reading, outcome] of outcomes) if (Array.isArray(outcome)) giveUp(reading, outcome);
    return outcomes.some(([, one]) => Array.isArray(one)) ? undefined : new Map(outcomes as [Reading, Plan][]);
  };

  // Each round gives up a failure, so this ends.
  for (;;) {
    const { failures, outers, relays } = flowOf(results, offers);
    const { unions, arriving, caught } = planErrors(context, failures, relays, results.widened);
    const armed = planEach((reading) => {
      const errorsOf = new Map(offers.get(reading)?.map((failure) => [failure, caught.get(failure) ?? []]));
      const isReached = [...errorsOf.values()].some((errors) => reading.rethrown(errors).length > 0);
      if (isReached) for (const rethrow of reading.handler.rethrows) reachedRethrows.add(rethrow);
      return armCalls(context, { reading, errorsOf, outer: outers.get(reading) });
    });
    if (!armed) continue;

    // If the handler's rethrow stays a `throw`, the call's failure can still be an exception.
    const rethrown = new Set(
      [...armed.values()].flatMap(({ calls }) =>
        calls.filter(({ mayThrow }) => mayThrow).map(({ failure }) => failure),
      ),
    );
    const remainingThrows = remainingThrowsOf(context, results, failures, rethrown);
    const callsByFile = groupBy(
      [...armed.values()].flatMap(({ calls }) => calls),
      ({ failure }) => failure.node.getSourceFile(),
    );
    const plans = planEach((reading): HandlerPlan | Setback[] => {
      const { node } = reading.handler;
      const taken = armed.get(reading) as Pick<HandlerPlan, "calls" | "passedUp">;
      if (!ts.isTryStatement(node)) return planPromiseArms(context, remainingThrows, reading, taken.calls);
      const nested = movingOuterArms(taken.calls, callsByFile.get(node.getSourceFile()) ?? []);
      if (nested.length > 0) return nested;
      const plan = planTryArms(context, remainingThrows, reading, taken);
      const isSecondBest = !Array.isArray(plan) && plan.form === "net" && prefersClosure(node);
      return isSecondBest ? [{ failures: offers.get(reading) ?? [], refusal: { reason: "boundary" } }] : plan;
    });
    if (!plans) continue;

    const handlers = [...plans.values()];
    const passedUp = new Map(handlers.flatMap((plan) => [...plan.passedUp]));
    return {
      handlers: new Map(handlers.map((plan) => [plan.node, plan])),
      refusals,
      failures: failures.map((one) => (passedUp.has(one) ? { ...one, target: passedUp.get(one) ?? one.target } : one)),
      errors: { unions, arriving },
      remainingThrows,
      reachedRethrows,
      idleRethrows: idleRethrowsOf(plans, outers, failures),
    };
  }
}

/** The failures that each handler might take. */
function offersOf(
  context: Context,
  results: ResultPlan,
  callees: readonly SignatureGroup[],
  refusals: Map<ts.Node, Refusal>,
): Map<Reading, readonly Failure[]> {
  const { catalog, declined, loadOrder, withdrawn } = context;
  const offers = new Map<Reading, readonly Failure[]>();
  if (!context.options.kinds.has("catch")) return offers;
  const offer = (scope: ts.CatchClause | ts.ArrowFunction, failures: readonly Failure[]): void => {
    const { parent: node } = scope;
    if (declined.nodes.get(node) ?? placeRefusal(catalog, node)) return;
    const reading = readingsOf(catalog)(scope);
    // Reading a name too early throws. Arms would lose that crash with a dropped test, or hand it to their own net.
    const because = reading.obstacle() ?? (failures.length > 0 ? loadOrder.earlyReadIn(scope) : undefined);
    if (because) refusals.set(node, { reason: "arm-cannot-move", because });
    else if (failures.length > 0) offers.set(reading, failures);
  };
  for (const [target, failures] of results.failures)
    if (ts.isTryStatement(target) && target.catchClause && !withdrawn.has(target))
      offer(
        target.catchClause,
        failures.filter(({ node }) => !isRethrow(catalog, node)),
      );
  const hasCatch = ({ calls }: SignatureGroup): boolean =>
    calls.some(({ parent }) => isMethodCall(parent.parent, "catch"));
  for (const call of callees.filter(hasCatch).flatMap((group) => callsTo(context, group))) {
    const chained = catchOf(context, call);
    if (chained) offer(chained.callback, [chained.failure]);
  }
  return offers;
}

/** Cached, since a pass plans many times and a handler's text does not change. */
const readingsOf = memoizeWeakly((catalog: Catalog) =>
  memoize((scope: ts.CatchClause | ts.ArrowFunction) => new Reading(catalog, handlerOf(catalog, scope))),
);

/**
 * Connects handlers to what lies outside them. A rethrow in a handler with arms is not a failure itself: it relays the
 * errors that reach it to the `outer` target.
 */
function flowOf(
  results: ResultPlan,
  offers: ReadonlyMap<Reading, readonly Failure[]>,
): { failures: Failure[]; outers: Map<Reading, Failure["target"]>; relays: Map<Failure, Relay> } {
  const live = liveFailures(results, [...offers.values()].flat());
  const rethrows = new Set<ts.Node>([...offers.keys()].flatMap(({ handler }) => handler.rethrows));
  const targets = new Map(live.filter(({ node }) => rethrows.has(node)).map(({ node, target }) => [node, target]));
  const outers = new Map<Reading, Failure["target"]>();
  const relays = new Map<Failure, Relay>();
  for (const [reading, failures] of offers) {
    const [outer, ...others] = reading.handler.rethrows.map((rethrow) => targets.get(rethrow));
    const target = outer && !ts.isTryStatement(outer) && others.every((one) => one === outer) ? outer : undefined;
    if (target) outers.set(reading, target);
    for (const failure of failures) relays.set(failure, { target, passes: (errors) => reading.rethrown(errors) });
  }
  return { failures: live.filter((one) => !rethrows.has(one.node)), outers, relays };
}

function idleRethrowsOf(
  plans: ReadonlyMap<Reading, HandlerPlan>,
  outers: ReadonlyMap<Reading, Failure["target"]>,
  failures: readonly Failure[],
): ts.Node[] {
  const failing = new Set(failures.map(({ target }) => target));
  for (const [reading, { calls, passedUp }] of plans) {
    const outer = outers.get(reading);
    if (outer && (passedUp.size > 0 || calls.some(({ arms }) => arms.rethrows.size > 0))) failing.add(outer);
  }
  return [...outers].flatMap(([{ handler }, outer]) => (failing.has(outer) ? [] : handler.rethrows));
}
