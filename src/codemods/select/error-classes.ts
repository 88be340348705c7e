import { ts } from "../../compiler/index.js";
import { reachable } from "../../shared/collections.js";
import type { Catalog } from "../catalog/catalog.js";
import { partsOf } from "../catalog/types.js";
import { rethrowsOf } from "../flow/rethrows.js";

/**
 * Whether the statement may throw one of these classes, or a subclass of one. Undefined for a rethrow of a caught
 * error.
 */
export function throwsOneOf(
  catalog: Catalog,
  node: ts.ThrowStatement,
  classes: readonly string[],
): boolean | undefined {
  const handler = ts.findAncestor(node, ts.isCatchClause);
  if (handler && rethrowsOf(catalog, handler).includes(node)) return undefined;
  const thrown = node.expression;
  const checker = catalog.checker(thrown);
  const basesOf = (type: ts.Type): readonly ts.Type[] => {
    if (type.isIntersection()) return type.types;
    const symbol = (checker.getBaseConstraintOfType(type) ?? type).getSymbol();
    const declared = symbol && checker.getDeclaredTypeOfSymbol(symbol);
    return declared?.isClassOrInterface() ? [declared, ...checker.getBaseTypes(declared)] : [];
  };
  const isListed = (type: ts.Type): boolean =>
    type.getSymbol()?.declarations?.some((one) => classes.includes(ts.getNameOfDeclaration(one)?.getText() ?? "")) ??
    false;
  return [...reachable(partsOf(catalog.typeOf(thrown)), basesOf)].some(isListed);
}
