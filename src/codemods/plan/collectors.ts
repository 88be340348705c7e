import { builtInName } from "../analysis/built-ins.js";
import { isPromise, mayBeAwaitable, returnedBy } from "../analysis/types.js";
import { ts } from "../compiler.js";
import type { Catalog } from "../survey/catalog.js";
import { branchesOf, returnedExpressions } from "../syntax/functions.js";
import { type FunctionNode, isMethodCall, skipParentheses, withParentheses } from "../syntax/nodes.js";
import { isOpenEnded } from "./calls.js";
import type { Cause } from "./plan.js";

/** The `map` or `Promise.all` that can gather the Results of this callback or list, and then fails in their place. */
export function collectorOf(catalog: Catalog, source: FunctionNode | ts.ArrayLiteralExpression): Cause | undefined {
  if (ts.isArrayLiteralExpression(source)) {
    const isWrappable = (one: ts.Expression): boolean =>
      !ts.isSpreadElement(one) &&
      !ts.isOmittedExpression(one) &&
      (isPromise(catalog.typeOf(one)) || !mayBeAwaitable(catalog, one));
    const cause = promiseAllAround(catalog, source, source);
    return cause && source.elements.every(isWrappable) ? cause : undefined;
  }
  const call = source.parent;
  if (!ts.isArrowFunction(source) || source.type || source.parameters.length > 2 || !isMethodCall(call, "map"))
    return undefined;
  if (call.arguments.length !== 1 || call.typeArguments || ts.isOptionalChain(call)) return undefined;
  const checker = catalog.checker(call);
  const { isPromise: isPending, isRewritable } = returnedBy(catalog, source);
  if (!isRewritable || isOpenEnded(catalog, source) || !checker.isArrayType(catalog.typeOf(call.expression.expression)))
    return undefined;
  const cause: Cause | undefined = isPending
    ? promiseAllAround(catalog, call, source)
    : { kind: "map", node: call, source };
  // Through Ok, the callback's literals would no longer take their types from where the array goes.
  const needsContext =
    cause &&
    returnedExpressions(source).flatMap(branchesOf).some(isWideningLiteral) &&
    checker.getContextualType(cause.node as ts.Expression);
  return needsContext ? undefined : cause;
}

function promiseAllAround(
  catalog: Catalog,
  list: ts.Expression,
  source: FunctionNode | ts.ArrayLiteralExpression,
): Cause | undefined {
  const call = list.parent;
  if (
    !ts.isCallExpression(call) ||
    builtInName(catalog, call.expression) !== "Promise.all" ||
    call.typeArguments ||
    call.arguments.length !== 1
  )
    return undefined;
  const { parent } = withParentheses(call);
  return { kind: "all", node: ts.isAwaitExpression(parent) ? parent : call, call, source };
}

function isWideningLiteral(expression: ts.Expression): boolean {
  return ts.isLiteralExpression(skipParentheses(expression)) || isWideningContainer(expression);
}

/** A list or object whose literal types hold only while something expects them. */
export function isWideningContainer(expression: ts.Expression): boolean {
  const value = skipParentheses(expression);
  if (ts.isArrayLiteralExpression(value)) return value.elements.length > 0;
  return (
    ts.isObjectLiteralExpression(value) &&
    value.properties.some((one) => ts.isPropertyAssignment(one) && isWideningLiteral(one.initializer))
  );
}
