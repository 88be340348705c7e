import { ts } from "../../compiler/index.js";
import { hasModifier, isPropertyName } from "../../compiler/nodes.js";
import { append, memoize, once, unique } from "../../shared/collections.js";
import type { Catalog, Name } from "./catalog.js";

export interface References {
  /** Every use except declarations, imports and exports. For `ns.f` the use is the whole access, not just `f`. */
  readonly uses: readonly ts.Expression[];
  /** An import of the same name whose module could not be resolved. It may refer to this declaration. */
  readonly unresolved: ts.Node | undefined;
}

/** Finds the uses of functions, variables and modules, under whatever names imports and exports give them. */
export class ReferenceFinder {
  constructor(private readonly catalog: Catalog) {}

  find(declaration: ts.Declaration, ownNames: readonly string[]): References {
    const uses: ts.Expression[] = [];
    let unresolved: ts.Node | undefined;
    const names = new Set(ownNames);
    if (hasModifier(declaration, ts.SyntaxKind.DefaultKeyword)) names.add("default");
    const isLocal = !this.mayLeaveFile(declaration, ownNames);
    const seen = new Set<ts.Node>();
    for (const text of names) {
      if (text === "default") for (const name of this.defaultImports().get(declaration) ?? []) names.add(name.text);
      if (!isLocal)
        unresolved ??= text === "default" ? this.unresolvedDefault(declaration) : this.named(text).unresolved;
      const found = isLocal ? this.catalog.usesOf(declaration) : (this.named(text).byTarget.get(declaration) ?? []);
      for (const name of found) {
        const alias = aliasGivenBy(name);
        if (alias !== undefined) names.add(alias);
        else if (!seen.has(name) && !isDeclarationName(name)) uses.push(wholeReference(name));
        seen.add(name);
      }
    }
    return { uses, unresolved };
  }

  /** For each of the project's modules, the uses of its namespace object as a whole: `run(ns)`, but not `ns.f`. */
  readonly wholeModuleUses = once((): Map<ts.SourceFile, ts.Expression[]> => {
    const namesByModule = new Map<ts.SourceFile, string[]>();
    for (const name of this.catalog.namespaceImports) {
      const module = this.catalog.declarationsAt(name).find(ts.isSourceFile);
      if (module && this.catalog.fileOf(module)) append(namesByModule, module, name.text);
    }
    const isWhole = ({ parent }: ts.Node): boolean =>
      !ts.isPropertyAccessExpression(parent) && !ts.isQualifiedName(parent);
    return new Map(
      [...namesByModule].map(([module, names]) => [module, this.find(module, unique(names)).uses.filter(isWhole)]),
    );
  });

  private mayLeaveFile(declaration: ts.Declaration, names: readonly string[]): boolean {
    const source = declaration.getSourceFile();
    if (declaration === source || ts.isExportAssignment(declaration) || !ts.isExternalModule(source)) return true;
    if (ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Export) return true;
    return names.some((text) => this.catalog.mentions(text, source).some((name) => aliasGivenBy(name) !== undefined));
  }

  private readonly named = memoize((text: string) => {
    const byTarget = new Map<ts.Declaration, Name[]>();
    let unresolved: ts.Node | undefined;
    for (const name of this.catalog.names.get(text) ?? []) {
      if (!this.mayNameExport(name)) continue;
      const targets = this.catalog.declarationsAt(name);
      for (const target of targets) append(byTarget, target, name);
      if (targets.length === 0 && text !== "default" && this.isImportedFromOwnCode(name)) unresolved ??= name;
    }
    return { byTarget, unresolved };
  });

  /** A cheap filter: most property names cannot refer to an export, and resolving them would take types. */
  private mayNameExport(name: Name): boolean {
    const { parent } = name;
    if (!ts.isPropertyAccessExpression(parent) || parent.name !== name) {
      return !isPropertyName(name) || ts.isImportSpecifier(parent) || ts.isQualifiedName(parent);
    }
    return this.mayBeNamespace(parent.expression);
  }

  /**
   * Whether the `a` of `a.f` may be a namespace. One that is copied to a variable need not be recognised here: it has
   * escaped, which already protects all its exports.
   */
  private mayBeNamespace(node: ts.Expression): boolean {
    if (ts.isPropertyAccessExpression(node)) return this.mayBeNamespace(node.expression);
    if (!ts.isIdentifier(node)) return ts.isParenthesizedExpression(node) || ts.isNonNullExpression(node);
    const symbol = this.catalog.checker(node).getSymbolAtLocation(node);
    return (
      !symbol ||
      node.text === "globalThis" ||
      node.text === "window" ||
      (symbol.flags & (ts.SymbolFlags.Alias | ts.SymbolFlags.Module)) !== 0
    );
  }

  /**
   * Whether the name is imported by a path that may lead into the project, such as an alias that only a bundler knows.
   * A package that is merely not installed does not count.
   */
  private isImportedFromOwnCode(name: Name): boolean {
    const { parent } = name;
    const imported = ts.isPropertyAccessExpression(parent)
      ? this.catalog.checker(name).getSymbolAtLocation(parent.expression)?.declarations?.[0]
      : parent;
    if (!imported || !(ts.isImportSpecifier(imported) || ts.isNamespaceImport(imported))) return false;
    return ownSpecifierOf(imported) !== undefined;
  }

  /**
   * An unresolved default import that may refer to this module. Its local name says nothing, so file names are
   * compared.
   */
  private unresolvedDefault(declaration: ts.Node): ts.Node | undefined {
    return this.unresolvedDefaults().get(moduleNameOf(declaration.getSourceFile().fileName));
  }

  private readonly unresolvedDefaults = once(() => {
    const byModuleName = new Map<string, ts.Node>();
    for (const name of this.catalog.defaultImports) {
      const specifier = this.catalog.declarationsAt(name).length === 0 ? ownSpecifierOf(name) : undefined;
      if (specifier !== undefined) byModuleName.set(moduleNameOf(specifier), name);
    }
    return byModuleName;
  });

  private readonly defaultImports = once(() => {
    const byTarget = new Map<ts.Declaration, Name[]>();
    for (const name of this.catalog.defaultImports) {
      for (const target of this.catalog.declarationsAt(name)) append(byTarget, target, name);
    }
    return byTarget;
  });
}

/** The path of the import statement around the node, unless it is plainly a package's name. */
function ownSpecifierOf(imported: ts.Node): string | undefined {
  const specifier = ts.findAncestor(imported, ts.isImportDeclaration)?.moduleSpecifier;
  const text = specifier && ts.isStringLiteral(specifier) ? specifier.text : "";
  return /^(?!node:)[~#$@]|^(?!node:).+\//.test(text) ? text : undefined;
}

/** `users` for `src/db/users.ts`, `#db/users` and `db/users/index.js`. */
function moduleNameOf(path: string): string {
  return path.replace(/(?:\/index)?(?:\.[cm]?[jt]sx?)?$/, "").replace(/^.*[/#]/, "");
}

/** If the name is being imported or exported, the name that it gets there: `b` for the `a` of `import { a as b }`. */
function aliasGivenBy(name: Name): string | undefined {
  const { parent } = wholeReference(name);
  if (ts.isImportSpecifier(parent) || ts.isExportSpecifier(parent)) return parent.name.text;
  if (ts.isImportEqualsDeclaration(parent) && !isMemberOfNamespace(parent)) return parent.name.text;
  return ts.isExportAssignment(parent) && !parent.isExportEquals ? "default" : undefined;
}

/** `export import f = other.f` in a namespace. That makes `f` a property of an object, which can be passed around. */
function isMemberOfNamespace(alias: ts.ImportEqualsDeclaration): boolean {
  return ts.isModuleBlock(alias.parent) && hasModifier(alias, ts.SyntaxKind.ExportKeyword);
}

function isDeclarationName(name: Name): boolean {
  const { parent } = name;
  if (ts.isPropertyAccessExpression(parent) || ts.isShorthandPropertyAssignment(parent)) return false;
  return (parent as ts.NamedDeclaration).name === name;
}

function wholeReference(name: Name): ts.Expression {
  const { parent } = name;
  if (ts.isQualifiedName(parent) && parent.right === name) return parent as ts.Node as ts.Expression;
  return ts.isPropertyAccessExpression(parent) && parent.name === name ? parent : name;
}

export function isInType(node: ts.Node): boolean {
  const { parent } = node;
  return (
    ts.isQualifiedName(parent) ||
    ts.isTypeQueryNode(parent) ||
    ts.isTypeReferenceNode(parent) ||
    ts.isImportTypeNode(parent)
  );
}
