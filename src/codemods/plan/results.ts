import { callTaking } from "../../compiler/callbacks.js";
import { catchingTry, namedDeclarationOf, runningFunction } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import { type Absent, isFunctionNode, isMethodCall, isWithin, skipParentheses } from "../../compiler/nodes.js";
import type { Refusal } from "../../model/reasons.js";
import { append, memoize } from "../../shared/collections.js";
import type { SignatureGroup } from "../callers/signature-groups.js";
import type { Catalog } from "../catalog/catalog.js";
import { absencesIn } from "../catalog/types.js";
import { bridgedBy, earlierBridges, libraryOfBridge } from "../flow/library.js";
import type { HoistPlan } from "../proofs/hoisting.js";
import { callsTo, isInferredInCycle, isOpenEnded, wrappingRefusal } from "./calls.js";
import { catchingsIn, firstActions, type Planned, runnerAround } from "./catching.js";
import { collectorOf } from "./collectors.js";
import type { Cause, Failure, Source } from "./failures.js";
import { earlyReturnRefusal, hookRefusal } from "./hooks.js";
import type { Context } from "./plan.js";
import { Reach } from "./reach.js";
import { routeOf } from "./routes.js";
import { isSignal } from "./signals.js";
import { throwerCalls } from "./throwers.js";
import { wideningOf } from "./widening.js";

export interface ResultPlan {
  readonly converted: ReadonlySet<SignatureGroup>;
  /** Each signature group that already returns a Result and gains errors, with those that it passes them up to. */
  readonly widened: ReadonlyMap<SignatureGroup, readonly SignatureGroup[]>;
  /**
   * The failures by target. Those of a `try`, a callback or a list apply only if that target ends up being converted.
   */
  readonly failures: ReadonlyMap<ts.Node, readonly Failure[]>;
  readonly refusals: ReadonlyMap<ts.Node, Refusal>;
}

/** Follows each throw up through the callers, as far as functions can return it. */
export function planResults(context: Context, absences: ReadonlyMap<SignatureGroup, Absent>): ResultPlan {
  const barred = new Set<ts.Node>();
  // Each round bars at least one more function, so this ends. A second round is rare.
  for (;;) {
    const { started, ...plan } = spreadFailures(context, absences, barred);
    const unneeded = started.filter((owner) => !plan.failures.has(owner));
    if (unneeded.length === 0) return plan;
    for (const owner of unneeded) barred.add(owner);
  }
}

/**
 * Plans once. `started` lists the functions that were converted in order to catch a failure by class. Whether that
 * works is known only at the end, once it is clear which calls give Results. Functions in `barred` are not tried.
 */
function spreadFailures(
  context: Context,
  absences: ReadonlyMap<SignatureGroup, Absent>,
  barred: ReadonlySet<ts.Node>,
): ResultPlan & { started: ts.Node[] } {
  const { catalog, choices, groups, options } = context;
  const converted = new Set<SignatureGroup>();
  const widened = new Map<SignatureGroup, readonly SignatureGroup[]>();
  const failures = new Map<ts.Node, Failure[]>();
  const refusals = new Map<ts.Node, Refusal>();
  const causes: Cause[] = options.kinds.has("throw") ? firstCauses(context) : [];

  const starters = options.kinds.has("throw") ? firstActions(context) : [];
  const resultCalls = new Set<ts.Node>();
  const hoistPlans = new Map<ts.Node, HoistPlan | undefined>();
  const optionCalls = new Set<ts.Node>([...absences.keys()].flatMap(({ calls }) => calls));
  const planned: Planned = {
    givesResult: (action) => resultCalls.has(action),
    givesOption: (action) => optionCalls.has(action),
    hoistPlanOf: (action) => hoistPlans.get(action),
  };

  const convert = memoize((group: SignatureGroup): Refusal | undefined => {
    const refusal = wrappingRefusal(context, group);
    if (refusal?.reason === "already-result") {
      const widening = wideningOf(context, group);
      for (const [one, callers] of widening ?? []) widened.set(one, callers);
      for (const { calls } of widening?.keys() ?? []) for (const call of calls) resultCalls.add(call);
      return widening ? undefined : refusal;
    }
    if (refusal) return refusal;
    if (isInferredInCycle(context, group)) return { reason: "needs-return-type" };
    const open = absences.has(group) ? undefined : group.bodies.find((body) => isOpenEnded(catalog, body));
    if (open) return { reason: "open-ended", because: open };
    const declined = context.declined.results.get(group);
    if (declined) return declined;
    converted.add(group);
    for (const call of callsTo(context, group)) {
      causes.push({ kind: "call", node: call.value, call });
      resultCalls.add(call.node);
      starters.push(...[runnerAround(catalog, call.node) ?? []].flat());
    }
    return undefined;
  });
  const reach = new Reach(context);
  const weigh = memoize((group: SignatureGroup): Refusal | undefined =>
    !group.refusal && reach.isTooWide(group) ? { reason: "too-many-bridges" } : undefined,
  );
  const accept = memoize((target: Source): Refusal | undefined => {
    const collector = collectorOf(context, target);
    if (!collector && isFunctionNode(target)) return convert(groups.of(target));
    return collector && follow(collector) ? undefined : { reason: "callback" };
  });
  const refusalOf = ({ kind, node, target }: Failure): Refusal | undefined => {
    if (ts.isTryStatement(target) || ts.isCallExpression(target)) return undefined;
    if (!isFunctionNode(target)) return accept(target);
    const refusal = hookRefusal(context, target) ?? earlyReturnRefusal(target, node);
    // The bridges for an error that a call passes up were counted where it was thrown.
    const isWeighed = kind === "call" || choices.takesAll(target) || (kind === "catching" && failures.has(target));
    return refusal ?? (isWeighed ? undefined : weigh(groups.of(target))) ?? accept(target);
  };
  const routeFor = (cause: Cause): Failure | Refusal | undefined => {
    if (cause.kind === "throw" && isSignal(catalog, cause.node)) return { reason: "signal" };
    return context.declined.nodes.get(cause.node) ?? routeOf(context, absences, cause);
  };
  const follow = (cause: Cause): boolean => {
    const route = routeFor(cause);
    if (!route) return false;
    const refusal = "reason" in route ? route : refusalOf(route);
    if (refusal) refusals.set(cause.node, refusal);
    else if ("target" in route) record(route);
    return !refusal;
  };
  const record = (failure: Failure): void => {
    append(failures, failure.target, failure);
    if (failure.kind === "call") hoistPlans.set(failure.call.node, failure.hoistPlan);
    else if (failure.kind !== "catching") resultCalls.add("call" in failure ? failure.call : failure.node);
  };
  const started = new Set<ts.Node>();
  const start = (action: ts.Node): void => {
    const owner = runningFunction(action);
    if (!owner || barred.has(owner) || started.has(owner) || failures.has(owner)) return;
    if (namedDeclarationOf(owner) ? groups.of(owner).refusal : !callTaking(owner)) return;
    const cause = catchingsIn(context, owner, planned).find(({ attempt }) => isWithin(action, attempt));
    const route = cause && routeFor(cause);
    if (route && "target" in route && !refusalOf(route)) started.add(owner);
  };

  // Both lists grow while they are read.
  while (causes.length + starters.length > 0) {
    for (const cause of causes) follow(cause);
    causes.length = 0;
    for (const action of starters.splice(0)) start(action);
  }
  const owners = [...new Set([...failures.keys(), ...started])].filter(isFunctionNode);
  for (const owner of owners) for (const cause of catchingsIn(context, owner, planned)) follow(cause);
  return { converted, widened, failures, refusals, started: [...started] };
}

function firstCauses(context: Context): Cause[] {
  const { catalog } = context;
  const throwers = throwerCalls(context);
  // In `throw fail()` it is the call that throws.
  const taken = new Set<ts.Node>(throwers.map(({ node }) => node));
  return [
    ...catalog.throws.filter((node) => !taken.has(node)).map((node): Cause => ({ kind: "throw", node })),
    ...throwers,
    ...earlierBridges(catalog).flatMap((bridge) => bridgeCause(catalog, bridge) ?? []),
  ];
}

/** A quick check by syntax, which rules out the bridges in most callbacks before any type is needed. */
function mayBeReturned(bridge: ts.Node): boolean {
  const owner = runningFunction(bridge);
  return (
    catchingTry(bridge) !== undefined ||
    (owner !== undefined && (namedDeclarationOf(owner) !== undefined || callTaking(owner) !== undefined))
  );
}

function bridgeCause(catalog: Catalog, bridge: ts.CallExpression): Cause | undefined {
  const result = bridgedBy(bridge);
  if (!result || !catalog.isSelected(bridge) || !mayBeReturned(bridge)) return undefined;
  if (libraryOfBridge(catalog, bridge) !== catalog.targetAt(bridge)) return undefined;
  // A bridge that is a function, not a method, would also receive the `undefined` of a skipped `store?.load()`.
  if (!isMethodCall(bridge) && mayBeSkipped(catalog, result)) return undefined;
  const { parent: arrow } = bridge;
  const isSettling = ts.isArrowFunction(arrow) && arrow.parameters[0]?.getText() === result.getText();
  const then = arrow.parent;
  return isSettling && isMethodCall(then, "then") && then.arguments.length === 1
    ? { kind: "bridge", node: then, result: skipParentheses(then.expression.expression) }
    : { kind: "bridge", node: bridge, result };
}

function mayBeSkipped(catalog: Catalog, result: ts.Expression): boolean {
  const call = ts.isAwaitExpression(result) ? skipParentheses(result.expression) : result;
  return ts.isOptionalChain(call) || absencesIn(catalog.typeOf(result)).size > 0;
}
