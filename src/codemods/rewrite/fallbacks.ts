import { narrowedOutside } from "../analysis/narrowing.js";
import { ts } from "../compiler.js";
import { isAwaiting } from "../syntax/functions.js";
import {
  absentLiteral,
  hasOwn,
  isAssignment,
  isPrimitiveLiteral,
  isWritten,
  skipParentheses,
} from "../syntax/nodes.js";
import type { Job } from "./job.js";

export function stopsClosure(node: ts.Node): boolean {
  return (
    isAwaiting(node) || ts.isYieldExpression(node) || isAssignment(node) || (ts.isIdentifier(node) && isWritten(node))
  );
}

export function fitsClosure({ context: { catalog } }: Job, expression: ts.Expression): boolean {
  return isInert(expression) || (!hasOwn(expression, stopsClosure) && !narrowedOutside(catalog, [expression]));
}

function isInert(expression: ts.Expression): boolean {
  const node = skipParentheses(expression);
  if (ts.isArrayLiteralExpression(node)) return node.elements.every(isPrimitiveLiteral);
  if (ts.isObjectLiteralExpression(node))
    return node.properties.every(
      (one) => ts.isPropertyAssignment(one) && ts.isIdentifier(one.name) && isPrimitiveLiteral(one.initializer),
    );
  return isPrimitiveLiteral(node) || ts.isIdentifier(node);
}

/** `unwrapOr(fallback)`, or `unwrapOrElse` for one that does work or needs the error. */
export function fallbackCall(
  { context: { catalog }, writer }: Job,
  fallback: ts.Expression,
  text: string,
  parameter: string,
): string {
  const node = skipParentheses(fallback);
  // A module's variable may not be initialised yet, and an ambient one may not exist.
  const isReady =
    !ts.isIdentifier(node) ||
    absentLiteral(node) ||
    catalog
      .declarationsAt(node)
      .every(
        (one) =>
          catalog.fileOf(one) &&
          (one.getSourceFile() !== node.getSourceFile() || one.end <= node.pos) &&
          !(ts.getCombinedModifierFlags(one) & ts.ModifierFlags.Ambient),
      );
  return isInert(node) && isReady && !parameter
    ? `unwrapOr(${text})`
    : `unwrapOrElse(${writer.arrow(parameter, text)})`;
}
