import { catchingTry, namedDeclarationOf, isAwaiting, isReturned, runningFunction } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import {
  findOwn,
  type FunctionNode,
  hasOwn,
  isAssignment,
  isAsync,
  isInlineFunction,
  isMethodCall,
  isWithin,
  isWritten,
  withParentheses,
} from "../../compiler/nodes.js";
import { isHookCall } from "../../compiler/react.js";
import { unique } from "../../shared/collections.js";
import { builtInName } from "../catalog/built-ins.js";
import { calleeOf } from "../catalog/callees.js";
import type { Catalog } from "../catalog/catalog.js";
import { isThenable, mayBeAwaitable } from "../catalog/types.js";
import { earlierBridges, isBridge } from "../flow/library.js";
import { narrowedOutside } from "../flow/narrowing.js";
import type { HoistPlan } from "../proofs/hoisting.js";
import { ThrowProof } from "../proofs/throwing.js";
import { isCatching, runnerOf } from "./callback-runners.js";
import { type CaughtClass, classValueAt } from "./class-values.js";
import { callsByName } from "./edges.js";
import { type ErrorType, isOwnClass, isSameError, isSubtypeOf } from "./error-types.js";
import { actionsIn, asserts, mayLeaveFunction } from "./escapes.js";
import type { Cause } from "./failures.js";
import { knownClassAt, knownFailuresOf, takesKnownFailures } from "./known-failures.js";
import type { Context } from "./plan.js";
import { onlyThrows } from "./throwers.js";
import { narrowingBy } from "./validators.js";

export type Catching = Cause & { readonly kind: "catching" };

/** The expression that goes into the closure, and the one that then gives the Result. */
type Span = Pick<Catching, "node" | "attempt" | "isAsync">;

/** What the rest of the plan does to the calls in a function. */
export interface Planned {
  /** Whether the call starts to give a Result, in which case its failures need no catching. */
  readonly givesResult: (action: ts.Node) => boolean;
  readonly givesOption: (action: ts.Node) => boolean;
  /** How the call moves into a statement of its own, if it does. */
  readonly hoistPlanOf: (action: ts.Node) => HoistPlan | undefined;
}

/**
 * Finds where a failure that has to stay an exception can be caught by its class, so that a signature can list it:
 *
 *     const email = new Email(address);
 *     const email = Result.catching([BadEmail], () => new Email(address));
 */
export function catchingsIn(context: Context, owner: FunctionNode, planned: Planned): Catching[] {
  const { catalog } = context;
  const fails = (action: ts.Node): boolean =>
    context.escapes.from(action).length > 0 || knownAt(context, action).length > 0;
  const spans = actionsIn(owner)
    .filter(
      (one) => ts.isExpression(one) && !isBridge(one) && !planned.givesResult(one) && runningFunction(one) === owner,
    )
    .filter((one) => !catchingTry(one) && mayLeaveFunction(catalog, one) && fails(one))
    .flatMap((action) => spanOf(context, action as ts.Expression) ?? []);
  // Outer actions are listed first, and the closure around one also covers the actions inside it.
  const outermost = spans.filter(
    (span, index) => !spans.slice(0, index).some(({ attempt }) => isWithin(span.attempt, attempt)),
  );
  return outermost.flatMap((span) => catchingOf(context, span, planned) ?? []);
}

/**
 * The calls that can make a function without a throw of its own return a Result: a transaction or lock whose callback
 * fails, a validator, and with `--known-failures` the calls that `known-failures.ts` lists.
 */
export function firstActions(context: Context): ts.Node[] {
  const { catalog, escapes } = context;
  const validators = catalog.functions.filter((one) => asserts(one) && escapes.of(one).length > 0);
  const known = catalog.functions
    .filter((owner) => takesKnownFailures(context, owner) && !isCatching(catalog, owner.parent))
    .flatMap(actionsIn)
    .filter((action) => knownAt(context, action).length > 0);
  return [
    ...[...catalog.throws, ...earlierBridges(catalog)].flatMap((node) => runnerAround(catalog, node) ?? []),
    ...validators.flatMap((one) => {
      const named = namedDeclarationOf(one);
      return named ? callsByName(catalog, named, [one]) : [];
    }),
    ...known,
  ].filter((action) => catalog.isSelected(action));
}

/**
 * For a node in a callback, the call in the enclosing named function that passes its exceptions on, such as
 * `db.transaction(…)`. Undefined if only built-ins such as `map` lie between them.
 */
export function runnerAround(catalog: Catalog, node: ts.Node): ts.Node | undefined {
  const callbacks: FunctionNode[] = [];
  let owner = runningFunction(node);
  for (; owner && !namedDeclarationOf(owner) && isInlineFunction(owner); owner = runningFunction(owner))
    callbacks.push(owner);
  if (!owner || !catalog.isSelected(node)) return undefined;
  const runners = callbacks.map((callback) => runnerOf(catalog, callback as ts.Expression));
  if (!runners.every((one) => one !== undefined)) return undefined;
  // The callbacks of arrays and promises can return a Result themselves.
  return runners.some((one) => builtInName(catalog, one.expression) === undefined) ? runners.at(-1) : undefined;
}

function knownAt(context: Context, action: ts.Node): ReturnType<typeof knownFailuresOf> {
  return takesKnownFailures(context, action) ? knownFailuresOf(context.catalog, action) : [];
}

function spanOf(context: Context, action: ts.Expression): Span | undefined {
  const { catalog, escapes, timing } = context;
  if (isWritten(action)) {
    const { parent } = action;
    const isPlainWrite = isAssignment(parent) && ts.isExpressionStatement(parent.parent);
    return isPlainWrite ? { node: parent, attempt: parent, isAsync: false } : undefined;
  }
  const promise = wholePromiseOf(catalog, action);
  const { parent } = withParentheses(promise);
  const owner = runningFunction(action);
  const isAwaited = ts.isAwaitExpression(parent);
  const isHandedBack =
    owner !== undefined && isAsync(owner) && isReturned(withParentheses(promise)) && mayBeAwaitable(catalog, promise);
  if (isAwaited || isHandedBack) {
    // If the call throws synchronously, a `finally` runs at once. With `catchingAsync` it would run a tick later.
    const alwaysPauses = (): boolean => isAwaited && new ThrowProof(context, () => false).isTakenToReachAwait(promise);
    const delaysCleanup = timing.hasCodeAfterReturn(promise) && !alwaysPauses();
    return delaysCleanup ? undefined : { node: isAwaited ? parent : promise, attempt: promise, isAsync: true };
  }
  const failsLater = escapes.runBy(action).some(isAsync) || isThenable(catalog.typeOf(action), catalog.checker(action));
  return failsLater ? undefined : { node: action, attempt: action, isAsync: false };
}

/** The promise that rejects when this one does, through `then`, `finally` and `Promise.all`. */
function wholePromiseOf(catalog: Catalog, promise: ts.Expression): ts.Expression {
  const { parent } = withParentheses(promise);
  if (ts.isPropertyAccessExpression(parent) && isMethodCall(parent.parent, "then", "finally"))
    return wholePromiseOf(catalog, parent.parent);
  const element = ts.isSpreadElement(parent) ? parent.parent : parent;
  const call = ts.isArrayLiteralExpression(element) ? element.parent : element;
  const isJoined = ts.isCallExpression(call) && builtInName(catalog, call.expression) === "Promise.all";
  return isJoined ? wholePromiseOf(catalog, call) : promise;
}

function catchingOf(context: Context, span: Span, planned: Planned): Catching | undefined {
  const { catalog, choices, escapes } = context;
  const { attempt } = span;
  const target = catalog.targetAt(attempt);
  const core = catalog.workspace.coreFor(attempt.getSourceFile().fileName);
  if (!core?.has(span.isAsync ? target.catchingAsync : target.catching) || !fitsInClosure(catalog, attempt))
    return undefined;
  if (actionsIn(attempt).some((action) => isRewrittenInPlace(action, attempt, planned))) return undefined;

  // A function that always throws would give a Result that is never Ok, and checking that would puzzle the reader.
  const callee = ts.isCallExpression(attempt) ? calleeOf(catalog, attempt) : undefined;
  if (callee && onlyThrows(catalog, callee)) return undefined;

  const actions = actionsIn(attempt).filter((one) => !planned.givesResult(one) && mayLeaveFunction(catalog, one));
  const escaping = actions.flatMap((action) => escapes.from(action));
  // A later run over those files would return these failures, and leave nothing to catch.
  const isConvertedLater = escaping.some(({ origin }) => !choices.mayConvert(origin));
  const classes = [
    ...escaping.map(({ error }) => ownClassAt(context, error, attempt)),
    ...actions.flatMap((action) => knownAt(context, action)).map((name) => knownClassAt(context, name, attempt)),
  ];
  const narrowed = callee && asserts(callee) ? narrowingBy(catalog, attempt) : [];
  if (isConvertedLater || !narrowed || !classes.every((one) => one !== undefined)) return undefined;
  const thrown = unique(escaping.map(({ origin }) => origin));
  return { kind: "catching", ...span, classes: withoutSubclasses(classes), thrown, narrowed };
}

/**
 * Whether another rewrite inside the attempt rules out the closure. A converted call that is simply hoisted out does
 * not.
 */
function isRewrittenInPlace(action: ts.Node, attempt: ts.Expression, planned: Planned): boolean {
  if (planned.givesOption(action) && action.pos === attempt.pos) return true;
  if (!planned.givesResult(action)) return false;
  const hoistPlan = action === attempt ? undefined : planned.hoistPlanOf(action);
  return (
    !hoistPlan || hoistPlan.outer !== undefined || hoistPlan.temporaries.some(({ node }) => isWithin(node, attempt))
  );
}

function fitsInClosure(catalog: Catalog, attempt: ts.Expression): boolean {
  const needsItsFunction = (node: ts.Node): boolean =>
    isAwaiting(node) || ts.isYieldExpression(node) || isHookCall(node);
  const assignsVariable = findOwn(attempt, ts.isIdentifier).some(isWritten);
  const endsChainEarly = ts.isOptionalChain(attempt.parent) && ts.isOptionalChain(attempt);
  return (
    !hasOwn(attempt, needsItsFunction) && !assignsVariable && !endsChainEarly && !narrowedOutside(catalog, [attempt])
  );
}

/**
 * The error's class, or its nearest base that can be used here. Never a built-in such as `Error`, which would catch
 * bugs too.
 */
function ownClassAt(context: Context, error: ErrorType | undefined, place: ts.Node): CaughtClass | undefined {
  if (!error || !isOwnClass(error)) return undefined;
  return classValueAt(context, error, place) ?? ownClassAt(context, error.wider, place);
}

function withoutSubclasses(classes: readonly CaughtClass[]): CaughtClass[] {
  return classes
    .filter(({ error }, index) => classes.findIndex((other) => isSameError(error, other.error)) === index)
    .filter(({ error }) => !classes.some((other) => isSubtypeOf(error, other.error)))
    .sort((a, b) => Number(a.name > b.name) - Number(a.name < b.name));
}
