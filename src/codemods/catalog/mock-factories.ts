import { returnedExpressions } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import { callOf, findAll, isConstant, isInlineFunction, isMethodCall, skipTransparent } from "../../compiler/nodes.js";
import type { Catalog } from "./catalog.js";
import { namesTakenFrom } from "./module-objects.js";

/** A function that makes a module's mock, and of which it is known which exports it replaces. */
export interface MockFactory {
  /** The exports that it replaces or reads. The others are the real ones, or missing. */
  readonly names: ReadonlySet<string>;
  /** What it puts in the place of each export that it replaces without reading it. */
  readonly replacements: ReadonlyMap<string, ts.Expression>;
  /** The places that name, load or type the real module, which `names` accounts for. */
  readonly originals: readonly ts.Node[];
}

export function factoryOf(catalog: Catalog, mock: ts.CallExpression): MockFactory | undefined {
  const [specifier, factory] = mock.arguments;
  if (!specifier || !factory || !isInlineFunction(factory)) return undefined;
  const objects = returnedExpressions(factory).map(skipTransparent);
  if (objects.length === 0 || !objects.every(ts.isObjectLiteralExpression)) return undefined;

  const isSameModule = (node: ts.Node | undefined): boolean =>
    node?.getText().slice(1, -1) ===
    (ts.isCallExpression(specifier) ? specifier.arguments[0] : specifier)?.getText().slice(1, -1);
  const [importOriginal] = factory.parameters;
  const handed = importOriginal ? catalog.usesOf(importOriginal).map(callOf) : [];
  if (!handed.every((call) => call !== undefined)) return undefined;
  const asked = findAll(factory, ts.isCallExpression).filter(
    (call) => isMethodCall(call, "requireActual", "importActual") && isSameModule(call.arguments[0]),
  );
  const loads: ts.Node[] = [...handed, ...asked];

  const properties = objects.flatMap((object) => [...object.properties]);
  const spreads = properties.filter(ts.isSpreadAssignment);
  if (!spreads.every(({ expression }) => loads.includes(originOf(catalog, expression)))) return undefined;
  const keys = properties.flatMap(({ name }) => name ?? []);
  const read = loads.map((load) => namesTakenFrom(catalog, load, new Set(spreads)));
  if (!keys.every((key) => ts.isIdentifier(key) || ts.isStringLiteral(key)) || !read.every((one) => one !== undefined))
    return undefined;

  const types = findAll(factory, ts.isImportTypeNode).filter((type) => !type.qualifier && isSameModule(type.argument));
  const replacements = (objects.length === 1 ? properties : [])
    .filter(ts.isPropertyAssignment)
    .map(({ name, initializer }) => [name.getText(), initializer] as const)
    .filter(([name]) => !read.some((names) => names.has(name)));
  return {
    replacements: new Map(replacements),
    names: new Set([...keys.map(({ text }) => text), ...read.flatMap((names) => [...names])]),
    originals: [specifier, ...loads, ...types],
  };
}

/** The expression behind any `await`s, casts and one constant. */
function originOf(catalog: Catalog, expression: ts.Expression): ts.Expression {
  const awaited = (node: ts.Expression): ts.Expression => {
    const inner = skipTransparent(node);
    return ts.isAwaitExpression(inner) ? awaited(inner.expression) : inner;
  };
  const value = awaited(expression);
  const variable = ts.isIdentifier(value) ? catalog.declarationsAt(value).find(ts.isVariableDeclaration) : undefined;
  return variable?.initializer && isConstant(variable) ? awaited(variable.initializer) : value;
}
