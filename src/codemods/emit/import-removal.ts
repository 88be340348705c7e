import type { ts } from "../../compiler/index.js";
import type { TextEdit } from "../../model/migration.js";

/** Adds an edit that removes the import. New imports that were to be inserted next to it take its place. */
export function withoutImport(edits: readonly TextEdit[], declaration: ts.ImportDeclaration, eol: string): TextEdit[] {
  const { text } = declaration.getSourceFile();
  const [start, end] = [declaration.getStart(), declaration.end];
  const beside = edits.filter((edit) => edit.start >= start && edit.end <= end);
  const others = edits.filter((edit) => !beside.includes(edit));
  if (beside.length > 0) return [...others, { start, end, text: beside.map((edit) => edit.text.trim()).join(eol) }];

  const before = /\s*$/.exec(text.slice(declaration.pos, start))?.[0] ?? "";
  const after = /^\s*/.exec(text.slice(end))?.[0] ?? "";
  // Keep the wider of the gaps above and below the import, so that a blank line survives.
  const keepsLater = start > before.length && before.length <= after.length;
  const range = keepsLater ? { start: start - before.length, end } : { start, end: end + after.length };
  return [...others, { ...range, text: "" }];
}
