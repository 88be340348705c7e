import { ancestorsInFunction } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import { isBinary, isMethodCall, isNegation, skipParentheses, skipTransparent } from "../../compiler/nodes.js";
import type { Catalog } from "../catalog/catalog.js";
import { canComplete } from "./completion.js";
import { handlerOf } from "./handler.js";

/** The statements that throw the caught value again. */
export function rethrowsOf(catalog: Catalog, handler: ts.CatchClause): readonly ts.ThrowStatement[] {
  return handlerOf(catalog, handler).rethrows;
}

/** Whether the node throws the value that a `catch` clause, or the callback of a `.catch`, was given. */
export function isRethrow(catalog: Catalog, node: ts.Node): boolean {
  const thrown = ts.isThrowStatement(node) ? skipTransparent(node.expression) : undefined;
  const scope = thrown && ts.isIdentifier(thrown) ? catalog.declarationsAt(thrown)[0]?.parent : undefined;
  return (
    scope !== undefined &&
    (ts.isCatchClause(scope) || (ts.isArrowFunction(scope) && isMethodCall(scope.parent, "catch")))
  );
}

/** The classes that the caught value cannot be an instance of at `place`, because of earlier `instanceof` tests. */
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
