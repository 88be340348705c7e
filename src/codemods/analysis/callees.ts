import { ts } from "../compiler.js";
import type { Catalog } from "../survey/catalog.js";
import { signatureOf } from "../syntax/functions.js";
import { type FunctionNode, isFunctionNode, isInlineFunction, skipTransparent } from "../syntax/nodes.js";

/** The workspace function that a call names. An override or a mock may run in its place. */
export function calleeOf(catalog: Catalog, call: ts.CallExpression): FunctionNode | undefined {
  return functionNamedBy(catalog, call.expression);
}

export function functionNamedBy(catalog: Catalog, expression: ts.Expression): FunctionNode | undefined {
  const node = skipTransparent(expression);
  if (isInlineFunction(node)) return node;
  const signatures = catalog.declarationsAt(node).flatMap((one) => (catalog.fileOf(one) && signatureOf(one)) ?? []);
  return signatures.find(isFunctionNode);
}

/** The workspace class that a `new`, an `extends` or an `instanceof` names. */
export function classNamedBy(catalog: Catalog, expression: ts.Expression): ts.ClassDeclaration | undefined {
  const node = catalog.declarationsAt(expression).find(ts.isClassDeclaration);
  return node && catalog.fileOf(node) && !node.getSourceFile().isDeclarationFile ? node : undefined;
}
