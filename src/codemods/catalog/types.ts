import { returnedExpressions } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import { type Absent, dottedName, type FunctionNode, isAsync, skipParentheses } from "../../compiler/nodes.js";
import type { Target } from "../../libraries/target.js";
import { firstOf } from "../../shared/collections.js";
import { isOfPlatform } from "./built-ins.js";
import { calleeOf, namesakesOf } from "./callees.js";
import type { Catalog } from "./catalog.js";

const ABSENT = ts.TypeFlags.Null | ts.TypeFlags.Undefined;

export function partsOf(type: ts.Type): readonly ts.Type[] {
  return type.isUnion() ? type.types : [type];
}

export function isUntyped(type: ts.Type): boolean {
  return (type.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown)) !== 0;
}

export function isNever(type: ts.Type): boolean {
  return (type.flags & ts.TypeFlags.Never) !== 0;
}

export function isVoid(type: ts.Type): boolean {
  return (type.flags & ts.TypeFlags.Void) !== 0;
}

export function absencesIn(type: ts.Type): Set<Absent> {
  const found = new Set<Absent>();
  for (const { flags } of partsOf(type)) {
    if (flags & ts.TypeFlags.Null) found.add("null");
    if (flags & ts.TypeFlags.VoidLike) found.add("undefined");
  }
  return found;
}

/** Whether null or undefined can hide in the rest of the type, as in the `T` of `T | null`, or in `unknown`. */
export function hidesAbsence(type: ts.Type, checker: ts.TypeChecker): boolean {
  return partsOf(type).some((part) => {
    if (part.flags & ABSENT) return false;
    const bound = part.flags & ts.TypeFlags.Instantiable ? checker.getBaseConstraintOfType(part) : part;
    return !bound || isUntyped(bound) || absencesIn(bound).size > 0;
  });
}

export function mayHoldFalsyValue(type: ts.Type, checker: ts.TypeChecker): boolean {
  const present = checker.getNonNullableType(type);
  return partsOf(checker.getBaseConstraintOfType(present) ?? present).some((part) => {
    if (part.isStringLiteral() || part.isNumberLiteral()) return !part.value;
    if (part.isIntersection() && part.types.some(isPrimitive)) return true;
    if (!(part.flags & (ts.TypeFlags.Object | ts.TypeFlags.NonPrimitive | ts.TypeFlags.Intersection))) {
      return part !== checker.getTrueType();
    }
    return [checker.getStringType(), checker.getNumberType()].some((primitive) =>
      checker.isTypeAssignableTo(primitive, part),
    );
  });
}

/** Whether turning a value into a string or number can neither run code nor throw. */
export function isPrimitive(type: ts.Type): boolean {
  const { StringLike, NumberLike, BooleanLike } = ts.TypeFlags;
  return partsOf(type).every(({ flags }) => flags & (StringLike | NumberLike | BooleanLike | ABSENT));
}

export function isThenable(type: ts.Type, checker: ts.TypeChecker): boolean {
  return partsOf(checker.getApparentType(type)).some((part) => {
    const then = part.getProperty("then");
    const method = then && checker.getNonNullableType(checker.getTypeOfSymbol(then));
    return method !== undefined && (isUntyped(method) || method.getCallSignatures().length > 0);
  });
}

export function isPromise(type: ts.Type): boolean {
  return type.getSymbol()?.name === "Promise";
}

/** Whether returning the value from an async function may wait for it. */
export function mayBeAwaitable(catalog: Catalog, expression: ts.Expression, seen = new Set<ts.Node>()): boolean {
  const node = skipParentheses(expression);
  if (ts.isAwaitExpression(node) || isJsonParse(node)) return false;
  const isCast = ts.isAssertionExpression(node) && !ts.isConstTypeReference(node.type);
  if (isCast && !mayBeAwaitable(catalog, node.expression, seen)) return false;
  const checker = catalog.checker(node);
  const type = catalog.typeOf(node);
  if (isThenable(type, checker)) return true;
  if (ts.isCallExpression(node) && partsOf(type).some(isVoid)) return mayGivePromiseAsVoid(catalog, node, seen);
  const isOpen = partsOf(type).some((part) => isVoid(part) || admitsAnyObject(part, checker));
  if (!isOpen)
    return (
      ts.isAssertionExpression(node) &&
      !isUntyped(catalog.typeOf(node.expression)) &&
      mayBeAwaitable(catalog, node.expression, seen)
    );
  const [declaration] = ts.isIdentifier(node) ? catalog.declarationsAt(node) : [];
  const isSettled =
    declaration &&
    ts.isVariableDeclaration(declaration) &&
    declaration.parent.flags & ts.NodeFlags.Const &&
    declaration.initializer;
  return !isSettled || mayBeAwaitable(catalog, isSettled, seen);
}

/** `unknown`, `object`, an unconstrained `T`, and the `T & {}` that a test for undefined leaves of it. */
function admitsAnyObject(type: ts.Type, checker: ts.TypeChecker): boolean {
  const isGeneric = (type.isIntersection() ? type.types : [type]).some(
    ({ flags }) => flags & ts.TypeFlags.Instantiable,
  );
  if (!isGeneric) return isShapeless(type);
  const isEmpty = (one: ts.Type): boolean =>
    (one.flags & ts.TypeFlags.Object) !== 0 && one.getProperties().length + one.getCallSignatures().length === 0;
  const bound = checker.getBaseConstraintOfType(type);
  return !bound || partsOf(bound).some((part) => isShapeless(part) || isEmpty(part));
}

/** Whether a call typed as `void` may really give a promise. The compiler accepts an async function as `() => void`. */
function mayGivePromiseAsVoid(catalog: Catalog, call: ts.CallExpression, seen: Set<ts.Node>): boolean {
  const callee = calleeOf(catalog, call);
  const declarations = catalog.declarationsAt(call.expression);
  if (!callee) return declarations.length === 0 || declarations.some((one) => catalog.fileOf(one));
  const bodies = [callee, ...namesakesOf(catalog, call)].filter((one) => !seen.has(one));
  for (const body of bodies) seen.add(body);
  const givesPromise = (body: FunctionNode): boolean =>
    isAsync(body) || returnedExpressions(body).some((value) => mayBeAwaitable(catalog, value, seen));
  return bodies.some(givesPromise);
}

export function isJsonParse(node: ts.Node): boolean {
  return ts.isCallExpression(node) && dottedName(node.expression) === "JSON.parse" && node.arguments.length === 1;
}

/** Whether the type is a library's Result or Option. */
export function wrapperOf(catalog: Catalog, type: ts.Type): "Result" | "Option" | undefined {
  const has = (method: string): boolean =>
    partsOf(type).some((part) => part.getProperty(method)?.declarations?.some((one) => catalog.isCore(one)));
  if (has("isOk")) return "Result";
  return has("isSome") ? "Option" : undefined;
}

/** The library whose Result this is, if any. */
export function libraryOfResult(catalog: Catalog, type: ts.Type): Target | undefined {
  const declarations = partsOf(type).flatMap((part) => part.getProperty("isOk")?.declarations ?? []);
  return firstOf(declarations, (one) => catalog.libraryOf(one));
}

export interface Returned {
  /** Whether callers get a promise, with or without `async`. */
  readonly isPromise: boolean;
  /** What callers get once they have awaited it. */
  readonly type: ts.Type;
  readonly annotation: ts.TypeNode | undefined;
  /** False for an annotation that hides its promise behind an alias or in a union. */
  readonly isRewritable: boolean;
}

export function returnedBy(catalog: Catalog, signature: ts.SignatureDeclaration): Returned {
  const checker = catalog.checker(signature);
  const whole = checker.getSignatureFromDeclaration(signature)?.getReturnType() ?? checker.getAnyType();
  const { type: node } = signature;
  if (!isPromise(whole)) {
    return {
      isPromise: false,
      type: whole,
      annotation: node,
      isRewritable: !isAsync(signature) && !isThenable(whole, checker),
    };
  }
  const [type = checker.getAnyType()] = checker.getTypeArguments(whole as ts.TypeReference);
  const isSpelledOut = node && ts.isTypeReferenceNode(node) && node.typeName.getText() === "Promise";
  const annotation = isSpelledOut ? node.typeArguments?.[0] : undefined;
  return {
    isPromise: true,
    type,
    annotation,
    isRewritable: (!node || annotation !== undefined) && !isThenable(type, checker),
  };
}

/** Whether, by its type, iterating it runs none of the project's code and leaving early needs no cleanup. */
export function isBuiltInCollection(catalog: Catalog, items: ts.Node): boolean {
  const checker = catalog.checker(items);
  const type = checker.getApparentType(checker.getNonNullableType(catalog.typeOf(items)));
  return (type.isUnion() ? type.types : [type]).every((part) => {
    const symbol = part.getSymbol();
    const isListed = /^(Readonly)?(\w*Array|Map|Set|String|RegExpString)(Iterator)?$/.test(symbol?.name ?? "");
    return isArrayLike(checker, part) || (isListed && !!symbol?.declarations?.some(isOfPlatform));
  });
}

/** Whether the type is that of an array or a tuple. The checker's own test says yes to `any` too. */
export function isArrayLike(checker: ts.TypeChecker, type: ts.Type): boolean {
  return !isUntyped(type) && checker.isArrayLikeType(type);
}

/** Whether the type says nothing of a value's class: `any`, `unknown`, `object` or a type parameter. */
export function isShapeless({ flags }: ts.Type): boolean {
  return (
    (flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown | ts.TypeFlags.NonPrimitive | ts.TypeFlags.TypeParameter)) !== 0
  );
}
