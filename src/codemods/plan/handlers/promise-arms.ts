import { hasCommentOutside } from "../../../compiler/comments.js";
import { ts } from "../../../compiler/index.js";
import { isMethodCall, type MethodCall } from "../../../compiler/nodes.js";
import { isPromise, returnedBy } from "../../catalog/types.js";
import type { Call, Failure } from "../failures.js";
import type { Context, RemainingThrows } from "../plan.js";
import type { HandledCall, HandlerPlan } from "./forms.js";
import type { Reading } from "./reading.js";
import { netOf, type Setback } from "./try-arms.js";
import { losesCode } from "./upkeep.js";

/** The callback of `call().catch((error) => …)`, and the failure that it would take. */
export function catchOf(
  { catalog, withdrawn }: Context,
  call: Call,
): { callback: ts.ArrowFunction; failure: Failure } | undefined {
  const { node, value } = call;
  const chained = value.parent.parent;
  if (value !== node || !isMethodCall(chained, "catch") || chained.expression.expression !== node) return undefined;
  const [callback, other] = chained.arguments;
  if (!callback || other || !ts.isArrowFunction(callback) || callback.parameters.length > 1) return undefined;
  const [parameter] = callback.parameters;
  const isPlain =
    !ts.isOptionalChain(chained) &&
    !chained.typeArguments &&
    !callback.type &&
    !parameter?.initializer &&
    !parameter?.dotDotDotToken &&
    !hasCommentOutside(chained, node, callback.body);
  const isFit = isPlain && isPromise(catalog.typeOf(node)) && !returnedBy(catalog, callback).isPromise;
  return isFit && !withdrawn.has(chained)
    ? { callback, failure: { kind: "call", node, call, target: chained } }
    : undefined;
}

/** The `.catch` can go if the call's promise rejects with nothing that the callback acts on. */
export function planPromiseArms(
  context: Context,
  remainingThrows: RemainingThrows,
  reading: Reading,
  calls: readonly HandledCall[],
): HandlerPlan | Setback[] {
  const { handler } = reading;
  const node = handler.node as MethodCall;
  // `main().catch(report);` is there for whatever `main` may come to throw, and nobody waits for its value.
  const isLastResort = ts.isExpressionStatement(node.parent) && !reading.isFilter();
  const isNeeded = isLastResort || netOf(context, remainingThrows, reading, calls).isNeeded;
  const copies = calls.map(({ arms }) => arms);
  if (!isNeeded && !losesCode(context.catalog, handler, copies))
    return { form: "callback", node, handler, calls, passedUp: new Map() };
  return [{ failures: calls.map(({ failure }) => failure), refusal: { reason: "boundary" } }];
}
