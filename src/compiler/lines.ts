import { type ArrayChange, diffArrays } from "diff";

/** A diff by lines: runs of kept, removed and added lines. Each line keeps its line ending. */
export function diffOfLines(before: string, after: string): ArrayChange<string>[] {
  const linesOf = (text: string): string[] => text.split(/(?<=\n)/);
  return diffArrays(linesOf(before), linesOf(after));
}
