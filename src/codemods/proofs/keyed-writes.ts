import { ts } from "../../compiler/index.js";
import { dottedName, skipTransparent } from "../../compiler/nodes.js";
import { memoizeWeakly } from "../../shared/collections.js";
import { builtInCalledBy } from "../catalog/built-ins.js";
import type { Catalog } from "../catalog/catalog.js";
import { partsOf } from "../catalog/types.js";

// Writes that do not name their property: `object[key] = value` and `Object.assign(object, values)`.

export function isWritingBuiltIn(catalog: Catalog, node: ts.Node): node is ts.CallExpression {
  const isOnGlobal = ts.isCallExpression(node) && /^(Object|Reflect)\./.test(dottedName(node.expression) ?? "");
  return isOnGlobal && builtInCalledBy(catalog, node)?.effect === "writes-argument";
}

/** Whether it is the `code` of `Object.assign(error, { code })`, for an object that is not made on the spot. */
export function isPatchedIn(catalog: Catalog, member: ts.Node): boolean {
  const call = ts.isObjectLiteralElement(member) ? member.parent.parent : undefined;
  const [target] = call && isWritingBuiltIn(catalog, call) ? call.arguments : [];
  return target !== undefined && !ts.isNewExpression(target) && !ts.isObjectLiteralExpression(target);
}

/** The calls of `Object.assign` and its like. */
export const patchesOf = memoizeWeakly((catalog: Catalog): ts.CallExpression[] =>
  ["Object", "Reflect"]
    .flatMap((text) => catalog.names.get(text) ?? [])
    .flatMap(({ parent: { parent: call } }) => (isWritingBuiltIn(catalog, call) ? call : [])),
);

/** The declarations of the fields that such a write may change. */
export const fieldsWrittenByKey = memoizeWeakly((catalog: Catalog): ReadonlySet<ts.Declaration> => {
  const patched = patchesOf(catalog)
    .filter(({ expression }) => !dottedName(expression)?.endsWith(".setPrototypeOf"))
    .flatMap((call) => call.arguments[0] ?? []);
  const types = new Set(
    [...catalog.writesByKey.map(({ expression }) => expression), ...patched].flatMap((object) =>
      partsOf(catalog.checker(object).getApparentType(catalog.typeOf(skipTransparent(object)))),
    ),
  );
  return new Set([...types].flatMap((type) => type.getProperties().flatMap(({ declarations = [] }) => declarations)));
});
