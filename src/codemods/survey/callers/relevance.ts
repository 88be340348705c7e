import { memoize, once } from "../../collections.js";
import { ts } from "../../compiler.js";
import { hasModifier, isFunctionNode, isPropertyName } from "../../syntax/nodes.js";
import type { Catalog, Name } from "../catalog.js";
import type { ImportGraph } from "../imports.js";

/**
 * Finds by syntax the top-level statements in which a value of some type can occur. Such a statement names the type,
 * or something whose own type does, through any number of steps.
 */
export class Relevance {
  private readonly followed = new Set<ts.Node>();

  constructor(
    private readonly catalog: Catalog,
    private readonly graph: ImportGraph,
  ) {}

  /** Those for the type that is declared here, but for the ones that an earlier call has given. */
  *statementsFor(declaration: ts.Node): Generator<ts.Node> {
    const pending = [statementOf(declaration)];
    for (const statement of pending) {
      if (this.followed.has(statement)) continue;
      this.followed.add(statement);
      yield statement;
      for (const mention of this.mentionsOf(statement)) {
        const user = statementOf(mention);
        if (showsInType(mention, user)) pending.push(user);
        else yield user;
      }
    }
  }

  private mentionsOf(statement: ts.Node): ts.Node[] {
    const { catalog, graph } = this;
    const home = statement.getSourceFile();
    const isGlobal = !ts.isExternalModule(home) || (ts.isModuleDeclaration(statement) && hasModifier(statement, ts.SyntaxKind.DeclareKeyword));
    // What adds to a library's types is used by way of members that may have any object before them.
    if (isGlobal && ts.isModuleDeclaration(statement)) return catalog.sources.flatMap(({ statements }) => statements);
    const isExported = ts.isExportSpecifier(statement) || ts.isExportAssignment(statement) || hasModifier(statement, ts.SyntaxKind.ExportKeyword);
    return namesDeclaredBy(statement).flatMap((text): ts.Node[] => {
      if (isGlobal) return catalog.names.get(text) ?? [];
      const local = catalog.mentions(text, home);
      if (!isExported) return local;
      const imported = text === "default" ? [...catalog.defaultImports, ...this.importsOf(text)] : this.importsOf(text);
      const isImported = (name: ts.Node): boolean =>
        graph.leadsTo(name.getSourceFile(), home) && (text !== "default" || this.isDefaultOf(name, home));
      return [...local, ...imported.filter(isImported)];
    });
  }

  private isDefaultOf(name: ts.Node, home: ts.SourceFile): boolean {
    return this.graph.importsOf(name.getSourceFile()).includes(home);
  }

  /** The places at which another file may get at an export of this name. */
  private readonly importsOf = memoize((text: string): Name[] =>
    (this.catalog.names.get(text) ?? []).filter((name) => {
      const { parent } = name;
      if (ts.isImportOrExportSpecifier(parent) || ts.isQualifiedName(parent) || ts.isImportTypeNode(parent)) return true;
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
    () => new Set([...this.catalog.dynamicImports, ...(this.catalog.names.get("require") ?? [])].map((one) => one.getSourceFile())),
  );
}

/** An import or export counts name by name. */
export function statementOf(node: ts.Node): ts.Node {
  const isUnit = (up: ts.Node): boolean =>
    ts.isSourceFile(up) || ts.isSourceFile(up.parent) || ts.isImportOrExportSpecifier(up) || ts.isImportClause(up);
  return ts.findAncestor(node, isUnit) as ts.Node;
}

function namesDeclaredBy(statement: ts.Node): string[] {
  if (ts.isExportAssignment(statement)) return ["default"];
  const namesIn = ({ name }: ts.NamedDeclaration): string[] => {
    if (name && (ts.isObjectBindingPattern(name) || ts.isArrayBindingPattern(name)))
      return [...name.elements].filter(ts.isBindingElement).flatMap(namesIn);
    return name && "text" in name ? [name.text] : [];
  };
  const declarations = ts.isVariableStatement(statement) ? statement.declarationList.declarations : [statement as ts.NamedDeclaration];
  return [...declarations.flatMap(namesIn), ...(hasModifier(statement, ts.SyntaxKind.DefaultKeyword) ? ["default"] : [])];
}

/** Whether the mention may bear on the type of what the statement declares. Under an annotation it does not. */
function showsInType(mention: ts.Node, statement: ts.Node): boolean {
  for (let child = mention; child !== statement; child = child.parent) {
    const { parent } = child;
    const isBody = isFunctionNode(parent) && parent.body === child;
    if (isBody && (parent.type || ts.isConstructorDeclaration(parent))) return false;
    const isValue = (ts.isVariableDeclaration(parent) || ts.isPropertyDeclaration(parent)) && parent.initializer === child;
    if (isValue && parent.type) return false;
  }
  return true;
}
