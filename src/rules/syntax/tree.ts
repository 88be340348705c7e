import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
import { AST_NODE_TYPES, isFunction } from "./estree.js";
import type { FunctionNode } from "./functions.js";

type Node = TSESTree.Node;

/** `root` and the nodes below it, in the order of the text. It looks inside those for which `enters` holds. */
export function nodesIn(sourceCode: TSESLint.SourceCode, root: Node, enters: (node: Node) => boolean): Node[] {
  const found: Node[] = [];
  const pending = [root];
  for (let node = pending.pop(); node; node = pending.pop()) {
    found.push(node);
    if (node !== root && !enters(node)) continue;
    const fields = node as unknown as Record<string, Node | (Node | null)[] | null | undefined>;
    const children = (sourceCode.visitorKeys[node.type] ?? []).flatMap((key) => fields[key] ?? []);
    for (const child of children.reverse()) if (child) pending.push(child);
  }
  return found;
}

/** The nodes that belong to a function or statement itself, rather than to a function or class within it. */
export function ownNodesOf(sourceCode: TSESLint.SourceCode, root: Node): Node[] {
  return nodesIn(sourceCode, root, (node) => !isFunction(node) && node.type !== AST_NODE_TYPES.ClassBody);
}

export function returnedBy(sourceCode: TSESLint.SourceCode, fn: FunctionNode): Node[] {
  if (fn.body.type !== AST_NODE_TYPES.BlockStatement) return [fn.body];
  return ownNodesOf(sourceCode, fn).flatMap((node) =>
    node.type === AST_NODE_TYPES.ReturnStatement ? (node.argument ?? []) : [],
  );
}
