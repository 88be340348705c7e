import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { keepFormatted } from "../../src/run/tools/format.js";
import { folderWith, linkDependency, type Files } from "./support.js";

const FORMATTED = "f('a')\n";
const MIGRATED = 'f( "a" ).unwrapOrThrow();\n';
const REFORMATTED = "f('a').unwrapOrThrow()\n";
const STYLE = { semi: false, singleQuote: true };
const LITERAL = JSON.stringify(STYLE);
const TRAP = 'require("node:fs").writeFileSync(`${__dirname}/ran`, "");\n';

async function format(files: Files, { before = FORMATTED as string | null, after = MIGRATED, installed = true } = {}) {
  const root = folderWith(files);
  if (installed) linkDependency(root, "prettier");
  const write = {
    path: path.join(root, "src/a.ts"),
    before: before === null ? null : Buffer.from(before, "latin1"),
    after: Buffer.from(after, "latin1"),
  };
  const { writes, notices } = await keepFormatted([write]);
  expect(fs.existsSync(path.join(root, "ran")), "the user's code ran").toBe(false);
  return { text: writes[0]?.after.toString("latin1"), notices: notices.map(({ message }) => message).join("\n") };
}

test.each<[string, Files]>([
  ["JSON", { ".prettierrc": STYLE }],
  ["YAML", { ".prettierrc.yaml": "# style\n---\nsemi: false\nsingleQuote: true\n" }],
  ["JSON5", { ".prettierrc.json5": "// style\n{ semi: false, singleQuote: true }" }],
  ["TOML", { ".prettierrc.toml": "semi = false\nsingleQuote = true\n" }],
  ["package.json", { "package.json": { prettier: STYLE } }],
  ["package.yaml", { "package.yaml": "name: a\nprettier:\n  semi: false\n  singleQuote: true\nversion: 1.0.0\n" }],
  ["the nearest config", { ".prettierrc": {}, "src/.prettierrc": STYLE, "src/package.json": {} }],
  ["CommonJS", { ".prettierrc.js": `"use strict";\nmodule.exports = ${LITERAL};` }],
  ["TypeScript", { "prettier.config.ts": `const config = ${LITERAL} satisfies Config;\nexport default config;` }],
  ["a shared package", { ".prettierrc": '"style"', "node_modules/style/index.js": `module.exports = ${LITERAL}` }],
  [
    "a spread of another config",
    {
      ".prettierrc.cjs": 'module.exports = { ...require("./base.json"), semi: false }',
      "base.json": { singleQuote: true },
    },
  ],
  [
    "overrides in a script",
    {
      "prettier.config.mjs": `export default { overrides: [
        { files: "*.{ts,tsx}", options: ${LITERAL} },
        { files: ["src/**"], excludeFiles: "a.ts", options: { semi: true } },
      ] }`,
    },
  ],
])("a formatted file stays formatted, with options from %s", async (_case, files) => {
  expect(await format(files)).toEqual({ text: REFORMATTED, notices: "" });
});

test.each([".prettierrc", ".prettierrc.js"])(".editorconfig counts beside %s", async (name) => {
  const files = {
    [name]: name.endsWith(".js") ? "export default {}" : "",
    ".editorconfig": "[*]\nindent_style = tab\n",
  };
  expect((await format(files, { before: null, after: "{ f() }" })).text).toBe("{\n\tf();\n}\n");
});

test("Prettier needs no config where the package depends on it", async () => {
  const files = { "package.json": { devDependencies: { prettier: "3" } }, ".editorconfig": "[*]\nindent_size = 8\n" };
  expect((await format(files, { before: "f();\n", after: "{ f('a') }" })).text).toBe('{\n        f("a");\n}\n');
});

test.each([
  ["formats a new file beside files with its quotes", ['import "a";\n', "import 'a';\n"], "f();\n"],
  ["formats a new file beside files that show no quotes", ["f( )"], "f();\n"],
  ["is not run beside files with other quotes", ["// Licence\nimport { a,\n b } from 'a';\n", "f();\n"], "f( )"],
  ["takes no sign from an import that it would skip", ["// prettier-ignore\nimport 'a';\n"], "f();\n"],
])("Prettier without a config %s", async (_case, neighbours, expected) => {
  const root = folderWith({ "package.json": { devDependencies: { prettier: "3" } } });
  linkDependency(root, "prettier");
  const { writes } = await keepFormatted(
    [null, ...neighbours].map((text, index) => ({
      path: path.join(root, `${index}.ts`),
      before: text === null ? null : Buffer.from(text),
      after: Buffer.from(text ?? "f( )"),
    })),
  );
  expect(writes[0]?.after.toString()).toBe(expected);
});

test.each<[string, Files]>([
  ["npx dprint fmt", { "dprint.json": {} }],
  ["npx oxfmt", { "package.json": { devDependencies: { oxfmt: "1" } } }],
  ["deno fmt", { "deno.jsonc": {} }],
  ["biome check --write", { "biome.json": {} }],
])("a formatter that cannot be run here is left to `%s`", async (command, files) => {
  expect(await format(files)).toEqual({ text: MIGRATED, notices: expect.stringContaining(`run \`${command}\``) });
});

test("a chain that Prettier lays out differently the second time ends in its settled form", async () => {
  const [one, other] = ["a".repeat(30), "b".repeat(30)];
  const after = `const x = foo.bar().baz({ one: ${one}, other: ${other} });\n`;
  expect((await format({ ".prettierrc": {} }, { before: "f();\n", after })).text).toBe(
    `const x = foo.bar().baz({\n  one: ${one},\n  other: ${other},\n});\n`,
  );
});

test("a byte order mark and CRLF survive", async () => {
  const saved = (text: string) => `\xef\xbb\xbf${text.replace("\n", "\r\n")}`;
  const files = { ".prettierrc": { ...STYLE, endOfLine: "auto" } };
  expect((await format(files, { before: saved(FORMATTED), after: saved(MIGRATED) })).text).toBe(saved(REFORMATTED));
});

describe("a file is left as the migration wrote it", () => {
  const configured = { ".prettierrc": STYLE };

  test.each([
    ["if it was not formatted", configured, { before: 'f("a");\n' }],
    ["if Prettier is neither configured nor a dependency", {}, { before: 'f("a");\n' }],
    ["if Prettier is not installed", configured, { installed: false }],
    ["if .prettierignore names it", { ...configured, ".prettierignore": "src/\n" }, {}],
    ["if it is not UTF-8", configured, { before: `// \xe9\n${FORMATTED}`, after: `// \xe9\n${MIGRATED}` }],
  ])("%s", async (_case, files, options) => {
    expect(await format(files, options)).toEqual({ text: "after" in options ? options.after : MIGRATED, notices: "" });
  });

  test("if formatting would split a line whose type error is suppressed", async () => {
    const after = "// @ts-expect-error\nf('a').unwrapOrThrow()\n";
    const { text, notices } = await format({ ".prettierrc": { ...STYLE, printWidth: 10 } }, { after });
    expect([text, notices]).toEqual([after, expect.stringContaining("@ts-expect-error")]);
  });

  test("if the config is broken", async () => {
    const { text, notices } = await format({ ".prettierrc": "{ semi: " });
    expect([text, notices]).toEqual([MIGRATED, expect.stringContaining("could not be applied")]);
  });
});

describe("the user's code never runs", () => {
  const trap = { "trap.cjs": `${TRAP}module.exports = ${LITERAL};` };

  test.each<[string, Files]>([
    ["a script", { ".prettierrc.cjs": trap["trap.cjs"] }],
    ["a module named by JSON", { ...trap, ".prettierrc.json": '"./trap.cjs"' }],
    ["a module named by YAML", { ...trap, ".prettierrc": "# shared\n./trap.cjs\n" }],
    ["a module named by package.json", { ...trap, "package.json": { prettier: "./trap.cjs" } }],
    ["a module named by package.yaml", { ...trap, "package.yaml": "prettier:\n  ./trap.cjs\nname: a\n" }],
    ["a config that imports itself", { ".prettierrc.cjs": 'module.exports = require("./.prettierrc.cjs")' }],
  ])("%s", async (_case, files) => {
    const { text, notices } = await format(files);
    expect([text, notices]).toEqual([MIGRATED, expect.stringContaining("cannot be read without running it")]);
  });

  test("a plugin", async () => {
    const { text, notices } = await format({ ...trap, ".prettierrc": { ...STYLE, plugins: ["./trap.cjs"] } });
    expect([text, notices]).toEqual([REFORMATTED, expect.stringContaining("names plugins")]);
  });
});
