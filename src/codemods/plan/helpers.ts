import { ts } from "../compiler.js";
import type { Catalog } from "../survey/catalog.js";
import { holderOf } from "../syntax/functions.js";
import { callOf, type FunctionNode, isAsync } from "../syntax/nodes.js";
import { calleeOf } from "./calls.js";
import type { Cause } from "./plan.js";

/** The statements that do nothing but call a `never` function whose body is `throw new SomeError(...)`. */
export function helperCalls(catalog: Catalog): Cause[] {
  const names = new Set(catalog.functions.filter(thrownBy).flatMap((node) => holderOf(node)?.name?.getText() ?? []));
  return [...names]
    .flatMap((text) => catalog.names.get(text) ?? [])
    .flatMap((name): Cause | [] => {
      const call = ts.isIdentifier(name) && catalog.isSelected(name) ? callOf(name) : undefined;
      if (!call || !(ts.isExpressionStatement(call.parent) || ts.isReturnStatement(call.parent))) return [];
      const helper = calleeOf(catalog, call);
      const thrown = helper && thrownBy(helper);
      // A parameter of type `never` marks an exhaustiveness check.
      if (
        !thrown ||
        helper.typeParameters ||
        helper.parameters.some(({ type }) => type?.kind === ts.SyntaxKind.NeverKeyword)
      )
        return [];
      return isSameInScope(catalog, thrown.expression, call) ? { kind: "helper", node: call.parent, call, thrown } : [];
    });
}

function thrownBy(node: FunctionNode): ts.NewExpression | undefined {
  if (node.type?.kind !== ts.SyntaxKind.NeverKeyword || isAsync(node) || !ts.isBlock(node.body)) return undefined;
  const [only, other] = node.body.statements;
  return only && !other && ts.isThrowStatement(only) && ts.isNewExpression(only.expression)
    ? only.expression
    : undefined;
}

function isSameInScope(catalog: Catalog, name: ts.Expression, place: ts.Node): boolean {
  if (!ts.isIdentifier(name)) return false;
  const checker = catalog.checker(place);
  const symbol = checker.resolveName(name.text, place, ts.SymbolFlags.Value, false);
  const [declaration] =
    (symbol && (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol).declarations) ?? [];
  const isTypeOnly = symbol?.declarations?.some(ts.isTypeOnlyImportDeclaration);
  return declaration !== undefined && !isTypeOnly && catalog.declarationsAt(name).includes(declaration);
}
