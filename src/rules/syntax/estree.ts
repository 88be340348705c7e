// `@typescript-eslint/utils` has helpers like these, but it loads ESLint and asks for a compiler of version 6 or
// earlier. Under oxlint neither is there, so the rules import only types from it.
import { AST_NODE_TYPES } from "@typescript-eslint/types";
import type { TSESLint, TSESTree } from "@typescript-eslint/utils";

export { AST_NODE_TYPES };

type Node = TSESTree.Node;

export function isNodeOfTypes<Type extends AST_NODE_TYPES>(
  types: readonly Type[],
): (node: Node | null | undefined) => node is Extract<Node, { type: Type }> {
  const wanted = new Set<AST_NODE_TYPES | undefined>(types);
  return (node): node is Extract<Node, { type: Type }> => wanted.has(node?.type);
}

export const isFunction = isNodeOfTypes([
  AST_NODE_TYPES.ArrowFunctionExpression,
  AST_NODE_TYPES.FunctionDeclaration,
  AST_NODE_TYPES.FunctionExpression,
]);

export const isLoop = isNodeOfTypes([
  AST_NODE_TYPES.DoWhileStatement,
  AST_NODE_TYPES.ForInStatement,
  AST_NODE_TYPES.ForOfStatement,
  AST_NODE_TYPES.ForStatement,
  AST_NODE_TYPES.WhileStatement,
]);

/** The text of a literal, or of a template with no expressions. */
export function constantText(node: Node): string | undefined {
  if (node.type === AST_NODE_TYPES.Literal) return String(node.value);
  const isPlainTemplate = node.type === AST_NODE_TYPES.TemplateLiteral && node.expressions.length === 0;
  return isPlainTemplate ? (node.quasis[0]?.value.cooked ?? undefined) : undefined;
}

/** The name in `{ name: … }`, `{ "name": … }` or `{ ["name"]: … }`. */
export function keyName({ computed, key }: { readonly computed: boolean; readonly key: Node }): string | undefined {
  return !computed && key.type === AST_NODE_TYPES.Identifier ? key.name : constantText(key);
}

export function findVariable(innermost: TSESLint.Scope.Scope, name: string): TSESLint.Scope.Variable | undefined {
  for (let scope: TSESLint.Scope.Scope | null = innermost; scope; scope = scope.upper) {
    const variable = scope.set.get(name);
    if (variable) return variable;
  }
  return undefined;
}
