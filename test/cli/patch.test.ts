import { expect, test } from "vitest";
import { createPatch, patchRoot } from "../../src/cli/output/patch.js";
import { unpainted } from "../../src/cli/output/terminal.js";
import { resolve } from "../../src/workspace/paths.js";
import { folderWith, repositoryWith, run, snapshot, type Files } from "./support.js";

const BEFORE = "// café\nfunction f() {\n  throw e;\n}\n1;\n2;\n3;\n4;\n5;\n6;\n7;\n8;\nthrow e;\n";
const AFTER = BEFORE.replaceAll("throw e", "return Err(e)");

const utf8 = (text: string) => Buffer.from(text);
const crlf = (text: string) => utf8(text.replaceAll("\n", "\r\n"));
const utf16 = (text: string) => Buffer.from(`\uFEFF${text}`, "utf16le");

/** Has git apply the patch of one edited file and one new one, and expects exactly the planned bytes. */
function expectToApply(name: string, save: (text: string) => Buffer, create: (files: Files) => string, extra = {}) {
  const root = create({ [name]: save(BEFORE), ...extra });
  const before = snapshot(root);
  const writes = [
    { path: resolve(root, "new.ts"), before: null, after: utf8("export {};\n") },
    { path: resolve(root, name), before: save(BEFORE), after: save(AFTER) },
  ];
  const { status, stderr } = run("git", ["apply"], root, { input: createPatch(root, writes, unpainted) });
  expect(status, stderr).toBe(0);
  expect(snapshot(root)).toEqual({ ...before, "new.ts": "export {};\n", [name]: save(AFTER).toString("latin1") });
}

test.each<[string, (text: string) => Buffer]>([
  ["LF", utf8],
  ["CRLF", crlf],
  ["CR", (text) => utf8(text.replaceAll("\n", "\r"))],
  ["mixed line ends", (text) => utf8(text.replaceAll(";\n", ";\r\n"))],
  ["no final line end", (text) => utf8(text.trimEnd())],
  ["a byte order mark", (text) => utf8(`\uFEFF${text}`)],
  ["Windows-1252", (text) => Buffer.from(text, "latin1")],
  ["UTF-16 LE", utf16],
  ["UTF-16 BE with CRLF", (text) => utf16(text.replaceAll("\n", "\r\n")).swap16()],
])("git applies the patch of a file with %s", (_case, save) => {
  expectToApply("a.ts", save, repositoryWith);
});

test.each(["(my app)/[id] b/a.ts", "端口/é 🚫.ts", ...(process.platform === "win32" ? [] : ['"a"\t\\\n.ts'])])(
  "git applies the patch of %j",
  (name) => expectToApply(name, utf8, repositoryWith),
);

test("git applies it outside a repository", () => {
  expectToApply("src/a.ts", utf8, folderWith);
});

test("git applies it where it converts line ends itself", () => {
  expectToApply("a.ts", crlf, repositoryWith, { ".gitattributes": "a.ts text eol=crlf\n" });
});

test("git applies it where it converts the encoding itself", () => {
  expectToApply("a.ts", utf16, repositoryWith, { ".gitattributes": "a.ts working-tree-encoding=UTF-16LE-BOM\n" });
});

test("paths start from the top of the repository, or else from a folder that holds them all", () => {
  for (const root of [repositoryWith({ "a/b/c.ts": "" }), folderWith({ "a/b/c.ts": "" })]) {
    const writes = [{ path: resolve(root, "d.ts"), before: null, after: utf8("") }];
    expect(patchRoot(resolve(root, "a/b"), writes)).toBe(root);
  }
});
