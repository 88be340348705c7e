import { branchesOf, returnedExpressions } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import { isInlineFunction, isMethodCall, skipTransparent } from "../../compiler/nodes.js";
import { calleeOf } from "../catalog/callees.js";
import type { Catalog } from "../catalog/catalog.js";
import { bridgedBy, isOptionBridge, performs } from "../flow/library.js";

/** The Result or Option that the expression unwraps: `a` in `a.value`, `a.toNullable()` or `a.unwrapOrThrow()`. */
export function wrapperBehind(catalog: Catalog, node: ts.Expression): ts.Expression | undefined {
  if (isOptionBridge(node)) return node.expression.expression;
  const readsValue = ts.isPropertyAccessExpression(node) && node.name.text === "value" && isOfLibrary(catalog, node);
  return readsValue ? node.expression : bridgedBy(node);
}

/**
 * The direct sources of a Result or Option, or of a value unwrapped from one: `x` for `Some(x)`, the initializer for a
 * variable, the returned expressions for a call. Repeating this leads to the code that made the value.
 */
export function wrappedSourcesOf(catalog: Catalog, expression: ts.Expression): readonly ts.Expression[] {
  const node = skipTransparent(expression);
  if (ts.isAwaitExpression(node)) return [node.expression];
  if (ts.isConditionalExpression(node)) return branchesOf(node);
  if (isInlineFunction(node)) return returnedExpressions(node);
  const wrapper = wrapperBehind(catalog, node);
  if (wrapper) return [wrapper];
  if (ts.isIdentifier(node)) {
    const variable = catalog.declarationsAt(node).find(ts.isVariableDeclaration);
    return variable?.initializer && catalog.fileOf(variable) && !catalog.libraryOf(variable)
      ? [variable.initializer]
      : [];
  }
  if (!ts.isCallExpression(node) || performs(catalog, node.expression, ({ err }) => [err])) return [];
  if (isOfLibrary(catalog, node.expression))
    return [...(isMethodCall(node) ? [node.expression.expression] : []), ...node.arguments];
  const callee = calleeOf(catalog, node);
  return callee ? returnedExpressions(callee) : [];
}

function isOfLibrary(catalog: Catalog, name: ts.Expression): boolean {
  return catalog.declarationsAt(name).some((one) => catalog.libraryOf(one));
}
