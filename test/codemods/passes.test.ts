import { expect, test } from "vitest";
import { migrate } from "../../src/index.js";
import { folderWith, SAMPLE } from "../cli/support.js";

test("a run reaches the end of a chain in which each rewrite clears the way for the next", async () => {
  const steps = Array.from(
    { length: 7 },
    (_, index) =>
      `  let v${index + 1};\n  try { v${index + 1} = decodeURIComponent(v${index}); } catch { return "bad ${index}"; }\n`,
  );
  const cwd = folderWith({
    ...SAMPLE,
    "src/chain.ts": `export function decode(v0: string): string {\n${steps.join("")}  return v7;\n}\n`,
  });
  const { sites } = await migrate({ cwd, all: true });
  expect(sites.filter(({ status }) => status === "kept")).toEqual([]);
  expect((await migrate({ cwd, all: true })).changedFiles).toEqual([]);
});
