import { reachable } from "../collections.js";
import { ts } from "../compiler.js";
import type { Catalog } from "../survey/catalog.js";
import type { Families } from "../survey/families.js";
import {
  ancestorsInFunction,
  holderOf,
  isAwaiting,
  isReturned,
  runningFunction,
  signatureOf,
  wholeConditional,
} from "../syntax/functions.js";
import {
  callOf,
  findOwn,
  type FunctionNode,
  hasOwn,
  isAsync,
  isMethodCall,
  isShortCircuit,
  isWithin,
  type MethodCall,
  skipParentheses,
  withParentheses,
} from "../syntax/nodes.js";
import type { Quiet } from "./quiet.js";

const EAGER_METHODS = ["map", "forEach", "flatMap", "filter", "reduce", "from", "some", "every"];

interface Facts {
  readonly catalog: Catalog;
  readonly families: Families;
  readonly quiet: Quiet;
}

/**
 * An async function runs up to its first `await` before its caller goes on, and `await Result.tryAsync` always waits.
 * Tells whether code that ran in that first stretch would move out of it, for a caller that would notice.
 */
export function changesTiming({ catalog, families, quiet }: Facts, node: ts.TryStatement): boolean {
  const owner = runningFunction(node);
  if (!owner || followsAnAwait(node)) return false;
  const { statements } = node.tryBlock;
  const index = statements.findIndex((statement) => hasOwn(statement, isAwaiting));
  const first = statements[index] && certainAwaitIn(statements[index]);
  const before = statements.slice(0, index);
  const maySkipAwait = !first || before.some((statement) => hasOwn(statement, ts.isReturnStatement));
  const mayFailEarly = (): boolean =>
    !before.every((one) => quiet.isQuiet(one)) || !first || mayThrowAtOnce(catalog, first.expression);
  return (maySkipAwait || (actsAtOnce(node) && mayFailEarly())) && isStartedWithoutWaiting(catalog, families, owner);
}

/** An `await` that the statement reaches unless it throws. */
function certainAwaitIn(statement: ts.Statement): ts.AwaitExpression | undefined {
  const isConditional = (parent: ts.Node, child: ts.Node): boolean => {
    if (isShortCircuit(parent)) return parent.right === child;
    if (ts.isConditionalExpression(parent)) return parent.condition !== child;
    return ts.isStatement(child) || (ts.isOptionalChain(parent) && parent.expression !== child);
  };
  return findOwn(statement, ts.isAwaitExpression)
    .filter(({ expression }) => !isAttempt(expression))
    .sort((a, b) => a.end - b.end || b.pos - a.pos)
    .find(
      (one) =>
        ![...ancestorsInFunction(one)].some(
          ([parent, child]) => child !== statement && isWithin(parent, statement) && isConditional(parent, child),
        ),
    );
}

/** What an earlier run made of a `try`. Judging it as that `try` keeps a second run from seeing less than the first. */
function isAttempt(node: ts.Node): node is MethodCall {
  return isMethodCall(node, "try", "tryAsync");
}

function followsAnAwait(node: ts.Node): boolean {
  return [...ancestorsInFunction(node)].some(([parent, child]) => {
    if (ts.isForOfStatement(parent) && parent.awaitModifier && parent.statement === child) return true;
    return ts.isBlock(parent) && parent.statements.some((one) => one.end <= child.pos && certainAwaitIn(one));
  });
}

/** Functions that are `async`, or that a library or an interface declares, fail by rejecting. */
function mayThrowAtOnce(catalog: Catalog, awaited: ts.Expression): boolean {
  const call = skipParentheses(awaited);
  if (!ts.isCallExpression(call)) return hasOwn(call, ts.isCallExpression);
  if (call.arguments.some((one) => hasOwn(one, ts.isCallExpression))) return true;
  return catalog.declarationsAt(call.expression).some((declaration) => {
    const signature = signatureOf(declaration);
    return catalog.fileOf(declaration) && !ts.isTypeElement(declaration) && !(signature && isAsync(signature));
  });
}

function actsAtOnce({ catchClause, finallyBlock }: ts.TryStatement): boolean {
  const [first] = catchClause?.block.statements ?? [];
  if (!first) return true;

  const leaves = ts.isThrowStatement(first) || ts.isReturnStatement(first);
  const isCovered =
    finallyBlock !== undefined ||
    [...ancestorsInFunction(first.parent.parent.parent)].some(([up]) => ts.isTryStatement(up));
  return !leaves || isCovered || hasOwn(first, ts.isCallExpression);
}

/** Goes by the evidence: a call, here or further up, whose promise is not awaited on the spot. */
function isStartedWithoutWaiting(catalog: Catalog, families: Families, start: FunctionNode): boolean {
  let isSeen = false;
  reachable([start], (node) => {
    const value = withParentheses(node as ts.Node as ts.Expression);
    if (!holderOf(node) && isMethodCall(value.parent, ...EAGER_METHODS)) isSeen = true;
    const calls = isSeen
      ? []
      : holderOf(node)
        ? families.of(node).calls
        : [callOf(value) ?? (isAttempt(value.parent) ? value.parent : [])].flat();
    return calls.flatMap((call) => {
      const caller = runningFunction(call);
      if (catalog.fileOf(call)?.isTest) return [];
      let promise: ts.Expression = call;
      while (
        isMethodCall(promise.parent.parent, "then", "catch", "finally") &&
        promise.parent.parent.expression === promise.parent
      )
        promise = promise.parent.parent;
      const { parent } = withParentheses(promise);
      const isLastOfModule = ts.isSourceFile(parent.parent) && parent.parent.statements.at(-1) === parent;
      if (!ts.isAwaitExpression(parent) && !isReturned(wholeConditional(promise)) && !isLastOfModule) isSeen = true;
      return caller && !followsAnAwait(call) ? caller : [];
    });
  });
  return isSeen;
}
