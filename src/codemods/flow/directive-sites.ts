import { endsLine } from "../../compiler/comments.js";
import { isReturned } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import { type Hint, hintsAt, hintsOf, hintsOn } from "../../compiler/lint-directives.js";
import { findOwn, isBinary, isFunctionNode } from "../../compiler/nodes.js";
import { homeOf, subjectsOf } from "./directive-subjects.js";

/** Rules about what a conversion takes away, whose hints would be left over and reported as unused. */
const ABOUT_THROWS = /throw/i;
const ABOUT_RETURNS = /^(no-null|consistent-return|no-useless-undefined|no-undefined|noUselessUndefined)$/;

/** Whether converting this `throw`, `try` or function would part a hint from the code that it was written for. */
export function strandsHint(node: ts.Node): boolean {
  if (hintsOf(node.getSourceFile()).length === 0) return false;
  if (ts.isThrowStatement(node)) return namesRule(node, ABOUT_THROWS);
  if (ts.isTryStatement(node)) return hintsInside(node).some((hint) => !survivesTry(hint, node));
  if (!isFunctionNode(node)) return false;
  return [node, ...findOwn(node.body, ts.isReturnStatement)].some((one) => namesRule(one, ABOUT_RETURNS));
}

export function namesRule(node: ts.Node, pattern: RegExp): boolean {
  return hintsAt(node).some(({ rules }) => rules.some((rule) => pattern.test(rule)));
}

/** The statement that a lift splits, or the body of an arrow function. */
export function splitBy(anchor: ts.Node): ts.Node {
  return ts.isReturnStatement(anchor.parent) ? anchor.parent : anchor;
}

/** The hints that have to be looked after when `pieces` move in front of `whole`. */
export function hintsOnSplit(whole: ts.Node, pieces: readonly ts.Node[]): Hint[] {
  const hints = [...hintsAt(whole), ...pieces.flatMap((piece) => hintsOn(whole.getSourceFile(), spanOf(piece)))];
  return [...new Set(hints)].filter((hint) => !surrounds(hint, whole));
}

/** Whether each hint can stay on its code when `pieces` move in front of the anchor. */
export function hintsAllowLift(anchor: ts.Node, pieces: readonly ts.Node[]): boolean {
  const source = anchor.getSourceFile();
  if (hintsOf(source).length === 0) return true;
  const whole = splitBy(anchor);
  const isUnfolded = !ts.isStatement(anchor) && !isReturned(anchor as ts.Expression);
  const hasInnerRange = hintsOn(source, { pos: whole.getStart(), end: Math.max(...pieces.map(({ end }) => end)) }).some(
    ({ form }) => form === "range",
  );
  return (
    !hasInnerRange &&
    hintsOnSplit(whole, pieces).every(
      (hint) => isAboutHead(hint, whole, pieces) || (!isUnfolded && hasSeat(hint, whole, pieces)),
    )
  );
}

function hasSeat(hint: Hint, whole: ts.Node, pieces: readonly ts.Node[]): boolean {
  const { text } = whole.getSourceFile();
  const { comment, covers, form } = hint;
  const home = homeOf(hint, [whole, ...pieces]);
  const countsLines = form === "next-line" && text.slice(covers.pos, covers.end).trimEnd().includes("\n");
  if (countsLines) return home === whole && covers.pos >= whole.getStart() && pieces.every(isOneLine);
  if (form !== "same-line" || !home || holds(home, comment)) return home !== undefined;
  // It goes to the end of its home, where no other code may follow.
  return endsLine(text, comment.end) && (!ts.isStatement(whole) || home !== whole || comment.pos - whole.end <= 2);
}

/** Whether the hint is about what comes before on the same line, and so stays right where it is. */
function isAboutHead(hint: Hint, whole: ts.Node, pieces: readonly ts.Node[]): boolean {
  const start = (ts.isBlock(whole.parent) ? whole.parent : whole).getStart();
  return hint.form === "next-line" && subjectsOf(hint, [whole, ...pieces]).every((one) => one.getStart() < start);
}

function hintsInside(node: ts.TryStatement): Hint[] {
  const end = (node.catchClause ?? node).end;
  return hintsOn(node.getSourceFile(), { pos: node.getStart(), end }).filter((hint) => !surrounds(hint, node));
}

/** The lines of a `try` itself go, and its last assignment or `return` is split. The rest moves as it is. */
function survivesTry(hint: Hint, node: ts.TryStatement): boolean {
  const { tryBlock, catchClause: handler } = node;
  const { comment, covers, form } = hint;
  if (!handler) return true;
  if (form === "range") {
    const home = [handler.block, ...tryBlock.statements].find((part) => holds(part, comment));
    const ends = home ? hintsOn(node.getSourceFile(), spanOf(home)).filter((one) => one.form === "range") : [hint];
    return ends.length % 2 === 0;
  }
  const isInside = (block: ts.Block): boolean => holds(block, comment) && holds(block, covers);
  if (isInside(handler.block)) return true;
  if (!isInside(tryBlock)) return isAboutBinding(hint, handler);
  return tryBlock.statements.every((statement) => {
    const value = handedOnBy(statement);
    const isCovered = covers.pos < statement.end && covers.end > statement.getStart();
    return !value || !isCovered || homeOf(hint, [statement, value]) === value;
  });
}

/** `catch (error: any)` becomes a declaration, above which a hint about that `any` can go. */
function isAboutBinding(hint: Hint, { variableDeclaration: variable, parent }: ts.CatchClause): boolean {
  const isBefore = hint.form === "next-line" && hint.comment.pos >= (parent.tryBlock.statements.at(-1)?.end ?? 0);
  return isBefore && variable?.type?.kind === ts.SyntaxKind.AnyKeyword && homeOf(hint, [variable.type]) !== undefined;
}

function handedOnBy(statement: ts.Statement): ts.Expression | undefined {
  if (ts.isReturnStatement(statement)) return statement.expression;
  if (ts.isVariableStatement(statement)) return statement.declarationList.declarations[0]?.initializer;
  return ts.isExpressionStatement(statement) && isBinary(statement.expression, ts.SyntaxKind.EqualsToken)
    ? statement.expression.right
    : undefined;
}

/** Whether the hint is on a larger node, which holds whatever this one becomes. */
function surrounds({ form, covers }: Hint, node: ts.Node): boolean {
  return form === "node" && covers.pos < node.getStart() && covers.end >= node.end;
}

export function holds(node: ts.Node, { pos, end }: ts.TextRange): boolean {
  return pos > node.getStart() && end < node.end;
}

function spanOf(node: ts.Node): ts.TextRange {
  return { pos: node.getStart(), end: node.end };
}

function isOneLine(node: ts.Node): boolean {
  return !node.getText().includes("\n");
}
