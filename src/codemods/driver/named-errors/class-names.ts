// "Account ${id} is locked" gives AccountLockedError. Without words to go by, `createChat` gives CreateChatError.
import { BUG_CLASSES } from "../../../shared/bug-words.js";
import { GAP, type PlainError } from "./plain-errors.js";

const MAX_WORDS = 6;
const MAX_LABEL_LENGTH = 100;

const FILLER = /^(?:an?|the|is|are|was|were|been|please|error)$/i;
/** Words that make no sense at the end of a name: "Failed to" gives FailedError. */
const DANGLING = /^(?:and|as|at|be|but|by|for|from|got|in|into|of|on|or|than|to|with)$/i;
const CLAUSE_END = /[.:;!?,](?:\s|$)|\s[-–—(]|\n/;

type Described = Pick<PlainError, "message" | "owner">;

/** The comment on an error's class. Errors with the same label share a class, in a later run too. */
export function labelOf({ message, owner }: Described): string {
  const text = wordsOf(message).length > 0 ? message : `A failure of ${owner}.`;
  const line = [...text.replace(/[\s\p{Cc}]+/gu, " ").trim()];
  const shortened = line.length > MAX_LABEL_LENGTH ? [...line.slice(0, MAX_LABEL_LENGTH), GAP] : line;
  // The message must neither end the comment nor be taken for a tag such as @internal.
  return shortened.join("").replaceAll("*/", "*\\/").replaceAll("@", "\\@");
}

/**
 * The first free name made from the start of the message, from more of it, or from the function's name and the message.
 * If all are taken, a number is added.
 */
export function classNameFor({ message, owner }: Described, isTaken: (name: string) => boolean): string {
  const all = wordsOf(message);
  const clauses = message.split(CLAUSE_END).map(wordsOf);
  // One word before a colon is a heading, as in "config: no port".
  const [first = []] = clauses;
  const opening = first.length > 1 ? first : clauses.slice(0, 2).flat();
  const [short, long] = [(opening.length > 0 ? opening : all).slice(0, MAX_WORDS), all.slice(0, 2 * MAX_WORDS)];
  const ownerWords = wordsOf(owner);
  const qualified = [...ownerWords, ...short];
  const choices = [short, long, qualified].filter((words) => words.length > 0).map(stemOf);
  // A throw of a class such as AssertionError is taken for a bug, and stays.
  const free = choices.find((stem) => !isTaken(`${stem}Error`) && !BUG_CLASSES.test(stem));
  if (free !== undefined) return `${free}Error`;
  const stem = choices[0] ?? "Unnamed";
  let count = choices.length > 0 ? 2 : 1;
  while (isTaken(`${stem}${count}Error`)) count++;
  return `${stem}${count}Error`;
}

function stemOf(words: readonly string[]): string {
  const last = words.findLastIndex((word, index) => index === 0 || !DANGLING.test(word));
  return words
    .slice(0, last + 1)
    .map((word) => word.charAt(0).toUpperCase() + word.slice(1).toLowerCase())
    .join("");
}

/** The words of the text, in ASCII so that anyone can type them. The first never starts with a digit. */
function wordsOf(text: string): string[] {
  const spelledOut = text
    .normalize("NFD")
    .replace(/\p{M}/gu, "")
    .replace(/\bcan['’]t\b/gi, "cannot")
    .replace(/\bwon['’]t\b/gi, "will not")
    .replace(/n['’]t\b/gi, " not")
    .replace(/['’…]s\b/gi, "")
    .replace(/\b(?:has|have) been\b/gi, "")
    .replace(/([a-z\d])([A-Z])/g, "$1 $2");
  const words = (spelledOut.match(/[A-Za-z\d]+/g) ?? []).filter((word) => !FILLER.test(word));
  const start = words.findIndex((word) => /^[A-Za-z]/.test(word));
  return start < 0 ? [] : words.slice(start);
}
