import { ts } from "../../compiler/index.js";
import { isAssignment, isBinary, isShortCircuit, isTransparent, isWritten } from "../../compiler/nodes.js";
import type { Values } from "./values.js";

interface Facts {
  readonly values: Values;
}

/** An operand that is evaluated before the hoisted expression, with what is done to its value. */
export interface Step {
  readonly node: ts.Expression;
  readonly use: "value" | "callee" | "receiver" | "updated" | "stringified" | "spread" | "dropped";
}

export const asValue = (node: ts.Expression): Step =>
  ts.isSpreadElement(node) ? { node: node.expression, use: "spread" } : { node, use: "value" };

/** The operands of an expression that only combines them, such as `[a, b]`, `{ a }` or `a + b`. Otherwise undefined. */
export function stepsOfPure(facts: Facts, node: ts.Expression): Step[] | undefined {
  if (ts.isArrayLiteralExpression(node))
    return node.elements.filter((one) => !ts.isOmittedExpression(one)).map(asValue);
  if (ts.isObjectLiteralExpression(node)) return node.properties.flatMap(stepsOfProperty);
  if (ts.isTemplateExpression(node))
    return node.templateSpans.map(({ expression }) => ({ node: expression, use: "stringified" }));
  if (ts.isPrefixUnaryExpression(node) && !isWritten(node.operand)) {
    return [{ node: node.operand, use: node.operator === ts.SyntaxKind.ExclamationToken ? "value" : "stringified" }];
  }
  if (!ts.isBinaryExpression(node) || isAssignment(node) || isShortCircuit(node)) return undefined;
  const operands = [node.left, node.right];
  return operands.every((one) => facts.values.isScalar(one)) ? operands.map(asValue) : undefined;
}

function stepsOfProperty(property: ts.ObjectLiteralElementLike): Step[] {
  if (ts.isSpreadAssignment(property)) return [{ node: property.expression, use: "spread" }];
  if (ts.isShorthandPropertyAssignment(property)) return [asValue(property.name)];
  return [...stepsOfKey(property), ...(ts.isPropertyAssignment(property) ? [asValue(property.initializer)] : [])];
}

function stepsOfKey({ name }: ts.ObjectLiteralElementLike): Step[] {
  return name && ts.isComputedPropertyName(name) ? [{ node: name.expression, use: "stringified" }] : [];
}

/**
 * The steps that the node's parent takes before it evaluates the node: `f` and `a` for the `b` of `f(a, b)`. Undefined
 * unless the parent is known to evaluate the node exactly once.
 */
export function stepsBefore(node: ts.Node): Step[] | undefined {
  const { parent } = node;
  const earlier = <T extends ts.Node>(siblings: readonly T[]): T[] => siblings.slice(0, siblings.indexOf(node as T));
  const when = (isAlwaysFirst: boolean): Step[] | undefined => (isAlwaysFirst ? [] : undefined);

  if (ts.isCallExpression(parent) || ts.isNewExpression(parent)) {
    if (parent.expression === node) return [];
    if (ts.isOptionalChain(parent)) return undefined;
    return [{ node: parent.expression, use: "callee" }, ...earlier(parent.arguments ?? []).map(asValue)];
  }
  if (ts.isElementAccessExpression(parent)) {
    if (parent.expression === node) return [];
    return ts.isOptionalChain(parent) ? undefined : [asValue(parent.expression)];
  }
  if (ts.isBinaryExpression(parent)) return stepsBeforeOperand(parent, node);
  if (ts.isArrayLiteralExpression(parent))
    return earlier(parent.elements)
      .filter((one) => !ts.isOmittedExpression(one))
      .map(asValue);
  if (ts.isObjectLiteralExpression(parent)) return earlier(parent.properties).flatMap(stepsOfProperty);
  if (ts.isPropertyAssignment(parent)) return parent.initializer === node ? stepsOfKey(parent) : undefined;
  if (ts.isTemplateExpression(parent)) {
    if (ts.isTaggedTemplateExpression(parent.parent)) return undefined;
    return earlier(parent.templateSpans).map(({ expression }) => ({ node: expression, use: "stringified" }));
  }
  if (ts.isConditionalExpression(parent)) return when(parent.condition === node);
  if (ts.isVariableDeclaration(parent) || ts.isForStatement(parent)) return when(parent.initializer === node);
  if (ts.isVariableDeclarationList(parent)) return when(parent.declarations[0] === node);
  if (ts.isCaseClause(parent)) {
    const { clauses, parent: statement } = parent.parent;
    return clauses.find(ts.isCaseClause) === parent ? [asValue(statement.expression)] : undefined;
  }
  if (ts.isIfStatement(parent) || ts.isSwitchStatement(parent)) return [];
  if (ts.isForOfStatement(parent) || ts.isForInStatement(parent)) return when(parent.expression === node);
  return when(isTransparent(parent) || SINGLE_OPERAND.has(parent.kind));
}

const SINGLE_OPERAND = new Set([
  ts.SyntaxKind.PropertyAccessExpression,
  ts.SyntaxKind.AwaitExpression,
  ts.SyntaxKind.TypeOfExpression,
  ts.SyntaxKind.VoidExpression,
  ts.SyntaxKind.PrefixUnaryExpression,
  ts.SyntaxKind.PostfixUnaryExpression,
  ts.SyntaxKind.SpreadElement,
  ts.SyntaxKind.SpreadAssignment,
  ts.SyntaxKind.TemplateSpan,
  ts.SyntaxKind.ExpressionStatement,
  ts.SyntaxKind.VariableStatement,
  ts.SyntaxKind.ThrowStatement,
  ts.SyntaxKind.LabeledStatement,
  ts.SyntaxKind.CaseBlock,
]);

function stepsBeforeOperand(parent: ts.BinaryExpression, node: ts.Node): Step[] | undefined {
  const { left, operatorToken } = parent;
  if (isBinary(parent, ts.SyntaxKind.CommaToken)) return [{ node: left, use: "dropped" }];
  if (left === node) return ts.isArrayLiteralExpression(left) || ts.isObjectLiteralExpression(left) ? undefined : [];
  if (/^(&&|\|\||\?\?)=?$/.test(operatorToken.getText())) return undefined;
  if (!isAssignment(parent)) return [asValue(left)];
  if (!isBinary(parent, ts.SyntaxKind.EqualsToken)) return [{ node: left, use: "updated" }];
  return isTransparent(left) ? undefined : operandsOfTarget(left).map(asValue);
}

/** The `a` of `a.b`, and the `a` and `b` of `a[b]`. */
export function operandsOfTarget(target: ts.Expression): ts.Expression[] {
  if (ts.isPropertyAccessExpression(target)) return [target.expression];
  return ts.isElementAccessExpression(target) ? [target.expression, target.argumentExpression] : [];
}
