import type { TSESTree } from "@typescript-eslint/utils";
import { AST_NODE_TYPES, constantText, isFunction } from "../syntax/estree.js";
import { isReference, isTransparent } from "../syntax/expressions.js";
import { statementsBefore } from "../syntax/statements.js";
import { alternativesOf, isNever, isUnit } from "../types/checker.js";
import type { TypedFile } from "../types/typed-file.js";
import { alwaysLeaves, type Fact, factsAt, mayBreak } from "./facts.js";

type Node = TSESTree.Node;

/** Whether the declared types say that this `throw` cannot run: it guards against a bug, and is no failure. */
export function isUnreachable(file: TypedFile, statement: TSESTree.ThrowStatement): boolean {
  const earlier = statementsBefore(statement);
  return (
    [statement, ...earlier].some((node) => evaluatesNever(file, node)) ||
    followsExhaustiveSwitch(file, statement) ||
    [...factsAt(file, statement)].some((fact) => isImpossible(file, fact))
  );
}

/** Looks for a variable narrowed to `never` in the parts of a statement that always run. */
function evaluatesNever(file: TypedFile, node: Node | null): boolean {
  const some = (nodes: readonly (Node | null)[]): boolean => nodes.some((child) => evaluatesNever(file, child));
  if (node && isTransparent(node)) return some([node.expression]);
  switch (node?.type) {
    case AST_NODE_TYPES.Identifier:
      return isNever(file.checker, file.typeOf(node));
    case AST_NODE_TYPES.MemberExpression:
      return isNever(file.checker, file.typeOf(node)) || some([node.object]);
    case AST_NODE_TYPES.CallExpression:
    case AST_NODE_TYPES.NewExpression:
      return some([node.callee, ...node.arguments]);
    case AST_NODE_TYPES.ThrowStatement:
    case AST_NODE_TYPES.UnaryExpression:
      return some([node.argument]);
    case AST_NODE_TYPES.ExpressionStatement:
      return some([node.expression]);
    case AST_NODE_TYPES.VariableDeclaration:
      return some(node.declarations.map(({ init }) => init));
    case AST_NODE_TYPES.TemplateLiteral:
      return some(node.expressions);
    case AST_NODE_TYPES.BinaryExpression:
      return some([node.left, node.right]);
    case AST_NODE_TYPES.ObjectExpression:
      return some(node.properties.map((entry) => (entry.type === AST_NODE_TYPES.Property ? entry.value : null)));
    default:
      return false;
  }
}

function followsExhaustiveSwitch(file: TypedFile, statement: Node): boolean {
  for (let part = statement; part.parent && !isFunction(part); part = part.parent) {
    if (part.type === AST_NODE_TYPES.SwitchCase && isSpareDefault(file, part)) return true;
    const isFinal = (node: Node): boolean =>
      node.type === AST_NODE_TYPES.SwitchStatement && neverEnds(file, node) && isExhaustive(file, node);
    if (statementsBefore(part).some(isFinal)) return true;
  }
  return false;
}

/** A `default` that no value selects and no case falls into. */
function isSpareDefault(file: TypedFile, clause: TSESTree.SwitchCase): boolean {
  const { cases } = clause.parent;
  const previous = cases[cases.indexOf(clause) - 1];
  if (clause.test || (previous && !alwaysLeaves(file, previous.consequent.at(-1)))) return false;
  return isExhaustive(file, clause.parent);
}

function neverEnds(file: TypedFile, statement: TSESTree.SwitchStatement): boolean {
  return !mayBreak(file, statement) && alwaysLeaves(file, statement.cases.at(-1)?.consequent.at(-1));
}

function isExhaustive(file: TypedFile, { discriminant, cases }: TSESTree.SwitchStatement): boolean {
  const tests = cases.flatMap(({ test }) => test ?? []);
  return isAlwaysAmong(file, discriminant, tests);
}

/** The last test of a chain such as `if (k === "a") … else if (k === "b") …`, which no remaining value can fail. */
export function isImpossible(file: TypedFile, { test, holds }: Pick<Fact, "test" | "holds">): boolean {
  if (test.type !== AST_NODE_TYPES.BinaryExpression || test.operator !== (holds ? "!==" : "===")) return false;
  const isSubject = (node: Node): boolean => isReference(node) || isTypeof(node);
  return isSubject(test.left) && isAlwaysAmong(file, test.left, [test.right]);
}

function isTypeof(node: Node): node is TSESTree.UnaryExpression {
  return node.type === AST_NODE_TYPES.UnaryExpression && node.operator === "typeof";
}

function isAlwaysAmong(file: TypedFile, subject: Node, candidates: readonly Node[]): boolean {
  const { checker } = file;
  if (isTypeof(subject)) {
    const names = candidates.map((candidate) => constantText(candidate));
    return alternativesOf(checker, file.typeOf(subject.argument)).every((type) =>
      names.includes(checker.typeToString(checker.getBaseTypeOfLiteralType(type))),
    );
  }
  const covered = candidates.map((candidate) => file.typeOf(candidate)).filter((type) => isUnit(checker, type));
  return alternativesOf(checker, file.typeOf(subject)).every(
    (type) => isUnit(checker, type) && covered.some((candidate) => checker.isTypeAssignableTo(type, candidate)),
  );
}
