import { expect, it } from "vitest";
import { lint, only, testRule } from "./harness.js";
import { createProject } from "./project.js";

const root = createProject({
  "own/outcome.ts": `
    export type Outcome<T> = Readonly<{ ok: true; value: T }> | { ok: false; error: string };
    export declare class Attempt<E, T> { isOk(): boolean; unwrap(): T }`,
  "own/other.ts": "export interface Outcome { done: boolean }",
});

const prelude = `
  import type { Attempt, Outcome } from "./own/outcome.js"; import type { Outcome as Other } from "./own/other.js";
  declare function run(): Outcome<1> | undefined; declare const attempt: Attempt<string, never>;\n`;

const types = [
  { kind: "result", name: "Outcome", file: "own/outcome.ts" },
  { kind: "result", name: "Attempt" },
  { kind: "result", name: "CommanderError", package: "commander" },
];
const settings = { "result-migrate": { types } };
const reports = (code: string) =>
  lint(root, prelude + code, { ...only("no-unhandled-result"), settings }).map(({ messageId }) => messageId);

it.each([
  ["a union alias from a file", "run();", ["result"]],
  ["a subclass of a class", "interface Mine extends Attempt<1, 2> {} declare function f(): Mine; f();", ["result"]],
  ["a package's class", "import { CommanderError } from 'commander'; new CommanderError(1, '', '');", ["result"]],
  ["not the success side alone", "declare function f(): Extract<Outcome<1>, { ok: true }>; f();", []],
  ["not a namesake in another file", "declare function f(): Other; f();", []],
  ["not any other read-only type", "declare function f(): Readonly<{ id: 1 }>; f();", []],
])("the setting adds %s", (_title, code, expected) => expect(reports(code)).toEqual(expected));

testRule("no-unhandled-result", { root, prelude }, { quiet: { "an own type without the setting": "run();" } });

testRule(
  "no-unsafe-unwrap",
  { root, prelude, settings },
  {
    reports: { mayThrow: { "an own class": "attempt.unwrap();" } },
    quiet: { "a guarded own class": "if (attempt.isOk()) attempt.unwrap();" },
  },
);

it.each([
  ["a list instead of an object", types],
  ["a misspelt key", { type: types }],
  ["an unknown kind", { types: [{ kind: "maybe", name: "Maybe" }] }],
  ["an unknown field", { types: [{ kind: "result", name: "Outcome", path: "own/outcome.ts" }] }],
])("the setting refuses %s", (_title, value) => {
  const config = { ...only("no-unhandled-result"), settings: { "result-migrate": value } };
  expect(() => lint(root, "", config)).toThrow('settings["result-migrate"] must look like');
});
