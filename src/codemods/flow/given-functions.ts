import { ts } from "../../compiler/index.js";
import { isFunctionNode, isInlineFunction, isPrimitiveLiteral, skipTransparent } from "../../compiler/nodes.js";
import { builtInCalledBy } from "../catalog/built-ins.js";
import { calleeOf } from "../catalog/callees.js";
import type { Catalog } from "../catalog/catalog.js";
import { isUntyped, partsOf } from "../catalog/types.js";
import { argumentsOf, type Invocation } from "./calls-and-accesses.js";
import { isOutside } from "./property-sources.js";

/** A function that is passed to a call: its own code, an expression to trace, or a member of an object to trace. */
export type Given =
  | { readonly kind: "code"; readonly node: ts.Node }
  | { readonly kind: "value"; readonly node: ts.Expression }
  /** With no key, any member of the object. */
  | { readonly kind: "member"; readonly node: ts.Expression; readonly key: string | undefined };

/**
 * The functions that a library could call among a call's arguments. That is `save` in `retry(save)`, in
 * `retry({ hooks: [save] })`, and in a constant that holds such a literal. For any other object, it is the methods that
 * the parameter's type names.
 */
export function functionsGivenTo(catalog: Catalog, call: Invocation): Given[] {
  // A built-in is assumed to call only the functions written in its arguments, and no methods of other objects.
  const isBuiltIn = ts.isCallOrNewExpression(call) && builtInCalledBy(catalog, call) !== undefined;
  const given: Given[] = [];
  // The loop also visits what is added to the set on the way.
  const parts = new Set<ts.Node>(argumentsOf(call));
  for (const part of parts) {
    const node = ts.isExpression(part) ? skipTransparent(part) : part;
    const inner = partsOfLiteral(node);
    if (inner) for (const one of inner) parts.add(one);
    else if (isFunctionNode(node)) given.push({ kind: "code", node });
    else if (!ts.isExpression(node) || isPlainData(node)) continue;
    else if (mayBeFunction(catalog, node) || isUntypedCallback(catalog, node)) given.push({ kind: "value", node });
    else if (!isBuiltIn || isSpreadArgument(part, call)) {
      given.push(...functionsOfObject(catalog, node));
      const [variable] = ts.isIdentifier(node) ? catalog.declarationsAt(node) : [];
      const value = variable && ts.isVariableDeclaration(variable) ? variable.initializer : undefined;
      if (value && isPlainData(skipTransparent(value))) parts.add(value);
    }
  }
  return given;
}

function isSpreadArgument({ parent }: ts.Node, call: Invocation): boolean {
  return ts.isSpreadElement(parent) && parent.parent === call;
}

function partsOfLiteral(node: ts.Node): readonly ts.Node[] | undefined {
  if (ts.isArrayLiteralExpression(node)) return node.elements;
  if (ts.isObjectLiteralExpression(node)) return node.properties;
  if (ts.isSpreadElement(node) || ts.isSpreadAssignment(node)) return [node.expression];
  if (ts.isPropertyAssignment(node)) return [node.initializer];
  return ts.isShorthandPropertyAssignment(node) ? [node.name] : undefined;
}

function functionsOfObject(catalog: Catalog, node: ts.Expression): Given[] {
  // `Readable.from(rows())` runs the generator whenever the stream is read.
  const maker = ts.isCallExpression(node) ? calleeOf(catalog, node) : undefined;
  if (maker?.asteriskToken) return [{ kind: "code", node: maker }];
  const checker = catalog.checker(node);
  const type = catalog.typeOf(node).getNonNullableType();
  const element = checker.isArrayLikeType(type) ? type.getNumberIndexType() : undefined;
  if (element?.getCallSignatures().length) return [{ kind: "member", node, key: undefined }];
  const mayBeCalled = (property: ts.Symbol): boolean => {
    const [declaration] = property.declarations ?? [];
    if (!declaration || isOutside(catalog, declaration)) return false;
    if (checker.getTypeOfSymbol(property).getNonNullableType().getCallSignatures().length === 0) return false;
    if (ts.isObjectLiteralExpression(declaration.parent)) return true;
    const expected = checker.getContextualType(node);
    return expected !== undefined && partsOf(expected).some((part) => part.getProperty(property.name));
  };
  return type
    .getProperties()
    .filter(mayBeCalled)
    .map(({ name }) => ({ kind: "member", node, key: name }));
}

function isUntypedCallback(catalog: Catalog, argument: ts.Expression): boolean {
  const expected = isUntyped(catalog.typeOf(argument)) && catalog.checker(argument).getContextualType(argument);
  return !!expected && partsOf(expected).some((part) => part.getCallSignatures().length > 0);
}

export function mayBeFunction(catalog: Catalog, node: ts.Expression): boolean {
  if (isInlineFunction(node)) return true;
  const isCallable = (type: ts.Type): boolean =>
    type.getCallSignatures().length + type.getConstructSignatures().length > 0 || type.getSymbol()?.name === "Function";
  const type = catalog.typeOf(node);
  return partsOf(catalog.checker(node).getBaseConstraintOfType(type) ?? type).some(isCallable);
}

/** Whether the syntax alone shows that the value is not a function. */
export function isPlainData(node: ts.Expression): boolean {
  const isLiteral = isPrimitiveLiteral(node) || ts.isTemplateExpression(node);
  return isLiteral || ts.isObjectLiteralExpression(node) || ts.isArrayLiteralExpression(node);
}
