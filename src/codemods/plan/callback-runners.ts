import { COLLECTION_HELPERS } from "../../compiler/callbacks.js";
import { catchingTry, runningFunction } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import { callOf, type FunctionNode, hasOwn, isMethodCall, withParentheses } from "../../compiler/nodes.js";
import { builtInName } from "../catalog/built-ins.js";
import { calleeOf } from "../catalog/callees.js";
import type { Catalog } from "../catalog/catalog.js";
import { performs, RUNS_CALLBACK } from "../flow/library.js";

const BUILT_IN_RUNNERS = /^((Array|Map|Set|Promise)#|String#replace|Array\.from$)/;
/** Transaction methods are known by name, since many database drivers type them with `any`. */
const NAMED_RUNNERS = /^\$?(with|runIn|in)?transact(ion)?$/i;

/**
 * The call that runs a callback and passes on what it throws, as `items.map(callback)` and `db.transaction(callback)`
 * do. Undefined for a callback that is stored and run later, such as a route or a listener.
 *
 * The answer decides what a signature should list and where bridges belong. No proof of safety rests on it.
 */
export function runnerOf(
  catalog: Catalog,
  callback: ts.Expression,
  visited: readonly ts.Node[] = [],
): ts.CallExpression | undefined {
  const argument = withParentheses(callback);
  const { parent: call } = argument;
  if (!ts.isCallExpression(call) || call.expression === argument) return callOf(callback);
  const builtIn = builtInName(catalog, call.expression);
  if (builtIn !== undefined && BUILT_IN_RUNNERS.test(builtIn)) return call;
  const index = call.arguments.indexOf(argument);
  const callee = calleeOf(catalog, call);
  const runsIt = callee
    ? runsParameter(catalog, callee, index, visited)
    : isKnownRunner(catalog, call) || returnsValueOfCallback(catalog, call, index);
  return runsIt ? call : undefined;
}

/** Whether the node is a call of `Result.catching` or `catchingAsync`. */
export function isCatching(catalog: Catalog, node: ts.Node): boolean {
  return (
    ts.isCallExpression(node) &&
    performs(catalog, node.expression, ({ catching, catchingAsync }) => [catching, catchingAsync])
  );
}

function isKnownRunner(catalog: Catalog, call: ts.CallExpression): boolean {
  const name = ts.isPropertyAccessExpression(call.expression) ? call.expression.name : call.expression;
  return (
    (ts.isIdentifier(name) && NAMED_RUNNERS.test(name.text)) ||
    isMethodCall(call, ...COLLECTION_HELPERS.values(), "andThen") ||
    performs(catalog, call.expression, RUNS_CALLBACK) ||
    isCatching(catalog, call)
  );
}

/** Whether the function calls its parameter before it returns, either directly or through another runner. */
function runsParameter(catalog: Catalog, owner: FunctionNode, index: number, visited: readonly ts.Node[]): boolean {
  const parameter = owner.parameters.filter(({ name }) => name.getText() !== "this")[index];
  if (!parameter || visited.includes(parameter)) return false;
  const isSwallowed = (call: ts.Node): boolean => !!catchingTry(call) && !hasOwn(owner.body, ts.isThrowStatement);
  const isRunByOwner = (value: ts.Expression): boolean => {
    const runner = runnerOf(catalog, value, [...visited, parameter]);
    const around = runner && !isSwallowed(runner) ? runningFunction(runner) : undefined;
    return around === owner || (around !== undefined && ts.isExpression(around) && isRunByOwner(around));
  };
  return catalog.usesOf(parameter).some(isRunByOwner);
}

/** `lock<T>(work: () => Promise<T>): Promise<T>` can get its value only by running `work`. */
function returnsValueOfCallback(catalog: Catalog, call: ts.CallExpression, index: number): boolean {
  const checker = catalog.checker(call);
  const declaration = checker.getResolvedSignature(call)?.declaration;
  if (!declaration || ts.isJSDocSignature(declaration) || !declaration.typeParameters) return false;
  const signature = checker.getSignatureFromDeclaration(declaration);
  const parameter = signature?.parameters[index];
  if (!signature || !parameter) return false;
  const returned = typeParametersIn(signature.getReturnType());
  return checker
    .getNonNullableType(checker.getTypeOfSymbol(parameter))
    .getCallSignatures()
    .some((callback) => typeParametersIn(callback.getReturnType()).some((one) => returned.includes(one)));

  /** The `T` of `T`, `Promise<T>`, `Awaited<T>` and their unions. */
  function typeParametersIn(type: ts.Type): ts.Type[] {
    if (type.flags & ts.TypeFlags.TypeParameter) return [type];
    if (type.isUnion()) return type.types.flatMap(typeParametersIn);
    if (type.aliasSymbol?.name === "Awaited") return type.aliasTypeArguments?.flatMap(typeParametersIn) ?? [];
    const isPromised = /^Promise(Like)?$/.test(type.getSymbol()?.name ?? "");
    return isPromised ? checker.getTypeArguments(type as ts.TypeReference).flatMap(typeParametersIn) : [];
  }
}
