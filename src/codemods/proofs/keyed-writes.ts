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

/** Whether the member is the `code` in `Object.assign(error, { code })`, where the target is an existing object. */
export function isPatchedIn(catalog: Catalog, member: ts.Node): boolean {
  const call = ts.isObjectLiteralElement(member) ? member.parent.parent : undefined;
  const [target] = call && isWritingBuiltIn(catalog, call) ? call.arguments : [];
  return target !== undefined && !ts.isNewExpression(target) && !ts.isObjectLiteralExpression(target);
}

/** The calls of `Object.assign`, `Reflect.set` and the other built-ins that write to their first argument. */
export const patchesOf = memoizeWeakly((catalog: Catalog): ts.CallExpression[] =>
  ["Object", "Reflect"]
    .flatMap((text) => catalog.names.get(text) ?? [])
    .flatMap(({ parent: { parent: call } }) => (isWritingBuiltIn(catalog, call) ? call : [])),
);

/** The declarations of the fields that `object[key] = value` or one of those calls may change. */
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
