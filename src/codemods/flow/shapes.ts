import { ts } from "../../compiler/index.js";
import { reachable } from "../../shared/collections.js";
import { isShapeless, partsOf } from "../catalog/types.js";

// Compares types by their declarations and property names. Each project has its own checker, and a checker cannot
// compare its types with those of another.

/** The declarations of the type and of all that it extends. */
export function lineageOf(type: ts.Type): ts.Declaration[] {
  const next = (one: ts.Type): readonly ts.Type[] => {
    if (one.isUnionOrIntersection()) return one.types;
    if (one.flags & ts.TypeFlags.TypeParameter) return [one.getConstraint() ?? one];
    const { target = one } = one as Partial<ts.TypeReference>;
    return target.getBaseTypes() ?? [];
  };
  return [...reachable([type], next)].flatMap((one) => one.getSymbol()?.declarations ?? []);
}

/**
 * Whether an object of type `actual` could be used as a `declared`, judged only by the names of required properties.
 */
export function mayPassFor(actual: ts.Type, declared: ts.Type): boolean {
  return hasRequiredKeys((name) => actual.getProperty(name) !== undefined, declared);
}

export function hasRequiredKeys(has: (name: string) => boolean, declared: ts.Type): boolean {
  const isPresent = ({ flags, escapedName, name }: ts.Symbol): boolean =>
    (flags & ts.SymbolFlags.Optional) !== 0 || String(escapedName).startsWith("__") || has(name);
  const { Object: Shaped, Intersection } = ts.TypeFlags;
  return partsOf(declared).some((part) => {
    if (isShapeless(part) || part.flags & ts.TypeFlags.InstantiableNonPrimitive) return true;
    return (part.flags & (Shaped | Intersection)) !== 0 && part.getProperties().every(isPresent);
  });
}
