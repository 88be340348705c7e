import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { afterAll } from "vitest";
import { vendoredSource } from "../../src/libraries/vendoring.js";

export const REPOSITORY = path.join(import.meta.dirname, "../..");

/** Where each installed library exports its `Result`. */
export const LIBRARY_MODULES = [
  "neverthrow",
  "true-myth/result",
  "ts-results",
  "ts-results-es",
  "oxide.ts",
  "better-result",
];

/** Names that every case may use without importing them. */
const GLOBALS = `
import type { Either, LazyResult, Option, Result } from "./vendor/outcomes.js";
declare global {
  type Saved = Result<number, string>;
  function save(id: number): Saved;
  function saveLater(id: number): Promise<Saved>;
  function saveLazily(id: number): LazyResult<number, string>;
  function cannotFail(): Result<number, never>;
  function find(id: number): Option<string>;
  function choose(): Either<string, number>;
  function consume(...values: unknown[]): void;
  function onClick(listener: () => void): void;
  function assert(condition: unknown): asserts condition;
  function download(url: string): Promise<string>;
  function fail(): never;
  const console: { error(value: unknown): void };
  const flag: boolean;
  const ids: number[];
}`;

const COMPILER_OPTIONS = {
  strict: true,
  target: "es2023",
  module: "nodenext",
  lib: ["es2020"],
  jsx: "preserve",
  types: [],
  moduleDetection: "force",
  skipLibCheck: true,
  noEmit: true,
};

/** A project in a temporary folder that sees the installed libraries, with the core vendored under an odd name. */
export function createProject(files: Record<string, string> = {}, options: object = {}): string {
  const root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "result-migrate-rules-")));
  afterAll(() => fs.rmSync(root, { recursive: true, force: true }));
  const all = {
    "package.json": JSON.stringify({ type: "module" }),
    "tsconfig.json": JSON.stringify({ compilerOptions: { ...COMPILER_OPTIONS, ...options } }),
    "vendor/outcomes.ts": vendoredSource(),
    "result.ts": 'export * from "./vendor/outcomes.js";',
    "globals.ts": GLOBALS,
    "case.ts": "",
    "view.tsx": "",
    "case.test.ts": "",
    ...files,
  };
  for (const [name, text] of Object.entries(all)) {
    fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    fs.writeFileSync(path.join(root, name), text);
  }
  fs.symlinkSync(path.join(REPOSITORY, "node_modules"), path.join(root, "node_modules"), "junction");
  return root;
}
