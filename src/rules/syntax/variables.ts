import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
import { AST_NODE_TYPES, findVariable } from "./estree.js";

type Variable = TSESLint.Scope.Variable;

export function variableOf(sourceCode: TSESLint.SourceCode, node: TSESTree.Node): Variable | undefined {
  if (node.type !== AST_NODE_TYPES.Identifier) return undefined;
  return findVariable(sourceCode.getScope(node), node.name);
}

export function declaratorOf(variable: Variable | undefined): TSESTree.VariableDeclarator | undefined {
  const node = variable?.defs[0]?.node;
  return node?.type === AST_NODE_TYPES.VariableDeclarator ? node : undefined;
}

export function isParameter(variable: Variable | undefined): boolean {
  const kind: string | undefined = variable?.defs[0]?.type;
  return kind === "Parameter";
}

/** The references that read the value at run time, which `typeof name` in a type does not. */
export function readsOf(variable: Variable): TSESLint.Scope.Reference[] {
  return variable.references.filter((reference) => {
    const { type } = reference.identifier.parent;
    return reference.isRead() && type !== AST_NODE_TYPES.TSTypeQuery && type !== AST_NODE_TYPES.TSQualifiedName;
  });
}

/** Whether other files can read the variable. */
export function isShared(variable: Variable): boolean {
  if (variable.scope.upper === null) return true;
  const declaration = declaratorOf(variable)?.parent;
  if (declaration?.declare || declaration?.parent.type === AST_NODE_TYPES.ExportNamedDeclaration) return true;
  return variable.references.some(({ identifier }) => identifier.parent.type === AST_NODE_TYPES.ExportSpecifier);
}

/** A name that neither hides a variable visible at `node` nor is hidden by one. */
export function freshName(sourceCode: TSESLint.SourceCode, node: TSESTree.Node, wanted: string): string {
  const scope = sourceCode.getScope(node);
  const isTaken = (name: string): boolean =>
    findVariable(scope, name) !== undefined || scope.through.some(({ identifier }) => identifier.name === name);
  let name = wanted;
  for (let suffix = 2; isTaken(name); suffix++) name = `${wanted}${suffix}`;
  return name;
}

export function isReassigned(variable: Variable): boolean {
  return variable.references.some((reference) => reference.isWrite() && !reference.init);
}

/** The expression that `node` is a name for, as the call in `const fine = saved.isOk()`. */
export function valueNamedBy(sourceCode: TSESLint.SourceCode, node: TSESTree.Node): TSESTree.Node | undefined {
  const variable = variableOf(sourceCode, node);
  const declarator = declaratorOf(variable);
  if (!variable || declarator?.id.type !== AST_NODE_TYPES.Identifier || isReassigned(variable)) return undefined;
  // Insisting on an earlier place ends the search among names that are defined by each other.
  return declarator.init && declarator.range[1] <= node.range[0] ? declarator.init : undefined;
}

/** The list that a `for…of` loop goes through, given the pattern or name that takes its items. */
export function listLoopedBy({ parent }: TSESTree.Node): TSESTree.Node | undefined {
  const head = parent?.type === AST_NODE_TYPES.VariableDeclarator ? parent.parent : undefined;
  return head?.parent.type === AST_NODE_TYPES.ForOfStatement ? head.parent.right : undefined;
}
