import { type ArrayChange, diffArrays } from "diff";

/** The runs of lines that were kept, removed and added. Each line has its line end. */
export function diffOfLines(before: string, after: string): ArrayChange<string>[] {
  const linesOf = (text: string): string[] => text.split(/(?<=\n)/);
  return diffArrays(linesOf(before), linesOf(after));
}
