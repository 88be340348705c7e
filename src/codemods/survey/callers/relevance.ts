import { append, memoize, once, reachable } from "../../../collections.js";
import { ts } from "../../compiler.js";
import { findAll, hasModifier, isFunctionNode, isPropertyName } from "../../syntax/nodes.js";
import type { Catalog, Name } from "../catalog.js";
import type { ImportGraph } from "../imports.js";

/** Under these a namespace is only declared, exported by its name, or asked for one export. */
const PARENTS_THAT_NAME_EXPORTS = [
  ts.isPropertyAccessExpression,
  ts.isQualifiedName,
  ts.isNamespaceImport,
  ts.isNamespaceExport,
  ts.isExportSpecifier,
];

/**
 * Finds by syntax the top-level statements in which a value of some type can occur. Such a statement names the type,
 * or something whose own type does, through any number of steps.
 */
export class Relevance {
  private readonly exhausted = new Set<ts.Node>();

  constructor(
    private readonly catalog: Catalog,
    private readonly graph: ImportGraph,
  ) {}

  /** Those for the type that is declared here, the nearest first, but for the ones of a search that ran to its end. */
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

  /** The exports of the declaration's own file through which its type can be had. */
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
    // What is added to the globals or to a library's types needs no import, and may be a member of anything.
    if (ts.isModuleDeclaration(statement) && hasModifier(statement, ts.SyntaxKind.DeclareKeyword))
      return findAll(statement, isAmbientValue).flatMap(namesDeclaredBy).flatMap(everywhere);
    const names = namesDeclaredBy(statement);
    if (!ts.isExternalModule(home)) return names.flatMap(everywhere);
    const local = names.flatMap((text) => catalog.mentions(text, home));
    if (!isExported(statement)) return local;
    const named = [...names.flatMap(this.importsOf), ...this.wholeModules()];
    const renamed = names.includes("default") ? this.importersByDefault().get(home) : undefined;
    return [...local, ...named.filter((one) => graph.leadsTo(one.getSourceFile(), home)), ...(renamed ?? [])];
  }

  private readonly importersByDefault = once(() => {
    const found = new Map<ts.SourceFile, ts.Node[]>();
    const required = this.catalog.namespaceImports.filter(({ parent }) => ts.isImportEqualsDeclaration(parent));
    for (const name of [...this.catalog.defaultImports, ...required])
      for (const source of this.graph.importsOf(name.getSourceFile())) append(found, source, name);
    return found;
  });

  /** The places at which a module's exports are passed on together, without being named. */
  private readonly wholeModules = once((): ts.Node[] => {
    const { catalog, graph } = this;
    const isWhole = ({ parent }: ts.Node): boolean => !PARENTS_THAT_NAME_EXPORTS.some((isKind) => isKind(parent));
    const wholeUsesOf = (name: ts.Identifier): ts.Node[] => {
      const modules = catalog.declarationsAt(name).filter((one) => catalog.fileOf(one));
      const mentions = modules.length > 0 ? catalog.mentions(name.text, name.getSourceFile()) : [];
      return mentions.filter((use) => isWhole(use) && catalog.declarationsAt(use).some((one) => modules.includes(one)));
    };
    const mayLoadOwnCode = ({ arguments: [specifier] }: ts.CallExpression): boolean =>
      !specifier || !ts.isStringLiteralLike(specifier) || graph.resolve(specifier.text, specifier) !== undefined;
    return [...catalog.namespaceImports.flatMap(wholeUsesOf), ...catalog.dynamicImports.filter(mayLoadOwnCode)];
  });

  /** The places at which another file may get at an export of this name. */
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

/** An import or export counts name by name. */
export function statementOf(node: ts.Node): ts.Node {
  const isUnit = (up: ts.Node): boolean =>
    ts.isSourceFile(up) || ts.isSourceFile(up.parent) || ts.isImportOrExportSpecifier(up) || ts.isImportClause(up);
  return ts.findAncestor(node, isUnit) as ts.Node;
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

/** Whether the mention may bear on the type of what the statement declares. Under an annotation it does not. */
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
