import { expect, test } from "vitest";
import { Tidying } from "../../src/run/tools/tidying.js";

/** Tidies the files in turn with a formatter that wants lower case, and tells which texts it was shown. */
async function tidyAll(files: [old: string, migrated: string][]) {
  const shown: string[] = [];
  const lower = (text: string) => Promise.resolve((shown.push(text), text.toLowerCase()));
  const tidying = new Tidying();
  const texts: string[] = [];
  for (const [old, migrated] of files) texts.push(await tidying.applyFirstThatHeld([lower], old, migrated));
  return { texts, shown };
}

test("the old text is not looked at where the new one needs nothing", async () => {
  expect(await tidyAll([["a", "a1"]])).toEqual({ texts: ["a1"], shown: ["a1"] });
});

test("after an untidy file, the new text is not looked at unless the old one was tidy", async () => {
  const { texts, shown } = await tidyAll([
    ["A", "A1"],
    ["B", "B1"],
    ["c", "C1"],
    ["d", "d1"],
  ]);
  expect(texts).toEqual(["A1", "B1", "c1", "d1"]);
  expect(shown).toEqual(["A1", "A", "B", "c", "C1", "d1"]);
});
