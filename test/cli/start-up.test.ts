import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { afterEach, beforeEach, expect, it } from "vitest";

const dist = (name: string) => JSON.stringify(new URL(`../../dist/${name}.js`, import.meta.url).href);
const SCRIPT = `(await import(${dist("cli/start-up")})).speedUpLoading();
const { ts } = await import(${dist("compiler/index")});
console.log(ts.createSourceFile("a.ts", "a; b;", 99).statements.length);`;

let temporary: string;
let folder: string;
beforeEach(() => {
  temporary = fs.mkdtempSync(path.join(os.tmpdir(), "result-migrate-"));
  folder = path.join(temporary, `result-migrate-bytecode-${process.getuid?.() ?? "cache"}`);
});
afterEach(() => fs.rmSync(temporary, { recursive: true }));

function expectCompilerToWork(settings = {}, seconds = 1) {
  const env = {
    ...process.env,
    TMPDIR: temporary,
    TEMP: temporary,
    NODE_DISABLE_COMPILE_CACHE: undefined,
    ...settings,
  };
  expect(
    execFileSync(process.execPath, ["--input-type=module", "-e", `process.uptime = () => ${seconds};${SCRIPT}`], {
      env,
      encoding: "utf8",
    }),
  ).toBe("2\n");
}

const entries = () => fs.readdirSync(folder).map((name) => path.join(folder, name));

it("uses the bytecode of an earlier run, and replaces it if it is damaged", () => {
  expectCompilerToWork();
  const written = () => entries().map((entry) => fs.statSync(entry).mtimeMs);
  const first = written();
  expect(first).toHaveLength(2);
  expectCompilerToWork();
  expect(written()).toEqual(first);

  const damaged = entries().map((entry) => fs.readFileSync(entry).fill(7, 100, 100_000));
  entries().forEach((entry, index) => fs.writeFileSync(entry, damaged[index]!));
  expectCompilerToWork();
  expect(entries().map((entry, index) => fs.readFileSync(entry).equals(damaged[index]!))).toEqual([false, false]);
}, 60_000);

it("replaces the bytecode of a run that was much shorter", () => {
  const written = () => entries().map((entry) => fs.readFileSync(entry).readUInt32LE(4));
  const afterRuns = [1, 2, 4, 1].map((seconds) => (expectCompilerToWork({}, seconds), written()[0]));
  expect(afterRuns).toEqual([1000, 1000, 4000, 4000]);
}, 60_000);

it.runIf(process.getuid)(
  "leaves alone a folder that others can write to",
  () => {
    fs.mkdirSync(folder);
    fs.chmodSync(folder, 0o777);
    expectCompilerToWork();
    expect(entries()).toEqual([]);
  },
  60_000,
);

it("keeps nothing if Node's compile cache is turned off", () => {
  expectCompilerToWork({ NODE_DISABLE_COMPILE_CACHE: "1" });
  expect(fs.existsSync(folder)).toBe(false);
}, 60_000);
