import { commentsIn, hasCommentOutside } from "../../compiler/comments.js";
import { isReturned, wholeTernary } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import {
  dottedName,
  findAll,
  isBinary,
  isPropertyName,
  isShortCircuit,
  isWithin,
  skipParentheses,
  withParentheses,
} from "../../compiler/nodes.js";
import type { Catalog } from "../catalog/catalog.js";
import { BOOLEAN } from "../catalog/kinds.js";
import { absencesIn, isUntyped } from "../catalog/types.js";
import { canComplete } from "../flow/completion.js";
import { printType } from "../flow/printing.js";
import { isCondition } from "./absence.js";
import type { Facts } from "./temporaries.js";

const { AmpersandAmpersandToken, BarBarToken, CommaToken } = ts.SyntaxKind;

export type Link = ts.OptionalChain & { readonly questionDotToken: ts.QuestionDotToken };

/** An expression that evaluates one of its parts only conditionally, and that can be rewritten as an `if`. */
export type Conditional =
  | { readonly kind: "choice"; readonly node: ts.ConditionalExpression }
  /** `&&`, `||` and `??` are short circuits. `&&=`, `||=` and `??=` are assignments. */
  | { readonly kind: "shortCircuit" | "assignment"; readonly node: ts.BinaryExpression }
  /** A whole optional chain. `link` is the part with its last `?.`. */
  | { readonly kind: "chain"; readonly node: ts.Expression; readonly link: Link }
  /** A `case` label that is evaluated only if none of those before it matched. */
  | {
      readonly kind: "label";
      readonly node: ts.Expression;
      readonly subject: ts.Expression;
      readonly earlier: readonly ts.Expression[];
    };

/**
 * The conditional that directly decides whether the node is evaluated. The node is a branch of `?:`, the right operand
 * of a short circuit, a `case` label after the first, or an argument or index after a `?.`.
 */
export function conditionalAround(node: ts.Node): Conditional | undefined {
  const { parent } = node;
  if (ts.isConditionalExpression(parent))
    return parent.condition === node ? undefined : { kind: "choice", node: parent };
  if (ts.isBinaryExpression(parent)) {
    if (parent.right !== node || !/^(&&|\|\||\?\?)/.test(parent.operatorToken.getText())) return undefined;
    return { kind: isShortCircuit(parent) ? "shortCircuit" : "assignment", node: parent };
  }
  if (ts.isCaseClause(parent) && parent.expression === node) {
    const earlier = parent.parent.clauses
      .filter(ts.isCaseClause)
      .flatMap((one) => (one.pos < parent.pos ? one.expression : []));
    const subject = parent.parent.parent.expression;
    return earlier.length > 0
      ? { kind: "label", node: skipParentheses(parent.expression), subject, earlier }
      : undefined;
  }
  if (!ts.isOptionalChain(parent) || parent.expression === node) return undefined;
  const link = [parent, parent.expression].find(isLink);
  let whole: ts.Expression = parent;
  while (ts.isOptionalChain(whole.parent) && whole.parent.expression === whole) {
    whole = whole.parent;
    if (isLink(whole)) return undefined;
  }
  return link && { kind: "chain", node: whole, link };
}

function isLink(node: ts.Node): node is Link {
  return ts.isOptionalChain(node) && !ts.isNonNullExpression(node) && node.questionDotToken !== undefined;
}

/** Whether nothing uses the expression's value. */
export function isDropped(expression: ts.Expression): boolean {
  const node = withParentheses(expression);
  const { parent } = node;
  if (ts.isForStatement(parent)) return parent.incrementor === node;
  if (isBinary(parent, CommaToken)) return parent.left === node || isDropped(parent);
  if (isShortCircuit(parent)) return parent.right === node && isDropped(parent);
  if (ts.isConditionalExpression(parent)) return parent.condition !== node && isDropped(parent);
  return ts.isExpressionStatement(parent);
}

/**
 * How a short circuit in a condition can be split into statements without a temporary, which would lose its narrowing.
 *
 *     nested:   if (a && b) run();  ->  if (a) { if (b) run(); }
 *     repeated: if (a || b) return; ->  if (a) return; if (b) return;
 *     loop:     while (a && b) …    ->  one exit from the loop for a, and one for b
 */
export function splitOf(catalog: Catalog, node: ts.BinaryExpression): "nested" | "repeated" | "loop" | undefined {
  const { kind } = node.operatorToken;
  let whole = withParentheses(node);
  while (isBinary(whole.parent, kind) && whole.parent.left === whole) whole = withParentheses(whole.parent);
  const { parent } = whole;
  if (ts.isIterationStatement(parent, false))
    return kind === AmpersandAmpersandToken && isCondition(whole) ? "loop" : undefined;
  if (!ts.isIfStatement(parent) || parent.elseStatement) return undefined;
  if (kind === AmpersandAmpersandToken) return ts.isLabeledStatement(parent.parent) ? undefined : "nested";
  const { thenStatement: exit } = parent;
  const isShort = /^(\{\s*)?[^\n]*(\s*\})?$/.test(exit.getText()) && commentsIn(parent).length === 0;
  return kind === BarBarToken && isShort && !canComplete(catalog, [exit]) ? "repeated" : undefined;
}

/**
 * Whether the left operand can be tested directly, as `if (left)`, without saving its value. That holds if only its
 * truthiness matters, or if it is a boolean.
 */
export function isDecidedByTest({ values }: Facts, node: ts.BinaryExpression): boolean {
  return (
    isBinary(node, AmpersandAmpersandToken, BarBarToken) && (isCondition(node) || values.kindsOf(node.left) === BOOLEAN)
  );
}

/** Whether the conditional can be rewritten as statements without losing a comment or changing the types around it. */
export function canSpellOut(facts: Facts, conditional: Conditional): boolean {
  const { catalog } = facts;
  const { node } = conditional;
  if (hasCommentOutside(withParentheses(node), ...operandsOf(conditional))) return false;
  // In `case a ?? b:`, one node would be two conditionals at once, the label and the `??`. That is not supported.
  const isConditionalItself =
    ts.isConditionalExpression(node) ||
    ts.isOptionalChain(node) ||
    (ts.isBinaryExpression(node) && conditionalAround(node.right));
  if (conditional.kind === "label" && isConditionalItself) return false;
  // A returned ternary becomes `if`s that return, as a whole. It is never rewritten through a temporary.
  if (conditional.kind === "choice" && isReturned(wholeTernary(node))) return false;
  if (isDropped(node) || (conditional.kind === "shortCircuit" && splitOf(catalog, conditional.node))) return true;
  if (isCondition(node) && narrowsWhatFollows(catalog, node)) return false;
  if (conditional.kind === "shortCircuit" && !isDecidedByTest(facts, conditional.node)) {
    const { left, right } = conditional.node;
    const isGuard = isBinary(node, AmpersandAmpersandToken) && !ts.isIdentifier(skipParentheses(left));
    if (isGuard && narrows(catalog, left, referencesIn(right))) return false;
  }
  // The value goes into a `let`. Without an annotation, that gets a type from its assignments only under
  // `noImplicitAny`.
  const { noImplicitAny, strict } = catalog.fileOf(node)?.project.options ?? {};
  const type = catalog.typeOf(node);
  // If the types say that the `?.` never short-circuits, the code that follows may not accept an explicit undefined.
  if (conditional.kind === "chain" && !isUntyped(type) && !absencesIn(type).has("undefined")) return false;
  return (noImplicitAny ?? strict) === true || isUntyped(type) || printType(catalog, type, node) !== undefined;
}

function operandsOf({ kind, node }: Conditional): ts.Expression[] {
  if (kind === "chain") return [];
  if (kind === "label") return [node];
  return kind === "choice" ? [node.condition, node.whenTrue, node.whenFalse] : [node.left, node.right];
}

function narrowsWhatFollows(catalog: Catalog, condition: ts.Expression): boolean {
  const statement = ts.findAncestor(condition, (up) => ts.isStatement(up) || ts.isArrowFunction(up)) ?? condition;
  const later = referencesIn(statement.parent).filter(({ pos }) => pos >= condition.end);
  // After the statement, only the first mention of a name counts: a later one may be narrowed by a different check.
  const isFirst = (one: ts.Node): boolean =>
    later.find((other) => !isWithin(other, statement) && dottedName(other) === dottedName(one)) === one;
  return narrows(
    catalog,
    condition,
    later.filter((one) => isWithin(one, statement) || isFirst(one)),
  );
}

function narrows(catalog: Catalog, condition: ts.Expression, references: readonly ts.Node[]): boolean {
  const tested = referencesIn(condition);
  return references.some((reference) => {
    const first = tested.find((one) => dottedName(one) === dottedName(reference));
    return first !== undefined && catalog.typeOf(first) !== catalog.typeOf(reference);
  });
}

function referencesIn(root: ts.Node): ts.Node[] {
  return findAll(root, (one): one is ts.Node => dottedName(one) !== undefined && !isPropertyName(one));
}
