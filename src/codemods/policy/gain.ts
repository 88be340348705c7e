// The rule behind `no-gain`: functions are kept when they would leave at least as many wasted bridges as they have gains.
//
// A gain is a site that is converted, or a call whose Result or Option is put to use. A bridge is wasted inside the
// project, and under a `catch` that stays. At the edge it is the right end of a slice.

import { namedDeclarationOf, isFree, runningFunction } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import { type FunctionNode, hasOwn, walk, withParentheses } from "../../compiler/nodes.js";
import { append } from "../../shared/collections.js";
import type { SignatureGroup } from "../callers/signature-groups.js";
import { isPrivate } from "../catalog/published.js";
import { isAtEdge } from "../plan/edges.js";
import { isCaughtInPlace } from "../plan/escapes.js";
import type { Failure } from "../plan/failures.js";
import { type BridgeAt, type Context, type Plan, resultGroups } from "../plan/plan.js";
import { bestClosure } from "./best-closure.js";

/** For each function whose Option would not pay, a call that shows why. */
export function unpayingOptions(
  context: Context,
  plan: Plan,
  bridges: readonly BridgeAt[],
): Map<SignatureGroup, ts.Node> {
  const bridged = new Set(bridges.filter(({ method }) => method !== "unwrapOrThrow").map(({ node }) => node));
  const found = new Map<SignatureGroup, ts.Node>();
  for (const [group, { option }] of plan.shapes) {
    const calls = option ? countedCalls(context, group) : [];
    const wasted = calls.filter((call) => bridged.has(call) && !isAtEdge(context, call));
    const used = calls.filter((call) => !bridged.has(call));
    if (wasted[0] && wasted.length > used.length) found.set(group, wasted[0]);
  }
  return found;
}

/**
 * For each function whose Result would not pay, a bridge that shows why. A function that passes a failure up needs its
 * callee to change too, so Results are weighed by whole slices, from the throws to where their failures end.
 */
export function unpayingResults(
  context: Context,
  plan: Plan,
  bridges: readonly BridgeAt[],
): Map<SignatureGroup, ts.Node> {
  const wasted = wastedBridges(context, plan, bridges);
  if (wasted.size === 0) return new Map();
  const { weights, callees } = weighSlices(context, plan, wasted);
  const needsOf = (group: SignatureGroup): SignatureGroup[] => callees.get(group) ?? [];
  // It is better if a module, object or class changes as a whole, so having a converted sibling counts as a gain.
  const homes = new Set([...bestClosure(weights, needsOf)].map(homeOf));
  for (const [group, weight] of weights) if (homeOf(group) && homes.has(homeOf(group))) weights.set(group, weight + 1);
  const paying = bestClosure(weights, needsOf);

  const found = new Map<SignatureGroup, ts.Node>();
  for (const [group, [first]] of wasted) if (first && !paying.has(group)) found.set(group, first);
  // The map grows while it is read.
  for (const [group, bridge] of found)
    for (const callee of needsOf(group)) if (!paying.has(callee) && !found.has(callee)) found.set(callee, bridge);
  return found;
}

function wastedBridges(context: Context, plan: Plan, bridges: readonly BridgeAt[]): Map<SignatureGroup, ts.Node[]> {
  const bridged = new Set(bridges.filter(({ method }) => method === "unwrapOrThrow").map(({ node }) => node));
  // A bridge in a transaction's callback is not wasted: its throw rolls back, and is caught by class right outside.
  for (const failure of plan.failures)
    if (failure.kind === "catching") walk(failure.attempt, (node) => void bridged.delete(node));
  const isWasted = (call: ts.Node): boolean =>
    bridged.has(call) && (isCaughtInPlace(context.catalog, call) || !isAtEdge(context, call));
  const wasted = new Map<SignatureGroup, ts.Node[]>();
  for (const group of resultGroups(plan))
    for (const call of countedCalls(context, group).filter(isWasted)) append(wasted, group, call);
  return wasted;
}

/**
 * Gives each function a weight. For any set of functions that includes their callees, the sum of the weights is the
 * number of gains minus the number of wasted bridges.
 */
function weighSlices(
  context: Context,
  plan: Plan,
  wasted: ReadonlyMap<SignatureGroup, readonly ts.Node[]>,
): { weights: Map<SignatureGroup, number>; callees: Map<SignatureGroup, SignatureGroup[]> } {
  const { choices, groups } = context;
  const weights = new Map(resultGroups(plan).map((group) => [group, 0]));
  const add = (group: SignatureGroup, amount: number): void =>
    void weights.set(group, (weights.get(group) ?? 0) + amount);
  const callees = new Map<SignatureGroup, SignatureGroup[]>();
  const passedUp = new Set<ts.Node>();
  // A helper is not converted only to be unwrapped at its one call, however many throws it has.
  const isLoneHelper = (group: SignatureGroup): boolean =>
    !homeOf(group) && wasted.has(group) && countedCalls(context, group).length === 1;

  for (const failure of returnedFailures(plan)) {
    const owner = namedFunctionAround(failure.node);
    const group = owner && groups.of(owner);
    if (!group || !weights.has(group)) continue;
    if (failure.kind === "throw" || failure.kind === "thrower") add(group, isLoneHelper(group) ? 0 : 1);
    else if (failure.kind === "bridge") add(group, 1);
    else if (failure.kind === "call" && weights.has(failure.call.group)) {
      const { node, value, timing, group: callee } = failure.call;
      append(callees, group, callee);
      if (isAtEdge(context, node)) continue;
      // If only the callee changes, this call is a wasted bridge. If both do, it counts for nothing.
      passedUp.add(timing === "passed" ? value : node);
      add(callee, -1);
      add(group, 1);
    }
  }
  for (const group of weights.keys()) {
    const calls = countedCalls(context, group);
    const lost = wasted.get(group)?.length ?? 0;
    const ended = calls.filter((call) => !passedUp.has(call)).length - lost;
    // A function that nothing here calls is the edge itself.
    add(group, calls.length === 0 ? 1 : ended - lost);
    if (choices.takesAll(group.bodies[0]) || choices.isPicked(group)) weights.set(group, Infinity);
  }
  return { weights, callees };
}

/** The failures that leave their function, as opposed to ending in one of its handlers. */
function returnedFailures({ failures, handlers, tries }: Plan): Failure[] {
  const handled = [...handlers.values()].flatMap(({ calls }) => calls).filter(({ passesUp }) => !passesUp);
  const ended = new Set<Failure>(handled.map(({ failure }) => failure));
  const closures = new Set<ts.Node>(tries.keys());
  return failures.filter((failure) => !ended.has(failure) && !closures.has(failure.target));
}

/**
 * The calls that count for or against converting a function. Those in tests do not, nor those outside this run's paths,
 * which a later run may convert. A function's only call does not count if `hoists.ts` alone made it a bridge.
 */
function countedCalls({ choices, declined }: Context, { bodies, calls, passes = [] }: SignatureGroup): ts.Expression[] {
  const isSpared = (call: ts.Expression): boolean => {
    const { parent } = withParentheses(call);
    return declined.nodes.get(ts.isAwaitExpression(parent) ? parent : call)?.reason === "no-gain";
  };
  // Bridges that the language forces are excused only for a function that throws. One that only passes a failure up
  // could instead stay as it is, with a single bridge inside.
  const isOrigin = bodies.some(({ body }) => hasOwn(body, ts.isThrowStatement));
  const counted = [...calls, ...passes].filter((call) => choices.mayConvert(call) && !(isOrigin && fitsNoReturn(call)));
  return counted.length === 1 && counted.every(isSpared) ? [] : counted;
}

/** In a constructor, an accessor, a generator, a field or a default value, the language leaves no choice but a bridge. */
function fitsNoReturn(call: ts.Node): boolean {
  const owner = runningFunction(call);
  if (!owner) return ts.findAncestor(call, (up) => ts.isParameter(up) || ts.isPropertyDeclaration(up)) !== undefined;
  return ts.isConstructorDeclaration(owner) || ts.isAccessor(owner) || owner.asteriskToken !== undefined;
}

/** The module that exports the function, or the class or object of which it is a public member. */
function homeOf({ bodies: [body] }: SignatureGroup): ts.Node | undefined {
  const named = body && namedDeclarationOf(body);
  if (!named) return undefined;
  if (!isFree(named)) return isPrivate(named) ? undefined : named.parent;
  return ts.getCombinedModifierFlags(named) & ts.ModifierFlags.Export ? named.getSourceFile() : undefined;
}

function namedFunctionAround(node: ts.Node): FunctionNode | undefined {
  const owner = runningFunction(node);
  return owner && (namedDeclarationOf(owner) ? owner : namedFunctionAround(owner));
}
