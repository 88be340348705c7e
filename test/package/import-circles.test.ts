import fs from "node:fs";
import path from "node:path";
import { expect, it } from "vitest";
import { reachable } from "../../src/shared/collections.js";

const SOURCE = path.join(import.meta.dirname, "../../src");
const LOADS = /^(?:import|export) (?!type )[^;]*?from "(\.[^"]*)\.js"/gm;
const IMPORTS = /^(?:import|export) [^;]*?from "(\.[^"]*)\.js"/gm;
/** Following a value is recursive, so the steps take the type of the object that holds them. */
const TRACING = path.join(SOURCE, "codemods/callers/escape/tracing.ts");

const targetsOf = (pattern: RegExp) => (file: string) =>
  [...fs.readFileSync(file, "utf8").matchAll(pattern)].map(([, target]) => path.join(file, "..", `${target}.ts`));

function circlesIn(folder: string, next: (file: string) => string[]) {
  const files = fs
    .readdirSync(path.join(SOURCE, folder), { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".ts"))
    .map((name) => path.join(SOURCE, folder, name));
  expect(files.flatMap(next)).not.toEqual([]);
  return files.filter((file) => reachable(next(file), next).has(file));
}

const FOLDERS = ["catalog", "flow", "callers", "proofs", "select", "plan", "policy", "verify", "driver"].map((name) => `codemods/${name}`);

it.each([...FOLDERS, "workspace", "run"])("no file in %s imports itself, even for a type", (folder) => {
  expect(circlesIn(folder, targetsOf(LOADS))).toEqual([]);
  expect(circlesIn(folder, (file) => targetsOf(IMPORTS)(file).filter((one) => one !== TRACING))).toEqual([]);
});
