import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { buildSync } from "esbuild";
import { expect, test } from "vitest";
import { pathOf, typeErrors } from "./support.js";

const CORE = pathOf("../../src/core/index.ts");
const EXAMPLES = pathOf("../../examples/");

const OUTPUTS: Record<string, string[]> = {
  "config-loader.ts": [
    "loading override.json: no such file",
    "loading local.json: parsing: port must be a number",
    "listening on 8080",
  ],
  "csv-rows.ts": [
    "Ada is 36",
    "Bo is 41",
    "row 2: the name is empty",
    'row 2: "old" is not an age',
    'row 4: "-1" is not an age',
  ],
  "request-handler.ts": ["200 Welcome, ada (pro)", "302 /renew?plan=team", "302 /pricing", "302 /login"],
  "retry-pipeline.ts": [
    "attempt 1: the service is busy",
    "attempt 2: the service is busy",
    "tea from 3",
    "attempt 1: there is no coffee",
    "pricing coffee: there is no coffee",
  ],
};

const examples = readdirSync(EXAMPLES).filter((name) => name.endsWith(".ts"));

test.each(examples)("%s prints what it should", (name) => {
  const { outputFiles } = buildSync({
    entryPoints: [EXAMPLES + name],
    alias: { "result-migrate/core": CORE },
    bundle: true,
    format: "esm",
    write: false,
  });
  const input = outputFiles[0]?.text;
  const output = execFileSync(process.execPath, ["--input-type=module"], { input, encoding: "utf8" });
  expect(output.trimEnd().split(/\r?\n/)).toEqual(OUTPUTS[name]);
});

test("the examples compile", () => {
  const options = { strict: true, target: "es2022", paths: { "result-migrate/core": [CORE] } };
  const files = examples.map((name) => EXAMPLES + name);
  expect(typeErrors(files, options)).toEqual([]);
});
