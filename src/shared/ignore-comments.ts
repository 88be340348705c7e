// The comments that tell the command to leave code alone. The rules that point to the command honour them too.

/** Matches the text of a comment that spares the declaration or statement below it. */
export const IGNORE_NEXT = /^\/[/*]+\s*result-migrate-ignore(?!-file)\b/;

/** Matches the text of a file that has a comment to spare all of it. */
export const IGNORE_FILE = /^\s*\/[/*]+\s*result-migrate-ignore-file\b/m;
