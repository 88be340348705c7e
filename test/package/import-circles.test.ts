import fs from "node:fs";
import path from "node:path";
import { expect, it } from "vitest";
import { memoize, reachable } from "../../src/shared/collections.js";

const SOURCE = path.join(import.meta.dirname, "../../src");
const LOADS = /^(?:import|export) (?!type )[^;]*?from "(\.[^"]*)\.js"/gm;
const IMPORTS = /^(?:import|export) [^;]*?from "(\.[^"]*)\.js"/gm;

const targetsOf = (pattern: RegExp) => (file: string) =>
  [...fs.readFileSync(file, "utf8").matchAll(pattern)].map(([, target]) => path.join(file, "..", `${target}.ts`));

function circlesIn(folder: string, next: (file: string) => string[]) {
  const files = fs
    .readdirSync(path.join(SOURCE, folder), { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".ts"))
    .map((name) => path.join(SOURCE, folder, name));
  expect(files).not.toEqual([]);
  const nextOf = memoize(next);
  return files.filter((file) => reachable(nextOf(file), nextOf).has(file));
}

/** The core's types refer to each other, as `Result.ok()` and `Option.okOr()` do, and it ships as one file. */
const FOLDERS = fs
  .readdirSync(SOURCE, { withFileTypes: true })
  .filter((entry) => entry.isDirectory() && entry.name !== "core")
  .map(({ name }) => name);

it.each(FOLDERS)("no file in %s imports itself, even for a type", (folder) => {
  expect(circlesIn(folder, targetsOf(LOADS))).toEqual([]);
  expect(circlesIn(folder, targetsOf(IMPORTS))).toEqual([]);
});

it("finds the circles that the core has", () => {
  expect(circlesIn("core", targetsOf(LOADS))).toContain(path.join(SOURCE, "core/ok-err.ts"));
});
