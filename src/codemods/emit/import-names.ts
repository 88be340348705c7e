import { commentsIn } from "../../compiler/comments.js";
import { ts } from "../../compiler/index.js";
import { enclosingFunction, isFunctionNode } from "../../compiler/nodes.js";
import { aliasOf, prefixed, type Target } from "../../libraries/target.js";
import { memoize } from "../../shared/collections.js";
import type { Catalog } from "../catalog/catalog.js";
import { importSpecifiersIn } from "../flow/library.js";
import type { FilePlan } from "./file-plan.js";

/**
 * Chooses the local names of the library's exports in one file, so that they neither shadow the user's names nor are
 * shadowed.
 */
export class ImportNames {
  /** Maps each local name to the name that the library exports. */
  readonly exportedAs = new Map<string, string>();

  constructor(
    private readonly catalog: Catalog,
    private readonly source: ts.SourceFile,
    private readonly target: Target,
    private readonly file: FilePlan,
  ) {}

  /** How new code refers to this export: by its name, by an alias if that is taken, or as `namespace.name`. */
  readonly of = memoize((name: string): string => {
    const imported = this.specifiersOf(name).find((one) => this.isUsable(one, name))?.name.text;
    const namespace = imported === undefined && this.isOfPackage(name) ? this.namespace() : undefined;
    if (namespace) return `${namespace}.${name}`;
    let local = imported ?? (this.isFree(name) ? name : aliasOf(this.target, name));
    while (local !== imported && !this.isFree(local)) local = prefixed("vendored", local);
    this.exportedAs.set(local, name);
    return local;
  });

  /** Whether the name is imported from the library's npm package, rather than from the vendored module. */
  isOfPackage(name: string): boolean {
    return this.target.package?.exports.includes(name) ?? false;
  }

  /** Whether this imports the library, and has no default import or comment that rewriting it would lose. */
  isRewritable(declaration: ts.ImportDeclaration): boolean {
    const isPlain = !declaration.importClause?.name && commentsIn(declaration).length === 0;
    return isPlain && this.isOurs(declaration.moduleSpecifier);
  }

  isFromPackage({ moduleSpecifier }: ts.ImportDeclaration): boolean {
    return ts.isStringLiteral(moduleSpecifier) && moduleSpecifier.text === this.target.package?.name;
  }

  /**
   * The file's imports of this export, from any module, since a project may re-export the library from a file of its
   * own.
   */
  private specifiersOf(name: string): ts.ImportSpecifier[] {
    return importSpecifiersIn(this.source).filter(
      (one) => (one.propertyName ?? one.name).text === name && this.isOurs(one.name),
    );
  }

  private isUsable(specifier: ts.ImportSpecifier, name: string): boolean {
    const declaration = specifier.parent.parent.parent as ts.ImportDeclaration;
    const staysType = ts.isTypeOnlyImportDeclaration(specifier) && !this.isRewritable(declaration);
    return !(staysType && name !== this.target.type) && !this.isHiddenAtChange(specifier.name);
  }

  private namespace(): string | undefined {
    return this.source.statements
      .filter((one) => ts.isImportDeclaration(one) && this.isFromPackage(one))
      .flatMap((one) => (one as ts.ImportDeclaration).importClause?.namedBindings ?? [])
      .filter(ts.isNamespaceImport)
      .find((one) => !ts.isTypeOnlyImportDeclaration(one) && !this.isHiddenAtChange(one.name))?.name.text;
  }

  /** Whether the file uses this name nowhere. Even shadowing that is harmless would upset linters. */
  private isFree(local: string): boolean {
    const isImported = importSpecifiersIn(this.source).some(({ name }) => name.text === local);
    return !isImported && this.foreignMentionsOf(local).length === 0;
  }

  /** Whether the name may mean something else in a function where new code is written. */
  private isHiddenAtChange({ text }: ts.Identifier): boolean {
    return this.foreignMentionsOf(text).some((mention) => {
      const scope = enclosingFunction(mention) ?? this.source;
      return this.file.places().some(({ pos, end }) => pos < scope.end && end > scope.pos);
    });
  }

  /** The identifiers with this name that do not refer to the library. */
  private foreignMentionsOf(local: string): ts.Identifier[] {
    // A parameter of a function type, as in `(err: Error) => void`, shadows nothing.
    const isOnlyLabel = ({ parent }: ts.Node): boolean =>
      ts.isParameter(parent) && !isFunctionNode(parent.parent) && !parent.initializer;
    const goesWithItsCatch = ({ parent }: ts.Node): boolean =>
      ts.isVariableDeclaration(parent) &&
      this.file.tries.has(parent.parent.parent) &&
      this.catalog.usesOf(parent).length === 0;
    return this.catalog
      .mentions(local, this.source)
      .filter((one) => !isOnlyLabel(one) && !goesWithItsCatch(one) && !this.isOurs(one));
  }

  private isOurs(node: ts.Node): boolean {
    return this.catalog.declarationsAt(node).some((one) => this.catalog.libraryOf(one) === this.target);
  }
}
