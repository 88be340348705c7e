import fs from "node:fs";
import path from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { vendoredSource } from "../../src/libraries/vendoring.js";
import { TestProject } from "./project.js";

// Runs the "ts before" block that opens each transform's file. With `-u`, it fills in the "ts after" block.
// A block that opens with "ts before --all" runs with that option.
const TRANSFORMS = path.resolve(import.meta.dirname, "../../src/codemods/transforms");
const EXAMPLE = /^(( \*|\/\/) ```ts before( --all)?\n([^]*?)\2 ```\n\2 ```ts after\n)[^]*?\2 ```\n/m;

/** The files that choose, name or order things for the transforms, and have no rewrite of their own to show. */
const SUPPORT = [
  "index.ts",
  "job.ts",
  "calls/promises.ts",
  "closures/comments.ts",
  "common/fallbacks.ts",
  "common/variables.ts",
  "functions/exits.ts",
  "functions/thrown-errors.ts",
  "functions/type-text.ts",
  "handlers/chain-choice.ts",
  "handlers/index.ts",
  "hoist/conditional-paths.ts",
  "hoist/conditional-variables.ts",
  "hoist/hoists.ts",
  "hoist/order.ts",
  "hoist/value-names.ts",
  "options/bridges.ts",
  "options/index.ts",
  "options/use.ts",
];

/** What an example may use without declaring it. Each gets a copy of its own, in a file beside it. */
const GIVEN = {
  parsePort: `export function parsePort(text: string): number {
  if (text === "") throw new RangeError("no port");
  return Number(text);
}`,
  findUser: `export function findUser(id: number): { name: string; isAdmin: boolean } | undefined {
  return id > 0 ? { name: "Ada", isAdmin: true } : undefined;
}`,
};

const examples = fs
  .readdirSync(TRANSFORMS, { recursive: true, encoding: "utf8" })
  .map((name) => name.replaceAll(path.sep, "/"))
  .filter((name) => name.endsWith(".ts") && !SUPPORT.includes(name))
  .map((name, index) => {
    const source = fs.readFileSync(path.join(TRANSFORMS, name), "utf8");
    const [, , margin = "", all, before = ""] = EXAMPLE.exec(source) ?? [];
    const folder = `src/${all ? "all" : "default"}/${index}`;
    // Only a test has its mocks rewritten.
    const file = `${folder}/example${before.includes("vi.") ? ".test" : ""}.ts`;
    return { name, source, folder, file, margin, before: before.replace(/^.. ?/gm, "") };
  });

function filesOf({ folder, file, before }: (typeof examples)[number]) {
  const given = Object.entries(GIVEN).filter(([name]) => before.includes(name));
  const core = before.includes("Result<") ? 'import type { Result } from "../../result.js";\n' : "";
  const imports = `${core}import { ${given.map(([name]) => name).join(", ")} } from "./given.js";\n`;
  return [
    [`${folder}/given.ts`, `${given.map(([, text]) => text).join("\n")}\nexport {};\n`],
    [file, `${imports}\n${before}`],
  ];
}

let project: TestProject;
beforeAll(() => {
  project = new TestProject(
    Object.fromEntries([["src/result.ts", vendoredSource()], ...examples.flatMap(filesOf)]),
    "vendored",
  );
  project.migrate(["src/default"]);
  project.migrate(["src/all"], { all: true });
});
afterAll(() => project.remove());

test.each(examples)("$name opens with a before, and what the codemods make of it", async (example) => {
  const { name, source, file, margin, before } = example;
  expect(source).toMatch(EXAMPLE);
  const after = project.read(file).replace(/^(import .*\n|\n)+/, "");
  expect(after).not.toBe(before);
  const comment = after.replace(/^.*\n/gm, (line) => `${margin} ${line}`.replace(/ +\n/, "\n"));
  const updated = source.replace(EXAMPLE, (_, head) => `${head}${comment}${margin} \`\`\`\n`);
  await expect(updated).toMatchFileSnapshot(path.join(TRANSFORMS, name));
});

test("the afters compile", () => {
  expect(project.typeErrors()).toEqual([]);
});
