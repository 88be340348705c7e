import { firstOf, negated } from "../../collections.js";
import { classNamedBy } from "../analysis/callees.js";
import { canComplete } from "../analysis/flow.js";
import { ts } from "../compiler.js";
import type { Catalog } from "../survey/catalog.js";
import { ancestorsInFunction } from "../syntax/functions.js";
import { isBinary, isNegation, isTransparent, skipParentheses } from "../syntax/nodes.js";

/** The statements that throw the caught value again. */
export function rethrowsOf(catalog: Catalog, { variableDeclaration: variable }: ts.CatchClause): ts.ThrowStatement[] {
  const uses = variable ? catalog.usesOf(variable) : [];
  return uses.flatMap((use) => {
    let value: ts.Node = use;
    while (isTransparent(value.parent)) value = value.parent;
    return ts.isThrowStatement(value.parent) ? value.parent : [];
  });
}

/** The project's classes for which the handler does something, if it throws everything else straight on. */
export function classesFilteredBy(catalog: Catalog, handler: ts.CatchClause): ts.ClassDeclaration[] | undefined {
  const rethrows = rethrowsOf(catalog, handler);
  const classes: ts.ClassDeclaration[] = [];
  // Follows an error that is of none of those classes.
  const outcomeOf = (condition: ts.Expression): boolean | undefined => {
    const node = skipParentheses(condition);
    if (isNegation(node)) return negated(outcomeOf(node.operand));
    if (isBinary(node, ts.SyntaxKind.AmpersandAmpersandToken, ts.SyntaxKind.BarBarToken)) {
      const goesOn = isBinary(node, ts.SyntaxKind.AmpersandAmpersandToken);
      const left = outcomeOf(node.left);
      return left === goesOn ? outcomeOf(node.right) : left;
    }
    const tested = isTestOf(catalog, handler, node) ? classNamedBy(catalog, node.right) : undefined;
    if (!tested || tested.members.some(({ name }) => name && ts.isComputedPropertyName(name))) return undefined;
    classes.push(tested);
    return false;
  };
  const follow = (statement: ts.Statement | undefined): "rethrows" | "acts" | undefined => {
    if (!statement) return undefined;
    if (ts.isBlock(statement)) return firstOf(statement.statements, follow);
    if (!ts.isIfStatement(statement)) return rethrows.includes(statement as ts.ThrowStatement) ? "rethrows" : "acts";
    const outcome = outcomeOf(statement.expression);
    if (outcome === undefined) return "acts";
    return follow(outcome ? statement.thenStatement : statement.elseStatement);
  };
  return follow(handler.block) === "rethrows" && classes.length > 0 ? classes : undefined;
}

/** The classes whose instances an earlier branch of the handler has dealt with by the time it gets here. */
export function classesHandledBefore(catalog: Catalog, handler: ts.CatchClause, place: ts.Node): ts.Declaration[] {
  const ruledOut = (condition: ts.Expression, outcome: boolean): ts.Declaration[] => {
    const node = skipParentheses(condition);
    if (isNegation(node)) return ruledOut(node.operand, !outcome);
    if (isBinary(node, outcome ? ts.SyntaxKind.AmpersandAmpersandToken : ts.SyntaxKind.BarBarToken))
      return [node.left, node.right].flatMap((one) => ruledOut(one, outcome));
    return !outcome && isTestOf(catalog, handler, node) ? [...catalog.declarationsAt(node.right)] : [];
  };
  return [...ancestorsInFunction(place)].flatMap(([parent, child]) => {
    if (ts.isIfStatement(parent)) return ruledOut(parent.expression, child === parent.thenStatement);
    const earlier = ts.isBlock(parent) ? parent.statements.filter(({ end }) => end <= child.pos) : [];
    return earlier
      .filter(ts.isIfStatement)
      .flatMap((one) => (canComplete(catalog, [one.thenStatement]) ? [] : ruledOut(one.expression, false)));
  });
}

function isTestOf(
  catalog: Catalog,
  { variableDeclaration }: ts.CatchClause,
  node: ts.Node,
): node is ts.BinaryExpression {
  if (!variableDeclaration || !isBinary(node, ts.SyntaxKind.InstanceOfKeyword)) return false;
  return catalog.usesOf(variableDeclaration).includes(node.left as ts.Identifier);
}
