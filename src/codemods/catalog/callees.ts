import { signatureOf } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import { type FunctionNode, isFunctionNode, isInlineFunction, skipTransparent } from "../../compiler/nodes.js";
import type { Catalog } from "./catalog.js";

/** The workspace function that a call names. An override or a mock may run in its place. */
export function calleeOf(catalog: Catalog, call: ts.CallExpression): FunctionNode | undefined {
  return functionNamedBy(catalog, call.expression);
}

export function functionNamedBy(catalog: Catalog, expression: ts.Expression): FunctionNode | undefined {
  const node = skipTransparent(expression);
  if (isInlineFunction(node)) return node;
  // In `{ onSaved = () => {} }` the default is only one of the functions that `onSaved` may hold, so it is left out.
  const declarations = catalog.declarationsAt(node).filter((one) => catalog.fileOf(one) && !ts.isBindingElement(one));
  const signatures = declarations.flatMap((one) => signatureOf(one) ?? []);
  return signatures.find(isFunctionNode);
}

/** For `a.save()`, every method named `save` in the project. This includes every override of the callee. */
export function namesakesOf(catalog: Catalog, { expression: callee }: ts.CallExpression): FunctionNode[] {
  const names = ts.isPropertyAccessExpression(callee) ? (catalog.names.get(callee.name.text) ?? []) : [];
  const members = names
    .map(({ parent }) => parent)
    .filter((one) => ts.isClassElement(one) || ts.isObjectLiteralElement(one));
  return members.flatMap((one) => signatureOf(one) ?? []).filter(isFunctionNode);
}

/** The workspace class that a `new`, an `extends` or an `instanceof` names. */
export function classNamedBy(catalog: Catalog, expression: ts.Expression): ts.ClassDeclaration | undefined {
  // `new this()` may build any subclass.
  if (expression.kind === ts.SyntaxKind.ThisKeyword) return undefined;
  const node = catalog.declarationsAt(expression).find(ts.isClassDeclaration);
  return node && catalog.fileOf(node) && !node.getSourceFile().isDeclarationFile ? node : undefined;
}
