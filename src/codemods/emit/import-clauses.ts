import { commentsIn } from "../../compiler/comments.js";
import { ts } from "../../compiler/index.js";
import type { TextEdit } from "../../model/migration.js";
import { isTypeOnlyStatement } from "../catalog/imports.js";
import { compareNaturally } from "./import-order.js";
import type { NewImport } from "./import-places.js";
import type { Style } from "./style.js";

// In this file, a specifier is the text of one imported name, such as `ok`, `type Result` or `err as toErr`.

export type NamedImport = ts.ImportDeclaration & { readonly importClause: { readonly namedBindings: ts.NamedImports } };

export function namedImportsIn({ statements }: ts.SourceFile): NamedImport[] {
  return statements.filter(
    (one): one is NamedImport =>
      ts.isImportDeclaration(one) && one.importClause?.namedBindings?.kind === ts.SyntaxKind.NamedImports,
  );
}

export function elementsOf({ importClause }: NamedImport): readonly ts.ImportSpecifier[] {
  return importClause.namedBindings.elements;
}

export function newImport(specifiers: readonly string[], from: string, style: Style): NewImport {
  const { quote, semicolon } = style;
  const text = `import ${clauseOf(specifiers, style)} from ${quote}${from.replaceAll(quote, `\\${quote}`)}${quote}${semicolon}`;
  return { specifier: from, text, isErased: text.startsWith("import type ") };
}

/** Whether the specifiers can be added to the import without changing anything that it already has. */
export function canExtend(host: NamedImport, specifiers: readonly string[]): boolean {
  const last = elementsOf(host).at(-1);
  const endsInComment = commentsIn(host).some(({ pos }) => last && pos >= last.end);
  return last !== undefined && !endsInComment && (!isTypeOnlyStatement(host) || specifiers.every(isType));
}

/** Adds a specifier to an import, in its alphabetical place. */
export function extended(host: NamedImport, specifier: string, { eol }: Style): TextEdit {
  const elements = elementsOf(host);
  const last = elements.at(-1) as ts.ImportSpecifier;
  const gap = /\n[ \t]*$/.exec(host.getSourceFile().text.slice(last.pos, last.getStart()))?.[0];
  const separator = `,${gap?.replace("\n", eol) ?? " "}`;
  const text = isTypeOnlyStatement(host) ? bare(specifier) : specifier;
  const local = specifier.slice(specifier.lastIndexOf(" ") + 1);
  const next = elements.find((one) => compareNaturally(one.name.text, local) > 0);
  return next && commentsIn(host).length === 0
    ? { start: next.getStart(), end: next.getStart(), text: text + separator }
    : { start: last.end, end: last.end, text: separator + text };
}

/** Replaces the import's `{ … }` with a sorted list of the `elements` to keep and the new `specifiers`. */
export function rewritten(
  host: NamedImport,
  elements: readonly ts.ImportSpecifier[],
  specifiers: readonly string[],
  style: Style,
): TextEdit {
  const kept = elements.map((one) => (isTypeOnlyStatement(host) ? "type " : "") + one.getText());
  const all = [...kept, ...specifiers].sort((a, b) => compareNaturally(bare(a), bare(b)));
  return { start: host.importClause.getStart(), end: host.importClause.end, text: clauseOf(all, style) };
}

function clauseOf(specifiers: readonly string[], { braceSpace }: Style): string {
  const areTypes = specifiers.every(isType);
  const list = (areTypes ? specifiers.map(bare) : specifiers).join(", ");
  return `${areTypes ? "type " : ""}{${braceSpace}${list}${braceSpace}}`;
}

function isType(specifier: string): boolean {
  return specifier.startsWith("type ");
}

function bare(specifier: string): string {
  return specifier.replace(/^type /, "");
}
