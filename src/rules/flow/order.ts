import type { TSESTree } from "@typescript-eslint/utils";
import { AST_NODE_TYPES, isFunction, isLoop } from "../syntax/estree.js";
import { contains } from "../syntax/expressions.js";
import type { TypedFile } from "../types/typed-file.js";
import { alwaysLeaves } from "./facts.js";

type Node = TSESTree.Node;

/** Whether control can get from `step` to `use` without passing `check` again. */
export function mayRunBefore(file: TypedFile, step: Node, use: Node, check: Node): boolean {
  const ancestors = file.sourceCode.getAncestors(step).reverse();
  const meeting = ancestors.findIndex((node) => contains(node, use));
  const branch = [step, ...ancestors.slice(0, meeting)];
  // A `return` in a callback leaves only the callback, and a `throw` in a `try` only that.
  const ownPart = branch.slice(Math.max(branch.findLastIndex(stopsJumps), 0));
  if (ownPart.some(endsFunction)) return false;
  const repeats = (node: Node): boolean => (isLoop(node) || isFunction(node)) && !contains(node, check);
  if (ancestors.slice(meeting).some(repeats)) return true;
  if (step.range[1] > use.range[0]) return false;
  const outerPart = branch.slice(Math.max(branch.findLastIndex(takesBreak), 0));
  return !outerPart.some((node) => isBlockThatLeaves(file, node)) && !areAlternatives(ancestors[meeting], step, use);
}

function stopsJumps(node: Node): boolean {
  return isFunction(node) || node.type === AST_NODE_TYPES.TryStatement;
}

function takesBreak(node: Node): boolean {
  return stopsJumps(node) || isLoop(node) || node.type === AST_NODE_TYPES.SwitchStatement;
}

function lastStatementOf(node: Node): Node | undefined {
  if (node.type === AST_NODE_TYPES.BlockStatement) return node.body.at(-1);
  return node.type === AST_NODE_TYPES.SwitchCase ? node.consequent.at(-1) : node;
}

function endsFunction(node: Node): boolean {
  const type = lastStatementOf(node)?.type;
  return type === AST_NODE_TYPES.ReturnStatement || type === AST_NODE_TYPES.ThrowStatement;
}

function isBlockThatLeaves(file: TypedFile, node: Node): boolean {
  const isBlock = node.type === AST_NODE_TYPES.BlockStatement || node.type === AST_NODE_TYPES.SwitchCase;
  return isBlock && alwaysLeaves(file, lastStatementOf(node));
}

function areAlternatives(fork: Node | undefined, step: Node, use: Node): boolean {
  const isFork = fork?.type === AST_NODE_TYPES.IfStatement || fork?.type === AST_NODE_TYPES.ConditionalExpression;
  return isFork && contains(fork.consequent, step) && !contains(fork.consequent, use);
}
