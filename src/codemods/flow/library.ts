import { ts } from "../../compiler/index.js";
import { isInlineBridge } from "../../compiler/inline-bridges.js";
import {
  type Absent,
  callOf,
  isMethodCall,
  type MethodCall,
  skipParentheses,
  withParentheses,
} from "../../compiler/nodes.js";
import { TARGETS } from "../../libraries/index.js";
import { type Attempt, type Callee, memberOf, type Target } from "../../libraries/target.js";
import { memoizeWeakly } from "../../shared/collections.js";
import type { Catalog } from "../catalog/catalog.js";

// Recognises calls of the Result libraries, using the same descriptions from which the rewrites write them. A run needs
// this to understand its own output, and that of earlier runs.

/** Picks the spellings of one operation from a library's description. */
type Operation = (target: Target) => readonly (Callee | undefined)[];

export const MAKES_CASE: Operation = ({ ok, err }) => [ok, err];
export const RUNS_CALLBACK: Operation = ({ helpers }) =>
  Object.values(helpers).filter((one) => one !== helpers.allAsync);
const ATTEMPTS_ASYNC: Operation = ({ attemptAsync, fromPromise }) => [
  ...attemptAsync.map(({ callee }) => callee),
  fromPromise,
];
const BRIDGES: Operation = ({ bridge }) => ["method" in bridge ? bridge.method : bridge.callee];

/** The methods that turn an Option back into a nullable value, by the value that None becomes. */
export const OPTION_BRIDGES = { null: "toNullable", undefined: "toUndefined" } as const satisfies Record<
  Absent,
  string
>;

/** Whether it is a call of one of `OPTION_BRIDGES`. Checks only the method's name. */
export function isOptionBridge(node: ts.Node): node is MethodCall {
  return isMethodCall(node, ...Object.values(OPTION_BRIDGES));
}

/** Whether the callee is the function that one of the libraries has for this operation. */
export function performs(catalog: Catalog, callee: ts.Expression, operation: Operation): boolean {
  return libraryBehind(catalog, callee, operation) !== undefined;
}

function libraryBehind(catalog: Catalog, callee: ts.Expression, operation: Operation): Target | undefined {
  const name = declaredNameOf(callee);
  const candidates = TARGETS.filter((target) => namesIn(target, operation).includes(name));
  if (candidates.length === 0) return undefined;
  return candidates.find((target) => catalog.declarationsAt(callee).some((one) => catalog.libraryOf(one) === target));
}

/** Like `performs`, but checks only the name. Use it where a false positive is safe. */
function mayPerform(callee: ts.Expression, operation: Operation): boolean {
  const name = declaredNameOf(callee);
  return TARGETS.some((target) => namesIn(target, operation).includes(name));
}

function namesIn(target: Target, operation: Operation): string[] {
  return operation(target).flatMap((callee) => (callee === undefined ? [] : memberOf(callee)));
}

const declaredNamesIn = memoizeWeakly(
  (source: ts.SourceFile): ReadonlyMap<string, string> =>
    new Map(importSpecifiersIn(source).map(({ name, propertyName = name }) => [name.text, propertyName.text])),
);

/** The last name in a callee, seen through `import { a as b }`. */
function declaredNameOf(callee: ts.Expression): string {
  if (ts.isPropertyAccessExpression(callee)) return callee.name.text;
  if (!ts.isIdentifier(callee)) return "";
  return declaredNamesIn(callee.getSourceFile()).get(callee.text) ?? callee.text;
}

export function importSpecifiersIn({ statements }: ts.SourceFile): ts.ImportSpecifier[] {
  return statements.filter(ts.isImportDeclaration).flatMap(({ importClause }) => {
    const bindings = importClause?.namedBindings;
    return bindings && ts.isNamedImports(bindings) ? [...bindings.elements] : [];
  });
}

/** The `result` of `result.unwrapOrThrow()`, or of any other library's bridge. Checks only the spelling. */
export function bridgedBy(node: ts.Node): ts.Expression | undefined {
  if (!ts.isCallExpression(node)) return undefined;
  if (isInlineBridge(node)) return skipParentheses(node.expression.expression);
  if (!mayPerform(node.expression, BRIDGES)) return undefined;
  const result = ts.isPropertyAccessExpression(node.expression) ? node.expression.expression : node.arguments[0];
  return result && skipParentheses(result);
}

export function isBridge(node: ts.Node): boolean {
  return bridgedBy(node) !== undefined;
}

/**
 * If the node is a bridge with no extra argument, and so throws the error unchanged, the library that it belongs to.
 */
export function libraryOfBridge(catalog: Catalog, node: ts.Node): Target | undefined {
  if (!ts.isCallExpression(node)) return undefined;
  const isPlain = node.arguments.length === (ts.isPropertyAccessExpression(node.expression) ? 0 : 1);
  return isPlain ? libraryBehind(catalog, node.expression, BRIDGES) : undefined;
}

/** Every call in the workspace that is spelled like a bridge. */
export function earlierBridges(catalog: Catalog): ts.CallExpression[] {
  const spellings = TARGETS.flatMap((target) => [
    ...namesIn(target, BRIDGES),
    ...("byCases" in target.bridge ? [target.bridge.byCases] : []),
  ]);
  return [...new Set(spellings)]
    .flatMap((text) => catalog.names.get(text) ?? [])
    .flatMap((name): ts.Expression[] => {
      const { parent } = name;
      if (ts.isPropertyAccessExpression(parent)) return parent.name === name ? [parent] : [];
      const isRenamed = ts.isImportSpecifier(parent) && parent.propertyName === name;
      return isRenamed ? catalog.mentions(parent.name.text, name.getSourceFile()) : [name];
    })
    .flatMap((callee) => callOf(callee) ?? [])
    .filter(isBridge);
}

/**
 * If the closure is the argument of `Result.try` or an equivalent: the call that gives the Result, whether it is async,
 * and whether it also has an argument that maps the error.
 */
export function attemptRunning(
  catalog: Catalog,
  closure: ts.Node,
): { call: ts.CallExpression; isAsync: boolean; mapsError: boolean } | undefined {
  const { parent } = closure;
  if (!ts.isCallExpression(parent) || parent.arguments[0] !== closure) return undefined;
  const isUsed = (target: Target, { callee }: Attempt): boolean =>
    performs(catalog, parent.expression, (one) => (one === target ? [callee] : []));
  for (const target of TARGETS) {
    const attempt = [target.attempt, ...target.attemptAsync].find((one) => isUsed(target, one));
    const call = attempt?.isCurried ? callOf(parent) : parent;
    if (attempt && call) return { call, isAsync: attempt !== target.attempt, mapsError: parent.arguments.length > 1 };
  }
  return undefined;
}

/**
 * Whether the expression looks like `Result.tryAsync(…)` or an equivalent, which an earlier run may have made of a
 * `try`.
 */
export function mayBeAsyncAttempt(node: ts.Expression): boolean {
  if (!ts.isCallExpression(node)) return false;
  const { expression } = node;
  return mayPerform(ts.isCallExpression(expression) ? expression.expression : expression, ATTEMPTS_ASYNC);
}

/** Whether the promise is passed straight to a library's `fromPromise`, which turns a rejection into an Err. */
export function isGivenToAttempt(catalog: Catalog, promise: ts.Node): boolean {
  const { parent } = promise;
  const isFirst = ts.isCallExpression(parent) && parent.arguments[0] === promise;
  return isFirst && performs(catalog, parent.expression, ({ fromPromise }) => [fromPromise]);
}

/** Whether the Result is followed by `.flatten()` or `.andThen((x) => x)`. */
export function isFlattened(result: ts.Expression): boolean {
  const call = withParentheses(result).parent.parent;
  if (TARGETS.some(({ methods: { flatten } }) => flatten && isMethodCall(call, flatten))) return true;
  return isMethodCall(call, "andThen") && /^\(?(\w+)\)? => \1$/.test(call.arguments[0]?.getText() ?? "");
}

/** Whether the statement is just `return name` or `return Err(name.error)`. */
export function passesErrorOn(catalog: Catalog, statement: ts.Statement, name: string): boolean {
  const exit = ts.isBlock(statement) && statement.statements.length === 1 ? statement.statements[0] : statement;
  const value = exit && ts.isReturnStatement(exit) ? exit.expression : undefined;
  if (!value || !ts.isCallExpression(value)) return value?.getText() === name;
  return (
    value.arguments.map((one) => one.getText()).join() === `${name}.error` &&
    performs(catalog, value.expression, ({ err }) => [err])
  );
}

/** If the annotation names a library's Result type, that library. */
export function libraryOfResultType(catalog: Catalog, { typeName }: ts.TypeReferenceNode): Target | undefined {
  for (const declaration of catalog.declarationsAt(typeName).filter(ts.isTypeAliasDeclaration)) {
    const target = catalog.libraryOf(declaration);
    if (declaration.name.text === target?.type) return target;
  }
  return undefined;
}
