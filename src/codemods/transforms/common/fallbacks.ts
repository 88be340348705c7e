import { isAwaiting } from "../../../compiler/functions.js";
import { ts } from "../../../compiler/index.js";
import { hasOwn, isAssignment, isPrimitiveLiteral, isWritten, skipTransparent } from "../../../compiler/nodes.js";
import type { Writer } from "../../emit/writer.js";
import { narrowedOutside } from "../../flow/narrowing.js";
import type { Context } from "../../plan/plan.js";

export function stopsClosure(node: ts.Node): boolean {
  const writes = isAssignment(node) || (ts.isIdentifier(node) && isWritten(node));
  return writes || isAwaiting(node) || ts.isYieldExpression(node);
}

export function fitsClosure({ context: { catalog } }: { context: Context }, expression: ts.Expression): boolean {
  return isInert(expression) || (!hasOwn(expression, stopsClosure) && !narrowedOutside(catalog, [expression]));
}

function isInert(expression: ts.Expression): boolean {
  const node = skipTransparent(expression);
  if (ts.isArrayLiteralExpression(node)) return node.elements.every(isPrimitiveLiteral);
  if (ts.isObjectLiteralExpression(node))
    return node.properties.every(
      (one) => ts.isPropertyAssignment(one) && ts.isIdentifier(one.name) && isPrimitiveLiteral(one.initializer),
    );
  return isPrimitiveLiteral(node) || ts.isIdentifier(node);
}

/** Whether the fallback may be evaluated before it is known to be needed. */
export function isEager(
  { context: { loadOrder } }: { context: Context },
  fallback: ts.Expression,
  parameter: string,
): boolean {
  const node = skipTransparent(fallback);
  const isReady = !ts.isIdentifier(node) || loadOrder.isInitialised(node);
  return isInert(node) && isReady && !parameter;
}

/** `unwrapOr(fallback)`, or `unwrapOrElse` for one that does work or needs the error. */
export function fallbackCall(
  job: { context: Context; writer: Writer },
  fallback: ts.Expression,
  text: string,
  parameter: string,
): string {
  if (isEager(job, fallback, parameter)) return `unwrapOr(${job.writer.parsed(text).bare()})`;
  return `${job.writer.spell.target.methods.unwrapOrElse}(${job.writer.arrow(parameter, text)})`;
}
