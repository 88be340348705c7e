import { isFree } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import { once } from "../../shared/collections.js";
import type { Catalog } from "./catalog.js";
import { resolveAlias } from "./symbols.js";

/**
 * The public API of the packages: the exports of their entry points, and the members of every type that those mention.
 */
export class Published {
  constructor(private readonly catalog: Catalog) {}

  has(declaration: ts.Node): boolean {
    if (this.isExported(declaration)) return true;
    // A type can expose a top-level function or variable only through its module object. That counts as an escape of
    // the module, which already protects all its exports.
    const isPlain = isFree(declaration) && !ts.findAncestor(declaration, ts.isModuleDeclaration);
    return !isPlain && this.throughTypes().has(declaration);
  }

  /** Whether an entry point exports it by name. Cheaper than `has`, since it asks for no types. */
  isExported(declaration: ts.Node): boolean {
    return this.exported().has(declaration);
  }

  private readonly exported = once(() => this.declarations(false));
  private readonly throughTypes = once(() => this.declarations(true));

  private declarations(opensTypes: boolean): Set<ts.Node> {
    const { catalog } = this;
    const published = new Set<ts.Node>();
    for (const source of catalog.sources.filter((one) => catalog.fileOf(one)?.isEntryPoint)) {
      const checker = catalog.checker(source);
      const symbols = new Set([checker.getSymbolAtLocation(source) ?? []].flat());
      const addType = this.typeOpener(checker, symbols);
      for (const alias of symbols) {
        const symbol = resolveAlias(checker, alias);
        const declarations = (symbol.declarations ?? []).filter((one) => !isPrivate(one));
        if (!this.isOwn(symbol) || declarations.length === 0) continue;
        for (const declaration of declarations) published.add(declaration);
        if (symbol.flags & ts.SymbolFlags.Module)
          for (const one of checker.getExportsOfModule(symbol)) symbols.add(one);
        if (!opensTypes) continue;
        if (symbol.flags & ts.SymbolFlags.Type) addType(checker.getDeclaredTypeOfSymbol(symbol));
        if (symbol.flags & ts.SymbolFlags.Value) addType(checker.getTypeOfSymbol(symbol));
      }
    }
    return published;
  }

  /** Returns a function that adds to `symbols` the project's aliases, properties and parameters that a type exposes. */
  private typeOpener(checker: ts.TypeChecker, symbols: Set<ts.Symbol>): (type: ts.Type) => void {
    const seenTypes = new Set<ts.Type>();
    const [openedTypes, openedStatics] = [new Set<ts.Node>(), new Set<ts.Node>()];
    const addType = (type: ts.Type): void => {
      if (seenTypes.has(type)) return;
      seenTypes.add(type);
      if (this.isOwn(type.aliasSymbol)) symbols.add(type.aliasSymbol);
      type.aliasTypeArguments?.forEach(addType);
      if (type.isUnionOrIntersection()) return type.types.forEach(addType);
      if (type.flags & ts.TypeFlags.TypeParameter) return addType(type.getConstraint() ?? type);
      if (!(type.flags & ts.TypeFlags.Object)) return;
      const isReference = ((type as ts.ObjectType).objectFlags & ts.ObjectFlags.Reference) !== 0;
      if (isReference) checker.getTypeArguments(type as ts.TypeReference).forEach(addType);
      if (!this.isOwn(type.getSymbol())) return;
      // A generic type can expand without end, so the members of each declaration are visited only once.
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
    return addType;
  }

  private isOwn(symbol: ts.Symbol | undefined): symbol is ts.Symbol {
    return symbol?.declarations?.some((declaration) => this.catalog.fileOf(declaration)) ?? false;
  }
}

export function isPrivate(declaration: ts.Declaration): boolean {
  if (ts.isParameter(declaration)) return false;
  const name = ts.getNameOfDeclaration(declaration);
  return (
    (name && ts.isPrivateIdentifier(name)) ||
    (ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Private) !== 0
  );
}
