import { expect, test } from "vitest";
import { migrate, type MigrateOptions } from "../../src/index.js";
import { vendoredSource } from "../../src/libraries/vendoring.js";
import { type Files, folderWith, PORT, read, SAMPLE } from "./support.js";

const SHELF = `export class ShopError extends Error {}
class SoldOut extends ShopError {}
function misuse(): never {
  throw new TypeError("misuse");
}
function whole(count: number): void {
  if (!Number.isInteger(count)) throw new TypeError("not a count");
}
export function take(count: number): number {
  whole(count);
  if (count < 0) misuse();
  if (count > 3) throw new SoldOut("not implemented");
  return count;
}
`;

const MIXED = `${PORT}export const pick = (id: number): string | null => (id > 0 ? "one" : null);
export function load(text: string): unknown {
  if (text === "-") throw new Error("no text");
  try {
    return JSON.parse(text);
  } catch {
    return 0;
  }
}
export const LIMIT = 3;
export function twice(text: string): number {
  const port = parsePort(text);
  return port * 2;
}
`;

async function run(files: Files, options: MigrateOptions) {
  const cwd = folderWith({ ...SAMPLE, ...files });
  const report = await migrate({ cwd, ...options });
  const verdicts = report.sites.map(({ name, kind, reason }) => `${name} ${kind} ${reason ?? "migrated"}`);
  return { cwd, report, verdicts };
}

test.each([false, true])("only the listed classes are failures, and the rest do not leak (all: %s)", async (all) => {
  const { cwd, report } = await run({ "src/shelf.ts": SHELF }, { errors: ["ShopError"], all });
  expect(read(cwd, "src/shelf.ts")).toMatch(/Result<number, SoldOut> \{\n {2}whole\(count\);\n.*\) misuse\(\);/);
  expect(report.sites.map(({ reason }) => reason)).toEqual(["defect", "defect", "defect", undefined]);
  expect(report.leaks).toEqual([]);
});

test("a function that returned a Result already, and gets a bridge, is listed as a leak", async () => {
  const age = `import { parsePort } from "./port.js";
import { Err, Ok, type Result } from "./result.js";

export function ageFrom(text: string): Result<number, "too-old"> {
  const years = parsePort(text);
  return years > 150 ? Err("too-old") : Ok(years);
}
export const isAge = (text: string): boolean => ageFrom(text).isOk();
`;
  const { report } = await run({ "src/age.ts": age, "src/result.ts": vendoredSource() }, {});
  expect(report.leaks.map(({ name, because }) => [name, because.line])).toEqual([["ageFrom", 5]]);
});

test("a built-in class covers its subclasses, and an unknown one is an error", async () => {
  expect((await run({}, { errors: ["Error"] })).verdicts).toEqual(["parsePort throw migrated"]);
  await expect(run({ "src/shelf.ts": SHELF }, { errors: ["ShopErorr"] })).rejects.toThrow(/ShopErorr.*is ShopError/);
});

test.each([
  ["2:20:", ["parsePort throw migrated"]],
  ["3", ["parsePort throw migrated"]],
  ["5", ["pick nullable migrated"]],
  ["10:5", ["load catch migrated"]],
  ["load", ["load throw migrated", "load catch migrated"]],
])("port.ts:%s picks one thing, through all passes", async (place, expected) => {
  const { cwd, verdicts } = await run({ "src/port.ts": MIXED }, { paths: [`src/port.ts:${place}`] });
  expect(verdicts).toEqual(expected);
  expect(read(cwd, "src/port.ts")).toContain("function twice(text: string): number");
});

test.each([
  ["14", "no function or try"],
  ["99", "no function or try"],
  ["16", "no throw, catch or nullable return"],
  ["lod", "no function of that name"],
])("port.ts:%s is an error", async (place, message) => {
  await expect(run({ "src/port.ts": MIXED }, { paths: [`src/port.ts:${place}`] })).rejects.toThrow(message);
});

test("a method brings its interface and its other implementations, and nothing else", async () => {
  const reader = (name: string) => `import type { Reader } from "./reader.js";
export class ${name} implements Reader {
  read(text: string): number {
    if (text === "") throw new RangeError("no ${name}");
    return 1;
  }
}
new ${name}().read("1");
`;
  const files = {
    "src/reader.ts": "export interface Reader {\n  read(text: string): number;\n}\n",
    "src/a.ts": reader("A"),
    "src/b.ts": reader("B"),
  };
  const { report } = await run(files, { paths: ["src/a.ts:4"] });
  expect(report.changedFiles).toEqual(["src/a.ts", "src/b.ts", "src/reader.ts", "src/result.ts"]);
});
