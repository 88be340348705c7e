// Decides between `unwrapOr(fallback)` and `unwrapOrElse(() => fallback)`, and whether code can move into a callback.
import { isAwaiting } from "../../../compiler/functions.js";
import { ts } from "../../../compiler/index.js";
import { hasOwn, isAssignment, isPrimitiveLiteral, isWritten, skipTransparent } from "../../../compiler/nodes.js";
import type { Writer } from "../../emit/writer.js";
import { narrowedOutside } from "../../flow/narrowing.js";
import type { Context } from "../../plan/plan.js";

/** Whether the node rules out a move into a callback: it assigns, awaits or yields. */
export function stopsClosure(node: ts.Node): boolean {
  const writes = isAssignment(node) || (ts.isIdentifier(node) && isWritten(node));
  return writes || isAwaiting(node) || ts.isYieldExpression(node);
}

/** Whether the expression behaves and type-checks the same inside a callback. */
export function fitsClosure({ context: { catalog } }: { context: Context }, expression: ts.Expression): boolean {
  return isInert(expression) || (!hasOwn(expression, stopsClosure) && !narrowedOutside(catalog, [expression]));
}

/** Whether this is a name or a literal of primitives, whose evaluation runs no code. */
function isInert(expression: ts.Expression): boolean {
  const node = skipTransparent(expression);
  if (ts.isArrayLiteralExpression(node)) return node.elements.every(isPrimitiveLiteral);
  if (ts.isObjectLiteralExpression(node))
    return node.properties.every(
      (one) => ts.isPropertyAssignment(one) && ts.isIdentifier(one.name) && isPrimitiveLiteral(one.initializer),
    );
  return isPrimitiveLiteral(node) || ts.isIdentifier(node);
}

/** Whether the fallback is safe to evaluate even when it is not needed, as the argument of `unwrapOr` is. */
export function isEager(
  { context: { loadOrder } }: { context: Context },
  fallback: ts.Expression,
  parameter: string,
): boolean {
  const node = skipTransparent(fallback);
  const isReady = !ts.isIdentifier(node) || loadOrder.isInitialised(node);
  return isInert(node) && isReady && !parameter;
}

/** `unwrapOr(fallback)`, or `unwrapOrElse((error) => fallback)` if the fallback runs code or reads the error. */
export function fallbackCall(
  job: { context: Context; writer: Writer },
  fallback: ts.Expression,
  text: string,
  parameter: string,
): string {
  if (isEager(job, fallback, parameter)) return `unwrapOr(${job.writer.parsed(text).bare()})`;
  return `${job.writer.spell.target.methods.unwrapOrElse}(${job.writer.arrow(parameter, text)})`;
}
