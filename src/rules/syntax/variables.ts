import { AST_NODE_TYPES, ASTUtils, TSESLint, type TSESTree } from "@typescript-eslint/utils";

type Variable = TSESLint.Scope.Variable;

export function variableOf(sourceCode: TSESLint.SourceCode, node: TSESTree.Node): Variable | undefined {
  if (node.type !== AST_NODE_TYPES.Identifier) return undefined;
  return ASTUtils.findVariable(sourceCode.getScope(node), node) ?? undefined;
}

export function declaratorOf(variable: Variable | undefined): TSESTree.VariableDeclarator | undefined {
  const definition = variable?.defs[0];
  return definition?.type === TSESLint.Scope.DefinitionType.Variable ? definition.node : undefined;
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
  if (variable.scope.type === TSESLint.Scope.ScopeType.global) return true;
  const declaration = declaratorOf(variable)?.parent;
  if (declaration?.declare || declaration?.parent.type === AST_NODE_TYPES.ExportNamedDeclaration) return true;
  return variable.references.some(({ identifier }) => identifier.parent.type === AST_NODE_TYPES.ExportSpecifier);
}

/** A name that neither hides a variable visible at `node` nor is hidden by one. */
export function freshName(sourceCode: TSESLint.SourceCode, node: TSESTree.Node, wanted: string): string {
  const scope = sourceCode.getScope(node);
  const isTaken = (name: string): boolean =>
    ASTUtils.findVariable(scope, name) !== null || scope.through.some(({ identifier }) => identifier.name === name);
  let name = wanted;
  for (let suffix = 2; isTaken(name); suffix++) name = `${wanted}${suffix}`;
  return name;
}
