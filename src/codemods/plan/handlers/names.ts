import { ts } from "../../../compiler/index.js";
import { isMethodCall, isPropertyName, isWithin } from "../../../compiler/nodes.js";
import type { Catalog } from "../../catalog/catalog.js";
import type { Handler } from "../../flow/handler.js";

/** The names that these statements add to the scope that they stand in. */
export function namesDeclaredBy(statements: readonly ts.Statement[]): string[] {
  const namesIn = (name: ts.BindingName): string[] =>
    ts.isIdentifier(name)
      ? [name.text]
      : name.elements.flatMap((element) => (ts.isBindingElement(element) ? namesIn(element.name) : []));
  return statements.flatMap((statement) => {
    if (ts.isVariableStatement(statement))
      return statement.declarationList.declarations.flatMap(({ name }) => namesIn(name));
    return ts.isDeclarationStatement(statement) ? (statement.name?.getText() ?? []) : [];
  });
}

/**
 * Whether the name is imported or declared in this file, and only handlers use it. Dropping this use could leave it
 * unused, and the compiler removes an unused import, with the side effects of loading the module.
 */
export function isNeededOnlyByHandlers(catalog: Catalog, handler: Handler, name: ts.Identifier): boolean {
  if (isPropertyName(name) || handler.uses.includes(name)) return false;
  const source = name.getSourceFile();
  const declarationOf = (mention: ts.Identifier): ts.Declaration | undefined =>
    catalog.checker(mention).resolveName(mention.text, mention, ts.SymbolFlags.All, true)?.declarations?.[0];
  const local = declarationOf(name);
  if (local?.getSourceFile() !== source || isWithin(local, handler.scope)) return false;
  const isHandler = (up: ts.Node): boolean =>
    ts.isCatchClause(up) || (ts.isArrowFunction(up) && isMethodCall(up.parent, "catch"));
  const isUsedElsewhere = (mention: ts.Identifier): boolean =>
    mention.parent !== local &&
    (ts.isPartOfTypeNode(name) || !ts.isPartOfTypeNode(mention)) &&
    !ts.findAncestor(mention, (up) => (isWithin(local, up) ? "quit" : isHandler(up))) &&
    declarationOf(mention) === local;
  return !catalog.mentions(name.text, source).some(isUsedElsewhere);
}
