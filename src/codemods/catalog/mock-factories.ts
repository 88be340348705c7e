import { returnedExpressions } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import { callOf, findAll, isConstant, isInlineFunction, isMethodCall, skipTransparent } from "../../compiler/nodes.js";
import type { Catalog } from "./catalog.js";
import { namesTakenFrom } from "./module-objects.js";

/** The factory in `vi.mock("./a", () => ({ … }))`, in a form simple enough to tell which exports it replaces. */
export interface MockFactory {
  /** The exports that it replaces or reads. The others are the real ones, or missing. */
  readonly names: ReadonlySet<string>;
  /** The replacement for each export that the factory replaces without reading the original. */
  readonly replacements: ReadonlyMap<string, ts.Expression>;
  /**
   * The nodes that refer to the real module, such as `importOriginal()`. `names` already covers what they use of it.
   */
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

/** Looks through `await`s, casts and at most one constant: `load()` for `real`, after `const real = await load()`. */
function originOf(catalog: Catalog, expression: ts.Expression): ts.Expression {
  const awaited = (node: ts.Expression): ts.Expression => {
    const inner = skipTransparent(node);
    return ts.isAwaitExpression(inner) ? awaited(inner.expression) : inner;
  };
  const value = awaited(expression);
  const variable = ts.isIdentifier(value) ? catalog.declarationsAt(value).find(ts.isVariableDeclaration) : undefined;
  return variable?.initializer && isConstant(variable) ? awaited(variable.initializer) : value;
}
