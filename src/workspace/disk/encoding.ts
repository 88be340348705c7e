import { isUtf8 } from "node:buffer";
import type { Source } from "../types.js";

interface Codec {
  decode(bytes: Buffer): string;
  encode(text: string): Buffer;
}

/**
 * A code page cannot be told from its bytes, and need not be: each byte that is not UTF-8 becomes a lone surrogate,
 * which no valid text holds, and turns back into that byte wherever an edit has moved it.
 */
const ESCAPE_BASE = 0xdc00;
const ESCAPED_BYTE = /([\udc80-\udcff])/u;

const UTF_8: Codec = {
  decode: (bytes) => (isUtf8(bytes) ? bytes.toString("utf8") : decodeWithEscapes(bytes)),
  encode: (text) =>
    Buffer.concat(
      text
        .split(ESCAPED_BYTE)
        .map((part, index) => (index % 2 === 0 ? Buffer.from(part) : Buffer.of(part.charCodeAt(0) - ESCAPE_BASE))),
    ),
};
const UTF_16_LE: Codec = {
  decode: (bytes) => bytes.toString("utf16le"),
  encode: (text) => Buffer.from(text, "utf16le"),
};
const UTF_16_BE: Codec = {
  decode: (bytes) => UTF_16_LE.decode(Buffer.from(bytes).swap16()),
  encode: (text) => UTF_16_LE.encode(text).swap16(),
};

/** Decodes so that encoding gives back the very same bytes, whatever they are. */
export function decodeSource(original: Buffer): Source {
  const [codec, markLength] = detect(original);
  const end = codec === UTF_8 ? original.length : original.length - (original.length % 2);
  // Copied, so that only the text of a file stays in memory.
  const mark = Uint8Array.from(original.subarray(0, markLength));
  const oddByte = Uint8Array.from(original.subarray(end));
  const text = codec.decode(original.subarray(markLength, end));
  const encode: Source["encode"] = (edits) => {
    const edited = edits.map((edit, index) => text.slice(edits[index - 1]?.end ?? 0, edit.start) + edit.text);
    return Buffer.concat([mark, codec.encode(edited.join("") + text.slice(edits.at(-1)?.end ?? 0)), oddByte]);
  };
  return {
    text,
    encode,
    get bytes() {
      return encode([]);
    },
  };
}

function detect([first, second, third]: Buffer): [codec: Codec, markLength: number] {
  if (first === 0xef && second === 0xbb && third === 0xbf) return [UTF_8, 3];
  if (first === 0xff && second === 0xfe) return [UTF_16_LE, 2];
  if (first === 0xfe && second === 0xff) return [UTF_16_BE, 2];
  // Code starts with an ASCII character, so a zero beside it gives away UTF-16 without a mark.
  if (first && second === 0) return [UTF_16_LE, 0];
  if (first === 0 && second) return [UTF_16_BE, 0];
  return [UTF_8, 0];
}

/** The lowest first bytes of UTF-8 sequences of two, three and four bytes. */
const LONGER_SEQUENCE_LEADS = [0xc0, 0xe0, 0xf0];

function decodeWithEscapes(bytes: Buffer): string {
  let text = "";
  let validFrom = 0;
  for (let at = 0; at < bytes.length;) {
    const lead = bytes.readUInt8(at);
    const length = 1 + LONGER_SEQUENCE_LEADS.filter((first) => lead >= first).length;
    if (lead < 0x80 || isUtf8(bytes.subarray(at, at + length))) {
      at += length;
    } else {
      text += bytes.toString("utf8", validFrom, at) + String.fromCharCode(ESCAPE_BASE + lead);
      validFrom = ++at;
    }
  }
  return text + bytes.toString("utf8", validFrom);
}
