import type { ErrorsFile } from "../../../model/workspace.js";
import type { Style } from "../../emit/style.js";

/**
 * The compiler treats classes of the same shape as one type, so each gets a brand that emits no code. The method is the
 * weaker form, since a plain Error is assignable to it, but Babel accepts it without `allowDeclareFields`.
 */
const BRANDS = { field: "declare private readonly brand: never", method: "protected brand?(): never" };

const CLASS = /^\/\*\* (.*) \*\/\s*export class (\w+) extends Error \{\s*([^;{}\r\n]*);?\s*\}/gm;

/**
 * The names of the classes that earlier runs wrote, by label. An edited class may behave differently, and is not
 * reused.
 */
export function classesIn({ text }: ErrorsFile): Map<string, string> {
  const unedited = [...text.matchAll(CLASS)].filter(([, , , member = ""]) => Object.values(BRANDS).includes(member));
  return new Map(unedited.map(([, label = "", name = ""]) => [label, name]));
}

/** The file's text with a class for each of these labels and names at its end. */
export function withClasses(file: ErrorsFile, classes: ReadonlyMap<string, string>, style: Style): string {
  const { indent, semicolon } = style;
  const eol = /\r?\n/.exec(file.text)?.[0] ?? style.eol;
  const brand = file.allowsDeclaredFields ? BRANDS.field : BRANDS.method;
  const added = [...classes].flatMap(([label, name]) => [
    "",
    `/** ${label} */`,
    `export class ${name} extends Error {`,
    `${indent}${brand}${semicolon}`,
    "}",
  ]);
  if (added.length === 0) return file.text;
  const start = file.text === "" ? file.header.join(eol) : file.text;
  return `${start}${start.endsWith("\n") ? "" : eol}${added.join(eol)}${eol}`;
}
