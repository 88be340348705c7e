import { branchesOf } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import { isAssignment, isShortCircuit, isVariable, skipTransparent } from "../../compiler/nodes.js";
import type { Catalog } from "../catalog/catalog.js";
import {
  ABSENT,
  ANYTHING,
  ARRAY,
  BIGINT,
  BOOLEAN,
  FOREIGN,
  type Kinds,
  NULL,
  NUMBER,
  OBJECT,
  PROMISE,
  STRING,
  UNDEFINED,
  unionOf,
  WRAPPER,
} from "../catalog/kinds.js";
import { isPromise, isThenable, partsOf, wrapperOf } from "../catalog/types.js";

const BY_FLAGS: readonly (readonly [ts.TypeFlags, Kinds])[] = [
  [ts.TypeFlags.StringLike, STRING],
  [ts.TypeFlags.NumberLike, NUMBER],
  [ts.TypeFlags.BooleanLike, BOOLEAN],
  [ts.TypeFlags.BigIntLike, BIGINT],
  [ts.TypeFlags.Null, NULL],
  [ts.TypeFlags.Undefined, UNDEFINED],
];

/** The kinds of value that `--trust-types` assumes for the node, given that it has this type. */
export function declaredKindsOf(catalog: Catalog, node: ts.Node, type: ts.Type): Kinds {
  const checker = catalog.checker(node);
  const ofPart = (part: ts.Type): Kinds => {
    // A branded `string & { brand: "id" }` is a string.
    const flags = unionOf(part.isIntersection() ? part.types : [part], (one) => one.flags);
    const [, primitive] = BY_FLAGS.find(([wanted]) => flags & wanted) ?? [];
    if (primitive !== undefined) return primitive;
    if (!(flags & ts.TypeFlags.Object) || checker.isTypeAssignableTo(checker.getStringType(), part)) return ANYTHING;
    if (checker.isArrayType(part) || checker.isTupleType(part)) return ARRAY;
    if (isThenable(part, checker)) return isPromise(part) ? PROMISE : FOREIGN;
    return wrapperOf(catalog, part) ? WRAPPER : OBJECT;
  };
  const kinds = unionOf(partsOf(checker.getBaseConstraintOfType(type) ?? type), ofPart);
  // Without `strictNullChecks`, every type admits null and undefined.
  const saysPresent = catalog.fileOf(node)?.project.options.strictNullChecks && !mayBeOutOfRange(catalog, node);
  return saysPresent ? kinds : kinds | ABSENT;
}

/**
 * Whether the value may come from `items[0]` or `table[key]`, which can be undefined even if every declared type is
 * right.
 */
function mayBeOutOfRange(catalog: Catalog, start: ts.Node): boolean {
  // The loop also visits what is added to the set on the way.
  const sources = new Set([start]);
  const add = (value: ts.Expression): void => branchesOf(value).forEach((one) => sources.add(skipTransparent(one)));
  for (const node of sources) {
    if (ts.isElementAccessExpression(node)) return true;
    if (ts.isPropertyAccessExpression(node) && catalog.declarationsAt(node).every(ts.isIndexSignatureDeclaration))
      return true;
    if (isShortCircuit(node)) add(node.right);
    const [variable] = ts.isIdentifier(node) ? catalog.declarationsAt(node) : [];
    if (!variable || !isVariable(variable) || !catalog.fileOf(variable)) continue;
    if (ts.isBindingElement(variable) && !variable.initializer && isLookedUp(catalog, variable)) return true;
    if (variable.initializer) add(variable.initializer);
    for (const { parent } of catalog.usesOf(variable)) if (isAssignment(parent)) add(parent.right);
  }
  return false;
}

/**
 * Whether the binding is such a lookup: `const [first] = items` on an array, or `const { id } = table` on an index
 * signature.
 */
function isLookedUp(catalog: Catalog, { parent: pattern, propertyName, name }: ts.BindingElement): boolean {
  const type = catalog.typeOf(pattern);
  if (ts.isArrayBindingPattern(pattern)) return !catalog.checker(pattern).isTupleType(type);
  return type.getProperty((propertyName ?? name).getText()) === undefined;
}
