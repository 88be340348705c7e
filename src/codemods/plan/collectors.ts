import { callTaking, COLLECTION_HELPERS } from "../../compiler/callbacks.js";
import { hasCommentOutside } from "../../compiler/comments.js";
import { branchesOf, isAwaiting, returnedExpressions } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import {
  type FunctionNode,
  hasOwn,
  isAsync,
  isFunctionNode,
  isInlineFunction,
  isMethodCall,
  isPrimitiveLiteral,
  type MethodCall,
  skipParentheses,
  withParentheses,
} from "../../compiler/nodes.js";
import { builtInName } from "../catalog/built-ins.js";
import { calleeOf, functionNamedBy } from "../catalog/callees.js";
import { isNever, isPromise, mayBeAwaitable, returnedBy } from "../catalog/types.js";
import { isBridge } from "../flow/library.js";
import { certainUseOf, destinationOfPromise } from "../proofs/promises.js";
import { isOpenEnded } from "./calls.js";
import type { Cause, Source } from "./failures.js";
import type { Context } from "./plan.js";

/**
 * The call that can combine the Results of this callback or list into one: `items.map(callback)` and similar methods,
 * `then`, `catch` or `Promise.all`. That call is then the failure that its function has to deal with.
 */
export function collectorOf(context: Context, source: Source): Cause | undefined {
  const { catalog } = context;
  if (ts.isArrayLiteralExpression(source)) return listOf(context, source);
  const call = callTaking(source);
  const callback = isFunctionNode(source) ? source : functionNamedBy(catalog, source);
  if (!call || !callback || ts.isOptionalChain(call)) return undefined;
  const isInline = callback === source;
  if (isInline && !canWrap(context, callback)) return undefined;
  if (isMethodCall(call, "then", "catch")) return chainOf(context, call, source, callback);
  if (!returnedBy(catalog, callback).isPromise) return traversalOf(context, call, source, callback);
  if (!mapsToPromises(context, call)) return undefined;
  const mayFailWhileMapping = isInline && !isAsync(callback) && mayThrowAtOnce(context, callback.body);
  if (mayFailWhileMapping) return undefined;
  if (ts.isSpreadElement(call.parent)) return { kind: "spread", node: call.parent, source };
  const cause = promiseAllAround(context, call, source);
  return cause && !needsContext(context, cause.node, source) ? cause : undefined;
}

function listOf(context: Context, list: ts.ArrayLiteralExpression): Cause | undefined {
  const { catalog } = context;
  const cause = promiseAllAround(context, list, list);
  const isWrappable = (one: ts.Expression): boolean => {
    if (ts.isOmittedExpression(one)) return false;
    if (!ts.isSpreadElement(one)) return isPromise(catalog.typeOf(one)) || !mayBeAwaitable(catalog, one);
    const callback = spreadCallbackOf(one);
    return (
      callback !== undefined && canWrap(context, callback) && mapsToPromises(context, callback.parent as MethodCall)
    );
  };
  // If a later element throws or pauses, an earlier rejection is unhandled for a time, and a Result would hide that.
  const interrupts = (one: ts.Expression): boolean =>
    hasOwn(one, (node) => isAwaiting(node) || ts.isYieldExpression(node)) || mayThrowAtOnce(context, one);
  const isFit = cause && list.elements.every(isWrappable) && !list.elements.slice(1).some(interrupts);
  return isFit ? cause : undefined;
}

/** The callback of `...items.map(async (item) => …)`. */
export function spreadCallbackOf(element: ts.Expression): FunctionNode | undefined {
  const call = ts.isSpreadElement(element) && isMethodCall(element.expression, "map") ? element.expression : undefined;
  const [callback] = call?.arguments ?? [];
  return callback && isInlineFunction(callback) && isAsync(callback) && callTaking(callback) ? callback : undefined;
}

function mapsToPromises(context: Context, call: MethodCall): boolean {
  return isMethodCall(call, "map") && !call.typeArguments && !ts.isOptionalChain(call) && isOnCollection(context, call);
}

/**
 * Whether the code may throw one of the project's failures synchronously. If that happens while a list of promises is
 * being built, the rejections of the earlier ones are unhandled, and Results would hide that.
 */
function mayThrowAtOnce(context: Context, node: ts.Node): boolean {
  const { catalog, effects } = context;
  // A bridge counts too, since it is what an earlier pass made of a throw.
  const isThrow = (one: ts.Node): boolean => ts.isThrowStatement(one) || isBridge(one);
  const rejects = (call: ts.CallExpression): boolean => isPromise(catalog.typeOf(call));
  const bodies = [...effects.runsOf([node], { isLeftOut: rejects })].map((one) =>
    isFunctionNode(one) ? one.body : one,
  );
  return [node, ...bodies].some((one) => hasOwn(one, isThrow));
}

/** The callback of `promise.then(callback)`, if it can be given the promise's Result and pass an Err on. */
export function continuationOf(promise: ts.Expression): ts.ArrowFunction | undefined {
  const call = withParentheses(promise).parent.parent;
  if (!isMethodCall(call, "then") || call.expression.expression !== withParentheses(promise)) return undefined;
  const [callback] = call.arguments;
  if (!callback || !ts.isArrowFunction(callback) || !callTaking(callback)) return undefined;
  const [parameter, other] = callback.parameters;
  return other || parameter?.initializer || parameter?.dotDotDotToken || hasCommentOutside(callback, callback.body)
    ? undefined
    : callback;
}

function canWrap({ catalog }: Context, callback: FunctionNode): boolean {
  const isAnonymous = isInlineFunction(callback) && !callback.name && !callback.asteriskToken;
  return isAnonymous && !callback.type && returnedBy(catalog, callback).isRewritable && !isOpenEnded(catalog, callback);
}

function isOnCollection({ catalog }: Context, { expression: method }: MethodCall): boolean {
  const checker = catalog.checker(method);
  const type = catalog.typeOf(method.expression);
  const isArray = checker.isArrayType(type) || checker.isTupleType(type);
  return (
    isArray ||
    (/^(Map|Set)#forEach$/.test(builtInName(catalog, method) ?? "") &&
      method.expression.kind !== ts.SyntaxKind.SuperKeyword)
  );
}

function traversalOf(context: Context, call: MethodCall, source: Source, callback: FunctionNode): Cause | undefined {
  const { catalog } = context;
  const helper = COLLECTION_HELPERS.get(call.expression.name.text);
  const core = catalog.workspace.coreFor(call.getSourceFile().fileName);
  if (!helper || !core?.has(catalog.targetAt(call).helpers[helper]) || !isOnCollection(context, call)) return undefined;
  const [total] = callback.parameters;
  // The type argument of `reduce` moves to its callback's first parameter.
  const canTakeType =
    helper === "reduce" && callback === source && total !== undefined && callback.parameters.length > 1;
  if (call.typeArguments && !canTakeType) return undefined;
  const mapsValues = helper === "traverse" || helper === "flatMap";
  const isUnfit = mapsValues ? needsContext(context, call, source) : narrowsMembers(context, callback);
  return isUnfit ? undefined : { kind: "map", node: call, source, helper };
}

/**
 * Whether the callback is a type predicate, as `(one) => one !== null` is. It stops being one if it returns a Result.
 */
function narrowsMembers({ catalog }: Context, test: FunctionNode): boolean {
  const checker = catalog.checker(test);
  const signature = checker.getSignatureFromDeclaration(test);
  return signature !== undefined && checker.getTypePredicateOfSignature(signature) !== undefined;
}

function chainOf(context: Context, call: MethodCall, source: Source, callback: FunctionNode): Cause | undefined {
  const { catalog } = context;
  if (call.typeArguments || !builtInName(catalog, call.expression)?.startsWith("Promise#")) return undefined;
  // `then` waits for a promise that its callback returns, but not for one inside an Ok.
  const mayHidePromise = (value: ts.Expression): boolean =>
    mayBeAwaitable(catalog, value) && !isNever(catalog.typeOf(value)) && !isFailing(context, value);
  if (!returnedBy(catalog, callback).isPromise && returnedExpressions(callback).some(mayHidePromise)) return undefined;
  const node = valueOfPromise(context, call);
  return needsContext(context, node, source) ? undefined : { kind: "chain", node, call, source };
}

function isFailing({ catalog }: Context, value: ts.Expression): boolean {
  const callee = ts.isCallExpression(value) ? calleeOf(catalog, value) : undefined;
  return callee !== undefined && returnedExpressions(callee).length === 0;
}

/**
 * Whether the callback returns literals that are typed by their context, such as `{ kind: "a" }` or a tuple. Inside an
 * Ok they would widen.
 */
function needsContext({ catalog }: Context, whole: ts.Node, source: Source): boolean {
  const checker = catalog.checker(whole);
  const isNarrow = (expression: ts.Expression): boolean => {
    const value = skipParentheses(expression);
    if (ts.isArrayLiteralExpression(value))
      return checker.isTupleType(catalog.typeOf(value)) || value.elements.some(isNarrow);
    if (ts.isObjectLiteralExpression(value))
      return value.properties.some((one) => ts.isPropertyAssignment(one) && branchesOf(one.initializer).some(isNarrow));
    const expected = isPrimitiveLiteral(value) ? checker.getContextualType(value) : undefined;
    return (
      expected !== undefined &&
      !checker.isTypeAssignableTo(checker.getBaseTypeOfLiteralType(catalog.typeOf(value)), expected)
    );
  };
  const values = isInlineFunction(source) ? returnedExpressions(source).flatMap(branchesOf) : [];
  return values.some(isNarrow) && checker.getContextualType(whole as ts.Expression) !== undefined;
}

function promiseAllAround(context: Context, list: ts.Expression, source: Source): Cause | undefined {
  const call = (certainUseOf(context, list) ?? list).parent;
  const isPlainCall = ts.isCallExpression(call) && !call.typeArguments && call.arguments.length === 1;
  if (!isPlainCall || builtInName(context.catalog, call.expression) !== "Promise.all") return undefined;
  const core = context.catalog.workspace.coreFor(call.getSourceFile().fileName);
  if (core && !core.has(context.catalog.targetAt(call).helpers.allAsync)) return undefined;
  return { kind: "all", node: valueOfPromise(context, call), call, source };
}

/** The `await` that gets the promise's value, or else the promise where it is handed on. */
function valueOfPromise(context: Context, call: ts.CallExpression): ts.Expression {
  const promise = destinationOfPromise(context, call);
  const { parent } = withParentheses(promise);
  return ts.isAwaitExpression(parent) ? parent : promise;
}

function isWideningLiteral(expression: ts.Expression): boolean {
  return ts.isLiteralExpression(skipParentheses(expression)) || isWideningContainer(expression);
}

/**
 * Whether this is an array or object literal whose type widens without a contextual type, as `[1, 2]` does to
 * `number[]`.
 */
export function isWideningContainer(expression: ts.Expression): boolean {
  const value = skipParentheses(expression);
  if (ts.isArrayLiteralExpression(value)) return value.elements.length > 0;
  return (
    ts.isObjectLiteralExpression(value) &&
    value.properties.some((one) => ts.isPropertyAssignment(one) && isWideningLiteral(one.initializer))
  );
}
