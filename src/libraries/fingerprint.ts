import { createHash } from "node:crypto";

const COMMENT = /\/\/.*|\/\*[^]*?\*\//;
const STRING = /"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'/;
/** Spelled with characters that a formatter may add elsewhere, but never added by one. */
const KEPT_PAIR = /\(\)|\|\|/;
/** White space, and the punctuation that formatters add or drop, such as the `|` that leads a wrapped union. */
const LAYOUT = /[\s;,()|]/;
const TOKEN = new RegExp(`(${COMMENT.source})|(${STRING.source})|(${KEPT_PAIR.source})|${LAYOUT.source}`, "g");

/**
 * A hash of `source` that survives a change of line ends or formatter options.
 * Headers in users' projects hold its output, so the same input must give the same hash for ever.
 */
export function fingerprint(source: string): string {
  const essence = source.replace(TOKEN, (_, comment?: string, quoted?: string, pair?: string) => {
    if (comment !== undefined) return comment.replace(/\s/g, "");
    return quoted?.slice(1, -1) ?? pair ?? "";
  });
  return createHash("sha256").update(essence).digest("hex").slice(0, 16);
}
