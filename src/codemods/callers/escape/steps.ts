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
import { type Held, opened, stepOf, wrapped } from "./tracked.js";

const { SyntaxKind: Kind } = ts;

/** The places that test, print or drop a value. */
const HARMLESS: ReadonlySet<ts.SyntaxKind> = new Set([
  ...[Kind.ExpressionStatement, Kind.IfStatement, Kind.WhileStatement, Kind.DoStatement, Kind.ForStatement],
  ...[Kind.ForInStatement, Kind.SwitchStatement, Kind.CaseClause, Kind.ComputedPropertyName, Kind.TemplateSpan],
  ...[Kind.TypeOfExpression, Kind.VoidExpression, Kind.DeleteExpression, Kind.TypeQuery, Kind.QualifiedName],
  ...[Kind.PrefixUnaryExpression, Kind.PostfixUnaryExpression, Kind.BinaryExpression, Kind.ConditionalExpression],
  ...[Kind.TypePredicate, Kind.TypeReference, Kind.ExportSpecifier, Kind.Parameter],
]);

/** Takes the object from an expression to wherever its value goes next. Any place that is not known exposes it. */
export function takeStep(tracing: Tracing, node: ts.Node, held: Held): void {
  const { trail, catalog } = tracing;
  const { parent } = node;
  if (ts.isBindingElement(node)) return trail.into(node, held);
  if (ts.isAssertionExpression(parent)) {
    // The value is still followed: a cast may be to a type that only hides it again.
    trail.isLostIn(catalog.typeOf(parent), held, parent);
    return trail.from(parent, { type: held.type, path: held.path });
  }
  if (givesValueTo(parent, node)) return trail.from(parent, held);
  if (isAssignment(parent)) return assign(tracing, parent, node, held);
  if (ts.isPropertyAccessExpression(parent) || ts.isElementAccessExpression(parent))
    return parent.expression === node ? access(tracing, parent, held) : undefined;
  if (ts.isCallOrNewExpression(parent)) {
    if (parent.expression !== node) return handOver(tracing, parent, node, held);
    return opened(held, ts.isNewExpression(parent) ? "new" : "()").forEach((one) => trail.from(parent, one));
  }
  if (ts.isTemplateSpan(parent) && ts.isTaggedTemplateExpression(parent.parent.parent))
    return handOver(tracing, parent.parent.parent, parent, held);
  if (putInLiteral(tracing, node, held) || leaveFunction(tracing, node, held)) return;
  if (ts.isForOfStatement(parent)) return itemsOf(tracing, node, held).forEach((one) => iterate(tracing, parent, one));
  if (ts.isExpressionWithTypeArguments(parent)) return extend(tracing, parent, held);
  if ((parent as ts.VariableDeclaration).initializer === node && !ts.isForStatement(parent))
    return trail.into(parent as ts.NamedDeclaration, held);
  if (ts.isThrowStatement(parent)) return trail.release(held, parent);
  if (!HARMLESS.has(parent.kind)) trail.expose(held, node);
}

export function givesValueTo(parent: ts.Node, node: ts.Node): boolean {
  if (ts.isConditionalExpression(parent)) return parent.condition !== node;
  if (isBinary(parent, Kind.CommaToken, Kind.AmpersandAmpersandToken)) return parent.right === node;
  return isTransparent(parent) || isShortCircuit(parent) || ts.isAwaitExpression(parent);
}

function assign({ trail }: Tracing, assignment: ts.BinaryExpression, node: ts.Node, held: Held): void {
  const { left, right } = assignment;
  const isPattern = ts.isObjectLiteralExpression(left) || ts.isArrayLiteralExpression(left);
  if (node === right && isPattern) trail.expose(held, assignment);
  else if (node === right) trail.store(left, held, false);
  trail.from(assignment, held);
}

function access(tracing: Tracing, node: ts.PropertyAccessExpression | ts.ElementAccessExpression, held: Held): void {
  const { trail, catalog, ledger } = tracing;
  if (ts.isElementAccessExpression(node))
    return trail.read(held, node.argumentExpression, node).forEach((one) => trail.from(node, one));
  const name = node.name.text;
  const call = callOf(node);
  if (call && (tracing.builtInOf(call) || catalog.declarationsAt(node.name).length === 0))
    receive(tracing, call, name, held);
  if (name === "constructor" && held.path.length === 0) return classesOf(held).forEach((one) => trail.from(node, one));
  if (name === "prototype" && held.path[0] === "new")
    return opened(held, "new").forEach((one) => trail.from(node, one));
  if (name === "__proto__") return trail.from(node, held);
  // Narrowing may have given the value a type again, and then the access is to a declared member.
  const targets = catalog.declarationsAt(node.name).filter((one) => !ts.isIndexSignatureDeclaration(one));
  for (const type of held.path.length === 0 ? alternativesOf(held.type) : []) {
    const own = propertyOf(type, name)?.declarations ?? [];
    if (targets.length === 0) ledger.record(type, { kind: "reached", place: node, names: [name] });
    else if (isTypeParameter(type) || (own.length === 0 && isDowncast(tracing, node.expression, type)))
      ledger.view(tracing.shapes.ownersOf(type), targets.map(containerOf));
    else if (!own.some((one) => targets.includes(one))) for (const one of own) ledger.pose(one, targets[0], node);
  }
  for (const one of opened(held, stepOf(node.name))) {
    if (call && one.path.length === 0) giveCallbacks(tracing, call, one.type);
    trail.from(node, one);
  }
}

/** The object's own method calls these with its real types, whatever `Box<unknown>` made of their parameters. */
function giveCallbacks(tracing: Tracing, call: ts.CallExpression, method: ts.Type): void {
  call.arguments.forEach((place, index) => {
    const given = tracing.catalog.typeOf(place);
    for (const signature of given.getCallSignatures().length > 0 ? method.getCallSignatures() : [])
      convert(tracing, given, signature.getTypeParameterAtPosition(index), { place, isTraced: true });
  });
}

/** Whether the expression is typed as a subtype of the object's type. The object may well be of another subtype. */
function isDowncast({ catalog }: Tracing, expression: ts.Expression, type: ts.Type): boolean {
  const checker = catalog.checker(expression);
  const stated = checker.getNonNullableType(catalog.typeOf(expression));
  return checker !== checkerOf(type) || checker.isTypeAssignableTo(stated, type);
}

function classesOf(instance: Held): Held[] {
  return alternativesOf(instance.type).map((type) =>
    type.symbol?.flags & ts.SymbolFlags.Class && !isClassObject(type)
      ? { type: checkerOf(type).getTypeOfSymbol(type.symbol), path: [] }
      : { type, path: ["new"] },
  );
}

/** The value is the receiver of a built-in method, or of one that may be. */
function receive(tracing: Tracing, call: ts.CallExpression, name: string, held: Held): void {
  const { trail, catalog } = tracing;
  // A type predicate may have narrowed `unknown[]` to a list of some interface.
  if (held.path.length > 0 && isMethodCall(call))
    trail.isLostIn(catalog.typeOf(call.expression.expression), held, call);
  if (/^(then|catch|finally)$/.test(name)) {
    if (name === "then") comeOutOf(tracing, call, held);
    else trail.from(call, held);
  } else if (name === "call" || name === "apply") for (const one of opened(held, "()")) trail.from(call, one);
  else if (name === "bind") trail.from(call, held);
  else if (mayBeInItems(held)) for (const one of opened(held, "[]")) comeOutOf(tracing, call, one);
}

function mayBeInItems({ type, path: [first] }: Held): boolean {
  return first === undefined ? alternativesOf(type).some(isCollection) : first === "[]" || first === "*";
}

function putInLiteral(tracing: Tracing, node: ts.Node, held: Held): boolean {
  const { trail } = tracing;
  const { parent } = node;
  if (ts.isArrayLiteralExpression(parent)) trail.from(parent, wrapped(held, "[]"));
  else if (ts.isSpreadElement(parent)) for (const one of itemsOf(tracing, node, held)) trail.from(parent, one);
  else if (ts.isSpreadAssignment(parent)) trail.from(parent.parent, held);
  else if (ts.isPropertyAssignment(parent) || ts.isShorthandPropertyAssignment(parent))
    trail.from(parent.parent, wrapped(held, stepOf(parent.name)));
  else if (ts.isJsxExpression(parent) || ts.isJsxSpreadAttribute(parent)) {
    const attribute = ts.isJsxExpression(parent) ? parent.parent : parent;
    if (ts.isJsxAttributeLike(attribute)) {
      const props = ts.isJsxAttribute(attribute) ? wrapped(held, stepOf(attribute.name)) : held;
      handOver(tracing, attribute.parent.parent, attribute.parent, props);
    }
  } else return false;
  return true;
}

function leaveFunction({ trail, catalog }: Tracing, node: ts.Node, held: Held): boolean {
  const { parent } = node;
  const isBody = ts.isArrowFunction(parent) && parent.body === node;
  if (!isBody && !ts.isReturnStatement(parent) && !ts.isYieldExpression(parent)) return false;
  // The type argument tells the caller what it gets back.
  const owner = enclosingFunction(node) as FunctionNode;
  if (held.isGeneric && !(owner.type && alternativesOf(catalog.typeOf(owner.type)).some(isOpaque))) return true;
  const isItem = ts.isYieldExpression(parent) && !parent.asteriskToken;
  trail.outOf(owner, isItem ? wrapped(held, "[]") : held);
  return true;
}

/** What iterating gives. A map gives its values in pairs, and a class whatever its iterator does. */
function itemsOf({ catalog }: Tracing, list: ts.Node, held: Held): Held[] {
  const items = opened(held, "[]");
  if (held.path.length === 0) {
    const iterated = alternativesOf(held.type).flatMap((one) => iteratedBy(one) ?? []);
    return iterated.length > 0 ? iterated.map((type) => ({ type, path: [] })) : items;
  }
  const mayBeMap = alternativesOf(catalog.typeOf(list)).some(
    (one) => isOpaque(one) || /Map$/.test(one.symbol?.name ?? ""),
  );
  return mayBeMap ? [...items, ...items.map((one) => wrapped(one, "[]"))] : items;
}

function iterate({ trail }: Tracing, { initializer }: ts.ForOfStatement, item: Held): void {
  if (!ts.isVariableDeclarationList(initializer)) return trail.store(initializer, item, false);
  for (const declaration of initializer.declarations) trail.into(declaration, item);
}

/** A mixin extends a class that its types do not name, so its members may override or call any of that class's. */
function extend({ shapes, ledger, trail }: Tracing, base: ts.ExpressionWithTypeArguments, held: Held): void {
  if (!ts.isHeritageClause(base.parent)) return trail.from(base, held);
  const heir = base.parent.parent;
  const classes = held.path.length === 0 ? alternativesOf(held.type).filter(isClassObject) : [];
  const instances = classes.map((one) => checkerOf(one).getDeclaredTypeOfSymbol(one.symbol));
  for (const type of [...instances, ...opened(held, "new").map((one) => one.type)])
    ledger.view(shapes.ownersOf(type), [heir]);
  if (ts.isClassExpression(heir)) trail.from(heir, held);
  else trail.into(heir, held);
}
