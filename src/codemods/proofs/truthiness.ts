import { ancestorsInFunction, returnedExpressions } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import {
  absentLiteral,
  isBinary,
  isConstant,
  isHoistedVariable,
  isNegation,
  isWritten,
  skipParentheses,
} from "../../compiler/nodes.js";
import type { Catalog } from "../catalog/catalog.js";
import { ABSENT, ARRAY, isOnly, OBJECT } from "../catalog/kinds.js";
import { mayBeAwaitable } from "../catalog/types.js";
import { canComplete } from "../flow/completion.js";
import type { CallGraph } from "./call-graph.js";
import type { Values } from "./values.js";

const { AmpersandAmpersandToken, BarBarToken, QuestionQuestionToken } = ts.SyntaxKind;
/** How many calls and constants are followed. This also ends the search in recursive functions. */
const MAX_DEPTH = 6;

interface Facts {
  readonly catalog: Catalog;
  readonly calls: CallGraph;
  readonly values: Values;
}

/** Whether the code shows that the expression, once awaited, is never `""`, `0`, `NaN` or `false`. */
export function isTruthyOrAbsent(facts: Facts, expression: ts.Expression, depth = 0): boolean {
  const { catalog, calls, values } = facts;
  const node = skipParentheses(expression);
  const holds = (inner: ts.Expression): boolean => isTruthyOrAbsent(facts, inner, depth);
  const holdsElsewhere = (other: ts.Expression): boolean =>
    depth < MAX_DEPTH && isTruthyOrAbsent(facts, other, depth + 1);
  if (absentLiteral(node)) return true;
  if (ts.isStringLiteralLike(node)) return node.text !== "";
  if (ts.isNumericLiteral(node)) return Number(node.text) !== 0;
  if (ts.isTemplateExpression(node))
    return node.head.text !== "" || node.templateSpans.some(({ literal }) => literal.text !== "");
  if (ts.isConditionalExpression(node)) return holds(node.whenTrue) && holds(node.whenFalse);
  if (isBinary(node, QuestionQuestionToken)) return holds(node.left) && holds(node.right);
  if (isBinary(node, BarBarToken)) return isSettled(catalog, node.left) && holds(node.right);
  if (ts.isAwaitExpression(node)) return holds(node.expression);
  if (isOnly(values.settledKindsOf(node), OBJECT | ARRAY | ABSENT)) return true;
  if (ts.isCallExpression(node))
    return calls.bodiesOf(node)?.flatMap(returnedExpressions).every(holdsElsewhere) ?? false;
  if (!ts.isIdentifier(node)) return false;

  const [variable] = catalog.declarationsAt(node);
  if (variable?.getSourceFile() !== node.getSourceFile()) return false;
  const initializer = ts.isVariableDeclaration(variable) && isConstant(variable) ? variable.initializer : undefined;
  if (initializer && holdsElsewhere(initializer)) return true;
  return isSettled(catalog, node) && isTestedTruthy(catalog, node, variable);
}

/** Whether the value is not a promise. Testing a promise for truthiness says nothing of what it resolves to. */
function isSettled(catalog: Catalog, value: ts.Expression): boolean {
  return !mayBeAwaitable(catalog, value);
}

/** Whether the use lies behind `if (name)`, `name ? … :` or `if (!name) return`, and the variable never changes. */
function isTestedTruthy(catalog: Catalog, use: ts.Identifier, variable: ts.NamedDeclaration): boolean {
  const uses = catalog.usesOf(variable);
  if (isHoistedVariable(variable) || uses.some(isWritten)) return false;
  const shows = (condition: ts.Expression, outcome: boolean): boolean => {
    const node = skipParentheses(condition);
    if (isNegation(node)) return shows(node.operand, !outcome);
    if (isBinary(node, outcome ? AmpersandAmpersandToken : BarBarToken))
      return shows(node.left, outcome) || shows(node.right, outcome);
    return outcome && uses.includes(node as ts.Identifier);
  };
  const leavesUnlessTruthy = (statement: ts.Statement): boolean =>
    ts.isIfStatement(statement) &&
    shows(statement.expression, false) &&
    !canComplete(catalog, [statement.thenStatement]);
  return [...ancestorsInFunction(use)].some(([parent, child]) => {
    if (ts.isIfStatement(parent) && child !== parent.expression)
      return shows(parent.expression, child === parent.thenStatement);
    if (ts.isConditionalExpression(parent) && child !== parent.condition)
      return shows(parent.condition, child === parent.whenTrue);
    return ts.isBlock(parent) && parent.statements.some((one) => one.end <= child.pos && leavesUnlessTruthy(one));
  });
}
