import fs from "node:fs";
import path from "node:path";
import { expect, it } from "vitest";
import { reachable } from "../../src/collections.js";

const SOURCE = path.join(import.meta.dirname, "../../src");
const LOADS = /^(?:import|export) (?!type )[^;]*?from "(\.[^"]*)\.js"/gm;

const loadedBy = (file: string) =>
  [...fs.readFileSync(file, "utf8").matchAll(LOADS)].map(([, target]) => path.join(file, "..", `${target}.ts`));

it.each(["codemods/survey", "codemods/verify", "workspace", "run"])("no file in %s loads itself", (folder) => {
  const files = fs
    .readdirSync(path.join(SOURCE, folder), { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".ts"))
    .map((name) => path.join(SOURCE, folder, name));
  expect(files.flatMap(loadedBy)).not.toEqual([]);
  expect(files.filter((file) => reachable(loadedBy(file), loadedBy).has(file))).toEqual([]);
});
