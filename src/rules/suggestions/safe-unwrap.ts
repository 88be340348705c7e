import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
import { AST_NODE_TYPES, isNodeOfTypes } from "../syntax/estree.js";
import { asMethodCall, innermost, isReference, outermost } from "../syntax/expressions.js";
import { statementList } from "../syntax/statements.js";
import type { Wrapper } from "../types/recogniser.js";
import type { TypedFile } from "../types/typed-file.js";
import { earlyReturnAt } from "./propagation.js";
import { losesComments, semicolonOf, statementGap } from "./text.js";

/** Replaces the unwrap by `unwrapOr`. The compiler then shows each use that needs a real default. */
export function fallbackFor(
  { sourceCode }: TypedFile,
  call: TSESTree.CallExpression,
  subject: TSESTree.Node,
  wrapper: Wrapper,
): TSESLint.ReportFixFunction | undefined {
  const member = asMethodCall(call)?.member;
  if (member?.object !== subject || member.computed || !wrapper.type.getProperty("unwrapOr")) return undefined;
  if (losesComments(sourceCode, call, member)) return undefined;
  return (fixer) => fixer.replaceTextRange([member.property.range[0], call.range[1]], "unwrapOr(undefined)");
}

/** Puts an early return before the statement that unwraps. */
export function guardBefore(
  file: TypedFile,
  call: TSESTree.CallExpression,
  subject: TSESTree.Node,
): TSESLint.ReportFixFunction | undefined {
  const { sourceCode } = file;
  const statement = statementAlwaysRunning(call);
  if (!statement || !isReference(subject) || innermost(subject) !== subject) return undefined;
  const earlyReturn = earlyReturnAt(file, statement, sourceCode.getText(subject), file.typeOf(subject));
  if (!earlyReturn) return undefined;
  const gap = statementGap(sourceCode, statement);
  const semicolon = gap === " " ? ";" : semicolonOf(sourceCode, statement);
  return (fixer) => [
    ...earlyReturn.addImport(fixer),
    fixer.insertTextBefore(statement, earlyReturn.text + semicolon + gap),
  ];
}

const alwaysEvaluatesChildren = isNodeOfTypes([
  AST_NODE_TYPES.ArrayExpression,
  AST_NODE_TYPES.AwaitExpression,
  AST_NODE_TYPES.BinaryExpression,
  AST_NODE_TYPES.CallExpression,
  AST_NODE_TYPES.ExpressionStatement,
  AST_NODE_TYPES.MemberExpression,
  AST_NODE_TYPES.NewExpression,
  AST_NODE_TYPES.ObjectExpression,
  AST_NODE_TYPES.Property,
  AST_NODE_TYPES.ReturnStatement,
  AST_NODE_TYPES.TemplateLiteral,
  AST_NODE_TYPES.VariableDeclaration,
  AST_NODE_TYPES.VariableDeclarator,
]);

/** The statement that is sure to evaluate `node`, so that a guard before it returns in no other case. */
function statementAlwaysRunning(node: TSESTree.Node): TSESTree.Node | undefined {
  const { parent } = outermost(node);
  if (!parent || outermost(node).type === AST_NODE_TYPES.ChainExpression) return undefined;
  if (!alwaysEvaluatesChildren(parent)) return undefined;
  // The guard cannot come before a variable that the same statement declares.
  if (parent.type === AST_NODE_TYPES.VariableDeclaration && parent.declarations[0] !== node) return undefined;
  return statementList(parent) ? parent : statementAlwaysRunning(parent);
}
