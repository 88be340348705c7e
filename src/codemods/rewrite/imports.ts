import { append } from "../../collections.js";
import { ts } from "../compiler.js";
import type { TextEdit } from "../migration.js";
import type { Context } from "../plan/plan.js";
import { isModuleStatement } from "../survey/imports.js";
import { commentsIn } from "../syntax/comments.js";
import { isWithin } from "../syntax/nodes.js";
import type { FilePlan } from "./file-plan.js";
import { ImportNames } from "./import-names.js";
import { compareNaturally } from "./import-order.js";
import { insertionsOf, type NewImport } from "./import-places.js";
import { withoutImport } from "./import-removal.js";
import type { Marks } from "./marks.js";
import type { Style } from "./style.js";

type NamedImport = ts.ImportDeclaration & { readonly importClause: { readonly namedBindings: ts.NamedImports } };

/** The local names that new code uses, and those of them that it uses as values. */
interface Used {
  readonly names: readonly string[];
  readonly values: ReadonlySet<string>;
}

/** What has to be done to a file's imports. */
interface Changes {
  readonly edits: TextEdit[];
  readonly added: NewImport[];
  readonly emptied: NamedImport[];
}

/** Names what new code uses, and then writes the imports for it. */
export class Imports {
  private readonly errorTypes = new Map<string | ts.SourceFile, string[]>();
  private readonly dropped: ts.Node[] = [];
  private readonly names: ImportNames;

  constructor(
    private readonly context: Context,
    private readonly source: ts.SourceFile,
    private readonly style: Style,
    private readonly marks: Marks,
    file: FilePlan,
  ) {
    this.names = new ImportNames(context.catalog, source, context.catalog.targetAt(source), file);
  }

  /** An export of the file's library. */
  value(name: string): string {
    return this.marked(this.marks.coreValue, name);
  }

  type(name: string): string {
    return this.marked(this.marks.coreType, name);
  }

  /** Notes that this code is gone, so that what it alone used of the library is no longer imported. */
  drop(node: ts.Node): void {
    this.dropped.push(node);
  }

  addType(name: string, from: string | ts.SourceFile): void {
    if (!this.errorTypes.get(from)?.includes(name)) append(this.errorTypes, from, name);
  }

  /** The edits that import whatever `written`, still with its marks, turned out to use. */
  edits(written: string): { edits: TextEdit[]; usesCore: boolean; dropsCore: boolean } {
    const { catalog, graph } = this.context;
    const marked = (mark: string): Set<string> =>
      new Set([...written.matchAll(new RegExp(`${mark}([\\w$]+)`, "g"))].map(([, name = ""]) => name));
    const values = marked(this.marks.coreValue);
    const used = [...new Set([...values, ...marked(this.marks.coreType)])].sort(compareNaturally);
    const isOfPackage = (local: string): boolean => this.names.isOfPackage(this.names.exportedAs.get(local) ?? local);
    const ofModule = used.filter((local) => !isOfPackage(local));
    const hosts = this.namedImports().filter((one) => this.names.isRewritable(one));
    const packageHosts = hosts.filter((one) => this.names.isFromPackage(one));
    const moduleHosts = hosts.filter((one) => !packageHosts.includes(one));
    // Values join the import that has values already.
    packageHosts.sort((a, b) => Number(isTypeImport(a)) - Number(isTypeImport(b)));

    const changes: Changes = { edits: [], added: [], emptied: [] };
    const packageName = (): string | undefined => catalog.targetAt(this.source).package?.name;
    const moduleName = (): string | undefined => catalog.workspace.coreFor(this.source.fileName)?.specifier;
    this.importLibrary(changes, { names: used.filter(isOfPackage), values }, packageHosts, packageName);
    this.importLibrary(changes, { names: ofModule, values }, moduleHosts, moduleName);
    this.importErrorTypes(changes);
    const edits = [...changes.edits, ...insertionsOf(changes.added, this.source, graph, this.style)];
    return {
      edits: changes.emptied.reduce((all, one) => withoutImport(all, one, this.style.eol), edits),
      usesCore: ofModule.length > 0,
      dropsCore: moduleHosts.length > 0 && moduleHosts.every((one) => changes.emptied.includes(one)),
    };
  }

  private marked(mark: string, name: string): string {
    const local = this.names.of(name);
    return local.includes(".") ? local : mark + local;
  }

  private importLibrary(
    changes: Changes,
    { names, values }: Used,
    hosts: readonly NamedImport[],
    from: () => string | undefined,
  ): void {
    const isThere = (local: string): boolean =>
      this.namedImports()
        .flatMap(elementsOf)
        .some((one) => one.name.text === local && !(values.has(local) && ts.isTypeOnlyImportDeclaration(one)));
    const missing = names.filter((local) => !isThere(local));
    const specifiers = missing.map((local) => {
      const exported = this.names.exportedAs.get(local);
      return `${values.has(local) ? "" : "type "}${exported === local ? "" : `${exported} as `}${local}`;
    });
    const extended = hosts.find((one) => elementsOf(one).some(({ name }) => missing.includes(name.text))) ?? hosts[0];
    const specifier = missing.length > 0 ? from() : undefined;
    if (specifier && !extended) changes.added.push(this.declaration(specifiers, specifier));

    for (const host of hosts) {
      const gained = specifier && host === extended ? specifiers : [];
      const isGone = (one: ts.ImportSpecifier): boolean =>
        names.includes(one.name.text) ? host === extended && missing.includes(one.name.text) : this.isDropped(one);
      const kept = elementsOf(host).filter((one) => !isGone(one));
      if (gained.length === 0 && kept.length === elementsOf(host).length) continue;
      if (gained.length + kept.length === 0) changes.emptied.push(host);
      else changes.edits.push(this.merged(host, kept, gained));
    }
  }

  private isDropped({ name }: ts.ImportSpecifier): boolean {
    const uses = this.context.catalog.mentions(name.text, this.source).filter((use) => use !== name);
    return uses.length > 0 && uses.every((use) => this.dropped.some((gone) => isWithin(use, gone)));
  }

  private importErrorTypes({ edits, added }: Changes): void {
    const { workspace } = this.context.catalog;
    for (const [from, names] of this.errorTypes) {
      const host = this.namedImports().find((one) => this.importsFrom(one, from) && elementsOf(one).length > 0);
      const sorted = names.toSorted(compareNaturally);
      if (host) edits.push(...sorted.map((name) => this.extended(host, name)));
      else {
        const specifier = typeof from === "string" ? from : workspace.specifierFor(from.fileName, this.source.fileName);
        const types = sorted.map((name) => `type ${name}`);
        added.push(this.declaration(types, specifier));
      }
    }
  }

  private namedImports(): NamedImport[] {
    return this.source.statements.filter(
      (one): one is NamedImport =>
        ts.isImportDeclaration(one) && one.importClause?.namedBindings?.kind === ts.SyntaxKind.NamedImports,
    );
  }

  private importsFrom(declaration: NamedImport, from: string | ts.SourceFile): boolean {
    if (!isModuleStatement(declaration)) return false;
    const { text } = declaration.moduleSpecifier;
    return text === from || this.context.graph.resolve(text, declaration) === from;
  }

  /** Adds a type to an import, in its alphabetical place. */
  private extended(host: NamedImport, name: string): TextEdit {
    const elements = elementsOf(host);
    const last = elements.at(-1) as ts.ImportSpecifier;
    const gap = /\n[ \t]*$/.exec(this.source.text.slice(last.pos, last.getStart()))?.[0];
    const separator = `,${gap?.replace("\n", this.style.eol) ?? " "}`;
    const specifier = (isTypeImport(host) ? "" : "type ") + name;
    const next = elements.find((one) => compareNaturally(one.name.text, name) > 0);
    return next && commentsIn(host).length === 0
      ? { start: next.getStart(), end: next.getStart(), text: specifier + separator }
      : { start: last.end, end: last.end, text: separator + specifier };
  }

  private merged(declaration: NamedImport, elements: readonly ts.ImportSpecifier[], specifiers: string[]): TextEdit {
    const kept = elements.map((one) => (isTypeImport(declaration) ? "type " : "") + one.getText());
    const bare = (specifier: string): string => specifier.replace(/^type /, "");
    const all = [...kept, ...specifiers].sort((a, b) => compareNaturally(bare(a), bare(b)));
    return { start: declaration.importClause.getStart(), end: declaration.importClause.end, text: this.clause(all) };
  }

  private clause(specifiers: string[]): string {
    const areTypes = specifiers.every((one) => one.startsWith("type "));
    const { braceSpace } = this.style;
    return `${areTypes ? "type " : ""}{${braceSpace}${specifiers.map((one) => (areTypes ? one.slice("type ".length) : one)).join(", ")}${braceSpace}}`;
  }

  private declaration(specifiers: string[], from: string): NewImport {
    const { quote, semicolon } = this.style;
    const text = `import ${this.clause(specifiers)} from ${quote}${from.replaceAll(quote, `\\${quote}`)}${quote}${semicolon}`;
    return { specifier: from, text, isErased: text.startsWith("import type ") };
  }
}

function elementsOf({ importClause }: NamedImport): readonly ts.ImportSpecifier[] {
  return importClause.namedBindings.elements;
}

function isTypeImport({ importClause }: NamedImport): boolean {
  return importClause.phaseModifier === ts.SyntaxKind.TypeKeyword;
}
