import path from "node:path";
import { describe, expect, test } from "vitest";
import { migrate, UserError, type Progress } from "../../src/index.js";
import { fingerprint } from "../../src/libraries/fingerprint.js";
import { formatHeader } from "../../src/libraries/header.js";
import { vendoredSource } from "../../src/libraries/vendoring.js";
import {
  CHECKOUT,
  cli,
  cliWith,
  folderWith,
  git,
  linkDependency,
  PORT,
  read,
  repositoryWith,
  run,
  SAMPLE,
  snapshot,
  write,
} from "./support.js";

const BOX = "export class Box {\n  constructor() {\n    throw new Error();\n  }\n}\n";

describe("a migration", () => {
  test("is written, finds nothing the second time, and is undone", () => {
    const root = repositoryWith(SAMPLE);
    const { status, stdout, stderr } = cli(root, "src");
    expect([status, stderr]).toEqual([0, ""]);
    expect(stdout).toContain("Migrated 1 of 1 site and changed 3 files.");
    expect(git(root, "status", "--porcelain")).toBe(" M src/main.ts\n M src/port.ts\n?? src/result.ts\n");
    expect(cli(root, "src").stdout).toContain("Nothing to migrate");
    expect(cli(path.join(root, "src"), "undo").stdout).toBe("Restored 3 files.\n");
    expect(git(root, "status", "--porcelain")).toBe("");
  });

  test("gives the same bytes as its --dry-run patch, even one made in a subfolder", () => {
    const [patched, migrated] = [repositoryWith(SAMPLE), folderWith(SAMPLE)];
    const { stdout, stderr } = cli(path.join(patched, "src"), "--dry-run");
    expect(stderr).toContain("`git apply` in ..");
    expect(git(patched, "status", "--porcelain")).toBe("");
    run("git", ["apply"], patched, { input: stdout });
    cli(migrated, "src");
    expect(snapshot(patched)).toEqual(snapshot(migrated));
  });

  test("is reported as JSON", () => {
    const root = folderWith({ ...SAMPLE, "src/box.ts": BOX });
    expect(JSON.parse(cli(root, "src", "--json").stdout)).toMatchObject({
      version: 1,
      changedFiles: ["src/main.ts", "src/port.ts", "src/result.ts"],
      sites: [
        { file: "src/box.ts", line: 3, kind: "throw", status: "kept", reason: "constructor" },
        { file: "src/port.ts", line: 2, kind: "throw", status: "migrated", name: "parsePort" },
      ],
      bridges: [{ file: "src/main.ts", line: 3, method: "unwrapOrThrow" }],
      withdrawn: 0,
    });
  });

  test("mentions uncommitted edits in the files that it changes", () => {
    const root = repositoryWith(SAMPLE);
    write(root, { "src/port.ts": `${PORT}// edited\n`, "src/other.ts": "export {};\n" });
    expect(cli(root, "src").stdout).toContain("uncommitted edits in src/port.ts;");
  });

  test("says where to undo it when that is another project", () => {
    const root = repositoryWith(SAMPLE);
    expect(cli(path.dirname(root), root).stdout).toContain(`\`npx result-migrate undo\` in ${path.basename(root)} `);
  });

  test("leaves a formatted project formatted, with a core that still counts as unedited", () => {
    const root = folderWith({ ...SAMPLE, ".prettierrc": { printWidth: 50, semi: false, useTabs: true } });
    linkDependency(root, "prettier");
    const prettier = (flag: string) =>
      run(process.execPath, [path.join(CHECKOUT, "node_modules/prettier/bin/prettier.cjs"), flag, "src"], root);
    prettier("--write");
    expect(cli(root, "src").stdout).toContain("changed 3 files");
    expect(prettier("--list-different")).toMatchObject({ status: 0, stdout: "" });
    expect(cli(root, "init").stdout).toBe("Updated src/result.ts.\n");
  });
});

describe("--check", () => {
  test("exits 1 for a file named as lint-staged names it, and writes nothing", () => {
    const root = folderWith(SAMPLE);
    const before = snapshot(root);
    const { status, stdout } = cli(root, "--check", path.join(root, "src/port.ts"));
    expect([status, stdout]).toEqual([1, expect.stringMatching(/^src\/port\.ts:2:\d+: /)]);
    expect(snapshot(root)).toEqual(before);
  });

  test("exits 0 when every site is kept", () => {
    expect(cli(folderWith({ ...SAMPLE, "src/box.ts": BOX }), "--check", "src/box.ts").status).toBe(0);
  });

  test("prints annotations", () => {
    const { status, stdout } = cli(folderWith(SAMPLE), "--check", "--format", "github");
    expect([status, stdout]).toEqual([1, expect.stringMatching(/^::error file=src\/port\.ts,line=2,.*\n$/)]);
  });
});

describe("init", () => {
  test("vendors the core once", () => {
    const root = folderWith(SAMPLE);
    expect(cli(root, "init", "--core", "src/lib/fp.ts").stdout).toBe("Created src/lib/fp.ts.\n");
    expect(read(root, "src/lib/fp.ts")).toBe(vendoredSource());
    expect(cli(root, "init").stdout).toBe("src/lib/fp.ts is up to date.\n");
  });

  test("updates an older unedited copy, keeping its line ends", () => {
    const body = "\r\nexport const old = 1;\r\n";
    const root = folderWith({ ...SAMPLE, "src/result.ts": formatHeader("0.0.1", fingerprint(body)) + body });
    expect(cli(root, "init").stdout).toBe("Updated src/result.ts.\n");
    expect(read(root, "src/result.ts")).toBe(vendoredSource().replaceAll("\n", "\r\n"));
  });

  test.each([
    ["an edited copy", `${vendoredSource()}export const mine = 1;\n`],
    ["a file of the user's own", "export const mine = 1;\n"],
  ])("never overwrites %s", (_case, text) => {
    const root = folderWith({ ...SAMPLE, "src/result.ts": text });
    expect(cli(root, "init", "--core", "src/result.ts").status).toBe(2);
    expect(read(root, "src/result.ts")).toBe(text);
  });
});

test.each([
  [["scr"], /scr/],
  [[""], /path is empty/],
  [["--only", "everything"], /throw, catch, nullable.*everything/],
  [["--only", ""], /throw, catch, nullable/],
  [["--dry-rum"], /--dry-run/],
  [["--project"], /argument missing/],
  [["--project", "gone.json"], /gone\.json/],
  [["--core", "src"], /TypeScript file/],
  [["--staged"], /only with --check/],
  [["--check", "--staged"], /git repository/],
  [["--format", "github"], /only with --check/],
  [["--check", "--format", "xml"], /text, github/],
  [["undo"], /no run to undo/],
  [["undo", "--dry-run"], /does not take --dry-run/],
  [["init", "src"], /too many arguments/],
])("%j gets status 2 and a plain message", (args, message) => {
  const root = folderWith(SAMPLE);
  const before = snapshot(root);
  const { status, stdout, stderr } = cli(root, ...args);
  expect([status, stdout, stderr]).toEqual([2, "", expect.stringMatching(message)]);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(snapshot(root)).toEqual(before);
});

test.each([
  ["--help", /Examples:/],
  ["--version", /^\d+\.\d+\.\d+/],
])("%s answers without loading the compiler", (flag, output) => {
  const { status, stdout } = cliWith("forbid-package.js", "ts-morph", CHECKOUT, flag);
  expect([status, stdout]).toEqual([0, expect.stringMatching(output)]);
});

describe("migrate()", () => {
  test("reports its stages, and writes only when it is not a dry run", async () => {
    const cwd = folderWith(SAMPLE);
    const preview = await migrate({ cwd, dryRun: true });
    expect(read(cwd, "src/port.ts")).toBe(PORT);
    const stages: Progress[] = [];
    expect(await migrate({ cwd, onProgress: (stage) => stages.push(stage) })).toEqual(preview);
    expect(read(cwd, "src/port.ts")).toContain("Result<number, RangeError>");
    expect([stages[0], stages.at(-1)]).toEqual(["load", "write"]);
  });

  test("rejects with a UserError", async () => {
    await expect(migrate({ cwd: path.join(folderWith({}), "gone") })).rejects.toBeInstanceOf(UserError);
  });
});

test("the demo shows a patch, prints the same afterwards, and leaves the example alone", () => {
  const example = path.join(CHECKOUT, "examples/demo");
  const before = snapshot(example);
  const { status, stdout } = run(process.execPath, ["scripts/demo.js"], CHECKOUT);
  expect([status, stdout]).toEqual([0, expect.stringMatching(/^\+export function withdraw.*Result</m)]);
  expect(snapshot(example)).toEqual(before);
});
