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
import { convert, type Gain, typesLostBy } from "./conversion.js";
import { readDeclaration } from "./declarations.js";
import { instantiate } from "./generics.js";
import { isPlainProvider } from "./injection.js";
import { recordNamedMembers } from "./outside.js";
import { alternativesOf, isClassObject, isOpaque, propertyNames } from "./shapes.js";
import { givesValueTo } from "./steps.js";
import type { Call, Tracing } from "./tracing.js";
import { typesAfter } from "./tracked.js";

const { SyntaxKind: Kind } = ts;

/** The expressions that may give an object, apart from those that only pass on an operand's. */
const SOURCES: ReadonlySet<ts.SyntaxKind> = new Set([
  ...[Kind.Identifier, Kind.ThisKeyword, Kind.PropertyAccessExpression, Kind.ElementAccessExpression],
  ...[Kind.CallExpression, Kind.NewExpression, Kind.TaggedTemplateExpression, Kind.AwaitExpression],
  ...[Kind.ObjectLiteralExpression, Kind.ClassExpression, Kind.ArrowFunction, Kind.FunctionExpression],
  ...[Kind.AsExpression, Kind.TypeAssertionExpression, Kind.YieldExpression, Kind.SpreadElement],
  ...[Kind.ArrayLiteralExpression, Kind.MetaProperty],
]);

/** Finds every place in this code at which a value changes its type, or is used other than by naming a member. */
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

/** Whether the value goes to a place that has a type of its own. */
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
  const { catalog, shapes, ledger, trail } = tracing;
  const stated = catalog.typeOf(node);
  // In `x as unknown as T` and `f(x as never)`, it is `x` that gets the new type.
  const isLaundered = isTransparent(node) && (isOpaque(stated) || isNever(stated));
  const from = isLaundered ? catalog.typeOf(skipTransparent(node)) : stated;
  const provider = ts.isArrowFunction(node) ? node.body : isClassObject(from) && node;
  if (alternativesOf(from).length === 0 || (provider && isPlainProvider(catalog, provider))) return;
  const held = { type: from, path: [] };
  let whole: ts.Expression = node;
  while (isTransparent(whole.parent) && !ts.isAssertionExpression(whole.parent)) whole = whole.parent;
  if (ts.isThrowStatement(whole.parent)) return trail.from(node, held);
  const isCast = isLaundered || ts.isAssertionExpression(whole.parent);
  const isList = ts.isArrayLiteralExpression(node);
  for (const to of expectedTypes(tracing, whole)) {
    // A list's items are converted one by one, if anything is expected of them.
    const isItemised = isList && !isCast && !alternativesOf(to).some(isOpaque);
    if (to === from || isItemised) continue;
    ledger.defer([...shapes.mentionedBy(from), ...shapes.mentionedBy(to)], () => {
      const gain = isList ? undefined : gainFrom(tracing, node);
      const lost = typesLostBy(tracing, from, to, { place: node, gain, isCast });
      trail.forSakeOf(lost, held, () => trail.from(node, held));
    });
  }
}

/** `for (existing of list)` */
function readLoop(tracing: Tracing, { initializer, expression }: ts.ForOfStatement): void {
  if (ts.isVariableDeclarationList(initializer)) return;
  const [list, to] = [tracing.catalog.typeOf(expression), tracing.catalog.typeOf(initializer)];
  for (const item of isOpaque(list) ? [list] : typesAfter(list, "[]")) {
    const isLost = convert(tracing, item, to, { place: expression, gain: "forged" });
    if (isLost) tracing.trail.store(initializer, { type: item, path: [] }, false);
  }
}

/** The type that the place asks for, and the one that the compiler infers for it from this value and its fellows. */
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
    const owner = enclosingFunction(parent);
    const isInferred = owner && !owner.type && !owner.asteriskToken && isFunctionNode(owner);
    found.push(...[(isInferred && checker.getSignatureFromDeclaration(owner)?.getReturnType()) || []].flat());
  } else if (ts.isVariableDeclaration(parent) && !parent.type) found.push(catalog.typeOf(parent.name));
  // A callee without types asks for nothing, and so does a variable whose type is worked out as it goes.
  const goesUntyped =
    !asked && (ts.isCallOrNewExpression(parent) || isAssignment(parent) || ts.isJsxExpression(parent));
  return goesUntyped ? [checker.getUnknownType()] : found;
}

/** What it means if this expression has no type and is given one. */
function gainFrom(tracing: Tracing, expression: ts.Expression, depth = 0): Gain {
  const node = skipTransparent(expression);
  if (ts.isAwaitExpression(node)) return gainFrom(tracing, node.expression, depth);
  if (isPrimitiveLiteral(node)) return undefined;
  // `{} as Service` has no methods. Any that it is given later are written down somewhere, or set by a computed key.
  if (depth === 0 && ts.isObjectLiteralExpression(node) && node.properties.length === 0) return "asserted";
  if (ts.isCallOrNewExpression(node) && GIVES_DATA.has(tracing.builtInOf(node) ?? "")) return undefined;
  const prototype = ts.isCallExpression(node) && tracing.builtInOf(node) === "Object.create" ? node.arguments : [];
  if (prototype.length === 1 && prototype[0]?.kind === Kind.ThisKeyword) return "asserted";
  if (ts.isNewExpression(node) && /\bconstructor$/.test(skipTransparent(node.expression).getText())) return "asserted";
  if (tracing.isFromImport(node)) return "asserted";
  const [declaration] = ts.isIdentifier(node) ? tracing.catalog.declarationsAt(node) : [];
  if (!declaration || !ts.isVariableDeclaration(declaration)) return "forged";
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
    ? gainFrom(tracing, initializer, depth + 1)
    : "forged";
}

function readKey({ catalog, shapes, ledger, trail }: Tracing, object: ts.Node, key: ts.Node, place: ts.Node): void {
  if (ts.isLiteralExpression(key)) return;
  const type = catalog.typeOf(object);
  ledger.defer(shapes.ownersOf(type), () => {
    const inner = trail.read({ type, path: [] }, key, place);
    // Without `noImplicitAny`, a key that the type does not know gives `any`.
    if (isOpaque(catalog.typeOf(place))) for (const one of inner) trail.from(place, one);
  });
}

/** The compiler gives `any` or `Function` for these, whatever the object. */
function readPrototype({ catalog, trail }: Tracing, node: ts.PropertyAccessExpression): void {
  if (!/^(constructor|prototype)$/.test(node.name.text) || !isOpaque(catalog.typeOf(node))) return;
  trail.from(node.expression, { type: catalog.typeOf(node.expression), path: [] });
}

/** A computed key, or a spread of something untyped, adds members that the literal's type does not show. */
function readUnnamedMembers(tracing: Tracing, literal: ts.ObjectLiteralExpression): void {
  const { catalog, ledger } = tracing;
  for (const place of literal.properties) {
    const isComputed = place.name && ts.isComputedPropertyName(place.name);
    if (!isComputed && !ts.isSpreadAssignment(place)) continue;
    const spread = ts.isSpreadAssignment(place) ? catalog.typeOf(skipTransparent(place.expression)) : undefined;
    if (spread && alternativesOf(spread).every((one) => one.isTypeParameter())) continue;
    if ((spread ? propertyNames(spread) : tracing.keys.namesAt(place.name as ts.Node)) !== undefined) continue;
    for (const type of [catalog.typeOf(literal), catalog.checker(literal).getContextualType(literal) ?? []].flat())
      ledger.record(type, { kind: "reached", place });
  }
}

function readCall(tracing: Tracing, call: Call): void {
  const { catalog, shapes, ledger, trail } = tracing;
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
        trail.from(argument, { type: catalog.typeOf(argument), path: [] });
    });
    if (builtIn === "Proxy") ledger.record(catalog.typeOf(call), { kind: "reached", place: call });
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
    ledger.defer([...shapes.mentionedBy(from), ...shapes.mentionedBy(to)], () => {
      convert(tracing, from, to, { place: call, gain: "asserted", isCast: true });
    });
  }
  const callsLibrary = signature.declaration && !catalog.fileOf(signature.declaration);
  if (first && given.length > 1 && callsLibrary) {
    const type = catalog.typeOf(first);
    ledger.defer(shapes.mentionedBy(type), () => void recordNamedMembers(tracing, call, first, type));
  }
}
