import { ts } from "./index.js";

/** Whether it is `throw error satisfies never`, or a `throw` right after `error satisfies never;`. Neither can run. */
export function endsExhaustiveCheck(node: ts.ThrowStatement): boolean {
  const isCheck = (one: ts.Node): boolean =>
    ts.isSatisfiesExpression(one) && one.type.kind === ts.SyntaxKind.NeverKeyword;
  const { parent } = node;
  const siblings = ts.isBlock(parent) || ts.isDefaultClause(parent) ? parent.statements : undefined;
  const previous = siblings?.[siblings.indexOf(node) - 1];
  return isCheck(node.expression) || (!!previous && ts.isExpressionStatement(previous) && isCheck(previous.expression));
}
