import { append, memoize } from "../../collections.js";
import { ts } from "../compiler.js";
import type { TextEdit } from "../migration.js";
import type { Context } from "../plan/plan.js";
import { isModuleStatement } from "../survey/imports.js";
import { commentsIn } from "../syntax/comments.js";
import { compareNaturally } from "./import-order.js";
import { insertionsOf, type NewImport } from "./import-places.js";
import type { Marks } from "./marks.js";
import type { Style } from "./style.js";

export type CoreName = "Err" | "None" | "Ok" | "Option" | "Result" | "Some";

type NamedImport = ts.ImportDeclaration & { readonly importClause: { readonly namedBindings: ts.NamedImports } };

/** Names what new code uses, and then writes the imports for it. */
export class Imports {
  private readonly errorTypes = new Map<string | ts.SourceFile, string[]>();
  private readonly exportedAs = new Map<string, CoreName>();

  constructor(
    private readonly context: Context,
    private readonly source: ts.SourceFile,
    private readonly style: Style,
    private readonly marks: Marks,
  ) {}

  value(name: CoreName): string {
    return this.marks.coreValue + this.localName(name);
  }

  type(name: CoreName): string {
    return this.marks.coreType + this.localName(name);
  }

  addType(name: string, from: string | ts.SourceFile): void {
    if (!this.errorTypes.get(from)?.includes(name)) append(this.errorTypes, from, name);
  }

  /** The edits that import whatever `written`, still with its marks, turned out to use. */
  edits(written: string): { edits: TextEdit[]; usesCore: boolean } {
    const marked = (mark: string): Set<string> =>
      new Set([...written.matchAll(new RegExp(`${mark}(\\w+)`, "g"))].map(([, name = ""]) => name));
    const values = marked(this.marks.coreValue);
    const used = [...new Set([...values, ...marked(this.marks.coreType)])].sort();
    const edits: TextEdit[] = [];
    const added: NewImport[] = [];

    const existing = this.namedImports().filter((one) => this.isCoreImport(one));
    const isThere = (local: string): boolean =>
      existing
        .flatMap(elementsOf)
        .some((one) => one.name.text === local && !(values.has(local) && ts.isTypeOnlyImportDeclaration(one)));
    const missing = used.filter((local) => !isThere(local));
    const specifiers = missing.map(
      (local) =>
        `${values.has(local) ? "" : "type "}${this.exportedAs.get(local) === local ? "" : `${this.exportedAs.get(local)} as `}${local}`,
    );
    const extended =
      existing.find((one) => elementsOf(one).some(({ name }) => missing.includes(name.text))) ?? existing[0];
    const core = missing.length > 0 ? this.context.catalog.workspace.coreFor(this.source.fileName) : undefined;
    if (core && extended) edits.push(this.merged(extended, specifiers, missing));
    else if (core) added.push(this.declaration(specifiers, core.specifier));

    for (const [from, names] of this.errorTypes) {
      const host = this.namedImports().find((one) => this.importsFrom(one, from) && elementsOf(one).length > 0);
      const sorted = names.toSorted(compareNaturally);
      if (host) edits.push(...sorted.map((name) => this.extended(host, name)));
      else {
        const specifier =
          typeof from === "string"
            ? from
            : this.context.catalog.workspace.specifierFor(from.fileName, this.source.fileName);
        added.push(
          this.declaration(
            sorted.map((name) => `type ${name}`),
            specifier,
          ),
        );
      }
    }
    edits.push(...insertionsOf(added, this.source, this.context.graph, this.style));
    return { edits, usesCore: used.length > 0 };
  }

  private readonly localName = memoize((name: CoreName): string => {
    const { catalog } = this.context;
    const isOurs = (local: string): boolean =>
      catalog
        .mentions(local, this.source)
        .every((one) => catalog.declarationsAt(one).some((declaration) => catalog.isCore(declaration)));
    const imported = this.namedImports()
      .filter((one) => this.isCoreImport(one))
      .flatMap(elementsOf)
      .find((one) => (one.propertyName ?? one.name).text === name);
    let local = [imported?.name.text ?? name].find(isOurs) ?? `Core${name}`;
    while (!isOurs(local)) local = `Vendored${local}`;
    this.exportedAs.set(local, name);
    return local;
  });

  private namedImports(): NamedImport[] {
    return this.source.statements.filter(
      (one): one is NamedImport =>
        ts.isImportDeclaration(one) && one.importClause?.namedBindings?.kind === ts.SyntaxKind.NamedImports,
    );
  }

  private isCoreImport(declaration: NamedImport): boolean {
    const { catalog } = this.context;
    const isRewritable = !declaration.importClause.name && commentsIn(declaration).length === 0;
    return isRewritable && catalog.declarationsAt(declaration.moduleSpecifier).some((module) => catalog.isCore(module));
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

  private merged(declaration: NamedImport, specifiers: string[], locals: string[]): TextEdit {
    const kept = elementsOf(declaration)
      .filter(({ name }) => !locals.includes(name.text))
      .map((one) => (isTypeImport(declaration) ? "type " : "") + one.getText());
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
