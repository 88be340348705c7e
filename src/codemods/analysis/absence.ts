import { ts } from "../compiler.js";
import type { Catalog } from "../survey/catalog.js";
import { ancestorsInFunction } from "../syntax/functions.js";
import {
  type Absent,
  absentLiteral,
  isAssignment,
  isBinary,
  isConstant,
  isNegation,
  isTransparent,
  isWritten,
  skipParentheses,
  withParentheses,
} from "../syntax/nodes.js";
import { canComplete } from "./flow.js";
import { absencesIn, isJsonParse, isUntyped } from "./types.js";

const { AmpersandAmpersandToken, BarBarToken, QuestionQuestionToken } = ts.SyntaxKind;
const MAX_ALIASES = 8;

/** The kinds of absence that the expression may give once awaited, those that its type conceals included. */
export function possibleAbsences(catalog: Catalog, expression: ts.Expression, depth = 0): Set<Absent> {
  const of = (...nodes: ts.Expression[]): Absent[] =>
    nodes.flatMap((node) => [...possibleAbsences(catalog, node, depth + 1)]);
  const node = skipParentheses(expression);
  if (isBinary(node, QuestionQuestionToken, BarBarToken)) return possibleAbsences(catalog, node.right, depth);
  if (ts.isConditionalExpression(node)) return new Set(of(node.whenTrue, node.whenFalse));
  if (isBinary(node, AmpersandAmpersandToken)) return new Set(of(node.left, node.right));
  if (ts.isAssertionExpression(node)) return new Set([...of(node.expression), ...absencesIn(catalog.typeOf(node))]);
  if (isTransparent(node) || ts.isAwaitExpression(node)) return possibleAbsences(catalog, node.expression, depth);
  if (isJsonParse(node)) return new Set(["null"]);
  if (ts.isIdentifier(node) && isGuarded(catalog, node)) return new Set();
  const type = catalog.checker(node).getAwaitedType(catalog.typeOf(node));
  if (!type || isUntyped(type)) return new Set(["null", "undefined"]);
  const found = absencesIn(type);
  if (isUncheckedIndex(catalog, node)) found.add("undefined");
  const [variable] = ts.isIdentifier(node) ? catalog.declarationsAt(node) : [];
  if (!variable || !catalog.fileOf(variable) || depth > MAX_ALIASES) return found;
  if (ts.isBindingElement(variable) && ts.isArrayBindingPattern(variable.parent) && !variable.initializer)
    found.add("undefined");
  if (!ts.isVariableDeclaration(variable)) return found;
  const assigned = isConstant(variable)
    ? []
    : catalog
        .usesOf(variable)
        .filter(isWritten)
        .flatMap(({ parent }) => (isAssignment(parent) ? parent.right : []));
  for (const source of [variable.initializer ?? [], assigned].flat()) {
    // What the source's type admits has been narrowed away, or is in the variable's type already.
    const admitted = absencesIn(catalog.typeOf(source));
    for (const kind of of(source)) if (!admitted.has(kind)) found.add(kind);
  }
  return found;
}

function isUncheckedIndex(catalog: Catalog, node: ts.Expression): boolean {
  if (ts.isPropertyAccessExpression(node)) {
    const checker = catalog.checker(node);
    return (
      !checker
        .getApparentType(checker.getNonNullableType(catalog.typeOf(node.expression)))
        .getProperty(node.name.text) && !ts.isPrivateIdentifier(node.name)
    );
  }
  return ts.isElementAccessExpression(node);
}

/** Whether a truthiness or `== null` test of the variable rules out absence where it is used. */
function isGuarded(catalog: Catalog, use: ts.Identifier): boolean {
  const [variable] = catalog.declarationsAt(use);
  if (!variable || !catalog.fileOf(variable) || (!isConstant(variable) && catalog.usesOf(variable).some(isWritten)))
    return false;
  const implies = (condition: ts.Expression, outcome: boolean): boolean => {
    const node = skipParentheses(condition);
    if (isNegation(node)) return implies(node.operand, !outcome);
    if (isBinary(node, outcome ? AmpersandAmpersandToken : BarBarToken))
      return implies(node.left, outcome) || implies(node.right, outcome);
    const isLooseTest =
      isBinary(node, outcome ? ts.SyntaxKind.ExclamationEqualsToken : ts.SyntaxKind.EqualsEqualsToken) &&
      absentLiteral(node.right);
    const subject = isLooseTest ? node.left : outcome && node;
    return subject && ts.isIdentifier(subject) && catalog.declarationsAt(subject).includes(variable);
  };
  return [...ancestorsInFunction(use)].some(([parent, child]) => {
    if (ts.isIfStatement(parent))
      return child !== parent.expression && implies(parent.expression, child === parent.thenStatement);
    if (ts.isConditionalExpression(parent))
      return child !== parent.condition && implies(parent.condition, child === parent.whenTrue);
    const earlier = ts.isBlock(parent) ? parent.statements.filter(({ end }) => end <= child.pos) : [];
    return earlier.some(
      (one) => ts.isIfStatement(one) && implies(one.expression, false) && !canComplete(catalog, [one.thenStatement]),
    );
  });
}

/** Whether only the truthiness of the expression matters. */
export function isCondition(expression: ts.Expression): boolean {
  const node = withParentheses(expression);
  const { parent } = node;
  if (ts.isIfStatement(parent) || ts.isWhileStatement(parent) || ts.isDoStatement(parent) || isNegation(parent))
    return true;
  if (ts.isForStatement(parent) || ts.isConditionalExpression(parent)) return parent.condition === node;
  return isBinary(parent, AmpersandAmpersandToken, BarBarToken) && isCondition(parent);
}

export interface AbsenceTest {
  readonly node: ts.BinaryExpression;
  /** Undefined for `== null`, which takes both. */
  readonly against: Absent | undefined;
  readonly isPresent: boolean;
}

export function absenceTestOf(expression: ts.Expression): AbsenceTest | undefined {
  const node = withParentheses(expression);
  const { parent } = node;
  if (!ts.isBinaryExpression(parent)) return undefined;
  const operator = parent.operatorToken.getText();
  const against = absentLiteral(parent.left === node ? parent.right : parent.left);
  if (!against || !/^[!=]==?$/.test(operator)) return undefined;
  return { node: parent, against: operator.length === 3 ? against : undefined, isPresent: operator.startsWith("!") };
}

/** Whether the program would do the same if this expression gave null in place of undefined, or the other way round. */
export function ignoresKindOfAbsence(catalog: Catalog, expression: ts.Expression): boolean {
  const node = withParentheses(expression);
  const { parent } = node;
  const test = absenceTestOf(node);
  if (test) return test.against === undefined;
  if (isCondition(node) || ts.isExpressionStatement(parent)) return true;
  if (isBinary(parent, QuestionQuestionToken, BarBarToken)) return parent.left === node;
  if (ts.isOptionalChain(parent))
    return parent.expression === node && "questionDotToken" in parent && parent.questionDotToken !== undefined;
  if (!ts.isVariableDeclaration(parent) || !ts.isIdentifier(parent.name) || !isConstant(parent)) return false;
  if (ts.getCombinedModifierFlags(parent) & ts.ModifierFlags.Export) return false;
  return catalog.usesOf(parent).every((use) => isGuarded(catalog, use) || ignoresKindOfAbsence(catalog, use));
}
