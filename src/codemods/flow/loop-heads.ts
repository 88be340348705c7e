import { commentsIn } from "../../compiler/comments.js";
import { ancestorsInFunction, declaresUsing } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import { directivesOn } from "../../compiler/lint-directives.js";
import { enclosingFunction, findAll, findOwn, hasOwn, isPropertyName, isVariable } from "../../compiler/nodes.js";
import type { Catalog } from "../catalog/catalog.js";
import { canComplete, jumpsOutOf } from "./completion.js";

export type Loop = ts.WhileStatement | ts.DoStatement | ts.ForStatement;

/** What ends a turn is written again before each `continue`, which reads badly more often than this. */
const MAX_CONTINUES = 2;

/** The loop that evaluates the node on every turn, as its condition or its update. */
export function loopHeadedBy(node: ts.Node): Loop | undefined {
  const { parent } = node;
  if (ts.isForStatement(parent)) return parent.condition === node || parent.incrementor === node ? parent : undefined;
  return (ts.isWhileStatement(parent) || ts.isDoStatement(parent)) && parent.expression === node ? parent : undefined;
}

/** Whether the head is evaluated after the body, and not before it. */
export function endsTurn(loop: Loop, head: ts.Node): boolean {
  return ts.isDoStatement(loop) || (ts.isForStatement(loop) && loop.incrementor === head);
}

export function continuesOf(loop: Loop): ts.ContinueStatement[] {
  const leaving = jumpsOutOf(loop.statement).filter(ts.isContinueStatement);
  const labels: string[] = [];
  for (let up = loop.parent; ts.isLabeledStatement(up); up = up.parent) labels.push(up.label.text);
  return leaving.filter(({ label }) => !label || labels.includes(label.text));
}

/** Whether the condition or update does the same inside the loop's body. */
export function canMoveIntoBody(catalog: Catalog, loop: Loop, head: ts.Node): boolean {
  const { statement: body } = loop;
  const isInBody = ({ pos }: ts.TextRange): boolean => pos > body.getStart() && pos < body.end;
  const hasDirective = directivesOn(loop.getSourceFile(), { pos: loop.getStart(), end: loop.end }).some(
    ({ comment }) => !isInBody(comment),
  );
  if (hasDirective || !commentsIn(loop).every(isInBody) || isShadowedIn(body, head)) return false;
  if (!endsTurn(loop, head)) return true;

  const continues = continuesOf(loop);
  // Anything else on the way out could catch a failure, take a `break`, or run code of its own afterwards.
  const leavesPlainly = (jump: ts.Node): boolean =>
    [...ancestorsInFunction(jump)].every(([up]) => up.pos <= loop.pos || ts.isBlock(up) || ts.isIfStatement(up));
  // Each `continue` gets a copy of the head, and the migration adds no cast and no `!`.
  const isAssertion = (node: ts.Node): node is ts.Node =>
    ts.isAssertionExpression(node) || ts.isNonNullExpression(node);
  if (continues.length > 0 && findAll(head, isAssertion).length > 0) return false;
  return (
    continues.length <= MAX_CONTINUES &&
    continues.every(leavesPlainly) &&
    canComplete(catalog, [body]) &&
    !hasOwn(body, declaresUsing) &&
    !capturesTurn(catalog, loop)
  );
}

function isShadowedIn(body: ts.Statement, head: ts.Node): boolean {
  const declared = findOwn(body, (one) => isVariable(one) || ts.isDeclarationStatement(one)).map((one) =>
    ts.getNameOfDeclaration(one)?.getText(),
  );
  return findAll(head, ts.isIdentifier).some((name) => !isPropertyName(name) && declared.includes(name.text));
}

/** Each turn has its own copy of a `let`, which the update leaves alone and an assignment in the body would not. */
function capturesTurn(catalog: Catalog, loop: Loop): boolean {
  const variables = ts.isForStatement(loop) && loop.initializer ? findOwn(loop.initializer, isVariable) : [];
  const ownerOf = (node: ts.Node): ts.Node | undefined =>
    ts.findAncestor(node, (up) => ts.isClassLike(up) || up === enclosingFunction(node));
  return variables.flatMap((one) => catalog.usesOf(one)).some((use) => ownerOf(use) !== ownerOf(loop));
}
