import { AST_NODE_TYPES, ASTUtils, type TSESTree } from "@typescript-eslint/utils";
import { contains, innermost, isReference, memberName } from "../syntax/expressions.js";
import { statementsBefore } from "../syntax/statements.js";
import { variableOf } from "../syntax/variables.js";
import { callSignaturesOf, isNever } from "../types/checker.js";
import { GUARDS, opposite, type Side } from "../types/libraries.js";
import type { TypedFile } from "../types/typed-file.js";

type Node = TSESTree.Node;

/** A condition that is known to have come out one way. */
export interface Fact {
  readonly test: Node;
  readonly holds: boolean;
  /** The position in the text after which an assignment would make it stale. */
  readonly since: number;
}

/** What the conditions on the way to `node` have established within its function, nearest first. */
export function* factsAt(file: TypedFile, node: Node): Generator<Fact> {
  for (let part = node; part.parent && !ASTUtils.isFunction(part); part = part.parent) {
    for (const earlier of statementsBefore(part).toReversed()) yield* factsAfter(file, earlier);
    yield* factsInside(part.parent, part);
  }
}

function* factsInside(parent: Node, part: Node): Generator<Fact> {
  if (parent.type === AST_NODE_TYPES.IfStatement || parent.type === AST_NODE_TYPES.ConditionalExpression) {
    if (part !== parent.test) yield* split(parent.test, part === parent.consequent, part.range[0]);
  } else if (parent.type === AST_NODE_TYPES.LogicalExpression) {
    if (part === parent.right && parent.operator !== "??") yield* split(parent.left, parent.operator === "&&");
  } else if (parent.type === AST_NODE_TYPES.WhileStatement || parent.type === AST_NODE_TYPES.ForStatement) {
    if (part === parent.body && parent.test) yield* split(parent.test, true);
  }
}

function* factsAfter(file: TypedFile, statement: Node): Generator<Fact> {
  if (statement.type === AST_NODE_TYPES.IfStatement) {
    if (alwaysLeaves(file, statement.consequent)) {
      if (statement.alternate) yield* factsAfter(file, statement.alternate);
      yield* split(statement.test, false, statement.consequent.range[1]);
    } else if (alwaysLeaves(file, statement.alternate)) {
      yield* split(statement.test, true);
    }
  } else if (statement.type === AST_NODE_TYPES.WhileStatement || statement.type === AST_NODE_TYPES.DoWhileStatement) {
    const mayBreak = file.sourceCode.getTokens(statement.body).some(({ value }) => value === "break");
    if (!mayBreak) yield* split(statement.test, false, statement.range[1]);
  } else if (statement.type === AST_NODE_TYPES.ExpressionStatement) {
    const { expression } = statement;
    const asserted = expression.type === AST_NODE_TYPES.CallExpression && assertedArgument(file, expression);
    if (asserted) yield* split(asserted, true);
  }
}

function* split(condition: Node, holds: boolean, since = condition.range[1]): Generator<Fact> {
  const test = innermost(condition);
  if (test.type === AST_NODE_TYPES.UnaryExpression && test.operator === "!") {
    yield* split(test.argument, !holds, since);
  } else if (test.type === AST_NODE_TYPES.LogicalExpression && test.operator === (holds ? "&&" : "||")) {
    yield* split(test.right, holds, since);
    yield* split(test.left, holds, since);
  } else {
    yield { test, holds, since };
  }
}

/** The argument of a call to a function declared with `asserts condition`. */
export function assertedArgument(file: TypedFile, call: TSESTree.CallExpression): Node | undefined {
  const predicate = callSignaturesOf(file.checker, file.typeOf(call.callee))
    .map((signature) => file.checker.getTypePredicateOfSignature(signature))
    .find((candidate) => candidate && !candidate.type);
  return predicate?.parameterIndex === undefined ? undefined : call.arguments[predicate.parameterIndex];
}

/** Whether control never runs on to the next statement. */
export function alwaysLeaves(file: TypedFile, statement: Node | null | undefined): boolean {
  switch (statement?.type) {
    case AST_NODE_TYPES.ReturnStatement:
    case AST_NODE_TYPES.ThrowStatement:
    case AST_NODE_TYPES.BreakStatement:
    case AST_NODE_TYPES.ContinueStatement:
      return true;
    case AST_NODE_TYPES.BlockStatement:
      return alwaysLeaves(file, statement.body.at(-1));
    case AST_NODE_TYPES.IfStatement:
      return alwaysLeaves(file, statement.consequent) && alwaysLeaves(file, statement.alternate);
    case AST_NODE_TYPES.ExpressionStatement:
      return isNever(file.checker, file.typeOf(statement.expression));
    default:
      return false;
  }
}

/**
 * The side that a guard proves `subject` to be on. The compiler already knows this for a union, but cannot narrow a
 * type whose one class serves both sides.
 */
export function guardedSide(file: TypedFile, subject: Node): Side | undefined {
  if (!isReference(subject)) return undefined;
  const spelling = spell(file, subject);
  for (const { test, holds, since } of factsAt(file, subject)) {
    const guard = test.type === AST_NODE_TYPES.CallExpression ? innermost(test.callee) : test;
    if (guard.type !== AST_NODE_TYPES.MemberExpression || spell(file, guard.object) !== spelling) continue;
    const side = GUARDS.get(memberName(guard) ?? "");
    if (!side || (guard === test && file.typeOf(guard).getCallSignatures().length > 0)) continue;
    if (mayChangeBetween(file, guard.object, subject, since)) return undefined;
    return holds ? side : opposite(side);
  }
  return undefined;
}

function spell(file: TypedFile, reference: Node): string {
  const node = innermost(reference);
  if (node.type !== AST_NODE_TYPES.MemberExpression) return file.sourceCode.getText(node);
  return `${spell(file, node.object)}.${memberName(node) ?? `[${spell(file, node.property)}]`}`;
}

/** Each variable and property that the reference passes through: for `a.b[i]`, `a`, `a.b`, `i` and itself. */
function partsOf(reference: Node): Node[] {
  const node = innermost(reference);
  if (node.type !== AST_NODE_TYPES.MemberExpression) return [node];
  return [node, ...partsOf(node.object), ...(node.computed ? partsOf(node.property) : [])];
}

function mayChangeBetween(file: TypedFile, checked: Node, used: Node, since: number): boolean {
  const { sourceCode } = file;
  // In a loop that starts after the check, a write further down comes before the next use.
  const loop = sourceCode.getAncestors(used).find((node) => ASTUtils.isLoop(node) && !contains(node, checked));
  const end = loop ? loop.range[1] : used.range[0];
  const isBetween = (write: Node): boolean => write.range[0] >= since && write.range[1] <= end;

  const checkedParts = partsOf(checked);
  return partsOf(used).some((part, index) => {
    const variable = variableOf(sourceCode, part);
    if (variable !== variableOf(sourceCode, checkedParts[index] ?? part)) return true;
    const writes = variable?.references.filter((reference) => reference.isWrite()).map(({ identifier }) => identifier);
    return (writes ?? propertyWrites(file, part, [since, end])).some(
      (target) => isBetween(target) && (loop !== undefined || !contains(target.parent ?? target, used)),
    );
  });
}

function propertyWrites(file: TypedFile, property: Node, [start, end]: TSESTree.Range): Node[] {
  const { sourceCode } = file;
  const writesTo = (target: Node): boolean =>
    isReference(target)
      ? spell(file, target) === spell(file, property)
      : sourceCode.getText(target).includes(sourceCode.getText(property));
  return sourceCode.ast.tokens
    .filter(({ value, range }) => range[0] >= start && range[0] < end && value.endsWith("="))
    .map(({ range }) => sourceCode.getNodeByRangeIndex(range[0]))
    .flatMap((node) => (node?.type === AST_NODE_TYPES.AssignmentExpression && writesTo(node.left) ? node.left : []));
}
