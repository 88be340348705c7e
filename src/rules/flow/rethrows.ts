import type { TSESTree } from "@typescript-eslint/utils";
import { AST_NODE_TYPES, isFunction } from "../syntax/estree.js";
import { asMethodCall, callTaking, contains, innermost } from "../syntax/expressions.js";
import { readsOf, variableOf } from "../syntax/variables.js";
import type { TypedFile } from "../types/typed-file.js";
import { factsAt } from "./facts.js";

type Node = TSESTree.Node;

/**
 * Whether a handler throws on what it does not recognise. That is a bug or a library's exception, and no failure that
 * the signature could list:
 *
 *     catch (error) {
 *       if (error instanceof SyntaxError) return Err(error);
 *       throw error;
 *     }
 */
export function rethrowsUnrecognised(file: TypedFile, statement: TSESTree.ThrowStatement): boolean {
  const { sourceCode } = file;
  const error = variableOf(sourceCode, innermost(statement.argument));
  if (!error || !isHandler(error.defs[0]?.node)) return false;
  const failedTests = [...factsAt(file, statement)].filter(isMismatch).map(({ test }) => test);
  const switches = sourceCode
    .getAncestors(statement)
    .flatMap((node) => (node.type === AST_NODE_TYPES.SwitchCase && !node.test ? node.parent.discriminant : []));
  const isOfError = (test: Node): boolean => readsOf(error).some(({ identifier }) => contains(test, identifier));
  return [...failedTests, ...switches].some(isOfError);
}

/** A `catch` clause, or the callback of a promise's `.catch`. */
function isHandler(node: Node | undefined): boolean {
  const call = isFunction(node) ? callTaking(node) : undefined;
  return call ? asMethodCall(call)?.name === "catch" : node?.type === AST_NODE_TYPES.CatchClause;
}

/** A test that failed, or an inequality that held. `!(a && b)` and `a !== x || b !== y` come here whole. */
function isMismatch({ test, holds }: { readonly test: Node; readonly holds: boolean }): boolean {
  if (test.type === AST_NODE_TYPES.LogicalExpression) return true;
  const isInequality = test.type === AST_NODE_TYPES.BinaryExpression && test.operator.startsWith("!=");
  return isInequality === holds;
}
