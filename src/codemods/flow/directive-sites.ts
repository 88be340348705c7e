import { endsLine } from "../../compiler/comments.js";
import { isReturned } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import { type LintDirective, directivesAt, directivesOf, directivesOn } from "../../compiler/lint-directives.js";
import { findOwn, isBinary, isFunctionNode } from "../../compiler/nodes.js";
import { homeOf, subjectsOf } from "./directive-subjects.js";

/** Lint rules about code that a conversion removes. A directive that disables one would then be reported as unused. */
const ABOUT_THROWS = /throw/i;
const ABOUT_RETURNS = /^(no-null|consistent-return|no-useless-undefined|no-undefined|noUselessUndefined)$/;

/**
 * Whether converting this `throw`, `try` or function would separate a lint directive from the code that it applies to.
 */
export function strandsDirective(node: ts.Node): boolean {
  if (directivesOf(node.getSourceFile()).length === 0) return false;
  if (ts.isThrowStatement(node)) return namesRule(node, ABOUT_THROWS);
  if (ts.isTryStatement(node)) return directivesInside(node).some((directive) => !survivesTry(directive, node));
  if (!isFunctionNode(node)) return false;
  return [node, ...findOwn(node.body, ts.isReturnStatement)].some((one) => namesRule(one, ABOUT_RETURNS));
}

export function namesRule(node: ts.Node, pattern: RegExp): boolean {
  return directivesAt(node).some(({ rules }) => rules.some((rule) => pattern.test(rule)));
}

/** The node that a hoist at this anchor splits up: a statement, or the expression body of an arrow function. */
export function splitBy(anchor: ts.Node): ts.Node {
  return ts.isReturnStatement(anchor.parent) ? anchor.parent : anchor;
}

/** The lint directives that are affected when `pieces` of the statement `whole` are hoisted in front of it. */
export function directivesOnSplit(whole: ts.Node, pieces: readonly ts.Node[]): LintDirective[] {
  const directives = [
    ...directivesAt(whole),
    ...pieces.flatMap((piece) => directivesOn(whole.getSourceFile(), spanOf(piece))),
  ];
  return [...new Set(directives)].filter((directive) => !surrounds(directive, whole));
}

/** Whether every lint directive can stay with its code when `pieces` are hoisted in front of the anchor. */
export function directivesAllowHoist(anchor: ts.Node, pieces: readonly ts.Node[]): boolean {
  const source = anchor.getSourceFile();
  if (directivesOf(source).length === 0) return true;
  const whole = splitBy(anchor);
  const isUnfolded = !ts.isStatement(anchor) && !isReturned(anchor as ts.Expression);
  const hasInnerRange = directivesOn(source, {
    pos: whole.getStart(),
    end: Math.max(...pieces.map(({ end }) => end)),
  }).some(({ form }) => form === "range");
  return (
    !hasInnerRange &&
    directivesOnSplit(whole, pieces).every(
      (directive) => isAboutHead(directive, whole, pieces) || (!isUnfolded && hasPlace(directive, whole, pieces)),
    )
  );
}

function hasPlace(directive: LintDirective, whole: ts.Node, pieces: readonly ts.Node[]): boolean {
  const { text } = whole.getSourceFile();
  const { comment, covers, form } = directive;
  const home = homeOf(directive, [whole, ...pieces]);
  const countsLines = form === "next-line" && text.slice(covers.pos, covers.end).trimEnd().includes("\n");
  if (countsLines) return home === whole && covers.pos >= whole.getStart() && pieces.every(isOneLine);
  if (form !== "same-line" || !home || holds(home, comment)) return home !== undefined;
  // The comment will move to the end of `home`, so no other code may follow it on its line.
  return endsLine(text, comment.end) && (!ts.isStatement(whole) || home !== whole || comment.pos - whole.end <= 2);
}

/**
 * Whether the directive is only about code earlier on the same line, such as the `if (…)` in `if (…) return f();`. It
 * can then stay where it is.
 */
function isAboutHead(directive: LintDirective, whole: ts.Node, pieces: readonly ts.Node[]): boolean {
  const start = (ts.isBlock(whole.parent) ? whole.parent : whole).getStart();
  return (
    directive.form === "next-line" && subjectsOf(directive, [whole, ...pieces]).every((one) => one.getStart() < start)
  );
}

function directivesInside(node: ts.TryStatement): LintDirective[] {
  const end = (node.catchClause ?? node).end;
  return directivesOn(node.getSourceFile(), { pos: node.getStart(), end }).filter(
    (directive) => !surrounds(directive, node),
  );
}

/**
 * Whether the directive stays with its code when the `try` is converted. The `try {` and `} catch {` lines are removed,
 * and a value that is assigned or returned may be split from its statement. Everything else moves unchanged.
 */
function survivesTry(directive: LintDirective, node: ts.TryStatement): boolean {
  const { tryBlock, catchClause: handler } = node;
  const { comment, covers, form } = directive;
  if (!handler) return true;
  if (form === "range") {
    const home = [handler.block, ...tryBlock.statements].find((part) => holds(part, comment));
    const ends = home
      ? directivesOn(node.getSourceFile(), spanOf(home)).filter((one) => one.form === "range")
      : [directive];
    return ends.length % 2 === 0;
  }
  const isInside = (block: ts.Block): boolean => holds(block, comment) && holds(block, covers);
  if (isInside(handler.block)) return true;
  if (!isInside(tryBlock)) return isAboutBinding(directive, handler);
  return tryBlock.statements.every((statement) => {
    const value = handedOnBy(statement);
    const isCovered = covers.pos < statement.end && covers.end > statement.getStart();
    return !value || !isCovered || homeOf(directive, [statement, value]) === value;
  });
}

/**
 * Whether the directive is about the `any` in `catch (error: any)`. It can move to the declaration that replaces that.
 */
function isAboutBinding(directive: LintDirective, { variableDeclaration: variable, parent }: ts.CatchClause): boolean {
  const isBefore =
    directive.form === "next-line" && directive.comment.pos >= (parent.tryBlock.statements.at(-1)?.end ?? 0);
  return (
    isBefore && variable?.type?.kind === ts.SyntaxKind.AnyKeyword && homeOf(directive, [variable.type]) !== undefined
  );
}

function handedOnBy(statement: ts.Statement): ts.Expression | undefined {
  if (ts.isReturnStatement(statement)) return statement.expression;
  if (ts.isVariableStatement(statement)) return statement.declarationList.declarations[0]?.initializer;
  return ts.isExpressionStatement(statement) && isBinary(statement.expression, ts.SyntaxKind.EqualsToken)
    ? statement.expression.right
    : undefined;
}

/** Whether the directive applies to a larger node around this one, and so also to whatever this one becomes. */
function surrounds({ form, covers }: LintDirective, node: ts.Node): boolean {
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
