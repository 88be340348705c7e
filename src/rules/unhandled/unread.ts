import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
import type { Liveness, Write } from "../flow/liveness.js";
import { AST_NODE_TYPES } from "../syntax/estree.js";
import { mayBeWrapper } from "../syntax/expressions.js";
import { declaratorOf, isShared, readsOf } from "../syntax/variables.js";
import { lossOf } from "../types/risk.js";
import type { TypedFile } from "../types/typed-file.js";
import { dropsIn } from "./dropped.js";

type Reference = TSESLint.Scope.Reference;

export interface UnreadWrite {
  readonly identifier: Reference["identifier"];
  readonly isEverRead: boolean;
}

/** Assignments of a Result that nothing reads. Types are asked for last, as few variables get that far. */
export function* unreadWrites(file: TypedFile, liveness: Liveness): Generator<UnreadWrite> {
  for (const { variables } of file.sourceCode.scopeManager?.scopes ?? []) {
    for (const variable of variables) {
      if (variable.defs.length === 0 || variable.name.startsWith("_")) continue;
      const assignments = variable.references.filter((reference) => reference.isWrite());
      const isEverRead = readsOf(variable).length > 0;
      const isConstant = declaratorOf(variable)?.parent.kind === "const";
      if (assignments.length === 0 || (isEverRead && isConstant) || isShared(variable)) continue;

      const writes = assignments.flatMap((reference) => plainWrite(reference) ?? []);
      for (const reference of assignments) {
        const write = plainWrite(reference);
        const isUnread = !isEverRead || (write !== undefined && liveness.isDead(variable, write, writes));
        if (isUnread && storesResult(file, reference)) yield { identifier: reference.identifier, isEverRead };
      }
    }
  }
}

/** The declaration or `=` that certainly replaces the variable's value. */
function plainWrite({ identifier }: Reference): Write | undefined {
  let target: TSESTree.Node = identifier;
  while (target.parent.type === AST_NODE_TYPES.ArrayPattern) target = target.parent;
  const { parent } = target;
  if (parent.type === AST_NODE_TYPES.VariableDeclarator) return parent.init ? parent : undefined;
  return parent.type === AST_NODE_TYPES.AssignmentExpression && parent.operator === "=" ? parent : undefined;
}

function storesResult(file: TypedFile, { identifier, writeExpr }: Reference): boolean {
  const { parent } = identifier;
  if (!writeExpr || !mayBeWrapper(writeExpr)) return false;
  if (isLeftOutOfRest(parent) || isParameterDefault(identifier) || isUsedAssignment(parent)) return false;
  const isWhole = writeExpr.parent === parent;
  if (isWhole && writeExpr.type === AST_NODE_TYPES.ObjectExpression) return dropsIn(file, writeExpr).length > 0;
  const isEmptyList = writeExpr.type === AST_NODE_TYPES.ArrayExpression && writeExpr.elements.length === 0;
  return !isEmptyList && lossOf(file, file.typeOf(isWhole ? writeExpr : identifier)) !== undefined;
}

/** In `return (last = save())` the value goes on to another use. */
function isUsedAssignment(node: TSESTree.Node): boolean {
  return node.type === AST_NODE_TYPES.AssignmentExpression && node.parent.type !== AST_NODE_TYPES.ExpressionStatement;
}

/** `const { saved, ...rest } = job` names `saved` only to leave it out. */
function isLeftOutOfRest({ parent }: TSESTree.Node): boolean {
  return parent?.type === AST_NODE_TYPES.ObjectPattern && parent.properties.at(-1)?.type === AST_NODE_TYPES.RestElement;
}

function isParameterDefault({ parent }: TSESTree.Node): boolean {
  return parent?.type === AST_NODE_TYPES.AssignmentPattern && parent.parent.type !== AST_NODE_TYPES.Property;
}
