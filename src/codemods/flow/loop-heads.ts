import { commentsIn } from "../../compiler/comments.js";
import { ancestorsInFunction, declaresUsing } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import { directivesOn } from "../../compiler/lint-directives.js";
import { enclosingFunction, findAll, findOwn, hasOwn, isPropertyName, isVariable } from "../../compiler/nodes.js";
import type { Catalog } from "../catalog/catalog.js";
import { canComplete, jumpsOutOf } from "./completion.js";

export type Loop = ts.WhileStatement | ts.DoStatement | ts.ForStatement;

/** The update or `do…while` condition is repeated before each `continue`. More copies than this would read badly. */
const MAX_CONTINUES = 2;

/** The loop that evaluates the node on every iteration, as its condition or its update. */
export function loopHeadedBy(node: ts.Node): Loop | undefined {
  const { parent } = node;
  if (ts.isForStatement(parent)) return parent.condition === node || parent.incrementor === node ? parent : undefined;
  return (ts.isWhileStatement(parent) || ts.isDoStatement(parent)) && parent.expression === node ? parent : undefined;
}

/** Whether `head` runs after the body: it is the update of a `for`, or the condition of a `do…while`. */
export function endsTurn(loop: Loop, head: ts.Node): boolean {
  return ts.isDoStatement(loop) || (ts.isForStatement(loop) && loop.incrementor === head);
}

export function continuesOf(loop: Loop): ts.ContinueStatement[] {
  const leaving = jumpsOutOf(loop.statement).filter(ts.isContinueStatement);
  const labels: string[] = [];
  for (let up = loop.parent; ts.isLabeledStatement(up); up = up.parent) labels.push(up.label.text);
  return leaving.filter(({ label }) => !label || labels.includes(label.text));
}

/** Whether `head`, the loop's condition or update, would behave the same if it were moved into the body. */
export function canMoveIntoBody(catalog: Catalog, loop: Loop, head: ts.Node): boolean {
  const { statement: body } = loop;
  const isInBody = ({ pos }: ts.TextRange): boolean => pos > body.getStart() && pos < body.end;
  const hasDirective = directivesOn(loop.getSourceFile(), { pos: loop.getStart(), end: loop.end }).some(
    ({ comment }) => !isInBody(comment),
  );
  if (hasDirective || !commentsIn(loop).every(isInBody) || isShadowedIn(body, head)) return false;
  if (!endsTurn(loop, head)) return true;

  const continues = continuesOf(loop);
  // Only blocks and `if`s may lie between a `continue` and its loop. A `try` could catch a failure of the copied head
  // or run a `finally` after it, and a `switch` or inner loop would capture its `break`.
  const leavesPlainly = (jump: ts.Node): boolean =>
    [...ancestorsInFunction(jump)].every(([up]) => up.pos <= loop.pos || ts.isBlock(up) || ts.isIfStatement(up));
  // Each `continue` gets a copy of the head. Copying a cast or a `!` would add one, which the migration never does.
  const isAssertion = (node: ts.Node): node is ts.Node =>
    ts.isAssertionExpression(node) || ts.isNonNullExpression(node);
  if (continues.length > 0 && findAll(head, isAssertion).length > 0) return false;
  return (
    continues.length <= MAX_CONTINUES &&
    continues.every(leavesPlainly) &&
    canComplete(catalog, [body]) &&
    !hasOwn(body, declaresUsing) &&
    !capturesLoopVariable(catalog, loop)
  );
}

function isShadowedIn(body: ts.Statement, head: ts.Node): boolean {
  const declared = findOwn(body, (one) => isVariable(one) || ts.isDeclarationStatement(one)).map((one) =>
    ts.getNameOfDeclaration(one)?.getText(),
  );
  return findAll(head, ts.isIdentifier).some((name) => !isPropertyName(name) && declared.includes(name.text));
}

/**
 * Whether a closure captures the variable of a `for`. Each iteration has its own copy of it: the update changes the
 * next copy, but the same code in the body would change the captured one.
 */
function capturesLoopVariable(catalog: Catalog, loop: Loop): boolean {
  const variables = ts.isForStatement(loop) && loop.initializer ? findOwn(loop.initializer, isVariable) : [];
  const closureAround = (node: ts.Node): ts.Node | undefined =>
    ts.findAncestor(node, (up) => ts.isClassLike(up) || up === enclosingFunction(node));
  return variables.flatMap((one) => catalog.usesOf(one)).some((use) => closureAround(use) !== closureAround(loop));
}
