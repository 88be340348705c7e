import type { TSESTree } from "@typescript-eslint/utils";
import { AST_NODE_TYPES } from "./estree.js";

/** The list of statements that holds `node`, unless it is the lone body of an `if`, a loop or a label. */
export function statementList({ parent }: TSESTree.Node): readonly TSESTree.Node[] | undefined {
  switch (parent?.type) {
    case AST_NODE_TYPES.BlockStatement:
    case AST_NODE_TYPES.Program:
    case AST_NODE_TYPES.StaticBlock:
    case AST_NODE_TYPES.TSModuleBlock:
      return parent.body;
    case AST_NODE_TYPES.SwitchCase:
      return parent.consequent;
    default:
      return undefined;
  }
}

export function statementsBefore(node: TSESTree.Node): readonly TSESTree.Node[] {
  const list = statementList(node) ?? [];
  return list.slice(0, Math.max(list.indexOf(node), 0));
}
