// What a release really wrote into a project, byte for byte. Add a folder for each release, and never change one.
import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { Option, Result } from "../../src/core/index.js";
import { migrate } from "../../src/index.js";
import { partsIn } from "../../src/libraries/parts.js";
import { inspectVendored, vendoredSource } from "../../src/libraries/vendoring.js";
import { findStore } from "../../src/run/disk/store.js";
import { undoLast } from "../../src/run/disk/transaction.js";
import { cli, folderWith, linkDependency, PORT, read, SAMPLE, snapshot, write } from "../cli/support.js";

const storedBy = (release: string) => (name: string) =>
  fs.readFileSync(new URL(`${release}/${name}.txt`, import.meta.url), "utf8");

function migratedBy(release: string) {
  const stored = storedBy(release);
  return {
    ...SAMPLE,
    ...Object.fromEntries(["main.ts", "port.ts", "result.ts"].map((name) => [`src/${name}`, stored(name)])),
    ".result-migrate/run-1.json": stored("run-1.json"),
  };
}

// The first two releases both called themselves 0.1.0.
describe.each(["0.1.0", "0.1.0-second"])("of release %s", (release) => {
  const stored = storedBy(release);
  const migrated = () => migratedBy(release);

  test("the undo record restores the project", () => {
    const root = folderWith(migrated());
    undoLast(findStore(root), { force: false });
    expect(snapshot(root)).toEqual(snapshot(folderWith(SAMPLE)));
  });

  test("the vendored module counts as unedited until it is edited", () => {
    expect(inspectVendored(stored("result.ts"))).toBe("outdated");
    expect(inspectVendored(`${stored("result.ts")}export const mine = 1;\n`)).toBe("edited");
  });

  test("the vendored module serves a further migration", async () => {
    const cwd = folderWith({ ...migrated(), "src/more.ts": PORT });
    expect(await migrate({ cwd })).toMatchObject({ changedFiles: ["src/more.ts"], withdrawn: 0 });
    expect(read(cwd, "src/more.ts")).toContain('from "./result.js"');
  });

  test("init brings the vendored module up to date, and takes no part away", () => {
    const root = folderWith(migrated());
    expect(cli(root, "init").stdout).toBe("Updated src/result.ts.\n");
    expect(read(root, "src/result.ts")).toBe(vendoredSource());
    expect([...partsIn(vendoredSource())]).toEqual(expect.arrayContaining([...partsIn(stored("result.ts"))]));
  });

  test("Results and Options are read from their JSON, and written the same", () => {
    const { results, options } = JSON.parse(stored("values.json"));
    const revived = { results: results.map(Result.fromJSON), options: options.map(Option.fromJSON) };
    expect(revived.results.at(-1).error).toBeInstanceOf(RangeError);
    expect(JSON.parse(JSON.stringify(revived))).toEqual({ results, options });
  });
});

describe("the module of the first release, which lacks Result.filter and widens the literal in a step's Err", () => {
  const old = storedBy("0.1.0")("result.ts");
  const FILTERING = `export function positive(numbers: number[]): number[] {
  return numbers.filter((n) => {
    if (Number.isNaN(n)) throw new RangeError("no number");
    return n > 0;
  });
}
`;
  const WIDE = 'import { Err, Ok } from "../result.js";\nexport let step = Ok(1).andThen(() => Err("a"));\n';
  /** The line that breaks is in a file that does not import the module itself. */
  const RELIES_ON_IT = {
    "src/other/wide.ts": WIDE,
    "src/other/user.ts": 'import { step } from "./wide.js";\nexport const isB = step.isErr() && step.error === "b";\n',
  };
  const project = (files = {}) => folderWith({ ...migratedBy("0.1.0"), "src/more.ts": FILTERING, ...files });

  test("is brought up to date for that helper, until the run is undone", async () => {
    const cwd = project({ "src/other/wide.ts": `${WIDE}export const wrongAlready: number = step;\n` });
    expect(await migrate({ cwd, all: true })).toMatchObject({
      modules: [{ file: "src/result.ts", change: "updated" }],
      withdrawn: 0,
    });
    expect(read(cwd, "src/more.ts")).toContain("Result.filter(");
    expect(inspectVendored(read(cwd, "src/result.ts"))).toBe("current");
    expect([...partsIn(read(cwd, "src/result.ts"))]).toEqual(expect.arrayContaining([...partsIn(old)]));
    undoLast(findStore(cwd), { force: false });
    expect(read(cwd, "src/result.ts")).toBe(old);
  });

  test.each([
    ["it was edited", { "src/result.ts": `${old}export const mine = 1;\n` }, "has been edited"],
    ["that would break a file outside the given paths", RELIES_ON_IT, "would break src/other/user.ts:2"],
  ])("stays, and the run does without the helper, if %s", async (_, files, cause) => {
    const report = await migrate({ cwd: project(files), paths: ["src/more.ts"], all: true });
    expect(report).toMatchObject({ changedFiles: [], modules: [], withdrawn: 0 });
    expect(report.notices).toContainEqual({ file: "src/result.ts", message: expect.stringContaining(cause) });
  });

  test("is left by init, which names the lines that it would break", () => {
    const root = project(RELIES_ON_IT);
    const { status, stderr } = cli(root, "init");
    expect([status, stderr]).toEqual([2, expect.stringContaining("\n  src/other/user.ts:2 TS2367: ")]);
    expect(read(root, "src/result.ts")).toBe(old);
  });
});

describe("the settings and the helpers for neverthrow of the second release", () => {
  const stored = storedBy("0.1.0-second/neverthrow");
  function project() {
    const root = folderWith({
      ...SAMPLE,
      "package.json": stored("package.json"),
      "src/main.ts": stored("main.ts"),
      "src/port.ts": stored("port.ts"),
      "src/lib/helpers.ts": stored("helpers.ts"),
      ".result-migrate/run-1.json": stored("run-1.json"),
    });
    linkDependency(root, "neverthrow");
    return root;
  }

  test("serve a further migration", async () => {
    const cwd = project();
    write(cwd, { "src/later.ts": PORT, "src/more.ts": `${PORT}export const port = parsePort("80");\n` });
    expect(await migrate({ cwd })).toMatchObject({ changedFiles: ["src/more.ts"], withdrawn: 0 });
    expect(read(cwd, "src/more.ts")).toContain('import { unwrapOrThrow } from "./lib/helpers.js"');
  });

  test("are brought up to date by init", () => {
    const root = project();
    expect(cli(root, "init").stdout).toBe("Updated src/lib/helpers.ts.\n");
    expect(inspectVendored(read(root, "src/lib/helpers.ts"))).toBe("current");
  });

  test("are undone", () => {
    const root = project();
    undoLast(findStore(root), { force: false });
    expect(snapshot(root)).toEqual(snapshot(folderWith({ ...SAMPLE, "package.json": stored("package.json") })));
  });
});
