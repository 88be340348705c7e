import type { PrettierOptions } from "./installed.js";

/** Comments, and then an import as far as the end of its specifier. */
const FIRST_IMPORT = /^(?:\s|\/\/.*[\r\n]|\/\*(?:[^*]|\*(?!\/))*\*\/)*import\s[\w\s$,{}*]*(["'])[^"'\r\n]*\1/;
/** An import that ends later is not looked for. */
const HEAD_LENGTH = 4000;

/** The quote of the file's first import, where Prettier would have had the choice of it. */
export function quoteIn(bytes: Buffer | null): string | undefined {
  const head = bytes?.toString("utf8", 0, HEAD_LENGTH) ?? "";
  return /prettier-ignore|@no(?:format|prettier)/.test(head) ? undefined : FIRST_IMPORT.exec(head)?.[1];
}

/** The commonest sign that Prettier has not written these files, and one that takes no parsing to see. */
export function haveOtherQuotes(quotes: ReadonlySet<string | undefined>, { singleQuote }: PrettierOptions): boolean {
  const [own, other] = singleQuote ? ["'", '"'] : ['"', "'"];
  return quotes.has(other) && !quotes.has(own);
}
