import { hasCommentOutside } from "../../../compiler/comments.js";
import { declaresUsing, isAwaiting, runningFunction } from "../../../compiler/functions.js";
import { ts } from "../../../compiler/index.js";
import { findOwn, hasOwn, isBinary, isPrimitiveLiteral, isWithin, skipParentheses } from "../../../compiler/nodes.js";
import type { Refusal } from "../../../model/reasons.js";
import type { Catalog } from "../../catalog/catalog.js";
import { canComplete, endsItsFunction, jumpsOutOf } from "../../flow/completion.js";
import type { Failure } from "../failures.js";
import type { Context, Outcome } from "../plan.js";

/** The `value` in `return value`, `const name = value`, `name = value` or `value;`. */
export function valueOf(statement: ts.Statement | undefined): ts.Expression | undefined {
  if (statement && ts.isReturnStatement(statement)) return statement.expression;
  if (statement && ts.isVariableStatement(statement)) {
    const [only, other] = statement.declarationList.declarations;
    return other || statement.declarationList.flags & ts.NodeFlags.Using ? undefined : only?.initializer;
  }
  if (!statement || !ts.isExpressionStatement(statement)) return undefined;
  const { expression } = statement;
  return isBinary(expression, ts.SyntaxKind.EqualsToken) && ts.isIdentifier(expression.left)
    ? expression.right
    : expression;
}

/** What the guarded statements would hand to the code after them, if they can be a closure at all. */
export function outcomeOf(
  context: Context,
  node: ts.TryStatement,
  guarded: readonly ts.Statement[],
  after: readonly ts.Statement[],
  failures: readonly Failure[],
): Outcome | Refusal {
  const { catalog, effects } = context;
  // Hoisting from a conditional in the `if`'s condition splits that statement, and leaves no single value to return.
  const isSplit = failures.some(
    ({ node: failing, hoistPlan }) => hoistPlan?.outer && failing.pos >= (guarded.at(-1)?.pos ?? 0),
  );
  const test = after.length === 0 && !isSplit ? finalTestOf(context, node, guarded) : undefined;
  if (test) return test;
  const [jump] = guarded.flatMap(jumpsOutOf);
  if (jump) return { reason: "needs-flags", because: jump };
  const last = guarded.at(-1);
  const value = valueOf(last);
  const usedAfter = guarded
    .flatMap(declaredBy)
    .filter((declaration) => catalog.usesOf(declaration).some((use) => use.pos >= (last?.end ?? 0)));
  const returns = guarded.flatMap((statement) => findOwn(statement, ts.isReturnStatement));
  const [needed] = usedAfter;
  if (needed) {
    const isHandedOn =
      usedAfter.length === 1 &&
      returns.length === 0 &&
      ts.isVariableDeclaration(needed) &&
      needed.initializer === value &&
      catalog.usesOf(needed).every((use) => use.pos >= needed.end);
    return isHandedOn && value ? { kind: "declare", declaration: needed, value } : { reason: "needs-flags" };
  }
  if (!canComplete(catalog, guarded)) return after.length > 0 ? { reason: "needs-flags" } : { kind: "return" };
  if (returns.length > 0) {
    const isLast = after.length === 0 && endsItsFunction(node);
    if (!isLast) return { reason: "needs-flags", because: returns[0] };
    return { kind: returns.some(({ expression }) => expression) ? "return" : "none" };
  }
  const action = last && ts.isExpressionStatement(last) && !declaresUsing(node.tryBlock) ? last.expression : undefined;
  if (!action || !isBinary(action, ts.SyntaxKind.EqualsToken) || !isPlainTarget(catalog, action.left, node))
    return { kind: "none" };
  // Outside an async closure, the write would come a tick later. That is safe if it already follows an `await`
  // directly.
  const isDelayed =
    guarded.some((one) => hasOwn(one, isAwaiting)) && !ts.isAwaitExpression(skipParentheses(action.right));
  if (isDelayed && effects.of([action.left]).writes.size > 0) return { kind: "none" };
  return { kind: "assign", target: action.left, value: action.right };
}

/** If the block's only exit is a final `if (condition) return done`, the closure can return the condition. */
function finalTestOf(context: Context, node: ts.TryStatement, guarded: readonly ts.Statement[]): Outcome | undefined {
  const last = guarded.at(-1);
  if (!last || !ts.isIfStatement(last) || last.elseStatement || hasCommentOutside(last, last.expression))
    return undefined;
  const [exit, more] = ts.isBlock(last.thenStatement) ? last.thenStatement.statements : [last.thenStatement];
  const leaves = (one: ts.Statement): boolean => jumpsOutOf(one).length > 0 || hasOwn(one, ts.isReturnStatement);
  if (!exit || more || !isPlainExit(context, exit, node) || guarded.slice(0, -1).some(leaves)) return undefined;
  // If the handler always leaves, the code after the `try` may rely on narrowing by the condition, which a closure
  // loses.
  const handler = node.catchClause?.block.statements ?? [];
  const goesOn = canComplete(context.catalog, handler) && !(ts.isReturnStatement(exit) && endsItsFunction(node));
  return goesOn ? { kind: "test", value: last.expression, exit } : undefined;
}

/** Whether this is a `break`, a `continue`, or a `return` of something that means the same outside the block. */
function isPlainExit({ catalog, effects, loadOrder }: Context, exit: ts.Statement, node: ts.TryStatement): boolean {
  if (!ts.isReturnStatement(exit)) return ts.isBreakOrContinueStatement(exit);
  const { expression } = exit;
  if (!expression || isPrimitiveLiteral(expression)) return true;
  if (!ts.isIdentifier(expression) || !loadOrder.isInitialised(expression)) return false;
  const [variable] = catalog.declarationsAt(expression);
  const isOuter = variable !== undefined && !isWithin(variable, node);
  return isOuter && catalog.typeOf(variable) === catalog.typeOf(expression) && effects.of([exit]).reads.size === 0;
}

function declaredBy(statement: ts.Statement): ts.NamedDeclaration[] {
  if (!ts.isVariableStatement(statement)) return ts.isDeclarationStatement(statement) ? [statement] : [];
  return findOwn(statement, (one) => ts.isVariableDeclaration(one) || ts.isBindingElement(one));
}

/** Whether the target is declared outside the block, and assigning to it runs no setter. */
function isPlainTarget(catalog: Catalog, target: ts.Expression, node: ts.TryStatement): boolean {
  const declarations = catalog.declarationsAt(target);
  if (ts.isIdentifier(target)) return declarations.some((one) => catalog.fileOf(one) && !isWithin(one, node));
  const owner = runningFunction(node);
  const isField =
    ts.isPropertyAccessExpression(target) &&
    target.expression.kind === ts.SyntaxKind.ThisKeyword &&
    declarations.every(ts.isPropertyDeclaration);
  return isField && owner !== undefined && ts.isConstructorDeclaration(owner);
}
