import { ts } from "../../../compiler/index.js";
import { findAll, hasModifier, isFunctionNode, isPropertyName } from "../../../compiler/nodes.js";
import { append, memoize, once, reachable } from "../../../shared/collections.js";
import type { Catalog, Name } from "../../catalog/catalog.js";
import { filesBehind } from "../../catalog/exports.js";
import type { ImportGraph } from "../../catalog/imports.js";
import type { ReferenceFinder } from "../../catalog/references.js";

const NAMED_IN_IMPORTS = [ts.isImportOrExportSpecifier, ts.isImportClause, ts.isNamespaceImport];

/**
 * Finds, by syntax alone, the top-level statements in which a value of some type can occur. Such a statement names the
 * type, or names a declaration whose type depends on it, through any number of steps:
 *
 *     export const open = () => new Store();   // names Store
 *     register(open());                        // names `open`, whose type depends on Store
 */
export class Relevance {
  private readonly exhausted = new Set<ts.Node>();

  constructor(
    private readonly catalog: Catalog,
    private readonly graph: ImportGraph,
    private readonly references: ReferenceFinder,
  ) {}

  /**
   * The statements for the type declared here, nearest first. Skips those that an earlier, finished search followed.
   */
  *statementsFor(declaration: ts.Node): Generator<ts.Node> {
    const followed = new Set([statementOf(declaration)]);
    for (const statement of followed) {
      if (this.exhausted.has(statement)) continue;
      yield statement;
      for (const mention of this.mentionsOf(statement)) {
        const user = statementOf(mention);
        if (showsInType(mention, user)) followed.add(user);
        else yield user;
      }
    }
    for (const statement of followed) this.exhausted.add(statement);
  }

  /** The names of the exports of the declaration's file whose types depend on it. */
  exportsLeadingTo(declaration: ts.Node): string[] {
    const home = declaration.getSourceFile();
    const users = (statement: ts.Node): ts.Node[] =>
      namesDeclaredBy(statement)
        .flatMap((text) => this.catalog.mentions(text, home))
        .filter((mention) => showsInType(mention, statementOf(mention)))
        .map(statementOf);
    const names = [...reachable([statementOf(declaration)], users)].filter(isExported).flatMap(namesDeclaredBy);
    return names.filter((name) => name !== "default");
  }

  private mentionsOf(statement: ts.Node): ts.Node[] {
    const { catalog, graph } = this;
    const home = statement.getSourceFile();
    const everywhere = (text: string): Name[] => catalog.names.get(text) ?? [];
    // What `declare global` or `declare module` adds is used without an import, so every mention of its names counts.
    if (isAugmentation(statement))
      return findAll(statement, isAmbientValue).flatMap(namesDeclaredBy).flatMap(everywhere);
    const names = namesDeclaredBy(statement);
    if (!ts.isExternalModule(home)) return names.flatMap(everywhere);
    const local = names.flatMap((text) => catalog.mentions(text, home));
    if (!isExported(statement)) return local;
    const named = names.flatMap(this.importsOf).filter((one) => graph.leadsTo(one.getSourceFile(), home));
    const renamed = names.includes("default") ? this.importersByDefault().get(home) : undefined;
    return [...local, ...named, ...(this.wholeUses().get(home) ?? []), ...(renamed ?? [])];
  }

  private readonly importersByDefault = once(() => {
    const { catalog, graph } = this;
    const found = new Map<ts.SourceFile, ts.Node[]>();
    // With `export =`, a namespace import or an `import x = require()` also gives the default export.
    const mayBeAssigned = (name: ts.Identifier): boolean =>
      ts.isImportEqualsDeclaration(name.parent) ||
      catalog.declarationsAt(name).some((one) => catalog.fileOf(one) && !ts.isSourceFile(one));
    for (const name of [...catalog.defaultImports, ...catalog.namespaceImports.filter(mayBeAssigned)])
      for (const source of graph.importsOf(name.getSourceFile())) append(found, source, name);
    return found;
  });

  /** For each file, the places that use its whole module object, such as `register(handlers)` or `import("./x")`. */
  private readonly wholeUses = once(() => {
    const { catalog, graph, references } = this;
    const found = new Map<ts.SourceFile, ts.Node[]>();
    const behind = memoize((module: ts.SourceFile) => filesBehind(catalog, module));
    const add = (module: ts.SourceFile | undefined, use: ts.Node): void => {
      for (const source of module ? behind(module) : []) append(found, source, use);
    };
    for (const [module, uses] of references.wholeModuleUses()) for (const use of uses) add(module, use);
    for (const load of [...catalog.dynamicImports, ...catalog.moduleTypes]) {
      const specifier = specifierOf(load);
      if (specifier && ts.isStringLiteralLike(specifier)) add(graph.resolve(specifier.text, load), load);
    }
    return found;
  });

  /** The places at which a file may import or read an export of this name. */
  private readonly importsOf = memoize((text: string): Name[] =>
    (this.catalog.names.get(text) ?? []).filter((name) => {
      const { parent } = name;
      if (ts.isImportOrExportSpecifier(parent) || ts.isQualifiedName(parent) || ts.isImportTypeNode(parent))
        return true;
      if (ts.isPropertyAccessExpression(parent) && isPropertyName(name)) return this.mayBeModule(parent.expression);
      return ts.isBindingElement(parent);
    }),
  );

  private mayBeModule(node: ts.Expression): boolean {
    if (this.loadingAtRunTime().has(node.getSourceFile())) return true;
    if (ts.isPropertyAccessExpression(node)) return this.mayBeModule(node.expression);
    const symbol = ts.isIdentifier(node) ? this.catalog.checker(node).getSymbolAtLocation(node) : undefined;
    return symbol !== undefined && (symbol.flags & ts.SymbolFlags.Alias) !== 0;
  }

  private readonly loadingAtRunTime = once(
    () =>
      new Set(
        [...this.catalog.dynamicImports, ...(this.catalog.names.get("require") ?? [])].map((one) =>
          one.getSourceFile(),
        ),
      ),
  );
}

/** The top-level statement around the node. In an import or export, each name counts as a statement of its own. */
export function statementOf(node: ts.Node): ts.Node {
  const isUnit = (up: ts.Node): boolean =>
    ts.isSourceFile(up) || ts.isSourceFile(up.parent) || NAMED_IN_IMPORTS.some((isKind) => isKind(up));
  return ts.findAncestor(node, isUnit) as ts.Node;
}

/** Whether this is `declare global` or `declare module`. An exported namespace is imported like any other export. */
function isAugmentation(statement: ts.Node): boolean {
  const isAmbient = ts.isModuleDeclaration(statement) && hasModifier(statement, ts.SyntaxKind.DeclareKeyword);
  return isAmbient && !hasModifier(statement, ts.SyntaxKind.ExportKeyword);
}

function specifierOf(load: ts.CallExpression | ts.ImportTypeNode): ts.Node | undefined {
  if (ts.isCallExpression(load)) return load.arguments[0];
  return ts.isLiteralTypeNode(load.argument) ? load.argument.literal : undefined;
}

function isExported(statement: ts.Node): boolean {
  const isExport = ts.isExportSpecifier(statement) || ts.isExportAssignment(statement);
  return isExport || hasModifier(statement, ts.SyntaxKind.ExportKeyword) || statement.getSourceFile().isDeclarationFile;
}

function isAmbientValue(node: ts.Node): node is ts.NamedDeclaration {
  return (
    ts.isTypeElement(node) ||
    ts.isVariableDeclaration(node) ||
    ts.isFunctionDeclaration(node) ||
    ts.isTypeAliasDeclaration(node) ||
    ts.isInterfaceDeclaration(node)
  );
}

function namesDeclaredBy(statement: ts.Node): string[] {
  if (ts.isExportAssignment(statement)) return ["default"];
  const namesIn = ({ name }: ts.NamedDeclaration): string[] => {
    if (name && (ts.isObjectBindingPattern(name) || ts.isArrayBindingPattern(name)))
      return [...name.elements].filter(ts.isBindingElement).flatMap(namesIn);
    return name && "text" in name ? [name.text] : [];
  };
  const declarations = ts.isVariableStatement(statement)
    ? statement.declarationList.declarations
    : [statement as ts.NamedDeclaration];
  return [
    ...declarations.flatMap(namesIn),
    ...(hasModifier(statement, ts.SyntaxKind.DefaultKeyword) ? ["default"] : []),
  ];
}

/**
 * Whether the mention may affect the type of what the statement declares. It cannot from inside an initializer or body
 * that has a type annotation, as in `const size: number = store.size`.
 */
export function showsInType(mention: ts.Node, statement: ts.Node): boolean {
  for (let child = mention; child !== statement; child = child.parent) {
    const { parent } = child;
    const isBody = isFunctionNode(parent) && parent.body === child;
    if (isBody && (parent.type || ts.isConstructorDeclaration(parent))) return false;
    const isValue =
      (ts.isVariableDeclaration(parent) || ts.isPropertyDeclaration(parent)) && parent.initializer === child;
    if (isValue && parent.type) return false;
  }
  return true;
}
