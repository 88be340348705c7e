import type { TextEdit } from "../../model/migration.js";

/** Characters that a file does not hold, to carry notes through text while it is being composed. */
export interface Marks {
  /** A line break that is part of a string's value, and so must not be indented. */
  readonly fixedBreak: string;
  /** Precede a name of the core module, so that only what ends up in the text is imported. */
  readonly coreValue: string;
  readonly coreType: string;
  /** Follows a semicolon at the start of a line that no longer needs one. */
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

/** The edits as they are to be written. They must be in order. */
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
