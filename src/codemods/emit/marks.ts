import type { TextEdit } from "../../model/migration.js";

/**
 * Private-use characters that do not occur in the file. They annotate new text, and `withoutMarks` strips them at the
 * end.
 */
export interface Marks {
  /** Stands for a line break inside a string or template, so that reindenting leaves it alone. */
  readonly fixedBreak: string;
  /** These two precede a name from the library, so that only the names that end up in the file are imported. */
  readonly coreValue: string;
  readonly coreType: string;
  /**
   * Follows the leading `;` of a line such as `;(await x).y` that no longer starts with a bracket. Both are removed.
   */
  readonly needlessSemicolon: string;
}

export function marksFor(text: string): Marks {
  let code = 0xe000;
  const next = (): string => {
    while (text.includes(String.fromCharCode(code))) code++;
    return String.fromCharCode(code++);
  };
  return { fixedBreak: next(), coreValue: next(), coreType: next(), needlessSemicolon: next() };
}

/** Strips the marks from the edits, which must be sorted by position. */
export function withoutMarks(edits: readonly TextEdit[], marks: Marks): TextEdit[] {
  const { fixedBreak, coreValue, coreType, needlessSemicolon } = marks;
  const joined: TextEdit[] = [];
  for (const edit of edits) {
    const previous = joined.at(-1);
    if (!edit.text.startsWith(needlessSemicolon)) joined.push(edit);
    else if (previous?.end === edit.start)
      joined.splice(-1, 1, { ...previous, end: edit.end, text: previous.text + edit.text });
    else joined.push({ ...edit, start: edit.start - 1 });
  }
  const unwritten = new RegExp(`;?${needlessSemicolon}|${coreValue}|${coreType}`, "g");
  return joined.map((edit) => ({ ...edit, text: edit.text.replaceAll(fixedBreak, "\n").replace(unwritten, "") }));
}
