import { isUnreachable } from "../analysis/flow.js";
import { findLift } from "../analysis/lifting.js";
import { isPromise, returnedBy } from "../analysis/types.js";
import { ts } from "../compiler.js";
import type { Refusal } from "../reasons.js";
import type { Catalog } from "../survey/catalog.js";
import type { Family } from "../survey/families.js";
import { placeRefusal } from "../survey/signatures.js";
import {
  ancestorsInFunction,
  catchingTry,
  holderOf,
  isReturned,
  runningFunction,
  wholeConditional,
} from "../syntax/functions.js";
import { type Absent, type FunctionNode, isAsync, isMethodCall, withParentheses } from "../syntax/nodes.js";
import { cleanupRefusal } from "./cleanup.js";
import { continuationOf } from "./collectors.js";
import type { Call, Cause, Context, Failure, Reference } from "./plan.js";

/**
 * Where a failure would be returned from, and how it gets there, going by its place in the code alone.
 * Undefined for a call that can only be bridged.
 */
export function routeOf(
  context: Context,
  absences: ReadonlyMap<Family, Absent>,
  cause: Cause,
): Failure | Refusal | undefined {
  const { catalog, families } = context;
  if (cause.kind === "call" && !catalog.sharesLibrary(cause.node, cause.call.family.signatures[0] ?? cause.node))
    return undefined;
  const isPassed =
    cause.kind === "call" ? cause.call.timing === "passed" : cause.kind === "thrower" && cause.node === cause.callee;
  if (isPassed)
    return context.withdrawn.has(cause.node as Reference) ? undefined : { ...cause, target: cause.node as Reference };
  const refusal = placeRefusal(catalog, cause.node) ?? cleanupRefusal(context, cause.node);
  if (refusal) return refusal;
  const owner = runningFunction(cause.node);
  const target = catchingTry(cause.node) ?? owner;
  if (!target) return { reason: "top-level" };

  if (cause.kind === "throw" || cause.kind === "thrower") {
    const { node } = cause;
    if (ts.isStatement(node) && isUnreachable(catalog, node)) return { reason: "unreachable" };
    if (target === owner && returnsPromiseWithoutAsync(catalog, owner))
      return families.of(owner).refusal ?? { reason: "not-async" };
    if (ts.isStatement(node) || isReturned(wholeConditional(node))) return { ...cause, target };
    // A `return` can take the place of a whole path of a fork, but of no part of one.
    const lift = context.withdrawn.has(node) ? undefined : findLift(context, withParentheses(node));
    return lift?.outer && lift.outer.fork.kind !== "label" && lift.anchor === withParentheses(node)
      ? { ...cause, target, lift }
      : undefined;
  }
  if (context.withdrawn.has(cause.node)) return undefined;
  const absence = cause.kind === "call" ? absences.get(cause.call.family) : undefined;
  const whole = wholeConditional(cause.node);
  const isOptional = ts.isOptionalChain(cause.kind === "call" ? cause.call.node : cause.node);

  if (timingOf(catalog, cause) !== "now") {
    const { parent } = cause.node;
    if (ts.isArrayLiteralExpression(parent)) return absence || isOptional ? undefined : { ...cause, target: parent };
    const next = absence || isOptional ? undefined : continuationOf(cause.node);
    if (next) return { ...cause, target: next, receiver: returnedBy(catalog, next).isPromise ? "async" : "sync" };
    // The promise goes straight to the caller, past any `catch`.
    const passesOn =
      owner && isReturned(whole) && !mayBeDropped(whole) && !isOptional && returnedBy(catalog, owner).isPromise;
    if (passesOn && absence === absences.get(families.of(owner)) && !isWidening(context, owner))
      return { ...cause, target: owner };
    if (timingOf(catalog, cause) === "later") return undefined;
  }
  if (cause.kind === "bridge" && isOptional) return undefined;
  if (target === owner && returnsPromiseWithoutAsync(catalog, owner)) return undefined;
  // Whether the call can be lifted takes far longer to tell, and is of no use in a function that stays as it is.
  if (target === owner && holderOf(owner) && families.of(owner).refusal) return undefined;
  const lift = findLift(context, withParentheses(cause.node));
  return lift && { ...cause, target, lift };
}

/** A `finally` that leaves in its own way discards the promise, whose rejection is then reported as unhandled. */
function mayBeDropped(returned: ts.Node): boolean {
  return [...ancestorsInFunction(returned)].some(
    ([parent, child]) => ts.isTryStatement(parent) && parent.finallyBlock && parent.finallyBlock !== child,
  );
}

function timingOf(catalog: Catalog, cause: Cause): Call["timing"] {
  if (cause.kind === "call") return cause.call.timing;
  if (cause.kind === "spread") return "later";
  if (cause.kind === "all" || cause.kind === "chain") return ts.isAwaitExpression(cause.node) ? "now" : "later";
  return isMethodCall(cause.node, "then") && isPromise(catalog.typeOf(cause.node)) ? "later" : "now";
}

function isWidening({ catalog }: Context, owner: FunctionNode): boolean {
  return returnedBy(catalog, owner).type.getProperty("isOk") !== undefined;
}

function returnsPromiseWithoutAsync(catalog: Catalog, node: FunctionNode): boolean {
  if (isAsync(node)) return false;
  const returned = catalog.checker(node).getSignatureFromDeclaration(node)?.getReturnType();
  return returned !== undefined && isPromise(returned);
}
