import { ts } from "../../compiler/index.js";
import { dottedName, isMethodCall, skipTransparent } from "../../compiler/nodes.js";
import { memoizeWeakly } from "../../shared/collections.js";
import type { Catalog } from "../catalog/catalog.js";
import { partsOf } from "../catalog/types.js";
import { patchesOf } from "./keyed-writes.js";

/**
 * The classes for which `instanceof` may not follow the `extends` clauses, because of code outside the class:
 * `Object.setPrototypeOf(error, …)`, `Object.setPrototypeOf(Missing.prototype, …)` or
 * `Object.defineProperty(Missing, Symbol.hasInstance, …)`.
 */
export const classesWithPatchedAncestry = memoizeWeakly((catalog: Catalog): ts.ClassDeclaration[] =>
  patchesOf(catalog).flatMap(({ expression, arguments: [target, ...others] }) => {
    if (!target || skipTransparent(target).kind === ts.SyntaxKind.ThisKeyword) return [];
    const changesAncestry =
      dottedName(expression)?.endsWith(".setPrototypeOf") ||
      others.some((one) => one.getText().includes("Symbol.hasInstance"));
    const types = changesAncestry ? partsOf(catalog.typeOf(skipTransparent(target))) : [];
    // A target typed as `Error` says nothing of its class.
    return types.flatMap((type) => type.getSymbol()?.declarations ?? []).filter(ts.isClassDeclaration);
  }),
);

/** Whether the variable is the `error` of an `Object.setPrototypeOf(error, …)`. */
export function isGivenPrototype(catalog: Catalog, variable: ts.VariableDeclaration): boolean {
  return catalog
    .usesOf(variable)
    .some((use) => isMethodCall(use.parent, "setPrototypeOf") && use.parent.arguments[0] === use);
}
