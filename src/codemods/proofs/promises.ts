import { isAwaiting, isCertainIn, runningFunction } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import { hasOwn, isConstant, isMethodCall, withParentheses } from "../../compiler/nodes.js";
import { builtInName } from "../catalog/built-ins.js";
import { partsBefore } from "./sync-regions.js";
import { ThrowProof } from "./throwing.js";

type Facts = ConstructorParameters<typeof ThrowProof>[0];

/**
 * The expression through which the promise is really consumed. It follows `.finally(…)` calls and single-use constants:
 * in `const p = load().finally(stop); await p`, it goes from `load()` to the second `p`.
 */
export function destinationOfPromise(facts: Facts, promise: ts.Expression): ts.Expression {
  const call = withParentheses(promise).parent.parent;
  const isFinally =
    isMethodCall(call, "finally") &&
    call.expression.expression === withParentheses(promise) &&
    !ts.isOptionalChain(call) &&
    builtInName(facts.catalog, call.expression) === "Promise#finally";
  const next = isFinally ? call : certainUseOf(facts, promise);
  return next ? destinationOfPromise(facts, next) : promise;
}

/**
 * If the value initialises a constant with a single use, that use, provided that nothing before it can throw, leave or
 * await. If the use could be missed, a rejection would be reported as unhandled, but an Err would be silently lost.
 */
export function certainUseOf(facts: Facts, value: ts.Expression): ts.Identifier | undefined {
  const { catalog } = facts;
  const { parent: variable } = withParentheses(value);
  if (!ts.isVariableDeclaration(variable) || !ts.isIdentifier(variable.name) || variable.type) return undefined;
  const statement = variable.parent.parent;
  const isAlone = ts.isVariableStatement(statement) && statement.declarationList.declarations.length === 1;
  if (!isAlone || !isConstant(variable) || variable.parent.flags & ts.NodeFlags.Using || !ts.isBlock(statement.parent))
    return undefined;
  const [use, other] = catalog.usesOf(variable);
  const isOnlyUse = use !== undefined && !other && runningFunction(use) === runningFunction(variable);
  if (!isOnlyUse || ts.isShorthandPropertyAssignment(use.parent)) return undefined;

  const later = statement.parent.statements.filter(({ pos }) => pos >= statement.end && pos <= use.pos);
  const user = later.at(-1);
  if (!user || !isCertainIn(user, use) || ts.isWhileStatement(user)) return undefined;
  const throwProof = new ThrowProof(facts, () => false);
  const goesOn = (node: ts.Node): boolean => {
    if (hasOwn(node, interrupts)) return false;
    if (!ts.isVariableStatement(node)) return isInert(facts, node) || throwProof.cannotThrow(node);
    return node.declarationList.declarations.every(
      ({ name, initializer }) =>
        ts.isIdentifier(name) && (!initializer || throwProof.failsOnlyByRejecting(initializer)),
    );
  };
  return [...later.slice(0, -1), ...partsBefore(user, use)].every(goesOn) ? use : undefined;
}

function interrupts(node: ts.Node): boolean {
  const isEndless = ts.isIterationStatement(node, false);
  return (
    isEndless ||
    isAwaiting(node) ||
    ts.isYieldExpression(node) ||
    ts.isReturnStatement(node) ||
    ts.isBreakOrContinueStatement(node)
  );
}

/** Whether this part of a statement is harmless: a token, a declared name or type, or the callee `Promise.all`. */
function isInert({ catalog }: Facts, node: ts.Node): boolean {
  const { parent } = node;
  if (ts.isToken(node) && !ts.isIdentifier(node)) return true;
  if (ts.isVariableDeclaration(parent)) return parent.initializer !== node;
  return ts.isPropertyAccessExpression(node) && builtInName(catalog, node) === "Promise.all";
}
