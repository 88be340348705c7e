import { readFileSync } from "node:fs";
import { format, type Options } from "prettier";
import { describe, expect, test } from "vitest";
import * as core from "../../src/core/index.js";
import { assemble } from "../../src/libraries/assemble.js";
import { isNewerVersion } from "../../src/libraries/header.js";
import { inspectVendored, vendoredFor, vendoredSource } from "../../src/libraries/vendoring.js";
import { loadCopy } from "../core/support.js";

const source = vendoredSource();
const read = (path: string): string => readFileSync(new URL(`../../${path}`, import.meta.url), "utf8");

describe("the vendored file", () => {
  test("starts with the package's version and a hash", () => {
    const { version } = JSON.parse(read("package.json")) as { version: string };
    expect(/^\/\/ result-migrate core (\S+) sha256:[0-9a-f]{16}\n/.exec(source)?.[1]).toBe(version);
  });

  test("exports what the package's core does, and nothing else", () => {
    expect(Object.keys(loadCopy()).sort()).toEqual(Object.keys(core).sort());
  });

  test("has no import, `any` or suppression", () => {
    expect(source.replace(/\/\*[^]*?\*\/|\/\/.*/g, "")).not.toMatch(/\b(import|require|any)\b/);
    expect(source).not.toMatch(/@ts-|eslint-disable/);
  });

  test("is the same when the sources have CRLF line ends", () => {
    const assembled = assemble((name) => read(`src/core/${name}.ts`).replace(/\r?\n/g, "\r\n"));
    expect(source.slice(-assembled.length)).toBe(assembled);
  });
});

describe("stays current", () => {
  test("as written, and with CRLF and a byte order mark", () => {
    expect([source, `\uFEFF${source.replaceAll("\n", "\r\n")}`].map((text) => inspectVendored(text))).toEqual([
      "current",
      "current",
    ]);
  });

  test.each<Options>([
    {},
    { semi: false, singleQuote: true, useTabs: true, trailingComma: "none", arrowParens: "avoid", printWidth: 40 },
    { bracketSpacing: false, quoteProps: "consistent", printWidth: 200, endOfLine: "crlf", objectWrap: "collapse" },
    { experimentalTernaries: true, experimentalOperatorPosition: "start", printWidth: 60 },
  ])("after Prettier with %j", async (options) => {
    const formatted = await format(source, { parser: "typescript", ...options });
    expect(formatted).not.toBe(source);
    expect(inspectVendored(formatted)).toBe("current");
  });
});

test.each<[string, string]>([
  ["changed code", source.replace("backoff = 1", "backoff = 2")],
  ["a changed operator", source.replace(" || ", " && ")],
  ["a call made a reference", source.replace("recover()", "recover")],
  ["a space in a string", source.replace("Called unwrap on None", "Called unwrap on  None")],
  ["a changed comment", source.replace("A success.", "A triumph.")],
  ["added code", `${source}export const mine = 1;\n`],
  ["a licence above the header", `/*\n * Copyright\n */\n// eslint-disable\n${source}`],
  ["a remark after the header", source.replace("\n", " keep this\n")],
  ["a header without its hash", source.replace(/ sha256:\w+/, "")],
])("is edited by %s", (_, text) => {
  expect([inspectVendored(text), vendoredFor(text)?.name]).toEqual(["edited", "vendored"]);
});

test.each([
  "",
  "export type Result = string;\n",
  "// result-migrate corel\n",
  "const text = `\n// result-migrate core 0.1.0 sha256:0123456789abcdef\n`;\n",
])("%j is foreign", (text) => {
  expect([inspectVendored(text), vendoredFor(text)]).toEqual(["foreign", undefined]);
});

// Users have files with such headers. Add samples, but never change one.
describe("stored headers", () => {
  const body = '/** A sample. */\nexport const Ok = (value: 1 | 2) => ({ tag: "O k", value: value || f() });\n';

  test.each([
    ["// result-migrate core 0.0.1 sha256:fa995375d11588f3", "outdated"],
    ["// result-migrate core 0.1.0 sha256:fa995375d11588f3", "outdated"],
    ["// result-migrate core 0.0.1 sha256:0000000000000000", "edited"],
    ["// result-migrate core 999.0.0 sha256:fa995375d11588f3", "newer"],
    ["// result-migrate core 999.0.0-beta.1 another-hash:xyz", "newer"],
  ])("%s is %s", (header, state) => {
    expect(inspectVendored(`${header}\n${body}`)).toBe(state);
  });
});

test("versions are ordered as semantic versions", () => {
  const ascending = ["0.9.0", "0.10.0-beta.2", "0.10.0-beta.10", "0.10.0-rc.1", "0.10.0", "0.10.1+build", "1.0.0"];
  for (const [index, version] of ascending.entries()) {
    expect(ascending.filter((other) => isNewerVersion(version, other))).toEqual(ascending.slice(0, index));
  }
});
