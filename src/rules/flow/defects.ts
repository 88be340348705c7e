import type { TSESTree } from "@typescript-eslint/utils";
import type ts from "typescript";
import { BUG_CLASSES, SAYS_BUG } from "../../shared/bug-words.js";
import { AST_NODE_TYPES } from "../syntax/estree.js";
import { asMethodCall, innermost, isNullish, memberName } from "../syntax/expressions.js";
import { nodesIn } from "../syntax/tree.js";
import { isParameter, variableOf } from "../syntax/variables.js";
import { alternativesOf, isNullOrUndefined, isUntyped, isVoid, tracksNull } from "../types/checker.js";
import type { TypedFile } from "../types/typed-file.js";
import { isImpossible, isUnreachable } from "./unreachable.js";

type Node = TSESTree.Node;

/** Whether this `throw` reports a bug, which no caller could handle, rather than a failure. */
export function isDefect(file: TypedFile, statement: TSESTree.ThrowStatement): boolean {
  return saysBug(file, statement) || checksMisuse(file, statement) || isUnreachable(file, statement);
}

function saysBug({ sourceCode }: TypedFile, statement: Node): boolean {
  return nodesIn(sourceCode, statement, () => true).some((node) => {
    if (node.type === AST_NODE_TYPES.TemplateElement) return SAYS_BUG.test(node.value.raw);
    if (node.type === AST_NODE_TYPES.Literal) return typeof node.value === "string" && SAYS_BUG.test(node.value);
    if (node.type !== AST_NODE_TYPES.NewExpression) return false;
    const { callee } = node;
    return BUG_CLASSES.test(
      (callee.type === AST_NODE_TYPES.MemberExpression ? memberName(callee) : undefined) ?? sourceCode.getText(callee),
    );
  });
}

/** Whether the statement guards against an argument that the parameter's type already rules out. */
function checksMisuse(file: TypedFile, statement: TSESTree.ThrowStatement): boolean {
  const branch = statement.parent.type === AST_NODE_TYPES.BlockStatement ? statement.parent : statement;
  const { parent } = branch;
  const isGuarded = parent.type === AST_NODE_TYPES.IfStatement && parent.consequent === branch;
  return isGuarded && tracksNull(file.checker) && isRuledOut(file, parent.test, true);
}

/** Whether no argument that fits its parameter lets the condition come out as `holds` says. */
function isRuledOut(file: TypedFile, condition: Node, holds: boolean): boolean {
  const { checker } = file;
  const test = innermost(condition);
  if (test.type === AST_NODE_TYPES.UnaryExpression && test.operator === "!")
    return isRuledOut(file, test.argument, !holds);
  if (test.type === AST_NODE_TYPES.LogicalExpression) {
    const verdicts = [test.left, test.right].map((part) => isRuledOut(file, part, holds));
    const needsBoth = test.operator === (holds ? "&&" : "||");
    return needsBoth ? verdicts.includes(true) : !verdicts.includes(false);
  }
  if (test.type === AST_NODE_TYPES.BinaryExpression) return isComparisonRuledOut(file, test, holds);
  if (holds) return false;
  const method = asMethodCall(test);
  if (method?.name === "isArray")
    return isAlways(file, method.call.arguments[0], (type) => checker.isArrayLikeType(type));
  const primitives = [
    checker.getStringType(),
    checker.getNumberType(),
    checker.getBooleanType(),
    checker.getBigIntType(),
  ];
  const isNeverFalsy = (type: ts.Type): boolean =>
    !primitives.some((one) => checker.isTypeAssignableTo(type, one) || checker.isTypeAssignableTo(one, type));
  return isAlways(file, test, isNeverFalsy);
}

function isComparisonRuledOut(file: TypedFile, test: TSESTree.BinaryExpression, holds: boolean): boolean {
  const { left, operator, right } = test;
  if (operator === "instanceof") {
    const instance = file.typeOf(right).getConstructSignatures()[0]?.getReturnType().getSymbol();
    return !holds && instance !== undefined && isAlways(file, left, (type) => type.getSymbol() === instance);
  }
  if (!isNullish(right)) return isImpossible(file, { test, holds });
  return operator.startsWith(holds ? "==" : "!=") && isAlways(file, left, () => true);
}

/** Whether `subject` is a parameter that is declared to be there, and whose every type passes `test`. */
function isAlways(file: TypedFile, subject: Node | undefined, test: (type: ts.Type) => boolean): boolean {
  const { checker } = file;
  if (!subject || !isParameter(variableOf(file.sourceCode, subject))) return false;
  const mayBeAbsent = (type: ts.Type): boolean =>
    isNullOrUndefined(checker, type) || isVoid(checker, type) || type.isTypeParameter() || isUntyped(checker, type);
  return alternativesOf(checker, file.typeOf(subject)).every((type) => !mayBeAbsent(type) && test(type));
}
