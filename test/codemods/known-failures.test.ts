import { describe, expect, test } from "vitest";
import { memoize } from "../../src/shared/collections.js";
import { LIBRARY_NAMES, type LibraryName } from "../../src/libraries/index.js";
import { TestProject } from "./project.js";

/** As much of zod as the table goes by. */
const ZOD = {
  "node_modules/zod/package.json": JSON.stringify({ name: "zod", type: "module", main: "index.js" }),
  "node_modules/zod/index.d.ts": `export declare class ZodError<T = unknown> extends Error { issues: T[] }
export declare class ZodType<T> { parse(data: unknown): T; parseAsync(data: unknown): Promise<T> }
export declare const z: { number(): ZodType<number> };`,
  "node_modules/zod/index.js": `export class ZodError extends Error {}
const parse = (data) => { if (typeof data !== "number") throw new ZodError("not a number"); return data; };
export const z = { number: () => ({ parse, parseAsync: async (data) => parse(data) }) };`,
};

const MAIN = `import { existsSync, readFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { show } from "../show.js";
import { Count } from "./schema.js";

const parsed = (text: string): unknown => JSON.parse(text);
const hostOf = (text: string): string => new URL(text).host;
const decoded = (text: string): string => decodeURIComponent(text);
const decodedWhole = (text: string): string => decodeURI(text);
const contents = (file: string): string => readFileSync(file, "utf8");
const counted = (text: string): number => Count.parse(JSON.parse(text));
const countedLater = async (text: string): Promise<number> => Count.parseAsync(text);
const contentsLater = async (file: string): Promise<string> => await readFile(file, "utf8");
const bodyOf = async (text: string): Promise<unknown> => await new Response(text).json();
const textOf = async (text: string): Promise<string> => await new Response(text).text();
const statusOf = async (url: string): Promise<number> => (await fetch(url)).status;
const statusUnless = async (url: string, signal: AbortSignal): Promise<number> => (await fetch(url, { signal })).status;

const exists = (file: string): boolean => existsSync(file);
const fixedHost = (): string => new URL("https://example.com").host;
const own = { parse: (text: string): string => text };
const namesake = (text: string): string => own.parse(text);

function checked(text: string): unknown {
  if (text === "") throw new Error("empty");
  if (text.length > 9) throw new RangeError("long");
  return JSON.parse(text);
}

for (const text of ["1", "%", '"a"']) {
  await show(() => parsed(text));
  await show(() => hostOf(text));
  await show(() => decoded(text));
  await show(() => decodedWhole(text));
  await show(() => contents(text));
  await show(() => counted(text));
  await show(() => countedLater(text));
  await show(() => contentsLater(text));
  await show(() => bodyOf(text));
  await show(() => textOf(text));
  await show(() => [exists(text), fixedHost(), namesake(text)]);
  await show(() => checked(text));
}
// Neither of these reaches a network.
for (const url of ["data:,", "no url"]) {
  await show(() => statusOf(url));
  await show(() => statusUnless(url, AbortSignal.abort()));
}
`;

function migrate(library: LibraryName, knownFailures: boolean) {
  const project = new TestProject(
    {
      ...ZOD,
      "package.json": JSON.stringify({ private: true, type: "module", "result-migrate": { knownFailures } }),
      "src/schema.ts": 'import { z } from "zod";\n\nexport const Count = z.number();\n',
      "src/main.ts": MAIN,
    },
    library,
  );
  const before = project.run(["src/main.ts"]);
  const migration = project.migrate();
  const outcome = {
    before,
    migration,
    after: project.run(["src/main.ts"]),
    text: project.read("src/main.ts"),
    typeErrors: project.typeErrors(),
    changedAgain: project.migrate().changes,
  };
  project.remove();
  return outcome;
}
const withFlag = memoize((library: LibraryName) => migrate(library, true));

describe.each(LIBRARY_NAMES)("with knownFailures (%s)", (library) => {
  const signatureOf = (name: string) =>
    new RegExp(`const ${name} = .*?\\): (.*?) =>`).exec(withFlag(library).text)?.[1];

  test("the program compiles, prints the same, and is left alone by a second run", () => {
    const { before, after, typeErrors, changedAgain, migration } = withFlag(library);
    expect(before.join()).not.toContain("CRASHED");
    expect(after).toEqual(before);
    expect([...typeErrors, ...migration.faults, ...changedAgain, ...migration.unlistedFailures]).toEqual([]);
  }, 120_000);

  test.each([
    ["parsed", "Result<unknown, SyntaxError>"],
    ["hostOf", "Result<string, TypeError>"],
    ["decoded", "Result<string, URIError>"],
    ["decodedWhole", "Result<string, URIError>"],
    ["contents", "Result<string, NodeJS.ErrnoException>"],
    ["counted", "Result<number, SyntaxError | ZodError>"],
    ["countedLater", "Promise<Result<number, ZodError>>"],
    ["contentsLater", "Promise<Result<string, NodeJS.ErrnoException>>"],
    ["bodyOf", "Promise<Result<unknown, SyntaxError | TypeError>>"],
    ["textOf", "Promise<Result<string, TypeError>>"],
    ["statusOf", "Promise<Result<number, TypeError>>"],
    ["statusUnless", "Promise<Result<number, DOMException | TypeError>>"],
    ["exists", "boolean"],
    ["fixedHost", "string"],
    ["namesake", "string"],
  ])("%s returns %s", (name, type) => expect(signatureOf(name)).toBe(type), 120_000);
});

test("without the setting, the report lists the functions that a flag would make say more", () => {
  const { migration, text } = migrate("vendored", false);
  expect(text).not.toContain("catching");
  expect(migration.unlistedFailures.map(({ name }) => name)).toEqual(["checked"]);
  expect(migration.plainErrors.map(({ name }) => name)).toEqual(["checked"]);
}, 120_000);
