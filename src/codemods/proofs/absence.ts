import { ts } from "../../compiler/index.js";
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
} from "../../compiler/nodes.js";
import type { Catalog } from "../catalog/catalog.js";
import { absencesIn, isJsonParse, isUntyped } from "../catalog/types.js";
import type { Values } from "./values.js";

const { AmpersandAmpersandToken, BarBarToken, QuestionQuestionToken } = ts.SyntaxKind;
const MAX_ALIASES = 8;

interface Facts {
  readonly catalog: Catalog;
  readonly values: Values;
}

/**
 * Which of null and undefined the expression is likely to give once awaited, counting those that an index or `any` can
 * hide. Use it only to tell the two apart: an empty set does not prove that there is a value.
 */
export function possibleAbsences(facts: Facts, expression: ts.Expression, depth = 0): Set<Absent> {
  const { catalog, values } = facts;
  if (values.isPresent(expression)) return new Set();
  const of = (...nodes: ts.Expression[]): Absent[] =>
    nodes.flatMap((node) => [...possibleAbsences(facts, node, depth + 1)]);
  const node = skipParentheses(expression);
  if (isBinary(node, QuestionQuestionToken, BarBarToken)) return possibleAbsences(facts, node.right, depth);
  if (ts.isConditionalExpression(node)) return new Set(of(node.whenTrue, node.whenFalse));
  if (isBinary(node, AmpersandAmpersandToken)) return new Set(of(node.left, node.right));
  if (ts.isAssertionExpression(node)) return new Set([...of(node.expression), ...absencesIn(catalog.typeOf(node))]);
  if (isTransparent(node) || ts.isAwaitExpression(node)) return possibleAbsences(facts, node.expression, depth);
  if (isJsonParse(node)) return new Set(["null"]);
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
    // Add only what the source's type hides. What that type shows is either in the variable's type too, or was narrowed
    // away.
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
  /** The value compared with. Undefined for `== null`, which matches both. */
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
export function ignoresKindOfAbsence(facts: Facts, expression: ts.Expression): boolean {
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
  return facts.catalog.usesOf(parent).every((use) => facts.values.isPresent(use) || ignoresKindOfAbsence(facts, use));
}
