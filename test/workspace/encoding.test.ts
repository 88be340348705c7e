import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { decodeSource } from "../../src/workspace/disk/encoding.js";
import { load, PORT, project } from "./support.js";

const ENCODINGS: Record<string, (text: string) => Buffer> = {
  "UTF-8": (text) => Buffer.from(text),
  "UTF-8 with a mark": (text) => Buffer.from(`\uFEFF${text}`),
  "UTF-16 LE": (text) => Buffer.from(`\uFEFF${text}`, "utf16le"),
  "UTF-16 BE": (text) => Buffer.from(`\uFEFF${text}`, "utf16le").swap16(),
  "UTF-16 LE without a mark": (text) => Buffer.from(text, "utf16le"),
};

describe.each(Object.entries(ENCODINGS))("%s", (_name, encode) => {
  test("is parsed from the same text that edits apply to, and written back in kind", () => {
    const text = `// 🚫 端口\r\n${PORT}`;
    const loaded = load(project({ "src/port.ts": encode(text) }));
    const { path, project: owner } = loaded.file("src/port.ts");
    const source = loaded.workspace.source(path);
    expect([source.text, loaded.workspace.compile(owner).getSourceFile(path)?.text]).toEqual([text, text]);
    const start = text.indexOf("empty");
    expect(source.encode([{ start, end: start + 5, text: "空" }])).toEqual(encode(text.replace("empty", "空")));
  });
});

test("any bytes come back as they were", () => {
  const mark = fc.constantFrom([], [0xef, 0xbb, 0xbf], [0xff, 0xfe], [0xfe, 0xff]);
  const piece = fc.oneof(
    fc.uint8Array({ maxLength: 4 }),
    fc.string({ unit: "binary", maxLength: 3 }).map((text) => Buffer.from(text)),
  );
  fc.assert(
    fc.property(mark, fc.array(piece), (start, pieces) => {
      const bytes = Buffer.concat([Buffer.from(start), ...pieces]);
      expect(decodeSource(bytes).bytes.equals(bytes)).toBe(true);
    }),
    { seed: 1, numRuns: 2000 },
  );
});

test("legacy bytes survive when an edit carries them elsewhere", () => {
  const source = decodeSource(Buffer.from('throw "caf\xe9\x85";', "latin1"));
  const edits = [{ start: 0, end: source.text.length, text: `return Err(${source.text.slice(6, -1)});` }];
  expect(source.encode(edits).toString("latin1")).toBe('return Err("caf\xe9\x85");');
});

test("a stray byte does not garble the UTF-8 around it", () => {
  const { text } = decodeSource(Buffer.concat([Buffer.from("é💀"), Buffer.of(0xe9), Buffer.from("端")]));
  expect(text).toBe("é💀\udce9端");
});
