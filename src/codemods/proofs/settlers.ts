import { ts } from "../../compiler/index.js";
import { callOf, isFunctionNode, isInlineFunction, isMethodCall } from "../../compiler/nodes.js";
import { builtInCalledBy } from "../catalog/built-ins.js";
import { mayBeAwaitable } from "../catalog/types.js";
import type { Invocation } from "../flow/calls-and-accesses.js";
import type { Survey } from "../flow/survey.js";
import { isRejectParameter } from "./error-values.js";
// Finds the ways in which a `new Promise` can reject. Its `resolve` and `reject` may be called long after the executor
// has returned, as in `jobs.push(() => task().then(resolve, reject))`. Following what the executor runs would miss
// that, so every use of the two parameters is examined instead.

/** One way in which a promise can come to reject. */
export type Settler =
  /** It rejects with an argument of this call: `reject(error)`, `setTimeout(reject, 100, error)`. */
  | { readonly kind: "argument"; readonly call: Invocation }
  /** It rejects when this other promise does: `resolve(task())`, `task().catch(reject)`. */
  | { readonly kind: "promise"; readonly promise: ts.Expression }
  /** It rejects with whatever a library passes: `stream.on("error", reject)`. */
  | { readonly kind: "library"; readonly call: Invocation }
  /** It may reject with any value: `errors.forEach(reject)`. */
  | { readonly kind: "value"; readonly use: ts.Node }
  /** `resolve` or `reject` is stored, or passed to other code in the project. */
  | { readonly kind: "kept-resolve" | "kept-reject" };

export function settlersOf(catalog: Survey, executor: ts.Expression): Settler[] {
  const [resolve, reject] = isFunctionNode(executor) ? executor.parameters : [];
  if (!isFunctionNode(executor) || resolve?.dotDotDotToken) return [{ kind: "kept-resolve" }, { kind: "kept-reject" }];
  return [
    ...(resolve ? catalog.usesOf(resolve) : []).flatMap((use) => byResolve(catalog, use)),
    ...(reject ? catalog.usesOf(reject) : []).map((use) => byReject(catalog, use)),
  ];
}

function byResolve(catalog: Survey, use: ts.Expression): Settler[] {
  const call = callOf(use);
  if (!call) return takerOf(catalog, use) ? [] : [{ kind: "kept-resolve" }];
  const [promise] = call.arguments;
  return promise && mayBeAwaitable(catalog, promise) ? [{ kind: "promise", promise }] : [];
}

function byReject(catalog: Survey, use: ts.Expression): Settler {
  const call = callOf(use);
  if (call) return { kind: "argument", call };
  const taker = takerOf(catalog, use);
  if (!taker) return { kind: "kept-reject" };
  if (isMethodCall(taker) && rejectionHandlerOf(taker) === use)
    return { kind: "promise", promise: taker.expression.expression };
  const builtIn = builtInCalledBy(catalog, taker);
  if (!builtIn) return { kind: "library", call: taker };
  return builtIn.effect === "schedules" ? { kind: "argument", call: taker } : { kind: "value", use };
}

/**
 * The call that passes the function to the platform or a library to be called, and not merely stored as `push` does.
 */
function takerOf(catalog: Survey, use: ts.Expression): ts.CallExpression | ts.NewExpression | undefined {
  const taker = catalog.dispatch.outsideCallTaking(use);
  return taker && !builtInCalledBy(catalog, taker)?.stores ? taker : undefined;
}

/** The promises whose rejection may be forwarded to a stored `reject`: `task()` in `task().catch(job.reject)`. */
export function forwardedPromisesOf(catalog: Survey): ts.Expression[] {
  return catalog.handovers.calls().flatMap((call) => {
    if (!isMethodCall(call)) return [];
    const handler = rejectionHandlerOf(call);
    const isForwarded = handler && !isInlineFunction(handler) && mayBeReject(catalog, handler);
    return isForwarded ? call.expression.expression : [];
  });
}

/** The lists whose items may be passed to a stored `reject`: `errors` in `errors.forEach(job.reject)`. */
export function listsGivenToReject(catalog: Survey): ts.Expression[] {
  return catalog.handovers.calls().flatMap((call) => {
    if (!isMethodCall(call, "forEach", "map")) return [];
    const [callback] = call.arguments;
    return callback && !isInlineFunction(callback) && mayBeReject(catalog, callback) ? call.expression.expression : [];
  });
}

export function mayBeReject(catalog: Survey, value: ts.Expression): boolean {
  const { isOpen, outside } = catalog.dispatch.functionsBehind(value);
  const isReject = (one: ts.Node): boolean =>
    ts.getNameOfDeclaration(one as ts.Declaration)?.getText() === "reject" || isRejectParameter(catalog, one);
  return isOpen || [...outside].some(isReject);
}

function rejectionHandlerOf(call: ts.CallExpression): ts.Expression | undefined {
  const { arguments: args } = call;
  if (isMethodCall(call, "catch")) return args[0];
  return isMethodCall(call, "then") ? args[1] : undefined;
}
