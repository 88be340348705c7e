import { append, memoize } from "../collections.js";
import { ts } from "../compiler.js";
import type { TextEdit } from "../migration.js";
import type { Context } from "../plan/plan.js";
import { isModuleStatement } from "../survey/imports.js";
import { afterTrailingComments, commentsIn } from "../syntax/comments.js";
import type { Marks } from "./marks.js";
import type { Style } from "./style.js";

export type CoreName = "Err" | "None" | "Ok" | "Option" | "Result" | "Some";

/** Comments that speak of the whole file, even with no blank line after them. */
const FILE_COMMENT =
  /^\/\/\/|@ts-(no)?check|@jsx|-environment|eslint-disable(?!-)|@file|@module|@packageDocumentation|licen[cs]e|copyright|SPDX/i;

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
    const lines: string[] = [];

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
    else if (core) lines.push(this.declaration(specifiers, core.specifier));

    for (const [from, names] of this.errorTypes) {
      const host = this.namedImports().find((one) => this.importsFrom(one, from) && elementsOf(one).length > 0);
      const last = host && elementsOf(host).at(-1);
      if (last) {
        const separator =
          /\n[ \t]*$/.exec(this.source.text.slice(last.pos, last.getStart()))?.[0].replace("\n", this.style.eol) ?? " ";
        const keyword = isTypeImport(host) ? "" : "type ";
        edits.push({
          start: last.end,
          end: last.end,
          text: names.map((name) => `,${separator}${keyword}${name}`).join(""),
        });
      } else
        lines.push(
          this.declaration(
            names.map((name) => `type ${name}`),
            typeof from === "string" ? from : this.specifierOf(from),
          ),
        );
    }
    if (lines.length > 0) edits.push(this.insertion(lines));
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

  private merged(declaration: NamedImport, specifiers: string[], locals: string[]): TextEdit {
    const kept = elementsOf(declaration)
      .filter(({ name }) => !locals.includes(name.text))
      .map((one) => (isTypeImport(declaration) ? "type " : "") + one.getText());
    const bare = (specifier: string): string => specifier.replace(/^type /, "");
    const all = [...kept, ...specifiers].sort((a, b) => (bare(a) < bare(b) ? -1 : 1));
    return { start: declaration.importClause.getStart(), end: declaration.importClause.end, text: this.clause(all) };
  }

  private clause(specifiers: string[]): string {
    const areTypes = specifiers.every((one) => one.startsWith("type "));
    const { braceSpace } = this.style;
    return `${areTypes ? "type " : ""}{${braceSpace}${specifiers.map((one) => (areTypes ? one.slice("type ".length) : one)).join(", ")}${braceSpace}}`;
  }

  private declaration(specifiers: string[], from: string): string {
    const { quote, semicolon } = this.style;
    return `import ${this.clause(specifiers)} from ${quote}${from.replaceAll(quote, `\\${quote}`)}${quote}${semicolon}`;
  }

  /** A relative specifier, with a suffix if the core module's gets one. */
  private specifierOf({ fileName }: ts.SourceFile): string {
    const [from, to] = [this.source.fileName.split("/").slice(0, -1), fileName.split("/")];
    const shared = from.findIndex((part, index) => part !== to[index]);
    const common = shared < 0 ? from.length : shared;
    const path = ("../".repeat(from.length - common) || "./") + to.slice(common).join("/");
    const suffix = /\.[cm]?([jt])s$/.exec(
      this.context.catalog.workspace.coreFor(this.source.fileName)?.specifier ?? "",
    )?.[1];
    return suffix === "t"
      ? path
      : path.replace(/(?:\.d)?\.([cm]?)tsx?$/, (_, flavour: string) => (suffix || flavour ? `.${flavour}js` : ""));
  }

  /** Where the relative imports are in alphabetical order, picks out those that belong after this new one. */
  private sortsAfter(line: string): (statement: ts.Statement) => boolean {
    const specifier = /from .(.*)["']/.exec(line)?.[1] ?? "";
    const relative = this.source.statements
      .filter(isModuleStatement)
      .filter((one) => ts.isImportDeclaration(one) && one.moduleSpecifier.text.startsWith("."));
    const texts = relative.map(({ moduleSpecifier }) => moduleSpecifier.text);
    const isSorted = texts.every((text, index) => index === 0 || (texts[index - 1] ?? "") <= text);
    const next = isSorted ? relative.find(({ moduleSpecifier }) => moduleSpecifier.text > specifier) : undefined;
    return (statement) => statement === next && statement !== this.source.statements[0];
  }

  private insertion(lines: string[]): TextEdit {
    const { text, statements } = this.source;
    const { eol } = this.style;
    const { graph } = this.context;
    const isDirective = (one: ts.Statement): boolean =>
      ts.isExpressionStatement(one) && ts.isStringLiteral(one.expression);
    // Through an import cycle, another module may call this one's functions before its later imports have run.
    const leadsBack = (one: ts.Statement): boolean => {
      const imported = isModuleStatement(one) && graph.resolve(one.moduleSpecifier.text, one);
      const isErased = ts.isImportDeclaration(one) && one.importClause?.phaseModifier === ts.SyntaxKind.TypeKeyword;
      return imported && !isErased ? graph.leadsTo(imported, this.source) : false;
    };
    const sortsAfter = this.sortsAfter(lines[0] ?? "");
    const stop = statements.findIndex(
      (one) => !(isDirective(one) || ts.isImportDeclaration(one)) || leadsBack(one) || sortsAfter(one),
    );
    const [previous, next] = stop < 0 ? [statements.at(-1), undefined] : [statements[stop - 1], statements[stop]];
    const block = lines.join(eol);
    if (previous) {
      const isOwnLine = text[previous.end - 1] === ";" && /\n\s*$/.test(text.slice(previous.pos, previous.end - 1));
      const end = isOwnLine ? (previous.getLastToken()?.pos ?? previous.end) : previous.end;
      const at = afterTrailingComments(text, end);
      const opensGroup =
        next && ts.isImportDeclaration(next) && /^\s*\n\s*\n\s*$/.test(text.slice(at, next.getStart()));
      if (opensGroup) return { start: next.getStart(), end: next.getStart(), text: block + eol };
      const isLineShared = !/^[ \t]*(\r?\n|$)/.test(text.slice(at, at + 80));
      return { start: at, end: at, text: (isDirective(previous) ? eol : "") + eol + block + (isLineShared ? eol : "") };
    }
    const start = next?.getStart() ?? text.length;
    const comments = ts.getLeadingCommentRanges(text, 0) ?? [];
    const header = comments.findLastIndex(
      ({ pos, end }, index) =>
        FILE_COMMENT.test(text.slice(pos, end)) || /\n\s*\n/.test(text.slice(end, comments[index + 1]?.pos ?? start)),
    );
    const at = comments[header + 1]?.pos ?? start;
    return { start: at, end: at, text: block + eol + (next && ts.isImportDeclaration(next) ? "" : eol) };
  }
}

function elementsOf({ importClause }: NamedImport): readonly ts.ImportSpecifier[] {
  return importClause.namedBindings.elements;
}

function isTypeImport({ importClause }: NamedImport): boolean {
  return importClause.phaseModifier === ts.SyntaxKind.TypeKeyword;
}
