import { calleeOf } from "../analysis/callees.js";
import { ts } from "../compiler.js";
import { holderOf } from "../syntax/functions.js";
import { callOf, type FunctionNode, isAsync } from "../syntax/nodes.js";
import type { Cause, Context } from "./plan.js";

/** The statements that do nothing but call a `never` function whose body is `throw new SomeError(...)`. */
export function helperCalls(context: Context): Cause[] {
  const { catalog } = context;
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
      return isSameInScope(context, thrown.expression, call) ? { kind: "helper", node: call.parent, call, thrown } : [];
    });
}

function thrownBy(node: FunctionNode): ts.NewExpression | undefined {
  if (node.type?.kind !== ts.SyntaxKind.NeverKeyword || isAsync(node) || !ts.isBlock(node.body)) return undefined;
  const [only, other] = node.body.statements;
  return only && !other && ts.isThrowStatement(only) && ts.isNewExpression(only.expression)
    ? only.expression
    : undefined;
}

function isSameInScope({ catalog, loadOrder }: Context, name: ts.Expression, place: ts.Node): boolean {
  if (!ts.isIdentifier(name)) return false;
  const checker = catalog.checker(place);
  const symbol = checker.resolveName(name.text, place, ts.SymbolFlags.Value, false);
  const [declaration] =
    (symbol && (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol).declarations) ?? [];
  const isSame = declaration !== undefined && catalog.declarationsAt(name).includes(declaration);
  return isSame && loadOrder.isLoaded(name.text, place);
}
