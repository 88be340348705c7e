import { hasLeadingComment } from "../../compiler/comments.js";
import { endsExhaustiveCheck } from "../../compiler/exhaustive-checks.js";
import { ts } from "../../compiler/index.js";
import { endsInlineBridge } from "../../compiler/inline-bridges.js";
import { type FunctionNode, isFunctionNode, isPropertyName, isWritten, walk } from "../../compiler/nodes.js";
import type { Target } from "../../libraries/target.js";
import type { Workspace, WorkspaceFile } from "../../model/workspace.js";
import { append, firstIndexWhere, memoize } from "../../shared/collections.js";
import { IGNORE_FILE, IGNORE_NEXT } from "../../shared/ignore-comments.js";
import { resolveAlias } from "./symbols.js";

export type Name = ts.Identifier | ts.PrivateIdentifier;

/**
 * An index of the project's names and declarations, built by one walk over the syntax of every file. The walk asks for
 * no types; those are looked up later, on demand.
 */
export class Catalog {
  readonly sources: ts.SourceFile[] = [];
  readonly names = new Map<string, Name[]>();
  readonly strings = new Map<string, ts.StringLiteralLike[]>();
  readonly classes: ts.ClassLikeDeclaration[] = [];
  readonly defaultImports: ts.Identifier[] = [];
  readonly namespaceImports: ts.Identifier[] = [];
  readonly dynamicImports: ts.CallExpression[] = [];
  /** `typeof import("…")`. */
  readonly moduleTypes: ts.ImportTypeNode[] = [];
  readonly writesByKey: ts.ElementAccessExpression[] = [];
  readonly accessorNames = new Set<string>();
  /** The accessors whose name is quoted or computed. */
  readonly keyedAccessors: ts.AccessorDeclaration[] = [];
  readonly generators: FunctionNode[] = [];
  /** This list and the next two cover only the files to convert. */
  readonly throws: ts.ThrowStatement[] = [];
  readonly tries: ts.TryStatement[] = [];
  readonly functions: FunctionNode[] = [];
  private readonly programs = new Map<ts.SourceFile, ts.Program>();

  constructor(
    readonly workspace: Workspace,
    only?: ReadonlySet<string>,
  ) {
    const programOf = memoize((project: WorkspaceFile["project"]) => workspace.compile(project));
    for (const file of workspace.files.values()) {
      const program = programOf(file.project);
      const source = program.getSourceFile(file.path);
      if (!source || workspace.libraryDeclaredIn(file.path)) continue;
      this.sources.push(source);
      this.programs.set(source, program);
      this.collect(source, file.access === "convert" && !file.isTest && (only?.has(file.path) ?? true));
    }
  }

  /** The type checker of the node's project. For a node in a library, that of any project which includes its file. */
  checker(node: ts.Node): ts.TypeChecker {
    const source = node.getSourceFile();
    const program =
      this.programs.get(source) ??
      [...this.programs.values()].find((one) => one.getSourceFile(source.fileName) === source);
    if (!program) throw new Error(`${source.fileName} is not part of the workspace`);
    return program.getTypeChecker();
  }

  /** Undefined for a node of a library or of the core module. */
  fileOf(node: ts.Node): WorkspaceFile | undefined {
    const source = node.getSourceFile();
    return this.programs.has(source) ? this.workspace.files.get(source.fileName) : undefined;
  }

  /** Whether the node is declared in a Result library: the vendored core, neverthrow or another target. */
  isCore(node: ts.Node): boolean {
    return this.libraryOf(node) !== undefined;
  }

  libraryOf(declaration: ts.Node): Target | undefined {
    return this.workspace.libraryDeclaredIn(declaration.getSourceFile().fileName);
  }

  /** The Result library that the code at this place is migrated to. */
  targetAt(place: ts.Node): Target {
    return this.workspace.libraryFor(place.getSourceFile().fileName).target;
  }

  sharesLibrary(one: ts.Node, other: ts.Node): boolean {
    return this.targetAt(one) === this.targetAt(other);
  }

  isEditable(node: ts.Node): boolean {
    return (this.fileOf(node)?.access ?? "read") !== "read" && !this.isIgnoredFile(node.getSourceFile());
  }

  isSelected(node: ts.Node): boolean {
    const file = this.fileOf(node);
    return file?.access === "convert" && !file.isTest;
  }

  isIgnored(node: ts.Node): boolean {
    const source = node.getSourceFile();
    if (!this.mentionsIgnore(source)) return false;
    const isMarked = (up: ts.Node): boolean => !ts.isSourceFile(up) && hasLeadingComment(up, IGNORE_NEXT);
    return this.isIgnoredFile(source) || ts.findAncestor(node, isMarked) !== undefined;
  }

  typeOf(node: ts.Node): ts.Type {
    return this.checker(node).getTypeAtLocation(node);
  }

  /** The declarations that a name or property access stands for, seen through imports and exports. */
  readonly declarationsAt = memoize((node: ts.Node): readonly ts.Declaration[] => {
    const checker = this.checker(node);
    const symbol =
      ts.isShorthandPropertyAssignment(node.parent) && node.parent.name === node
        ? checker.getShorthandAssignmentValueSymbol(node.parent)
        : checker.getSymbolAtLocation(node);
    return (symbol && resolveAlias(checker, symbol).declarations) ?? [];
  });

  /** The identifiers within `scope` that are spelled `text`, in source order. Property names are left out. */
  mentions(text: string, scope: ts.Node): ts.Identifier[] {
    const all = this.variablesIn(scope.getSourceFile()).get(text) ?? [];
    const firstEndingAfter = (position: number): number => firstIndexWhere(all, ({ end }) => end > position);
    return all.slice(firstEndingAfter(scope.pos), firstEndingAfter(scope.end));
  }

  /**
   * The import statement of each name that the file imports without renaming: `import { a }`, not `import { a as b }`.
   */
  readonly importsByName = memoize((source: ts.SourceFile) => {
    const found = new Map<string, ts.ImportDeclaration>();
    for (const statement of source.statements.filter(ts.isImportDeclaration)) {
      const bindings = statement.importClause?.namedBindings;
      for (const { name, propertyName } of bindings && ts.isNamedImports(bindings) ? bindings.elements : [])
        if (!propertyName) found.set(name.text, statement);
    }
    return found;
  });

  /** The test files in which the name of one of these declarations appears. */
  testsNaming(...declarations: ts.Node[]): ts.SourceFile[] {
    return declarations.flatMap((one) =>
      this.testsWithWord(ts.getNameOfDeclaration(one as ts.Declaration)?.getText() ?? ""),
    );
  }

  private readonly testsWithWord = memoize((text: string) =>
    [...new Set(this.names.get(text)?.map((name) => name.getSourceFile()))].filter(
      (source) => this.fileOf(source)?.isTest,
    ),
  );

  /** The uses of a variable or parameter in its own file. */
  readonly usesOf = memoize((declaration: ts.NamedDeclaration): ts.Identifier[] => {
    const { name } = declaration;
    if (!name || !ts.isIdentifier(name)) return [];
    const isHoisted = (ts.getCombinedNodeFlags(declaration) & ts.NodeFlags.BlockScoped) === 0;
    const isScope = (up: ts.Node): boolean => ts.isFunctionLike(up) || (!isHoisted && ts.isBlock(up));
    const scope = ts.findAncestor(declaration.parent, isScope);
    return this.mentions(name.text, scope ?? declaration.getSourceFile()).filter(
      (use) => use !== name && this.declarationsAt(use).includes(declaration),
    );
  });

  private readonly mentionsIgnore = memoize(({ text }: ts.SourceFile) => text.includes("result-migrate-ignore"));
  private readonly isIgnoredFile = memoize(
    (source: ts.SourceFile) => this.mentionsIgnore(source) && IGNORE_FILE.test(source.text),
  );

  private readonly variablesIn = memoize((source: ts.SourceFile) => {
    const found = new Map<string, ts.Identifier[]>();
    walk(source, (node) => {
      if (ts.isIdentifier(node) && !isPropertyName(node)) append(found, node.text, node);
    });
    return found;
  });

  private collect(source: ts.SourceFile, isSelected: boolean): void {
    walk(source, (node) => {
      if (ts.isMemberName(node)) append(this.names, node.text, node);
      else if (ts.isStringLiteralLike(node)) append(this.strings, node.text, node);
      else if (ts.isImportTypeNode(node) && node.isTypeOf) this.moduleTypes.push(node);
      else if (ts.isClassLike(node)) this.classes.push(node);
      else if (ts.isImportClause(node) && node.name) this.defaultImports.push(node.name);
      else if (ts.isNamespaceImport(node) || ts.isNamespaceExport(node) || ts.isImportEqualsDeclaration(node)) {
        if (ts.isIdentifier(node.name)) this.namespaceImports.push(node.name);
      } else if (ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword) {
        this.dynamicImports.push(node);
      } else if (ts.isElementAccessExpression(node)) {
        if (isWritten(node)) this.writesByKey.push(node);
      } else if (isFunctionNode(node)) {
        if (ts.isAccessor(node)) this.accessorNames.add(node.name.getText());
        if (ts.isAccessor(node) && !ts.isMemberName(node.name)) this.keyedAccessors.push(node);
        if (node.asteriskToken) this.generators.push(node);
        if (isSelected) this.functions.push(node);
      } else if (isSelected) {
        if (ts.isThrowStatement(node) && !endsInlineBridge(node) && !endsExhaustiveCheck(node)) this.throws.push(node);
        else if (ts.isTryStatement(node) && node.catchClause) this.tries.push(node);
      }
    });
  }
}
