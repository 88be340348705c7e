import { ts } from "../../../compiler/index.js";
import {
  callOf,
  enclosingFunction,
  type FunctionNode,
  isAssignment,
  isBinary,
  isMethodCall,
  isShortCircuit,
  isTransparent,
} from "../../../compiler/nodes.js";
import { containerOf } from "../../catalog/members.js";
import { handOver } from "./arguments.js";
import { comeOutOf } from "./built-in-calls.js";
import { convert } from "./conversion.js";
import {
  alternativesOf,
  checkerOf,
  isClassObject,
  isCollection,
  isOpaque,
  isTypeParameter,
  iteratedBy,
  propertyOf,
} from "./shapes.js";
import type { Tracing } from "./tracing.js";
import { type TrackedObject, opened, stepOf, wrapped } from "./tracked.js";

const { SyntaxKind: Kind } = ts;

/** The parent nodes that only test, print or drop a value, and so take it nowhere. */
const HARMLESS: ReadonlySet<ts.SyntaxKind> = new Set([
  ...[Kind.ExpressionStatement, Kind.IfStatement, Kind.WhileStatement, Kind.DoStatement, Kind.ForStatement],
  ...[Kind.ForInStatement, Kind.SwitchStatement, Kind.CaseClause, Kind.ComputedPropertyName, Kind.TemplateSpan],
  ...[Kind.TypeOfExpression, Kind.VoidExpression, Kind.DeleteExpression, Kind.TypeQuery, Kind.QualifiedName],
  ...[Kind.PrefixUnaryExpression, Kind.PostfixUnaryExpression, Kind.BinaryExpression, Kind.ConditionalExpression],
  ...[Kind.TypePredicate, Kind.TypeReference, Kind.ExportSpecifier, Kind.Parameter],
]);

/** Follows the object one step, from an expression to where its value goes. Unknown syntax exposes the object. */
export function takeStep(tracing: Tracing, node: ts.Node, tracked: TrackedObject): void {
  const { tracker, catalog } = tracing;
  const { parent } = node;
  if (ts.isBindingElement(node)) return tracker.into(node, tracked);
  if (ts.isAssertionExpression(parent)) {
    // Records the cast, and goes on: the new type may hide the object just as the old one did.
    tracker.isLostIn(catalog.typeOf(parent), tracked, parent);
    return tracker.from(parent, { type: tracked.type, path: tracked.path });
  }
  if (givesValueTo(parent, node)) return tracker.from(parent, tracked);
  if (isAssignment(parent)) return assign(tracing, parent, node, tracked);
  if (ts.isPropertyAccessExpression(parent) || ts.isElementAccessExpression(parent))
    return parent.expression === node ? access(tracing, parent, tracked) : undefined;
  if (ts.isCallOrNewExpression(parent)) {
    if (parent.expression !== node) return handOver(tracing, parent, node, tracked);
    return opened(tracked, ts.isNewExpression(parent) ? "new" : "()").forEach((one) => tracker.from(parent, one));
  }
  if (ts.isTemplateSpan(parent) && ts.isTaggedTemplateExpression(parent.parent.parent))
    return handOver(tracing, parent.parent.parent, parent, tracked);
  if (putInLiteral(tracing, node, tracked) || leaveFunction(tracing, node, tracked)) return;
  if (ts.isForOfStatement(parent))
    return itemsOf(tracing, node, tracked).forEach((one) => iterate(tracing, parent, one));
  if (ts.isExpressionWithTypeArguments(parent)) return extend(tracing, parent, tracked);
  if ((parent as ts.VariableDeclaration).initializer === node && !ts.isForStatement(parent))
    return tracker.into(parent as ts.NamedDeclaration, tracked);
  if (ts.isThrowStatement(parent)) return tracker.release(tracked, parent);
  if (!HARMLESS.has(parent.kind)) tracker.expose(tracked, node);
}

export function givesValueTo(parent: ts.Node, node: ts.Node): boolean {
  if (ts.isConditionalExpression(parent)) return parent.condition !== node;
  if (isBinary(parent, Kind.CommaToken, Kind.AmpersandAmpersandToken)) return parent.right === node;
  return isTransparent(parent) || isShortCircuit(parent) || ts.isAwaitExpression(parent);
}

function assign({ tracker }: Tracing, assignment: ts.BinaryExpression, node: ts.Node, tracked: TrackedObject): void {
  const { left, right } = assignment;
  const isPattern = ts.isObjectLiteralExpression(left) || ts.isArrayLiteralExpression(left);
  if (node === right && isPattern) tracker.expose(tracked, assignment);
  else if (node === right) tracker.store(left, tracked, false);
  tracker.from(assignment, tracked);
}

function access(
  tracing: Tracing,
  node: ts.PropertyAccessExpression | ts.ElementAccessExpression,
  tracked: TrackedObject,
): void {
  const { tracker, catalog, facts } = tracing;
  if (ts.isElementAccessExpression(node))
    return tracker.read(tracked, node.argumentExpression, node).forEach((one) => tracker.from(node, one));
  const name = node.name.text;
  const call = callOf(node);
  if (call && (tracing.builtInOf(call) || catalog.declarationsAt(node.name).length === 0))
    receive(tracing, call, name, tracked);
  if (name === "constructor" && tracked.path.length === 0)
    return classesOf(tracked).forEach((one) => tracker.from(node, one));
  if (name === "prototype" && tracked.path[0] === "new")
    return opened(tracked, "new").forEach((one) => tracker.from(node, one));
  if (name === "__proto__") return tracker.from(node, tracked);
  // If narrowing has given the value a type again, the access resolves to declared members.
  const targets = catalog.declarationsAt(node.name).filter((one) => !ts.isIndexSignatureDeclaration(one));
  for (const type of tracked.path.length === 0 ? alternativesOf(tracked.type) : []) {
    const own = propertyOf(type, name)?.declarations ?? [];
    if (targets.length === 0) facts.record(type, { kind: "reached", place: node, names: [name] });
    else if (isTypeParameter(type) || (own.length === 0 && isDowncast(tracing, node.expression, type)))
      facts.recordUseAs(tracing.shapes.declarationsOf(type), targets.map(containerOf));
    else if (!own.some((one) => targets.includes(one)))
      for (const one of own) facts.recordStructuralUse(one, targets[0], node);
  }
  for (const one of opened(tracked, stepOf(node.name))) {
    if (call && one.path.length === 0) giveCallbacks(tracing, call, one.type);
    tracker.from(node, one);
  }
}

/**
 * The method calls its callbacks with the object's real types. In `box.map((item) => …)`, where `box` is a `Box<Store>`
 * typed as `Box<unknown>`, `item` is a `Store`.
 */
function giveCallbacks(tracing: Tracing, call: ts.CallExpression, method: ts.Type): void {
  call.arguments.forEach((place, index) => {
    const given = tracing.catalog.typeOf(place);
    for (const signature of given.getCallSignatures().length > 0 ? method.getCallSignatures() : [])
      convert(tracing, given, signature.getTypeParameterAtPosition(index), { place, isTraced: true });
  });
}

/**
 * Whether the expression is typed as a subtype of the tracked type. If so, it is no evidence of a structural use: the
 * tracked object may be of another subtype, and never get here.
 */
function isDowncast({ catalog }: Tracing, expression: ts.Expression, type: ts.Type): boolean {
  const checker = catalog.checker(expression);
  const stated = checker.getNonNullableType(catalog.typeOf(expression));
  return checker !== checkerOf(type) || checker.isTypeAssignableTo(stated, type);
}

function classesOf(instance: TrackedObject): TrackedObject[] {
  return alternativesOf(instance.type).map((type) =>
    type.symbol?.flags & ts.SymbolFlags.Class && !isClassObject(type)
      ? { type: checkerOf(type).getTypeOfSymbol(type.symbol), path: [] }
      : { type, path: ["new"] },
  );
}

/** Handles `value.name(…)`, where the method is a built-in or is untyped and so may be one. */
function receive(tracing: Tracing, call: ts.CallExpression, name: string, tracked: TrackedObject): void {
  const { tracker, catalog } = tracing;
  // A type predicate may have narrowed `unknown[]` to a list of some interface.
  if (tracked.path.length > 0 && isMethodCall(call))
    tracker.isLostIn(catalog.typeOf(call.expression.expression), tracked, call);
  if (/^(then|catch|finally)$/.test(name)) {
    if (name === "then") comeOutOf(tracing, call, tracked);
    else tracker.from(call, tracked);
  } else if (name === "call" || name === "apply") for (const one of opened(tracked, "()")) tracker.from(call, one);
  else if (name === "bind") tracker.from(call, tracked);
  else if (mayBeInItems(tracked)) for (const one of opened(tracked, "[]")) comeOutOf(tracing, call, one);
}

function mayBeInItems({ type, path: [first] }: TrackedObject): boolean {
  return first === undefined ? alternativesOf(type).some(isCollection) : first === "[]" || first === "*";
}

function putInLiteral(tracing: Tracing, node: ts.Node, tracked: TrackedObject): boolean {
  const { tracker } = tracing;
  const { parent } = node;
  if (ts.isArrayLiteralExpression(parent)) tracker.from(parent, wrapped(tracked, "[]"));
  else if (ts.isSpreadElement(parent)) for (const one of itemsOf(tracing, node, tracked)) tracker.from(parent, one);
  else if (ts.isSpreadAssignment(parent)) tracker.from(parent.parent, tracked);
  else if (ts.isPropertyAssignment(parent) || ts.isShorthandPropertyAssignment(parent))
    tracker.from(parent.parent, wrapped(tracked, stepOf(parent.name)));
  else if (ts.isJsxExpression(parent) || ts.isJsxSpreadAttribute(parent)) {
    const attribute = ts.isJsxExpression(parent) ? parent.parent : parent;
    if (ts.isJsxAttributeLike(attribute)) {
      const props = ts.isJsxAttribute(attribute) ? wrapped(tracked, stepOf(attribute.name)) : tracked;
      handOver(tracing, attribute.parent.parent, attribute.parent, props);
    }
  } else return false;
  return true;
}

function leaveFunction({ tracker, catalog }: Tracing, node: ts.Node, tracked: TrackedObject): boolean {
  const { parent } = node;
  const isBody = ts.isArrowFunction(parent) && parent.body === node;
  if (!isBody && !ts.isReturnStatement(parent) && !ts.isYieldExpression(parent)) return false;
  // The caller of a generic function gets the real type back through the type argument, so tracking can stop.
  const enclosing = enclosingFunction(node) as FunctionNode;
  if (tracked.isGeneric && !(enclosing.type && alternativesOf(catalog.typeOf(enclosing.type)).some(isOpaque)))
    return true;
  const isItem = ts.isYieldExpression(parent) && !parent.asteriskToken;
  tracker.outOf(enclosing, isItem ? wrapped(tracked, "[]") : tracked);
  return true;
}

/** The objects to track in the items of `for...of` or a spread. A Map wraps its values in `[key, value]` pairs. */
function itemsOf({ catalog }: Tracing, list: ts.Node, tracked: TrackedObject): TrackedObject[] {
  const items = opened(tracked, "[]");
  if (tracked.path.length === 0) {
    const iterated = alternativesOf(tracked.type).flatMap((one) => iteratedBy(one) ?? []);
    return iterated.length > 0 ? iterated.map((type) => ({ type, path: [] })) : items;
  }
  const mayBeMap = alternativesOf(catalog.typeOf(list)).some(
    (one) => isOpaque(one) || /Map$/.test(one.symbol?.name ?? ""),
  );
  return mayBeMap ? [...items, ...items.map((one) => wrapped(one, "[]"))] : items;
}

function iterate({ tracker }: Tracing, { initializer }: ts.ForOfStatement, item: TrackedObject): void {
  if (!ts.isVariableDeclarationList(initializer)) return tracker.store(initializer, item, false);
  for (const declaration of initializer.declarations) tracker.into(declaration, item);
}

/**
 * Handles `class extends Base`, where `Base` is tracked, as in a mixin. The subclass's members may then override or
 * call any member of a class that its types do not name.
 */
function extend(
  { shapes, facts, tracker }: Tracing,
  base: ts.ExpressionWithTypeArguments,
  tracked: TrackedObject,
): void {
  if (!ts.isHeritageClause(base.parent)) return tracker.from(base, tracked);
  const subtype = base.parent.parent;
  const classes = tracked.path.length === 0 ? alternativesOf(tracked.type).filter(isClassObject) : [];
  const instances = classes.map((one) => checkerOf(one).getDeclaredTypeOfSymbol(one.symbol));
  for (const type of [...instances, ...opened(tracked, "new").map((one) => one.type)])
    facts.recordUseAs(shapes.declarationsOf(type), [subtype]);
  if (ts.isClassExpression(subtype)) tracker.from(subtype, tracked);
  else tracker.into(subtype, tracked);
}
