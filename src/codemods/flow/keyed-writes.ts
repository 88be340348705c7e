import { isFree, namedDeclarationOf } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import {
  callOf,
  dottedName,
  isAssignment,
  isFunctionNode,
  isPatternDefault,
  skipTransparent,
} from "../../compiler/nodes.js";
import { append, memoize, memoizeWeakly, reachable } from "../../shared/collections.js";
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

type KeyedWrite = ts.ElementAccessExpression | ts.CallExpression;

/** The members that `object[key] = value` or one of those calls may change, each with those writes. */
export const fieldsWrittenByKey = memoizeWeakly((catalog: Catalog): ReadonlyMap<ts.Declaration, KeyedWrite[]> => {
  const patches = patchesOf(catalog).filter(({ expression }) => !dottedName(expression)?.endsWith(".setPrototypeOf"));
  const references = new ReferenceFinder(catalog);
  const sources = memoize((object: ts.Expression) => sourcesOf(catalog, references, object).map(skipTransparent));
  const found = new Map<ts.Declaration, KeyedWrite[]>();
  for (const write of [...catalog.writesByKey, ...patches]) {
    const target = ts.isCallExpression(write) ? write.arguments[0] : write.expression;
    const objects = target ? [...reachable([skipTransparent(target)], sources)] : [];
    const types = new Set(
      objects.flatMap((object) => partsOf(catalog.checker(object).getApparentType(catalog.typeOf(object)))),
    );
    for (const { declarations = [] } of [...types].flatMap((type) => type.getProperties()))
      for (const declaration of declarations) append(found, declaration, write);
  }
  return found;
});

/** Whether such a write, outside tests, may put another function in the place of this member, which is named `key`. */
export function mayBeReplacedByKey(catalog: Catalog, member: ts.Declaration, key: string): boolean {
  const mayBeKey = (node: ts.Expression): boolean => !ts.isStringLiteralLike(node) || node.text === key;
  const mayReplace = (write: KeyedWrite): boolean => {
    if (ts.isElementAccessExpression(write)) {
      const { parent } = write;
      const isPlain = isAssignment(parent) && !isPatternDefault(parent);
      return mayBeKey(write.argumentExpression) && (!isPlain || mayBeCallable(catalog.typeOf(parent.right)));
    }
    const [, ...given] = write.arguments;
    const [name, value] = given;
    const method = dottedName(write.expression)?.split(".")[1];
    if (method === "assign") return given.some((source) => mayHaveFunction(catalog, source, key));
    if (!name || method === "deleteProperty") return false;
    if (method === "defineProperties") return typesOfProperty(catalog, name, key).length > 0;
    return mayBeKey(name) && (method !== "set" || !value || mayBeCallable(catalog.typeOf(value)));
  };
  const writes = fieldsWrittenByKey(catalog).get(member) ?? [];
  return writes.some((write) => !catalog.fileOf(write)?.isTest && mayReplace(write));
}

/** Whether a copy of the object's properties may include a function named `key`. */
export function mayHaveFunction(catalog: Catalog, object: ts.Expression, key: string): boolean {
  return ts.isSpreadElement(object) || typesOfProperty(catalog, object, key).some(mayBeCallable);
}

function typesOfProperty(catalog: Catalog, object: ts.Expression, key: string): ts.Type[] {
  return partsOf(catalog.typeOf(object)).flatMap((part) => {
    if (isUnknowable(part)) return part;
    const property = part.getProperty(key);
    return property ? catalog.checker(object).getTypeOfSymbol(property) : (part.getStringIndexType() ?? []);
  });
}

function mayBeCallable(type: ts.Type): boolean {
  return partsOf(type).some(
    (part) => isUnknowable(part) || part.getCallSignatures().length > 0 || part.getSymbol()?.name === "Function",
  );
}

/** `any`, `unknown`, `object`, or a type such as `T[K]`. */
function isUnknowable(type: ts.Type): boolean {
  return isShapeless(type) || (type.flags & ts.TypeFlags.InstantiableNonPrimitive) !== 0;
}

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
