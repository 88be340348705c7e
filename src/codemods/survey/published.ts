import { ts } from "../compiler.js";
import { type Catalog, resolveAlias } from "./catalog.js";

/** What the users of a package can reach: its entry points' exports, and the members of every type that those lead to. */
export function publishedDeclarations(catalog: Catalog): Set<ts.Node> {
  const published = new Set<ts.Node>();
  for (const source of catalog.sources) {
    if (!catalog.fileOf(source)?.isEntryPoint) continue;
    const checker = catalog.checker(source);
    const symbols = new Set<ts.Symbol>([checker.getSymbolAtLocation(source) ?? []].flat());
    const seenTypes = new Set<ts.Type>();
    const isOwn = (symbol: ts.Symbol | undefined): symbol is ts.Symbol =>
      symbol?.declarations?.some((declaration) => catalog.fileOf(declaration)) ?? false;

    const addType = (type: ts.Type): void => {
      if (seenTypes.has(type)) return;
      seenTypes.add(type);
      if (isOwn(type.aliasSymbol)) symbols.add(type.aliasSymbol);
      type.aliasTypeArguments?.forEach(addType);
      if (type.isUnionOrIntersection()) return type.types.forEach(addType);
      if (type.flags & ts.TypeFlags.TypeParameter) return addType(type.getConstraint() ?? type);
      if (!(type.flags & ts.TypeFlags.Object)) return;
      const isReference = ((type as ts.ObjectType).objectFlags & ts.ObjectFlags.Reference) !== 0;
      if (isReference) checker.getTypeArguments(type as ts.TypeReference).forEach(addType);
      if (!isOwn(type.getSymbol())) return;
      // Instantiations can go on without end, so each declaration is opened only once.
      const [declaration] = type.symbol.declarations ?? [];
      const opened = type.getConstructSignatures().length > 0 ? openedStatics : openedTypes;
      if (!declaration || opened.has(declaration)) return;
      opened.add(declaration);
      for (const property of type.getProperties()) symbols.add(property);
      for (const { type: indexed } of checker.getIndexInfosOfType(type)) addType(indexed);
      for (const signature of [...type.getCallSignatures(), ...type.getConstructSignatures()]) {
        addType(signature.getReturnType());
        for (const parameter of signature.parameters) symbols.add(parameter);
      }
    };
    const [openedTypes, openedStatics] = [new Set<ts.Node>(), new Set<ts.Node>()];

    for (const alias of symbols) {
      const symbol = resolveAlias(checker, alias);
      const declarations = (symbol.declarations ?? []).filter((one) => !isPrivate(one));
      if (!isOwn(symbol) || declarations.length === 0) continue;
      for (const declaration of declarations) published.add(declaration);
      if (symbol.flags & ts.SymbolFlags.Module) for (const one of checker.getExportsOfModule(symbol)) symbols.add(one);
      if (symbol.flags & ts.SymbolFlags.Type) addType(checker.getDeclaredTypeOfSymbol(symbol));
      if (symbol.flags & ts.SymbolFlags.Value) addType(checker.getTypeOfSymbol(symbol));
    }
  }
  return published;
}

export function isPrivate(declaration: ts.Declaration): boolean {
  if (ts.isParameter(declaration)) return false;
  const name = ts.getNameOfDeclaration(declaration);
  return (
    (name && ts.isPrivateIdentifier(name)) ||
    (ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Private) !== 0
  );
}
