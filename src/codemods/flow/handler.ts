import { ts } from "../../compiler/index.js";
import { isTransparent, type MethodCall } from "../../compiler/nodes.js";
import type { Catalog } from "../catalog/catalog.js";

/** The code that receives an exception: a `catch` clause, or the callback of a promise's `.catch`. */
export interface Handler {
  /** The `try` statement, or the call of `.catch`. */
  readonly node: ts.TryStatement | MethodCall;
  readonly scope: ts.CatchClause | ts.ArrowFunction;
  readonly body: ts.ConciseBody;
  /** The variable that holds the caught value. `uses` are its references. */
  readonly variable: ts.VariableDeclaration | ts.ParameterDeclaration | undefined;
  readonly uses: readonly ts.Identifier[];
  /** The statements that throw the caught value again. */
  readonly rethrows: readonly ts.ThrowStatement[];
}

export function handlerOf(catalog: Catalog, scope: ts.CatchClause | ts.ArrowFunction): Handler {
  const isClause = ts.isCatchClause(scope);
  const variable = isClause ? scope.variableDeclaration : scope.parameters[0];
  const uses = variable ? catalog.usesOf(variable) : [];
  return {
    node: scope.parent as ts.TryStatement | MethodCall,
    scope,
    body: isClause ? scope.block : scope.body,
    variable,
    uses,
    rethrows: uses.flatMap((use) => throwOf(use) ?? []),
  };
}

function throwOf({ parent }: ts.Node): ts.ThrowStatement | undefined {
  if (ts.isThrowStatement(parent)) return parent;
  return isTransparent(parent) ? throwOf(parent) : undefined;
}
