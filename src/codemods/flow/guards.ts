import { isCertainIn } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import {
  absentLiteral,
  isBinary,
  isNegation,
  isWithin,
  skipParentheses,
  skipTransparent,
} from "../../compiler/nodes.js";
import { builtInName } from "../catalog/built-ins.js";
import type { Catalog } from "../catalog/catalog.js";
import {
  ABSENT,
  ANYTHING,
  ARRAY,
  BIGINT,
  BOOLEAN,
  UNCHECKED,
  type Kinds,
  NULL,
  NUMBER,
  OBJECTS,
  STRING,
  UNDEFINED,
} from "../catalog/kinds.js";
import { canComplete } from "./completion.js";

const { AmpersandAmpersandToken, BarBarToken, InstanceOfKeyword } = ts.SyntaxKind;
const UNGUARDED = ANYTHING | UNCHECKED;

const BY_TYPEOF: Readonly<Record<string, Kinds>> = {
  string: STRING,
  number: NUMBER,
  boolean: BOOLEAN,
  bigint: BIGINT,
  undefined: UNDEFINED,
};

/**
 * The kinds of value that the variable can still have at this use, given the checks that always run before it. After
 * `if (!user) return`, that is all but null and undefined. The variable must never be reassigned.
 */
export function kindsPastGuards(catalog: Catalog, use: ts.Identifier, variable: ts.NamedDeclaration): Kinds {
  const uses = catalog.usesOf(variable).filter(({ end }) => end <= use.pos);
  const isVariable = (node: ts.Expression): boolean => uses.includes(skipTransparent(node) as ts.Identifier);

  const afterComparison = (
    subject: ts.Expression,
    other: ts.Expression,
    isStrict: boolean,
    isEqual: boolean,
  ): Kinds => {
    const absent = absentLiteral(other);
    let tested: Kinds | undefined;
    if (absent && isVariable(subject)) tested = isStrict ? { null: NULL, undefined: UNDEFINED }[absent] : ABSENT;
    else if (ts.isTypeOfExpression(subject) && isVariable(subject.expression) && ts.isStringLiteralLike(other))
      tested = Object.hasOwn(BY_TYPEOF, other.text) ? BY_TYPEOF[other.text] : undefined;
    if (tested === undefined) return UNGUARDED;
    return isEqual ? tested : UNGUARDED & ~tested;
  };
  const after = (condition: ts.Expression, outcome: boolean): Kinds => {
    const node = skipParentheses(condition);
    if (isNegation(node)) return after(node.operand, !outcome);
    if (isBinary(node, AmpersandAmpersandToken, BarBarToken)) {
      const [left, right] = [after(node.left, outcome), after(node.right, outcome)];
      return isBinary(node, outcome ? AmpersandAmpersandToken : BarBarToken) ? left & right : left | right;
    }
    const operator = ts.isBinaryExpression(node) ? node.operatorToken.getText() : "";
    if (ts.isBinaryExpression(node) && /^[!=]==?$/.test(operator)) {
      const [isStrict, isEqual] = [operator.length === 3, operator.startsWith("=") === outcome];
      return (
        afterComparison(node.left, node.right, isStrict, isEqual) &
        afterComparison(node.right, node.left, isStrict, isEqual)
      );
    }
    if (!outcome) return UNGUARDED;
    if (isBinary(node, InstanceOfKeyword) && isVariable(node.left)) return OBJECTS | UNCHECKED;
    if (ts.isCallExpression(node) && node.arguments.length === 1 && node.arguments.every(isVariable))
      return builtInName(catalog, node.expression) === "Array.isArray" ? ARRAY | UNCHECKED : UNGUARDED;
    return isVariable(startOfChain(node)) ? UNGUARDED & ~ABSENT : UNGUARDED;
  };
  // Once `user.name` has been evaluated without throwing, `user` is neither null nor undefined.
  const afterReads = (code: ts.Node): Kinds =>
    uses.some((one) => isWithin(one, code) && isDereferenced(one) && isCertainIn(code, one))
      ? UNGUARDED & ~ABSENT
      : UNGUARDED;
  const afterTest = (condition: ts.Expression, outcome: boolean): Kinds =>
    afterReads(condition) & after(condition, outcome);
  const afterStatement = (statement: ts.Statement): Kinds => {
    if (!uses.some((one) => isWithin(one, statement))) return UNGUARDED;
    const leaves = ts.isIfStatement(statement) && !canComplete(catalog, [statement.thenStatement]);
    return afterReads(statement) & (leaves ? after(statement.expression, false) : UNGUARDED);
  };
  const within = (parent: ts.Node, child: ts.Node): Kinds => {
    if (ts.isIfStatement(parent) && child !== parent.expression)
      return afterTest(parent.expression, child === parent.thenStatement);
    if (ts.isConditionalExpression(parent) && child !== parent.condition)
      return afterTest(parent.condition, child === parent.whenTrue);
    if (isBinary(parent, AmpersandAmpersandToken, BarBarToken) && child === parent.right)
      return afterTest(parent.left, isBinary(parent, AmpersandAmpersandToken));
    if (ts.isSwitchStatement(parent) && child === parent.caseBlock) return afterReads(parent.expression);
    const earlier = ts.isBlock(parent) || ts.isCaseOrDefaultClause(parent) ? parent.statements : [];
    return earlier.reduce((kinds, one) => (one.end <= child.pos ? kinds & afterStatement(one) : kinds), UNGUARDED);
  };

  let kinds = UNGUARDED;
  // Stop at a function declaration: it is hoisted, so it may be called before the checks above it.
  for (
    let child: ts.Node = use;
    uses.length > 0 && child.parent && !ts.isFunctionDeclaration(child);
    child = child.parent
  )
    kinds &= within(child.parent, child);
  return kinds;
}

/** The `a` of `a?.b.c`. If the whole chain is truthy, `a` is neither null nor undefined. */
function startOfChain(expression: ts.Expression): ts.Expression {
  return ts.isOptionalChain(expression) ? startOfChain(expression.expression) : expression;
}

/** Whether the use is the `a` of `a.b` or `a[b]`, which throws if `a` is null or undefined. */
function isDereferenced(use: ts.Identifier): boolean {
  const { parent } = use;
  const isAccess = ts.isPropertyAccessExpression(parent) || ts.isElementAccessExpression(parent);
  return isAccess && parent.expression === use && !parent.questionDotToken;
}
