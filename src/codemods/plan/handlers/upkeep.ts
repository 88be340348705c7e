// Finds arms that would behave correctly, but that a reviewer would reject: they lose code, or repeat too much of it.
import { afterTrailingComments, commentsIn, detachedSemicolon } from "../../../compiler/comments.js";
import { ts } from "../../../compiler/index.js";
import { directivesOn } from "../../../compiler/lint-directives.js";
import { findAll } from "../../../compiler/nodes.js";
import { groupBy } from "../../../shared/collections.js";
import type { Catalog } from "../../catalog/catalog.js";
import type { Handler } from "../../flow/handler.js";
import { allSteps, type Arms, isPartOf } from "./arms.js";
import type { HandledCall } from "./forms.js";
import { isNeededOnlyByHandlers } from "./names.js";

/** Only short arms are repeated. One statement may take several lines, as a reply with a body does. */
const MAX_REPEATED_STATEMENTS = 2;
const MAX_REPEATED_LINES = 8;
/** The last arm, which takes any error, is repeated at no more calls than this. */
const MAX_CALLS_WITH_LAST_ARM = 2;

/** Whether dropping the dead branches would lose a comment, a `throw`, a `try`, or the last use of a name. */
export function losesCode(catalog: Catalog, handler: Handler, copies: readonly Arms[]): boolean {
  const { text } = handler.body.getSourceFile();
  const isKept = (node: ts.Node): boolean => copies.some((arms) => isPartOf(arms, node));
  const holds = (arms: Arms, { pos }: ts.CommentRange): boolean =>
    allSteps(arms.steps).some((step) => {
      if (step.kind === "comment") return step.range.pos === pos;
      if (step.kind !== "code") return step.kind === "if" && isInside(pos, step.node.expression);
      // A copy of a statement leaves out a detached semicolon, and the comments around it.
      const semicolon = ts.isStatement(step.node) ? detachedSemicolon(step.node) : undefined;
      return pos > step.node.getStart() && pos < (semicolon?.pos ?? afterTrailingComments(text, step.node.end));
    });
  const mustStay = (node: ts.Node): node is ts.Node => {
    if (ts.isThrowStatement(node)) return !handler.rethrows.includes(node);
    return ts.isTryStatement(node) || (ts.isIdentifier(node) && isNeededOnlyByHandlers(catalog, handler, node));
  };
  const keptNames = new Set(
    findAll(handler.body, ts.isIdentifier)
      .filter(isKept)
      .map((name) => name.text),
  );
  const isLost = (node: ts.Node): boolean => !isKept(node) && !(ts.isIdentifier(node) && keptNames.has(node.text));
  return (
    commentsIn(handler.body).some((comment) => !copies.some((arms) => holds(arms, comment))) ||
    findAll(handler.body, (node): node is ts.Node => isLost(node) && mustStay(node)).length > 0
  );
}

function isInside(position: number, node: ts.Node): boolean {
  return position > node.getStart() && position < node.end;
}

/** The calls whose arms would repeat too much code that is also in the net, or at another call. */
export function repeatingTooMuch(
  calls: readonly HandledCall[],
  net: Arms | undefined,
  lastArm: Arms,
  isAnyLengthFine: boolean,
): HandledCall[] {
  const repeatedBy = (call: HandledCall): ts.Node[] => {
    const others = [...calls.filter((one) => one !== call).map(({ arms }) => arms), ...(net ? [net] : [])];
    return actionsOf(call).filter((node) => others.some((arms) => isPartOf(arms, node)));
  };
  const isLong = (nodes: readonly ts.Node[]): boolean =>
    nodes.length > MAX_REPEATED_STATEMENTS ||
    nodes.reduce((sum, node) => sum + node.getText().split("\n").length, 0) > MAX_REPEATED_LINES;
  const withLastArm = calls.filter((call) => repeatedBy(call).some((node) => isPartOf(lastArm, node)));
  return calls.filter((call) => {
    const repeated = repeatedBy(call);
    if (repeated.some((node) => hasEscapeHatch(call, node))) return true;
    if (isAnyLengthFine) return false;
    const isOneOfMany = withLastArm.includes(call) && withLastArm.length > MAX_CALLS_WITH_LAST_ARM;
    return isOneOfMany || [...groupBy(repeated, ({ parent }) => parent).values()].some(isLong);
  });
}

/** The simple statements of the call's arms that do something, as opposed to leaving. */
function actionsOf({ arms, handler }: HandledCall): ts.Node[] {
  const leaves = (node: ts.Node): boolean =>
    ts.isBreakOrContinueStatement(node) ||
    (ts.isReturnStatement(node) && !node.expression) ||
    handler.rethrows.includes(node as ts.ThrowStatement);
  const simple = (node: ts.Node | undefined): ts.Node[] => {
    if (node && ts.isBlock(node)) return node.statements.flatMap(simple);
    if (node && ts.isIfStatement(node)) return [node.thenStatement, node.elseStatement].flatMap(simple);
    return node && !leaves(node) ? [node] : [];
  };
  return allSteps(arms.steps).flatMap((step) => (step.kind === "code" ? simple(step.node) : []));
}

/** Whether the statement has a cast, a `!`, an `any` or a lint directive. Copying it would add one to the project. */
function hasEscapeHatch({ arms, needlessCasts }: HandledCall, statement: ts.Node): boolean {
  const isHatch = (node: ts.Node): node is ts.Node => {
    if (!ts.isAssertionExpression(node)) return ts.isNonNullExpression(node) || node.kind === ts.SyntaxKind.AnyKeyword;
    return !ts.isConstTypeReference(node.type) && !needlessCasts.includes(node);
  };
  const directives = directivesOn(statement.getSourceFile(), { pos: statement.getStart(), end: statement.end });
  const isOwnDirective = directives.some(({ comment }) => isInside(comment.pos, statement.parent));
  return isOwnDirective || findAll(statement, isHatch).some((node) => isPartOf(arms, node));
}
