import { ts } from "../compiler.js";
import type { Catalog } from "../survey/catalog.js";
import { hasCommentOutside } from "../syntax/comments.js";
import { branchesOf, isReturned, wholeConditional } from "../syntax/functions.js";
import {
  callOf,
  findOwn,
  isAssignment,
  isBinary,
  isInlineFunction,
  isPrimitiveLiteral,
  isShortCircuit,
  isTransparent,
  isWithin,
  isWritten,
  skipParentheses,
} from "../syntax/nodes.js";
import { hintsAllowLift } from "./hinted-sites.js";
import type { Stability } from "./stability.js";
import { isPrimitive, isVoid } from "./types.js";

/** How an expression can be evaluated in a statement of its own without changing what runs, or in which order. */
export interface Lift {
  /** The statement, or returned expression, before which the new statements go. */
  readonly anchor: ts.Statement | ts.Expression;
  /** What is evaluated earlier and has to be saved in constants first. */
  readonly spills: readonly ts.Expression[];
}

/** Something that the language does before it evaluates an operand. */
interface Step {
  readonly node: ts.Expression;
  readonly use: "value" | "callee" | "receiver" | "updated" | "stringified" | "spread";
}

export function findLift(catalog: Catalog, stability: Stability, value: ts.Expression): Lift | undefined {
  // `result.value()` would get the Result as its `this`.
  if (callOf(value)) return undefined;
  const spills: ts.Expression[] = [];

  const isStable = (node: ts.Expression): boolean => {
    if (isTransparent(node)) return isStable(node.expression);
    if (isPrimitiveLiteral(node) || isInlineFunction(node)) return true;
    if (node.kind === ts.SyntaxKind.ThisKeyword || node.kind === ts.SyntaxKind.SuperKeyword) return true;
    if (ts.isIdentifier(node)) return stability.isStableVariable(node, value);
    if (ts.isPropertyAccessExpression(node))
      return isTrusted(node.expression) && isStable(node.expression) && stability.isStableProperty(node, value);
    if (ts.isConditionalExpression(node)) return [node.condition, node.whenTrue, node.whenFalse].every(isStable);
    if (isShortCircuit(node)) return isStable(node.left) && isStable(node.right);
    return (
      stepsOfPure(catalog, node)?.every((step) => step.use !== "spread" && isHarmless(step) && isStable(step.node)) ??
      false
    );
  };
  const isHarmless = ({ node, use }: Step): boolean => use !== "stringified" || isPrimitive(catalog.typeOf(node));
  const settle = (step: Step): boolean => {
    const { node, use } = step;
    if (use === "spread")
      return ts.isSpreadAssignment(node.parent) && isStable(node) && stability.hasStableProperties(node, value);
    if (!isHarmless(step) || (use === "receiver" && !isTrusted(node))) return false;
    if (isStable(node)) return true;
    const inner = skipParentheses(node);
    if (use === "updated") return false;
    if (ts.isPropertyAccessExpression(inner) && !ts.isOptionalChain(inner) && isTrusted(inner.expression)) {
      const isFixed =
        stability.isStableProperty(inner, value) || (use === "callee" && stability.isStableCallee(inner, value));
      if (isFixed) return settle({ node: inner.expression, use: "receiver" });
    }
    if (use === "callee") return false;
    const parts = stepsOfPure(catalog, inner);
    if (parts?.every((part) => part.use !== "spread" && isHarmless(part))) return parts.every(settle);
    if (isVoid(catalog.typeOf(node)) || ts.isShorthandPropertyAssignment(node.parent)) return false;
    spills.push(inner);
    return true;
  };

  for (let node: ts.Node = value; ; node = node.parent) {
    if (isAnchor(node)) {
      const pieces = [value, ...spills];
      const isMovable = !leavesLoopScope(catalog, node, pieces) && hintsAllowLift(node, pieces);
      return isMovable ? { anchor: node, spills } : undefined;
    }
    if (!stepsBefore(node)?.every(settle)) return undefined;
  }
}

/** A loop's own variables do not exist in front of it. */
function leavesLoopScope(catalog: Catalog, anchor: ts.Node, pieces: readonly ts.Node[]): boolean {
  const isLoop = ts.isForStatement(anchor) || ts.isForOfStatement(anchor) || ts.isForInStatement(anchor);
  if (!isLoop || !anchor.initializer) return false;
  return findOwn(anchor.initializer, (one) => ts.isVariableDeclaration(one) || ts.isBindingElement(one))
    .flatMap((variable) => catalog.usesOf(variable))
    .some((use) => pieces.some((piece) => isWithin(use, piece)));
}

/** Reading a property of a cast or unchecked value may throw, whatever the types say. */
function isTrusted(receiver: ts.Expression): boolean {
  const node = skipParentheses(receiver);
  return !isTransparent(node) && !ts.isElementAccessExpression(node);
}

function isAnchor(node: ts.Node): node is ts.Statement | ts.Expression {
  if (ts.isStatement(node)) return !ts.isLabeledStatement(node.parent);
  if (!ts.isExpression(node) || ts.isParenthesizedExpression(node.parent)) return false;
  if (ts.isConditionalExpression(node.parent) && node.parent.condition === node) return false;
  const whole = wholeConditional(node);
  // A returned conditional is unfolded into `if` statements, which have no place for its comments.
  return isReturned(whole) && (whole === node || !hasCommentOutside(whole, ...branchesOf(whole)));
}

const asValue = (node: ts.Expression): Step =>
  ts.isSpreadElement(node) ? { node: node.expression, use: "spread" } : { node, use: "value" };

/** The operands of an expression that does nothing but combine them. */
function stepsOfPure(catalog: Catalog, node: ts.Expression): Step[] | undefined {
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
  return operands.every((one) => isPrimitive(catalog.typeOf(one))) ? operands.map(asValue) : undefined;
}

function stepsOfProperty(property: ts.ObjectLiteralElementLike): Step[] {
  if (ts.isSpreadAssignment(property)) return [{ node: property.expression, use: "spread" }];
  if (ts.isShorthandPropertyAssignment(property)) return [asValue(property.name)];
  return [...stepsOfKey(property), ...(ts.isPropertyAssignment(property) ? [asValue(property.initializer)] : [])];
}

function stepsOfKey({ name }: ts.ObjectLiteralElementLike): Step[] {
  return name && ts.isComputedPropertyName(name) ? [{ node: name.expression, use: "stringified" }] : [];
}

/** What the node's parent does before it evaluates the node; undefined if it may not evaluate it exactly once. */
function stepsBefore(node: ts.Node): Step[] | undefined {
  const { parent } = node;
  const earlier = <T extends ts.Node>(siblings: readonly T[]): T[] => siblings.slice(0, siblings.indexOf(node as T));
  const when = (isAlwaysFirst: boolean): Step[] | undefined => (isAlwaysFirst ? [] : undefined);

  if (ts.isCallExpression(parent) || ts.isNewExpression(parent)) {
    if (parent.expression === node) return [];
    if (ts.isOptionalChain(parent)) return undefined;
    return [{ node: parent.expression, use: "callee" }, ...earlier(parent.arguments ?? []).map(asValue)];
  }
  if (ts.isElementAccessExpression(parent)) {
    return parent.expression === node ? [] : ts.isOptionalChain(parent) ? undefined : [asValue(parent.expression)];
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
]);

function stepsBeforeOperand(parent: ts.BinaryExpression, node: ts.Node): Step[] | undefined {
  const { left, operatorToken } = parent;
  if (left === node) return ts.isArrayLiteralExpression(left) || ts.isObjectLiteralExpression(left) ? undefined : [];
  if (/^(&&|\|\||\?\?)=?$|^,$/.test(operatorToken.getText())) return undefined;
  if (!isAssignment(parent)) return [asValue(left)];
  if (!isBinary(parent, ts.SyntaxKind.EqualsToken)) return [{ node: left, use: "updated" }];
  if (ts.isPropertyAccessExpression(left)) return [asValue(left.expression)];
  if (ts.isElementAccessExpression(left)) return [left.expression, left.argumentExpression].map(asValue);
  return isTransparent(left) ? undefined : [];
}
