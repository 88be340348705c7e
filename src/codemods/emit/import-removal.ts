import type { ts } from "../../compiler/index.js";
import type { TextEdit } from "../../model/migration.js";

/** The edits with one more that takes an import away. New imports that were to go beside it take its place. */
export function withoutImport(edits: readonly TextEdit[], declaration: ts.ImportDeclaration, eol: string): TextEdit[] {
  const { text } = declaration.getSourceFile();
  const [start, end] = [declaration.getStart(), declaration.end];
  const beside = edits.filter((edit) => edit.start >= start && edit.end <= end);
  const others = edits.filter((edit) => !beside.includes(edit));
  if (beside.length > 0) return [...others, { start, end, text: beside.map((edit) => edit.text.trim()).join(eol) }];

  const before = /\s*$/.exec(text.slice(declaration.pos, start))?.[0] ?? "";
  const after = /^\s*/.exec(text.slice(end))?.[0] ?? "";
  // Of the two gaps around it, the wider one stays.
  const keepsLater = start > before.length && before.length <= after.length;
  const range = keepsLater ? { start: start - before.length, end } : { start, end: end + after.length };
  return [...others, { ...range, text: "" }];
}
