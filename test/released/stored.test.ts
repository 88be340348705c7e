// What a release really wrote into a project, byte for byte. Add a folder for each release, and never change one.
import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { Option, Result } from "../../src/core/index.js";
import { migrate } from "../../src/index.js";
import { findStore } from "../../src/run/disk/store.js";
import { undoLast } from "../../src/run/disk/transaction.js";
import { inspectVendored } from "../../src/vendor/index.js";
import { folderWith, PORT, read, SAMPLE, snapshot } from "../cli/support.js";

describe.each(["0.1.0"])("of release %s", (version) => {
  const stored = (name: string) => fs.readFileSync(new URL(`${version}/${name}.txt`, import.meta.url), "utf8");
  const migrated = () => ({
    ...SAMPLE,
    ...Object.fromEntries(["main.ts", "port.ts", "result.ts"].map((name) => [`src/${name}`, stored(name)])),
    ".result-migrate/run-1.json": stored("run-1.json"),
  });

  test("the undo record restores the project", () => {
    const root = folderWith(migrated());
    undoLast(findStore(root), { force: false });
    expect(snapshot(root)).toEqual(snapshot(folderWith(SAMPLE)));
  });

  test("the vendored module counts as unedited until it is edited", () => {
    expect(inspectVendored(stored("result.ts"))).toMatch(/^(current|outdated)$/);
    expect(inspectVendored(`${stored("result.ts")}export const mine = 1;\n`)).toBe("edited");
  });

  test("the vendored module serves a further migration", async () => {
    const cwd = folderWith({ ...migrated(), "src/more.ts": PORT });
    expect(await migrate({ cwd })).toMatchObject({ changedFiles: ["src/more.ts"], withdrawn: 0 });
    expect(read(cwd, "src/more.ts")).toContain('from "./result.js"');
  });

  const FILTERING = `export function positive(numbers: number[]): number[] {
  return numbers.filter((n) => {
    if (Number.isNaN(n)) throw new RangeError("no number");
    return n > 0;
  });
}
`;

  test("the vendored module is brought up to date for a helper that it lacks, until that run is undone", async () => {
    const cwd = folderWith({ ...migrated(), "src/more.ts": FILTERING });
    expect(await migrate({ cwd, all: true })).toMatchObject({
      changedFiles: expect.arrayContaining(["src/result.ts"]),
      withdrawn: 0,
    });
    expect(read(cwd, "src/more.ts")).toContain("Result.filter(");
    expect(inspectVendored(read(cwd, "src/result.ts"))).toBe("current");
    undoLast(findStore(cwd), { force: false });
    expect(read(cwd, "src/result.ts")).toBe(stored("result.ts"));
  });

  test("a run does without that helper if the module was edited", async () => {
    const edited = `${stored("result.ts")}export const mine = 1;\n`;
    const cwd = folderWith({ ...migrated(), "src/result.ts": edited, "src/more.ts": FILTERING });
    expect(await migrate({ cwd, all: true })).toMatchObject({ changedFiles: [], withdrawn: 0 });
  });

  test("Results and Options are read from their JSON, and written the same", () => {
    const { results, options } = JSON.parse(stored("values.json"));
    const revived = { results: results.map(Result.fromJSON), options: options.map(Option.fromJSON) };
    expect(revived.results.at(-1).error).toBeInstanceOf(RangeError);
    expect(JSON.stringify(revived)).toBe(stored("values.json").trim());
  });
});
