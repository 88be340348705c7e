// The rule behind `no-gain`: functions are kept when they would leave at least as many wasted bridges as they have gains.
//
// A gain is a site that is converted, or a call whose Result or Option is put to use. A bridge is wasted inside the
// project, and under a `catch` that stays. At the edge it is the right end of a slice.

import { holderOf, isFree, runningFunction } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import { type FunctionNode, walk, withParentheses } from "../../compiler/nodes.js";
import { append } from "../../shared/collections.js";
import type { Family } from "../callers/signature-groups.js";
import { isPrivate } from "../catalog/published.js";
import { isAtEdge } from "../plan/edges.js";
import { isCaughtInPlace } from "../plan/escapes.js";
import { type BridgeAt, type Context, type Failure, type Plan, resultFamilies } from "../plan/plan.js";
import { bestClosure } from "./best-closure.js";

/** For each function whose Option would not pay, a call that shows why. */
export function unpayingOptions(context: Context, plan: Plan, bridges: readonly BridgeAt[]): Map<Family, ts.Node> {
  const bridged = new Set(bridges.filter(({ method }) => method !== "unwrapOrThrow").map(({ node }) => node));
  const found = new Map<Family, ts.Node>();
  for (const [family, { option }] of plan.shapes) {
    const calls = option ? countedCalls(context, family) : [];
    const wasted = calls.filter((call) => bridged.has(call) && !isAtEdge(context, call));
    const used = calls.filter((call) => !bridged.has(call));
    if (wasted[0] && wasted.length > used.length) found.set(family, wasted[0]);
  }
  return found;
}

/**
 * For each function whose Result would not pay, a bridge that shows why. A function that passes a failure up needs its
 * callee to change too, so Results are weighed by whole slices, from the throws to where their failures end.
 */
export function unpayingResults(context: Context, plan: Plan, bridges: readonly BridgeAt[]): Map<Family, ts.Node> {
  const wasted = wastedBridges(context, plan, bridges);
  if (wasted.size === 0) return new Map();
  const { weights, callees } = weighSlices(context, plan, wasted);
  const needsOf = (family: Family): Family[] => callees.get(family) ?? [];
  // The functions of one module, object or class should change together, so a sibling that changes is one more gain.
  const homes = new Set([...bestClosure(weights, needsOf)].map(homeOf));
  for (const [family, weight] of weights)
    if (homeOf(family) && homes.has(homeOf(family))) weights.set(family, weight + 1);
  const paying = bestClosure(weights, needsOf);

  const found = new Map<Family, ts.Node>();
  for (const [family, [first]] of wasted) if (first && !paying.has(family)) found.set(family, first);
  // The map grows while it is read.
  for (const [family, bridge] of found)
    for (const callee of needsOf(family)) if (!paying.has(callee) && !found.has(callee)) found.set(callee, bridge);
  return found;
}

function wastedBridges(context: Context, plan: Plan, bridges: readonly BridgeAt[]): Map<Family, ts.Node[]> {
  const bridged = new Set(bridges.filter(({ method }) => method === "unwrapOrThrow").map(({ node }) => node));
  // The throw in a transaction's callback rolls it back, and is an Err again right outside.
  for (const failure of plan.failures)
    if (failure.kind === "catching") walk(failure.attempt, (node) => void bridged.delete(node));
  const isWasted = (call: ts.Node): boolean =>
    bridged.has(call) && (isCaughtInPlace(context.catalog, call) || !isAtEdge(context, call));
  const wasted = new Map<Family, ts.Node[]>();
  for (const family of resultFamilies(plan))
    for (const call of countedCalls(context, family).filter(isWasted)) append(wasted, family, call);
  return wasted;
}

/** Weights whose sum, over any functions that include each one's callees, is their gains less their wasted bridges. */
function weighSlices(
  context: Context,
  plan: Plan,
  wasted: ReadonlyMap<Family, readonly ts.Node[]>,
): { weights: Map<Family, number>; callees: Map<Family, Family[]> } {
  const { choices, families } = context;
  const weights = new Map(resultFamilies(plan).map((family) => [family, 0]));
  const add = (family: Family, amount: number): void => void weights.set(family, (weights.get(family) ?? 0) + amount);
  const callees = new Map<Family, Family[]>();
  const passedUp = new Set<ts.Node>();
  // A helper is not converted only to be unwrapped at its one call, however many throws it has.
  const isLoneHelper = (family: Family): boolean =>
    !homeOf(family) && wasted.has(family) && countedCalls(context, family).length === 1;

  for (const failure of returnedFailures(plan)) {
    const owner = namedFunctionAround(failure.node);
    const family = owner && families.of(owner);
    if (!family || !weights.has(family)) continue;
    if (failure.kind === "throw" || failure.kind === "thrower") add(family, isLoneHelper(family) ? 0 : 1);
    else if (failure.kind === "bridge") add(family, 1);
    else if (failure.kind === "call" && weights.has(failure.call.family)) {
      const { node, value, timing, family: callee } = failure.call;
      append(callees, family, callee);
      if (isAtEdge(context, node)) continue;
      // If only the callee changes, this call is a wasted bridge. If both do, it counts for nothing.
      passedUp.add(timing === "passed" ? value : node);
      add(callee, -1);
      add(family, 1);
    }
  }
  for (const family of weights.keys()) {
    const calls = countedCalls(context, family);
    const lost = wasted.get(family)?.length ?? 0;
    const ended = calls.filter((call) => !passedUp.has(call)).length - lost;
    // A function that nothing here calls is the edge itself.
    add(family, calls.length === 0 ? 1 : ended - lost);
    if (choices.takesAll(family.bodies[0]) || choices.isPicked(family)) weights.set(family, Infinity);
  }
  return { weights, callees };
}

/** Those that leave their function, and do not end in one of its handlers. */
function returnedFailures({ failures, handlers, tries }: Plan): Failure[] {
  const handled = [...handlers.values()].flatMap(({ calls }) => calls).filter(({ passesUp }) => !passesUp);
  const ended = new Set<Failure>(handled.map(({ failure }) => failure));
  const closures = new Set<ts.Node>(tries.keys());
  return failures.filter((failure) => !ended.has(failure) && !closures.has(failure.target));
}

/**
 * Tests keep their assertions, and a later run may take up the files outside this one's paths. A call that is bridged
 * only to spare a row of saved operands says nothing either, since its caller could pass the failure up.
 */
function countedCalls({ choices, declined }: Context, { calls, passes = [] }: Family): ts.Expression[] {
  const isSpared = (call: ts.Expression): boolean => {
    const { parent } = withParentheses(call);
    return declined.nodes.get(ts.isAwaitExpression(parent) ? parent : call)?.reason === "no-gain";
  };
  return [...calls, ...passes].filter((call) => choices.mayConvert(call) && !isSpared(call));
}

/** The module that exports the function, or the class or object of which it is a public member. */
function homeOf({ bodies: [body] }: Family): ts.Node | undefined {
  const holder = body && holderOf(body);
  if (!holder) return undefined;
  if (!isFree(holder)) return isPrivate(holder) ? undefined : holder.parent;
  return ts.getCombinedModifierFlags(holder) & ts.ModifierFlags.Export ? holder.getSourceFile() : undefined;
}

function namedFunctionAround(node: ts.Node): FunctionNode | undefined {
  const owner = runningFunction(node);
  return owner && (holderOf(owner) ? owner : namedFunctionAround(owner));
}
