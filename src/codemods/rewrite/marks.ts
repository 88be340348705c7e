/** Characters that a file does not hold, to carry notes through text while it is being composed. */
export interface Marks {
  /** A line break that is part of a string's value, and so must not be indented. */
  readonly fixedBreak: string;
  /** Precede a name of the core module, so that only what ends up in the text is imported. */
  readonly coreValue: string;
  readonly coreType: string;
}

export function marksFor(text: string): Marks {
  let code = 0xe000;
  const next = (): string => {
    while (text.includes(String.fromCharCode(code))) code++;
    return String.fromCharCode(code++);
  };
  return { fixedBreak: next(), coreValue: next(), coreType: next() };
}

export function withoutMarks(text: string, { fixedBreak, coreValue, coreType }: Marks): string {
  return text.replaceAll(fixedBreak, "\n").replaceAll(coreValue, "").replaceAll(coreType, "");
}
