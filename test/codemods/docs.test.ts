import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { REASONS } from "../../src/model/reasons.js";
import { TestProject } from "./project.js";

// `npx vitest run test/codemods -u` brings the pages up to date.
const checkout = path.resolve(import.meta.dirname, "../..");
const PAGES = [
  ["vendored", ["README.md", "docs/rewrites.md"]],
  ["neverthrow", ["docs/neverthrow.md"]],
] as const;
const EXAMPLE = /(```ts before\n([^]*?)```\n[^]*?```ts after\n)[^]*?```/g;

test.each(PAGES)("each example's after is what the codemods make of its before (%s)", async (library, pages) => {
  const texts = pages.map((page) => fs.readFileSync(path.join(checkout, page), "utf8"));
  const examples = texts.flatMap((text) => [...text.matchAll(EXAMPLE)].map(([, , before]) => before));
  const project = new TestProject(
    Object.fromEntries(examples.map((before, index) => [`src/${index}.ts`, before ?? ""])),
    library,
  );
  expect(project.migrate().changes).toHaveLength(examples.length);
  const after = (before: string) => project.read(`src/${examples.indexOf(before)}.ts`).replace(/^(import .*\n)+\n/, "");
  const updated = texts.map((text) =>
    text.replace(EXAMPLE, (_, head: string, before: string) => `${head}${after(before)}\`\`\``),
  );
  project.remove();
  for (const [index, page] of pages.entries())
    await expect(updated[index]).toMatchFileSnapshot(path.join(checkout, page));
});

test("the page of reasons has each one with its advice", async () => {
  const page = path.join(checkout, "docs/reasons.md");
  const [introduction] = fs.readFileSync(page, "utf8").split(/^- /m);
  const entries = Object.entries(REASONS).map(
    ([reason, { why, advice }]) => `- **\`${reason}\`**: ${why}. ${advice}\n`,
  );
  await expect(introduction + entries.join("")).toMatchFileSnapshot(page);
});
