import { ts } from "../../../compiler/index.js";
import {
  enclosingFunction,
  isAssignment,
  isConstant,
  isFunctionNode,
  isPrimitiveLiteral,
  isShortCircuit,
  isTransparent,
  skipTransparent,
  walk,
  withParentheses,
} from "../../../compiler/nodes.js";
import { isNever } from "../../catalog/types.js";
import { borrowMethod } from "./built-in-calls.js";
import { GIVES_DATA, useBy } from "./built-in-uses.js";
import { convert, type CastKind, typesLostBy } from "./conversion.js";
import { readDeclaration } from "./declarations.js";
import { instantiate } from "./generics.js";
import { isPlainProvider } from "./injection.js";
import { recordNamedMembers } from "./outside.js";
import { alternativesOf, isClassObject, isOpaque, propertyNames } from "./shapes.js";
import { givesValueTo } from "./steps.js";
import type { Call, Tracing } from "./tracing.js";
import { typesAfter } from "./tracked.js";

const { SyntaxKind: Kind } = ts;

/**
 * The kinds of expression that may produce an object. Those that only pass on an operand, like `a ?? b`, are left out.
 */
const SOURCES: ReadonlySet<ts.SyntaxKind> = new Set([
  ...[Kind.Identifier, Kind.ThisKeyword, Kind.PropertyAccessExpression, Kind.ElementAccessExpression],
  ...[Kind.CallExpression, Kind.NewExpression, Kind.TaggedTemplateExpression, Kind.AwaitExpression],
  ...[Kind.ObjectLiteralExpression, Kind.ClassExpression, Kind.ArrowFunction, Kind.FunctionExpression],
  ...[Kind.AsExpression, Kind.TypeAssertionExpression, Kind.YieldExpression, Kind.SpreadElement],
  ...[Kind.ArrayLiteralExpression, Kind.MetaProperty],
]);

/**
 * Records every place in this code at which a value changes its type, or is used other than by naming a member.
 * Tracking starts from these places.
 */
export function read(tracing: Tracing, root: ts.Node): void {
  walk(root, (node) => {
    if (ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) return false;
    readDeclaration(tracing, node);
    if (ts.isElementAccessExpression(node)) readKey(tracing, node.expression, node.argumentExpression, node);
    else if (ts.isBindingElement(node) && node.propertyName && ts.isComputedPropertyName(node.propertyName))
      readKey(tracing, node.parent, node.propertyName, node);
    else if (ts.isPropertyAccessExpression(node)) readPrototype(tracing, node);
    else if (ts.isObjectLiteralExpression(node)) readUnnamedMembers(tracing, node);
    else if (ts.isForOfStatement(node)) readLoop(tracing, node);
    else if (isCall(node)) readCall(tracing, node);
    if (isSource(node) && isConverted(node)) readConversion(tracing, node);
    return true;
  });
}

function isCall(node: ts.Node): node is Call {
  return ts.isCallOrNewExpression(node) || ts.isTaggedTemplateExpression(node) || ts.isJsxOpeningLikeElement(node);
}

function isSource(node: ts.Node): node is ts.Expression {
  const isChoice = isShortCircuit(node) || ts.isConditionalExpression(node);
  if (isChoice) return ts.isAssertionExpression(withParentheses(node).parent);
  if (ts.isBinaryExpression(node)) return isAssignment(node);
  return SOURCES.has(node.kind) && !isPrimitiveLiteral(node as ts.Expression);
}

/** Whether the value goes to a place with a type of its own, such as a parameter, a return or an annotated variable. */
function isConverted(node: ts.Node): boolean {
  const { parent } = node;
  if (ts.isAssertionExpression(parent) || ts.isConditionalExpression(parent))
    return givesValueTo(parent, node) && !ts.isTypeNode(node);
  if (isTransparent(parent)) return isConverted(parent);
  if (ts.isBinaryExpression(parent)) return isAssignment(parent) ? parent.right === node : givesValueTo(parent, node);
  if (ts.isCallOrNewExpression(parent)) return parent.expression !== node;
  if (ts.isShorthandPropertyAssignment(parent)) return true;
  if (ts.isVariableDeclaration(parent) || ts.isPropertyDeclaration(parent))
    return parent.initializer === node && (parent.type !== undefined || !isConstant(parent));
  if (ts.isArrowFunction(parent)) return parent.body === node;
  if (ts.isTemplateSpan(parent)) return ts.isTaggedTemplateExpression(parent.parent.parent);
  return (
    (parent as ts.PropertyAssignment).initializer === node ||
    ts.isReturnStatement(parent) ||
    ts.isYieldExpression(parent) ||
    ts.isThrowStatement(parent) ||
    ts.isArrayLiteralExpression(parent) ||
    ts.isJsxExpression(parent) ||
    ts.isJsxSpreadAttribute(parent)
  );
}

function readConversion(tracing: Tracing, node: ts.Expression): void {
  const { catalog, shapes, facts, tracker } = tracing;
  const stated = catalog.typeOf(node);
  // In `x as unknown as T` and `f(x as never)`, it is `x` that gets the new type.
  const isDoubleCast = isTransparent(node) && (isOpaque(stated) || isNever(stated));
  const from = isDoubleCast ? catalog.typeOf(skipTransparent(node)) : stated;
  const provider = ts.isArrowFunction(node) ? node.body : isClassObject(from) && node;
  if (alternativesOf(from).length === 0 || (provider && isPlainProvider(catalog, provider))) return;
  const tracked = { type: from, path: [] };
  let whole: ts.Expression = node;
  while (isTransparent(whole.parent) && !ts.isAssertionExpression(whole.parent)) whole = whole.parent;
  if (ts.isThrowStatement(whole.parent)) return tracker.from(node, tracked);
  const isCast = isDoubleCast || ts.isAssertionExpression(whole.parent);
  const isList = ts.isArrayLiteralExpression(node);
  for (const to of expectedTypes(tracing, whole)) {
    // The items of an array literal get conversions of their own, unless the whole array is cast or goes untyped.
    const isItemised = isList && !isCast && !alternativesOf(to).some(isOpaque);
    if (to === from || isItemised) continue;
    facts.defer([...shapes.mentionedBy(from), ...shapes.mentionedBy(to)], () => {
      const castKind = isList ? undefined : castKindOf(tracing, node);
      const lost = typesLostBy(tracing, from, to, { place: node, castKind, isCast });
      tracker.followLost(lost, tracked, () => tracker.from(node, tracked));
    });
  }
}

/** In `for (existing of list)`, each item is converted to the type of a variable that is declared elsewhere. */
function readLoop(tracing: Tracing, { initializer, expression }: ts.ForOfStatement): void {
  if (ts.isVariableDeclarationList(initializer)) return;
  const [list, to] = [tracing.catalog.typeOf(expression), tracing.catalog.typeOf(initializer)];
  for (const item of isOpaque(list) ? [list] : typesAfter(list, "[]")) {
    const isLost = convert(tracing, item, to, { place: expression, castKind: "unchecked" });
    if (isLost) tracing.tracker.store(initializer, { type: item, path: [] }, false);
  }
}

/**
 * The types that the value is converted to: its contextual type, and any that the compiler infers from it together with
 * other values, as for `[a, b]`, `flag ? a : b` or a function with several returns.
 */
function expectedTypes({ catalog }: Tracing, node: ts.Expression): ts.Type[] {
  const checker = catalog.checker(node);
  const { parent } = node;
  const asked = checker.getContextualType(node);
  if (ts.isSpreadElement(node) && ts.isCallOrNewExpression(parent)) return [checker.getUnknownType()];
  const found = asked ? [asked] : [];
  if (ts.isArrayLiteralExpression(parent) && parent.elements.length > 1) {
    const list = catalog.typeOf(parent);
    if (checker.isArrayType(list)) found.push(...typesAfter(list, "[]"));
  } else if (ts.isConditionalExpression(parent) || (ts.isBinaryExpression(parent) && !isAssignment(parent)))
    found.push(catalog.typeOf(parent));
  else if (ts.isReturnStatement(parent)) {
    const enclosing = enclosingFunction(parent);
    const isInferred = enclosing && !enclosing.type && !enclosing.asteriskToken && isFunctionNode(enclosing);
    found.push(...[(isInferred && checker.getSignatureFromDeclaration(enclosing)?.getReturnType()) || []].flat());
  } else if (ts.isVariableDeclaration(parent) && !parent.type) found.push(catalog.typeOf(parent.name));
  // An untyped callee gives no contextual type, nor does an assignment to `let x;`. Both count as `unknown`.
  const goesUntyped =
    !asked && (ts.isCallOrNewExpression(parent) || isAssignment(parent) || ts.isJsxExpression(parent));
  return goesUntyped ? [checker.getUnknownType()] : found;
}

/**
 * The incident to record if this expression is untyped and is given a type. It depends on where the value comes from.
 */
function castKindOf(tracing: Tracing, expression: ts.Expression, depth = 0): CastKind {
  const node = skipTransparent(expression);
  if (ts.isAwaitExpression(node)) return castKindOf(tracing, node.expression, depth);
  if (isPrimitiveLiteral(node)) return undefined;
  // `{} as Service` starts without methods. Any that it gets later are assigned by name or by key, and are seen there.
  if (depth === 0 && ts.isObjectLiteralExpression(node) && node.properties.length === 0) return "asserted";
  if (ts.isCallOrNewExpression(node) && GIVES_DATA.has(tracing.builtInOf(node) ?? "")) return undefined;
  const prototype = ts.isCallExpression(node) && tracing.builtInOf(node) === "Object.create" ? node.arguments : [];
  if (prototype.length === 1 && prototype[0]?.kind === Kind.ThisKeyword) return "asserted";
  if (ts.isNewExpression(node) && /\bconstructor$/.test(skipTransparent(node.expression).getText())) return "asserted";
  if (tracing.isFromImport(node)) return "asserted";
  const [declaration] = ts.isIdentifier(node) ? tracing.catalog.declarationsAt(node) : [];
  if (!declaration || !ts.isVariableDeclaration(declaration)) return "unchecked";
  if (ts.isCatchClause(declaration.parent)) return "asserted";
  const { initializer } = declaration;
  const isUntouched = (): boolean =>
    !tracing.catalog
      .usesOf(declaration)
      .some(
        ({ parent }) =>
          ts.isElementAccessExpression(parent) ||
          (ts.isPropertyAccessExpression(parent) && isAssignment(parent.parent)),
      );
  return initializer && isConstant(declaration) && depth < 4 && isUntouched()
    ? castKindOf(tracing, initializer, depth + 1)
    : "unchecked";
}

function readKey({ catalog, shapes, facts, tracker }: Tracing, object: ts.Node, key: ts.Node, place: ts.Node): void {
  if (ts.isLiteralExpression(key)) return;
  const type = catalog.typeOf(object);
  facts.defer(shapes.declarationsOf(type), () => {
    const inner = tracker.read({ type, path: [] }, key, place);
    // Without `noImplicitAny`, a key that the type does not know gives `any`.
    if (isOpaque(catalog.typeOf(place))) for (const one of inner) tracker.from(place, one);
  });
}

/** `object.constructor` and `Class.prototype` may be typed as `Function` or `any`, so the object has to be tracked. */
function readPrototype({ catalog, tracker }: Tracing, node: ts.PropertyAccessExpression): void {
  if (!/^(constructor|prototype)$/.test(node.name.text) || !isOpaque(catalog.typeOf(node))) return;
  tracker.from(node.expression, { type: catalog.typeOf(node.expression), path: [] });
}

/** A computed key, or a spread of something untyped, adds members that the literal's type does not show. */
function readUnnamedMembers(tracing: Tracing, literal: ts.ObjectLiteralExpression): void {
  const { catalog, facts } = tracing;
  for (const place of literal.properties) {
    const isComputed = place.name && ts.isComputedPropertyName(place.name);
    if (!isComputed && !ts.isSpreadAssignment(place)) continue;
    const spread = ts.isSpreadAssignment(place) ? catalog.typeOf(skipTransparent(place.expression)) : undefined;
    if (spread && alternativesOf(spread).every((one) => one.isTypeParameter())) continue;
    if ((spread ? propertyNames(spread) : tracing.keys.namesAt(place.name as ts.Node)) !== undefined) continue;
    for (const type of [catalog.typeOf(literal), catalog.checker(literal).getContextualType(literal) ?? []].flat())
      facts.record(type, { kind: "reached", place });
  }
}

function readCall(tracing: Tracing, call: Call): void {
  const { catalog, shapes, facts, tracker } = tracing;
  const checker = catalog.checker(call);
  const given = ts.isCallOrNewExpression(call) ? [...(call.arguments ?? [])] : [];
  const givesNothing = ts.isCallOrNewExpression(call) && given.length === 0 && !call.typeArguments;
  if (givesNothing && ts.isExpressionStatement(call.parent)) return;
  const builtIn = tracing.builtInOf(call);
  if (builtIn !== undefined && useBy(builtIn, 0) !== undefined) {
    given.forEach((argument, index) => {
      const use = useBy(builtIn, index);
      if (use === "binds") borrowMethod(tracing, call as ts.CallExpression, argument);
      if (use !== "looks" && use !== "passes" && use !== "stores")
        tracker.from(argument, { type: catalog.typeOf(argument), path: [] });
    });
    if (builtIn === "Proxy") facts.record(catalog.typeOf(call), { kind: "reached", place: call });
    return;
  }
  const signature = checker.getResolvedSignature(call);
  const [first] = given;
  const registersClass = first && isPlainProvider(catalog, first) && isClassObject(catalog.typeOf(first));
  if (!signature || registersClass) return;
  instantiate(tracing, call, signature);
  const predicate = checker.getTypePredicateOfSignature(signature);
  const tested = predicate?.parameterIndex === undefined ? undefined : given[predicate.parameterIndex];
  if (tested && predicate?.type) {
    const [from, to] = [catalog.typeOf(tested), predicate.type];
    facts.defer([...shapes.mentionedBy(from), ...shapes.mentionedBy(to)], () => {
      convert(tracing, from, to, { place: call, castKind: "asserted", isCast: true });
    });
  }
  const callsLibrary = signature.declaration && !catalog.fileOf(signature.declaration);
  if (first && given.length > 1 && callsLibrary) {
    const type = catalog.typeOf(first);
    facts.defer(shapes.mentionedBy(type), () => void recordNamedMembers(tracing, call, first, type));
  }
}
