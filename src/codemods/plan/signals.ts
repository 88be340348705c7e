import { ts } from "../../compiler/index.js";
import { dottedName, skipParentheses } from "../../compiler/nodes.js";
import { calleeOf } from "../catalog/callees.js";
import type { Catalog } from "../catalog/catalog.js";
import { isNever, isThenable } from "../catalog/types.js";

/**
 * Whether the statement throws to steer a framework: a redirect, a promise for React's Suspense, or a library's call
 * that never returns because it throws by itself, as in `throw notFound()`.
 */
export function isSignal(catalog: Catalog, { expression }: ts.ThrowStatement): boolean {
  const type = catalog.typeOf(expression);
  if (isThenable(type, catalog.checker(expression))) return true;
  const call = skipParentheses(expression);
  if (!ts.isCallExpression(call) || calleeOf(catalog, call)) return false;
  return isNever(type) || /(^|\.)redirect(Document)?$/.test(dottedName(call.expression) ?? "");
}
