import fs from "node:fs";
import path from "node:path";
import js from "@eslint/js";
import { Linter, type Rule } from "eslint";
import tseslint from "typescript-eslint";
import { describe, expect, test } from "vitest";
import { migrate } from "../../src/index.js";
import { VENDORED } from "../../src/libraries/vendored.js";
import { vendoredSource } from "../../src/libraries/vendoring.js";
import { coreWrite, exemptionNotices, inspectCore } from "../../src/run/tools/core-module.js";
import { keepFormatted } from "../../src/run/tools/format.js";
import { CHECKOUT, type Files, folderWith, linkDependency, read, run, SAMPLE } from "./support.js";

function biomeProject(files: Files): string {
  const root = folderWith({ "biome.json": { formatter: { indentStyle: "space" } }, ...files });
  linkDependency(root, "@biomejs/biome");
  return root;
}

describe("Biome", () => {
  const SORTED = 'import { a } from "./a";\nimport { c } from "./c";\n';
  const UNSORTED = 'import { c } from "./c";\nimport { a } from "./a";\n';
  const ADDED = 'import { b } from "./b";\n';
  const ALL_SORTED = SORTED.replace("\n", `\n${ADDED}`);

  async function format(before: string, after: string, files: Files = {}) {
    const file = path.join(biomeProject(files), "src/[id] $(x)/a.ts");
    const { writes, notices } = await keepFormatted([
      { path: file, before: Buffer.from(before), after: Buffer.from(after) },
    ]);
    return [writes[0]?.after.toString(), ...notices.map(({ message }) => message)];
  }

  test.each([
    ["formats and sorts a clean file", `${SORTED}\nf();\n`, `${ALL_SORTED}\nf("✔");\n`],
    ["only formats one whose imports were out of order", `${UNSORTED}\nf();\n`, `${UNSORTED}${ADDED}\nf("✔");\n`],
    ["only sorts one that was not formatted", `${SORTED}\nf( );\n`, `${ALL_SORTED}\nf( '✔' )\n`],
    ["leaves one that was neither", `${UNSORTED}\nf( );\n`, `${UNSORTED}${ADDED}\nf( '✔' )\n`],
  ])("%s", async (_case, before, expected) => {
    expect(await format(before, before.replace(/\nf\(.*/, `${ADDED}\nf( '✔' )`))).toEqual([expected]);
  });

  test("applies no fix of its linter", async () => {
    expect(await format("f();\n", "let  a = 1;\nf(a);\n")).toEqual(["let a = 1;\nf(a);\n"]);
  });

  test("with a broken config changes nothing, and says so", async () => {
    expect(await format("f();\n", "f( )", { "biome.json": "{ nonsense" })).toEqual([
      "f( )",
      expect.stringContaining("run Biome"),
    ]);
  });

  test("passes after a migration, and the core module counts as unedited", async () => {
    const cwd = biomeProject({
      ...SAMPLE,
      "biome.json": {
        formatter: { indentStyle: "space", lineWidth: 60 },
        assist: { actions: { source: { useSortedKeys: "on" } } },
        linter: { rules: { complexity: { noForEach: "error" } } },
      },
    });
    const biome = (...args: string[]) =>
      run(
        process.execPath,
        [path.join(CHECKOUT, "node_modules/@biomejs/biome/bin/biome"), "check", ...args, "src"],
        cwd,
      );
    expect(biome("--write").status).toBe(0);
    expect((await migrate({ cwd })).changedFiles).toContain("src/result.ts");
    expect(biome("--error-on-warnings").status).toBe(0);
    expect(inspectCore(path.join(cwd, "src/result.ts"), read(cwd, "src/result.ts"))).toBe("current");
  });

  test("before version 2 gets no comment that it would reject, and the user is told", () => {
    const root = folderWith({ "biome.json": {}, "node_modules/@biomejs/biome/package.json": { version: "1.9.4" } });
    const core = path.join(root, "result.ts");
    expect(coreWrite({ path: core, target: VENDORED, parts: undefined }, []).after.toString()).toBe(vendoredSource());
    expect(exemptionNotices(core)).toEqual([{ file: core, message: expect.stringContaining("linter.ignore") }]);
  });
});

describe("the core module under ESLint", () => {
  /** Reports before the start of the line, as the rules against blanket directives do to get past them. */
  const noBlanket: Rule.RuleModule = {
    create: (context) => ({
      Program() {
        for (const { value, loc } of context.sourceCode.getAllComments())
          if (value.startsWith(" eslint-disable") && loc)
            context.report({ message: "blanket", loc: { line: loc.start.line, column: -1 } });
      },
    }),
  };

  test.each<[string, Linter.Config]>([
    ["no rule at all", {}],
    ["every rule", js.configs.all],
    [
      "a rule against blanket directives",
      {
        plugins: { unicorn: { rules: { "no-abusive-eslint-disable": noBlanket } } },
        rules: { "unicorn/no-abusive-eslint-disable": 2 },
      },
    ],
  ])("gets no message with %s", (_case, config) => {
    const base: Linter.Config = {
      files: ["*.ts"],
      languageOptions: { parser: tseslint.parser },
      linterOptions: { reportUnusedDisableDirectives: "error", reportUnusedInlineConfigs: "error" },
    };
    expect(new Linter().verify(vendoredSource(["eslint"]), [base, config], "result.ts")).toEqual([]);
  });
});

test.each<[Files, string[]]>([
  [{}, []],
  [{ "eslint.config.mjs": "" }, ["eslint-disable"]],
  [{ "package.json": { devDependencies: { oxlint: "1" } } }, ["oxlint-disable"]],
  [{ ".eslintrc": "", ".oxlintrc.json": {} }, ["eslint-disable"]],
  [{ ".oxlintrc.json": { categories: { restriction: "warn" } } }, ["oxlint-disable", "oxlint-disable"]],
  [{ "deno.json": {} }, ["deno-lint-ignore-file"]],
])("with %j the core module has the comments %j", (files, comments) => {
  const core = path.join(folderWith(files), "src/result.ts");
  const text = coreWrite({ path: core, target: VENDORED, parts: undefined }, []).after.toString();
  expect(text).toMatch(/^\/\/ result-migrate core \S+ sha256:[0-9a-f]{16}\n/);
  expect(text.match(/(?<=^\/[/*] )[\w-]+-(?:disable|ignore-\w+)/gm) ?? []).toEqual(comments);
  expect(inspectCore(core, text)).toBe("current");
});

test("a core module is outdated, not edited, once the project takes up a linter", () => {
  const root = folderWith({});
  fs.writeFileSync(path.join(root, "eslint.config.js"), "");
  expect(inspectCore(path.join(root, "result.ts"), vendoredSource())).toBe("outdated");
});
