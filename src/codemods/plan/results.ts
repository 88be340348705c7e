import { append, memoize } from "../../collections.js";
import { bridgedBy, earlierBridges, libraryOfBridge } from "../analysis/library.js";
import { absencesIn } from "../analysis/types.js";
import { ts } from "../compiler.js";
import type { Refusal } from "../reasons.js";
import type { Catalog } from "../survey/catalog.js";
import type { Family } from "../survey/families.js";
import { callTaking } from "../syntax/callbacks.js";
import { catchingTry, holderOf, runningFunction } from "../syntax/functions.js";
import { type Absent, isFunctionNode, isMethodCall, skipParentheses } from "../syntax/nodes.js";
import { callsTo, isInferredInCycle, isOpenEnded, wrappingRefusal } from "./calls.js";
import { collectorOf } from "./collectors.js";
import { earlyReturnRefusal, hookRefusal } from "./hooks.js";
import type { Cause, Context, Failure, Source } from "./plan.js";
import { Reach } from "./reach.js";
import { routeOf } from "./routes.js";
import { throwerCalls } from "./throwers.js";
import { wideningOf } from "./widening.js";

export interface ResultPlan {
  readonly converted: ReadonlySet<Family>;
  /** Each family that already returns a Result and gains errors, with those that it passes them up to. */
  readonly widened: ReadonlyMap<Family, readonly Family[]>;
  /** By target. Those of a `try` hold only if it is converted, and those of a callback or list if its collector's does. */
  readonly failures: ReadonlyMap<ts.Node, readonly Failure[]>;
  readonly refusals: ReadonlyMap<ts.Node, Refusal>;
}

/** Follows each throw up through the callers, as far as functions can return it. */
export function planResults(context: Context, absences: ReadonlyMap<Family, Absent>): ResultPlan {
  const { catalog, choices, families, options } = context;
  const converted = new Set<Family>();
  const widened = new Map<Family, readonly Family[]>();
  const failures = new Map<ts.Node, Failure[]>();
  const refusals = new Map<ts.Node, Refusal>();
  const causes: Cause[] = options.kinds.has("throw") ? firstCauses(context) : [];

  const convert = memoize((family: Family): Refusal | undefined => {
    const refusal = wrappingRefusal(context, family);
    if (refusal?.reason === "already-result") {
      const widening = wideningOf(context, family);
      for (const [one, callers] of widening ?? []) widened.set(one, callers);
      return widening ? undefined : refusal;
    }
    if (refusal) return refusal;
    if (isInferredInCycle(context, family)) return { reason: "needs-return-type" };
    const open = absences.has(family) ? undefined : family.bodies.find((body) => isOpenEnded(catalog, body));
    if (open) return { reason: "open-ended", because: open };
    const declined = context.declined.results.get(family);
    if (declined) return declined;
    converted.add(family);
    for (const call of callsTo(context, family)) causes.push({ kind: "call", node: call.value, call });
    return undefined;
  });
  const reach = new Reach(context);
  const weigh = memoize((family: Family): Refusal | undefined =>
    !family.refusal && reach.isTooWide(family) ? { reason: "too-many-bridges" } : undefined,
  );
  const accept = memoize((target: Source): Refusal | undefined => {
    const collector = collectorOf(context, target);
    if (!collector && isFunctionNode(target)) return convert(families.of(target));
    return collector && follow(collector) ? undefined : { reason: "callback" };
  });
  const refusalOf = ({ kind, node, target }: Failure): Refusal | undefined => {
    if (ts.isTryStatement(target)) return undefined;
    if (!isFunctionNode(target)) return accept(target);
    const refusal = hookRefusal(context, target) ?? earlyReturnRefusal(target, node);
    // Whatever a call passes up has been weighed where it was thrown.
    const isWeighed = kind === "call" || choices.takesAll(target);
    return refusal ?? (isWeighed ? undefined : weigh(families.of(target))) ?? accept(target);
  };
  const follow = (cause: Cause): boolean => {
    const route = context.declined.nodes.get(cause.node) ?? routeOf(context, absences, cause);
    if (!route) return false;
    const refusal = "reason" in route ? route : refusalOf(route);
    if (refusal) refusals.set(cause.node, refusal);
    else if ("target" in route) append(failures, route.target, route);
    return !refusal;
  };

  // The list grows while it is read.
  for (const cause of causes) follow(cause);
  return { converted, widened, failures, refusals };
}

function firstCauses(context: Context): Cause[] {
  const { catalog } = context;
  return [
    ...catalog.throws.map((node): Cause => ({ kind: "throw", node })),
    ...throwerCalls(context),
    ...earlierBridges(catalog).flatMap((bridge) => bridgeCause(catalog, bridge) ?? []),
  ];
}

/** Rules out by syntax the bridges in most callbacks, before any type is asked for. */
function mayBeReturned(bridge: ts.Node): boolean {
  const owner = runningFunction(bridge);
  return (
    catchingTry(bridge) !== undefined ||
    (owner !== undefined && (holderOf(owner) !== undefined || callTaking(owner) !== undefined))
  );
}

function bridgeCause(catalog: Catalog, bridge: ts.CallExpression): Cause | undefined {
  const result = bridgedBy(bridge);
  if (!result || !catalog.isSelected(bridge) || !mayBeReturned(bridge)) return undefined;
  if (libraryOfBridge(catalog, bridge) !== catalog.targetAt(bridge)) return undefined;
  // A function is also given what an optional call gives when it is skipped.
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
