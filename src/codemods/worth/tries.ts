import { isUntyped } from "../analysis/types.js";
import { ts } from "../compiler.js";
import { keepsExactError } from "../plan/errors.js";
import { rethrowsOf } from "../plan/handlers.js";
import type { Context, Plan, TryPlan } from "../plan/plan.js";
import { valueOf } from "../plan/try-outcomes.js";
import type { Refusal } from "../reasons.js";
import type { Catalog } from "../survey/catalog.js";
import { branchesOf } from "../syntax/functions.js";
import { findOwn, skipParentheses, skipTransparent } from "../syntax/nodes.js";

/** A closure longer than this is the old block under a longer name. */
const MAX_BLOCK_LINES = 8;
/** One call may run on for longer, since its arguments read the same inside a closure. */
const MAX_CALL_LINES = 15;
/** What lifting a call adds at most: a declaration, and a guard with braces. */
const LINES_OF_A_LIFT = 3;

/** Why the `try` says as much as what it would become. */
export function tryDecline(context: Context, plan: Plan, one: TryPlan): Refusal | undefined {
  const { catalog } = context;
  const [rethrow] = rethrowsOf(catalog, one.handler).filter(({ expression }) => isUntyped(catalog.typeOf(expression)));
  if (rethrow && !keepsExactError(context, one)) return { reason: "rethrow" };
  if (one.direct) return undefined;
  const isDropped = one.outcome.kind === "none" && one.after.length === 0 && one.handler.block.statements.length === 0;
  const isBoundary = isDropped || forwardsError(catalog, one.handler) || isLong(plan, one) || endsInThrow(plan, one);
  return isBoundary ? { reason: "boundary" } : undefined;
}

/** A block of several statements whose Result would be made only to be thrown. */
function endsInThrow({ sites }: Plan, { guarded, handler }: TryPlan): boolean {
  const last = handler.block.statements.at(-1);
  return guarded.length > 1 && last !== undefined && ts.isThrowStatement(last) && sites.get(last) !== undefined;
}

/** `next(error)`, `reject(error)`: whatever went wrong goes to a function that someone else supplied. */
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

function isLong({ failures }: Plan, { node, guarded }: TryPlan): boolean {
  const [first, second] = guarded;
  const text = node.getSourceFile().text.slice(node.tryBlock.getStart() + 1, guarded.at(-1)?.end);
  const lines = text.trim().split("\n").length;
  const last = valueOf(guarded.at(-1));
  const isPassedOn = (value: ts.Node): boolean => last !== undefined && skipParentheses(last) === value;
  const inside = failures.filter(({ target }) => target === node);
  const lifts = inside.filter((one) => one.lift && !isPassedOn(one.node)).length;
  if (!second && valueOf(first) && lifts === 0) return lines > MAX_CALL_LINES;
  return lines + lifts * LINES_OF_A_LIFT + Math.min(inside.length, 1) > MAX_BLOCK_LINES;
}
