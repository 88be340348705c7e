import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
import { AST_NODE_TYPES, isNodeOfTypes } from "../syntax/estree.js";

type Node = TSESTree.Node;
type Fix = TSESLint.RuleFix;

const bindsTightly = isNodeOfTypes([
  AST_NODE_TYPES.CallExpression,
  AST_NODE_TYPES.ChainExpression,
  AST_NODE_TYPES.Identifier,
  AST_NODE_TYPES.MemberExpression,
  AST_NODE_TYPES.TaggedTemplateExpression,
  AST_NODE_TYPES.ThisExpression,
  AST_NODE_TYPES.TSNonNullExpression,
]);

/** The text of `node`, in parentheses if `.member` could not follow it otherwise. */
export function asReceiver(sourceCode: TSESLint.SourceCode, node: Node): string {
  const text = sourceCode.getText(node);
  return bindsTightly(node) ? text : `(${text})`;
}

/** The text of `node`, fit to stand as one argument. */
export function asArgument(sourceCode: TSESLint.SourceCode, node: Node): string {
  const text = sourceCode.getText(node);
  return node.type === AST_NODE_TYPES.SequenceExpression ? `(${text})` : text;
}

export function prefixWithVoid(fixer: TSESLint.RuleFixer, node: Node): Fix[] {
  if (bindsTightly(node) || node.type === AST_NODE_TYPES.AwaitExpression)
    return [fixer.insertTextBefore(node, "void ")];
  return [fixer.insertTextBefore(node, "void ("), fixer.insertTextAfter(node, ")")];
}

/** What goes between `statement` and a new one beside it: the file's line end and indentation, or a space. */
export function statementGap(sourceCode: TSESLint.SourceCode, statement: Node): string {
  const { line, column } = statement.loc.start;
  const before = sourceCode.lines[line - 1]?.slice(0, column) ?? "";
  if (before.trim() !== "") return " ";
  return `${sourceCode.text.includes("\r\n") ? "\r\n" : "\n"}${before}`;
}

export function semicolonOf(sourceCode: TSESLint.SourceCode, statement: Node): string {
  return sourceCode.getLastToken(statement)?.value === ";" ? ";" : "";
}

/** Whether replacing `node` by the text of `kept` would delete a comment. */
export function losesComments(sourceCode: TSESLint.SourceCode, node: Node, ...kept: Node[]): boolean {
  const keptCount = kept.reduce((count, part) => count + sourceCode.getCommentsInside(part).length, 0);
  return sourceCode.getCommentsInside(node).length > keptCount;
}

export function appendMember(
  sourceCode: TSESLint.SourceCode,
  fixer: TSESLint.RuleFixer,
  node: Node,
  member: string,
): Fix {
  return fixer.replaceText(node, `${asReceiver(sourceCode, node)}.${member}`);
}
