import { branchesOf } from "../../../compiler/functions.js";
import { ts } from "../../../compiler/index.js";
import { findOwn, hasOwn, skipTransparent } from "../../../compiler/nodes.js";
import type { Refusal } from "../../../model/reasons.js";
import type { Catalog } from "../../catalog/catalog.js";
import { isUntyped, wrapperOf } from "../../catalog/types.js";
import { rethrowsOf } from "../../flow/rethrows.js";
import type { Context, TryPlan } from "../plan.js";
import { valueOf } from "./closure-outcomes.js";

/** A `Result.try` call with more lines than this reads no better than the block that it replaces. */
const MAX_CALL_LINES = 15;

/**
 * Why a `Result.try` would be no improvement on this `try`. By default its closure may hold only one expression. This
 * is checked before the proof that the closure is safe, which is much slower.
 */
export function declineOfClosure({ catalog }: Context, one: TryPlan): Refusal | undefined {
  const { handler, guarded, outcome, after } = one;
  if (rethrowsOf(catalog, handler).some(({ expression }) => isUntyped(catalog.typeOf(expression))))
    return { reason: "rethrow" };
  // An earlier run has left this `try` as a net around a call that gives a Result.
  const givesResult = (node: ts.Node): boolean =>
    (ts.isCallExpression(node) || ts.isAwaitExpression(node)) && wrapperOf(catalog, catalog.typeOf(node)) === "Result";
  if (guarded.length === 1 && guarded.some((statement) => hasOwn(statement, givesResult))) return { reason: "net" };
  const isDropped = outcome.kind === "none" && after.length === 0 && handler.block.statements.length === 0;
  return isDropped || forwardsError(catalog, handler) || !isOneExpression(guarded) ? { reason: "boundary" } : undefined;
}

/** A `try` of one expression inside another becomes one expression too. */
function isOneExpression([only, other]: readonly ts.Statement[]): boolean {
  if (!only || other) return false;
  if (!ts.isTryStatement(only))
    return valueOf(only) !== undefined && only.getText().split("\n").length <= MAX_CALL_LINES;
  const blocks = [only.tryBlock, only.catchClause?.block];
  return !only.finallyBlock && blocks.every((block) => block && isOneExpression(block.statements));
}

/** Whether the handler passes the error to a function that it got as a parameter: `next(error)`, `reject(error)`. */
function forwardsError(catalog: Catalog, { variableDeclaration: variable, block }: ts.CatchClause): boolean {
  const isSupplied = ({ expression }: ts.CallExpression): boolean =>
    ts.isIdentifier(expression) && catalog.declarationsAt(expression).some(ts.isParameter);
  const uses = variable ? catalog.usesOf(variable) : [];
  return findOwn(block, ts.isCallExpression).some((call) => {
    const [first] = call.arguments;
    const isError = (value: ts.Expression): boolean => uses.includes(skipTransparent(value) as ts.Identifier);
    return first !== undefined && branchesOf(first).some(isError) && isSupplied(call);
  });
}
