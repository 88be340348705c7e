import { diffChars } from "diff";

/** The known word that shares the most letters, in order, with a mistyped one. */
export function nearestWord(typed: string, known: readonly string[]): string | undefined {
  const unlikeness = (word: string): number => {
    const differing = diffChars(typed, word, { ignoreCase: true }).filter(({ added, removed }) => added || removed);
    return differing.reduce((sum, { count }) => sum + count, 0) / (typed.length + word.length);
  };
  return known.map((word) => ({ word, score: unlikeness(word) })).sort((a, b) => a.score - b.score)[0]?.word;
}
