import { isFree, namedDeclarationOf } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import { callOf, dottedName, isFunctionNode, skipTransparent } from "../../compiler/nodes.js";
import { memoizeWeakly, reachable } from "../../shared/collections.js";
import { builtInCalledBy } from "../catalog/built-ins.js";
import type { Catalog } from "../catalog/catalog.js";
import { ReferenceFinder } from "../catalog/references.js";
import { isShapeless, partsOf } from "../catalog/types.js";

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
  const written = [...catalog.writesByKey.map(({ expression }) => expression), ...patched].map(skipTransparent);
  const references = new ReferenceFinder(catalog);
  const objects = reachable(written, (object) => sourcesOf(catalog, references, object).map(skipTransparent));
  const types = new Set(
    [...objects].flatMap((object) => partsOf(catalog.checker(object).getApparentType(catalog.typeOf(object)))),
  );
  return new Set([...types].flatMap((type) => type.getProperties().flatMap(({ declarations = [] }) => declarations)));
});

/**
 * Where a variable gets its object from, if its type hides the object's class: the `this` of
 * `const self = this as Record<string, unknown>`, or of `copy(this, options)` for a parameter `target: any`.
 */
function sourcesOf(catalog: Catalog, references: ReferenceFinder, object: ts.Expression): ts.Expression[] {
  const hidesClass = (type: ts.Type): boolean => isShapeless(type) || type.getStringIndexType() !== undefined;
  if (!ts.isIdentifier(object) || !partsOf(catalog.typeOf(object)).some(hidesClass)) return [];
  const [variable] = catalog.declarationsAt(object);
  if (variable && ts.isVariableDeclaration(variable)) return variable.initializer ? [variable.initializer] : [];
  if (!variable || !ts.isParameter(variable) || !isFunctionNode(variable.parent)) return [];
  const named = namedDeclarationOf(variable.parent);
  if (!named) return [];
  const text = named.name?.getText() ?? "default";
  const uses = isFree(named)
    ? references.find(named, [text]).uses
    : (catalog.names.get(text) ?? [])
        .map(({ parent }) => parent)
        .filter(ts.isPropertyAccessExpression)
        .filter(({ name }) => catalog.declarationsAt(name).includes(named));
  const index = variable.parent.parameters.filter(({ name }) => name.getText() !== "this").indexOf(variable);
  return uses.flatMap((use) => callOf(use)?.arguments[index] ?? []);
}
