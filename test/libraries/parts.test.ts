import { format } from "prettier";
import { describe, expect, test } from "vitest";
import { migrate } from "../../src/index.js";
import { partsAddedBy, partsIn } from "../../src/libraries/parts.js";
import { VENDORED } from "../../src/libraries/vendored.js";
import { inspectVendored, partsMissingFrom, vendoredSource } from "../../src/libraries/vendoring.js";
import { cli, folderWith, read, SAMPLE, write } from "../cli/support.js";
import { pathOf, typeErrors } from "../core/support.js";

const copyWith = (...parts: string[]): string => vendoredSource([], VENDORED, parts);
const basic = copyWith();
const optional = partsMissingFrom(basic, VENDORED);

test("the basic copy has Result and Option alone, in at most 800 lines with any one helper", () => {
  expect(basic).not.toMatch(/Either|Lazy|retry|TaggedError/);
  const helpers = [...Object.values(VENDORED.helpers), VENDORED.wrap.callee, VENDORED.catchingAsync];
  expect(Math.max(...helpers.map((helper) => copyWith(helper).split("\n").length))).toBeLessThanOrEqual(800);
});

test("a copy with any one part compiles, has nothing unused, and is current", () => {
  const copies = [basic, ...optional.map((part) => copyWith(part))];
  const files = Object.fromEntries(copies.map((text, index) => [pathOf(`types/copy-${index}.ts`), text]));
  const options = { strict: true, noUnusedLocals: true, target: "es2022", lib: ["es2022"], declaration: false };
  expect(typeErrors(Object.keys(files), options, files)).toEqual([]);
  expect(optional.filter((part) => !partsIn(copyWith(part)).has(part))).toEqual([]);
  expect(new Set(copies.map((text) => inspectVendored(text)))).toEqual(new Set(["current"]));
});

test("a copy with every part is the whole module", () => {
  expect(copyWith(...optional)).toBe(vendoredSource());
});

test("the parts of a reformatted copy are known", async () => {
  const copy = copyWith("Result.filter", "Either");
  const formatted = await format(copy, { parser: "typescript", semi: false, useTabs: true, printWidth: 30 });
  expect([partsIn(formatted), inspectVendored(formatted)]).toEqual([partsIn(copy), "current"]);
});

test.each([
  ["a member", "Result.filter(all, test)", ["Result.filter"]],
  ["a member of an alias", 'import { Result as R } from "./r.js";\nR\n  .filter(all, test)', ["Result.filter"]],
  ["a member of a namespace", "core.Result.filter(all, test)", ["Result.filter"]],
  ["an import", 'import { Ok, matchError as match } from "./r.js";', ["matchError"]],
  ["a namesake", "all.filter(matchError)", []],
])("an edit that adds %s", (_, added, parts) => {
  const before = 'import { Either } from "another-library";\n';
  expect(partsAddedBy(before, before + added, optional)).toEqual(parts);
});

describe("a migration", () => {
  const listing = (method: string): string => `export function check(numbers: number[]) {
  return numbers.${method}((n) => {
    if (Number.isNaN(n)) throw new RangeError("no number");
    return n > 0;
  });
}
`;

  test("writes the basics and says so, and init adds the rest", () => {
    const root = folderWith(SAMPLE);
    expect(cli(root, "src").stdout).toContain("Added src/result.ts: Result and Option, with no dependencies.");
    expect(read(root, "src/result.ts")).toBe(basic);
    expect(cli(root, "init").stdout).toBe("Updated src/result.ts.\n");
    expect(read(root, "src/result.ts")).toBe(vendoredSource());
  });

  const WAITS_FOR_ALL = `async function load(id: number): Promise<number> {
  if (id < 0) throw new RangeError("negative");
  return id;
}
export async function both(): Promise<number[]> {
  return await Promise.all([load(1), load(2)]);
}
`;
  const CALLS_A_THROWER = `class Refused extends Error {}
function refuse(): never {
  throw new Refused();
}
export function checked(id: number): number {
  if (id < 0) refuse();
  return id;
}
`;

  test.each([
    ["Result.allAsync", WAITS_FOR_ALL],
    ["Result.wrap", CALLS_A_THROWER],
  ])("plans without %s if the copy lacks it and was edited", async (helper, code) => {
    const migrated = async (copy: string): Promise<string> => {
      const cwd = folderWith({ ...SAMPLE, "src/result.ts": copy, "src/more.ts": code });
      expect((await migrate({ cwd, all: true })).withdrawn).toBe(0);
      return read(cwd, "src/more.ts");
    };
    expect(await migrated(basic)).toContain(helper);
    expect(await migrated(`// A licence.\n${basic}`)).not.toContain(helper);
  });

  test("adds the helpers that it uses, and keeps those of earlier runs", async () => {
    const cwd = folderWith({ ...SAMPLE, "src/first.ts": listing("filter") });
    expect((await migrate({ cwd, all: true })).modules).toMatchObject([{ file: "src/result.ts", change: "added" }]);
    expect(read(cwd, "src/result.ts")).toBe(copyWith("Result.filter"));
    write(cwd, { "src/second.ts": listing("every") });
    expect((await migrate({ cwd, all: true })).modules).toMatchObject([{ file: "src/result.ts", change: "updated" }]);
    expect(read(cwd, "src/result.ts")).toBe(copyWith("Result.filter", "Result.every"));
  });
});
