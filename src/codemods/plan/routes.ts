import { callTaking } from "../../compiler/callbacks.js";
import {
  ancestorsInFunction,
  catchingTry,
  isReturned,
  runningFunction,
  wholeTernary,
} from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import { type Absent, type FunctionNode, isAsync, isMethodCall, withParentheses } from "../../compiler/nodes.js";
import type { Refusal } from "../../model/reasons.js";
import type { SignatureGroup } from "../callers/signature-groups.js";
import { placeRefusal } from "../callers/signatures.js";
import type { Catalog } from "../catalog/catalog.js";
import { isPromise, returnedBy } from "../catalog/types.js";
import { isUnreachable } from "../flow/completion.js";
import { planHoist } from "../proofs/hoisting.js";
import { cleanupRefusal } from "./cleanup.js";
import { continuationOf } from "./collectors.js";
import type { Call, Cause, Failure, Reference } from "./failures.js";
import { hookRefusal } from "./hooks.js";
import type { Context } from "./plan.js";

/**
 * Finds the function or `try` that a failure would go to, and how it would be hoisted. Whether that target can take it
 * is decided later. Undefined for a call that can only be bridged.
 */
export function routeOf(
  context: Context,
  absences: ReadonlyMap<SignatureGroup, Absent>,
  cause: Cause,
): Failure | Refusal | undefined {
  const { catalog } = context;
  if (cause.kind === "call" && !catalog.sharesLibrary(cause.node, cause.call.group.signatures[0] ?? cause.node))
    return undefined;
  const isPassed =
    cause.kind === "call" ? cause.call.timing === "passed" : cause.kind === "thrower" && cause.node === cause.callee;
  if (isPassed)
    return context.withdrawn.has(cause.node as Reference) ? undefined : { ...cause, target: cause.node as Reference };
  const refusal = placeRefusal(catalog, cause.node) ?? cleanupRefusal(context, cause.node);
  if (refusal) return refusal;
  const target = catchingTry(cause.node) ?? runningFunction(cause.node);
  if (!target) return { reason: "top-level" };
  if (cause.kind === "throw" || cause.kind === "thrower") return routeOfThrow(context, cause, target);
  const isHopeless = context.withdrawn.has(cause.node) || refusalOfTarget(context, target) !== undefined;
  return isHopeless ? undefined : routeOfResult(context, absences, cause, target);
}

type Thrown = Cause & { readonly kind: "throw" | "thrower" };
type Catcher = ts.TryStatement | FunctionNode;

/**
 * A quick check before the slow search for a route. A callback is not judged here, but with the call that receives it.
 */
function refusalOfTarget(context: Context, target: Catcher): Refusal | undefined {
  if (ts.isTryStatement(target) || callTaking(target)) return undefined;
  return hookRefusal(context, target) ?? context.groups.of(target).refusal;
}

function routeOfThrow(context: Context, cause: Thrown, target: Catcher): Failure | Refusal | undefined {
  const { catalog, groups } = context;
  const { node } = cause;
  // In `throw fail()` the `throw` is never reached, but the call is.
  const isCallReached = cause.kind === "thrower" && ts.isThrowStatement(node);
  if (ts.isStatement(node) && !isCallReached && isUnreachable(catalog, node)) return { reason: "unreachable" };
  const refusal = refusalOfTarget(context, target);
  if (refusal) return refusal;
  if (!ts.isTryStatement(target) && returnsPromiseWithoutAsync(catalog, target))
    return groups.of(target).refusal ?? { reason: "not-async" };
  if (ts.isStatement(node) || isReturned(wholeTernary(node))) return { ...cause, target };
  // A `return` can replace a whole branch, like `fail()` in `value ?? fail()`, but not a part of one.
  const hoistPlan = context.withdrawn.has(node) ? undefined : planHoist(context, withParentheses(node));
  const isWholePath =
    hoistPlan?.outer && hoistPlan.outer.conditional.kind !== "label" && hoistPlan.anchor === withParentheses(node);
  return isWholePath ? { ...cause, target, hoistPlan } : undefined;
}

/** The route of an expression that will give a Result, or a promise of one. */
function routeOfResult(
  context: Context,
  absences: ReadonlyMap<SignatureGroup, Absent>,
  cause: Exclude<Cause, Thrown>,
  target: Catcher,
): Failure | undefined {
  const { catalog, groups } = context;
  const absence = cause.kind === "call" ? absences.get(cause.call.group) : undefined;
  const isOptional = ts.isOptionalChain(cause.kind === "call" ? cause.call.node : cause.node);
  const timing = timingOf(catalog, cause);

  if (timing !== "now") {
    const { parent } = cause.node;
    const isPlain = !absence && !isOptional;
    if (ts.isArrayLiteralExpression(parent)) return isPlain ? { ...cause, target: parent } : undefined;
    const next = isPlain ? continuationOf(cause.node) : undefined;
    if (next) return { ...cause, target: next, receiver: returnedBy(catalog, next).isPromise ? "async" : "sync" };
    const receiver = isOptional ? undefined : functionPassingOn(catalog, cause.node);
    if (receiver && absence === absences.get(groups.of(receiver)) && !isWidening(context, receiver))
      return { ...cause, target: receiver };
    if (timing === "later") return undefined;
  }
  if (cause.kind === "bridge" && isOptional) return undefined;
  if (!ts.isTryStatement(target) && returnsPromiseWithoutAsync(catalog, target)) return undefined;
  const hoistPlan = planHoist(context, withParentheses(cause.node));
  return hoistPlan && { ...cause, target, hoistPlan };
}

/** The function that returns this promise without awaiting it, so that no `catch` of its own sees a rejection. */
function functionPassingOn(catalog: Catalog, promise: ts.Expression): FunctionNode | undefined {
  const [owner, whole] = [runningFunction(promise), wholeTernary(promise)];
  const passesOn = owner && isReturned(whole) && !mayBeDropped(whole) && returnedBy(catalog, owner).isPromise;
  return passesOn ? owner : undefined;
}

/** A `finally` that returns or throws would discard the promise, whose rejection is then reported as unhandled. */
function mayBeDropped(returned: ts.Node): boolean {
  return [...ancestorsInFunction(returned)].some(
    ([parent, child]) => ts.isTryStatement(parent) && parent.finallyBlock && parent.finallyBlock !== child,
  );
}

function timingOf(catalog: Catalog, cause: Cause): Call["timing"] {
  if (cause.kind === "call") return cause.call.timing;
  if (cause.kind === "spread") return "later";
  if (cause.kind === "catching") return cause.isAsync && cause.node === cause.attempt ? "later" : "now";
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
