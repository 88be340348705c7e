import path from "node:path";
import { describe, expect, test } from "vitest";
import { formatAnnotations, formatCheck } from "../../src/cli/output/check.js";
import { formatSummary } from "../../src/cli/output/summary.js";
import { painterFor, unpainted, withProgress } from "../../src/cli/output/terminal.js";
import type { Site } from "../../src/codemods/migration.js";
import { REASONS, type Reason } from "../../src/codemods/reasons.js";
import { createReport, EMPTY_REPORT, hasWork, type Report } from "../../src/run/report.js";

const PLAIN = { paint: unpainted, verbose: false, dryRun: false };
const migrated: Site = { file: "src/a.ts", line: 2, column: 3, name: "parse", kind: "throw", status: "migrated" };
const kept = (reason: Reason, line = 1): Site => ({ ...migrated, line, name: "Box", status: "kept", reason });
const REPORT: Report = {
  ...EMPTY_REPORT,
  changedFiles: ["src/a.ts", "src/result.ts"],
  sites: [migrated, { ...kept("constructor", 7), because: { file: "src/b.ts", line: 4 } }, kept("constructor", 9)],
  bridges: [{ file: "src/main.ts", line: 5, column: 1, method: "unwrapOrThrow" }],
  staleDocs: [{ file: "src/a.ts", line: 1, column: 5, name: "parse" }],
  notices: [{ file: "src/c.ts", message: "cannot be parsed" }],
};

describe("the summary", () => {
  test("tells what happened, why the rest was kept, and what comes next", () => {
    expect(formatSummary(REPORT, PLAIN)).toBe(`Migrated 1 of 3 sites and changed 2 files.

            migrated      kept
  throw            1         2
  catch            0         0
  nullable         0         0

Kept because:
  2  ${REASONS.constructor.why} (constructor)
     src/a.ts:7:3 Box (see src/b.ts:4)
     ${REASONS.constructor.advice}

Bridges keep the old behaviour where a caller cannot change: 1 unwrapOrThrow()

Stale @throws tags describe errors that are now returned:
  src/a.ts:1:5 parse

Note: src/c.ts: cannot be parsed

Next:
  Review the diff and run your tests.
  \`result-migrate undo\` restores every byte.
  --verbose lists every kept site with its reason.
`);
  });

  test("lists every kept site and bridge when verbose", () => {
    expect(formatSummary(REPORT, { ...PLAIN, verbose: true })).toMatch(/a\.ts:7:3[^]*a\.ts:9:3[^]*main\.ts:5:1/);
  });

  test("puts the commonest reason first, and mentions strictNullChecks however rare", () => {
    const others = (Object.keys(REASONS) as Reason[]).filter((reason) => reason !== "strict-null-checks-off");
    const sites = [kept("strict-null-checks-off"), ...[...others, ...others].map((reason) => kept(reason))];
    const summary = formatSummary({ ...EMPTY_REPORT, sites }, PLAIN);
    expect(summary).toMatch(/Kept because:\n {2}2 [^]*\n {2}1 .*strictNullChecks/);
  });

  test("leaves out a component that renders nothing, but not one that throws", () => {
    const sites: Site[] = [migrated, { ...kept("component"), kind: "nullable" }];
    expect(formatSummary({ ...REPORT, sites }, PLAIN)).toMatch(/^Migrated 1 of 1 site (?![^]*component)/);
    expect(formatSummary({ ...REPORT, sites: [kept("component")] }, PLAIN)).toContain("(component)");
  });

  test("counts the sites that --all would take", () => {
    const sites = [kept("defect"), kept("boundary"), kept("constructor")];
    expect(formatSummary({ ...REPORT, sites }, PLAIN)).toContain("--all would take up to 2 more sites");
  });

  test("counts the leaks, and lists them when verbose", () => {
    const leaks = [{ file: "src/a.ts", line: 7, column: 1, name: "greeting", because: { file: "src/b.ts", line: 3 } }];
    expect(formatSummary({ ...REPORT, leaks }, PLAIN)).toMatch(/Leaks remain in 1 Result function,(?![^]*greeting)/);
    expect(formatSummary({ ...REPORT, leaks }, { ...PLAIN, verbose: true })).toContain(
      "src/a.ts:7:1 greeting (see src/b.ts:3)",
    );
  });

  test("names the flags that would make a signature say more", () => {
    const functions = [{ file: "src/a.ts", line: 7, column: 1, name: "greeting" }];
    expect(formatSummary({ ...REPORT, plainErrors: functions }, PLAIN)).toMatch(/1 Result function\. --name-errors/);
    expect(formatSummary({ ...REPORT, unlistedFailures: functions }, { ...PLAIN, verbose: true })).toMatch(
      /1 Result function\. --known-failures.*\n {2}src\/a\.ts:7:1 greeting/,
    );
  });

  test("offers no undo when nothing was written", () => {
    expect(formatSummary(REPORT, { ...PLAIN, dryRun: true })).toMatch(/^Would migrate(?![^]*undo)/);
    expect(formatSummary(EMPTY_REPORT, PLAIN)).toMatch(/^Nothing to migrate.*\n$/);
  });

  test("defuses control characters in names", () => {
    const notices = [{ file: "a\x1b[2J.ts", message: "spared" }];
    expect(formatSummary({ ...EMPTY_REPORT, notices }, PLAIN)).toContain("a\\x1b[2J.ts");
  });
});

describe("the check", () => {
  test("lists only what could be migrated", () => {
    expect(formatCheck(REPORT, PLAIN)).toMatch(/^src\/a\.ts:2:3: this throw in parse can become a Result\n\n/);
    expect(hasWork({ ...EMPTY_REPORT, sites: [kept("constructor")] })).toBe(false);
  });

  test("lists the files when they would change without a site", () => {
    const report = { ...EMPTY_REPORT, changedFiles: ["src/b.ts"] };
    expect(hasWork(report)).toBe(true);
    expect(formatCheck(report, PLAIN)).toContain("src/b.ts:1:1");
  });

  test("escapes annotations, and gives paths from the top of the repository", () => {
    const sites = [{ ...migrated, file: "a,b:100%.ts", name: "f\n::error::50%" }];
    const root = path.resolve("/repository");
    expect(formatAnnotations({ ...REPORT, sites }, path.join(root, "app"), root)).toBe(
      "::error file=app/a%2Cb%3A100%25.ts,line=2,col=3,title=result-migrate::" +
        "this throw in f%0A::error::50%25 can become a Result\n" +
        "::warning file=app/src/c.ts,title=result-migrate::cannot be parsed\n",
    );
  });
});

test("the report has relative paths, in order", () => {
  const cwd = path.resolve("/project");
  const at = (name: string) => path.join(cwd, name);
  const leakIn = (file: string) => ({ file, line: 7, column: 1, name: "f", because: { file, line: 3 } });
  const sites = [
    { ...migrated, file: at("src/b.ts"), because: { file: at("../c.ts"), line: 1 } },
    { ...migrated, file: at("src/a.ts") },
  ];
  const migration = {
    changes: [],
    coreFiles: [],
    bridges: [],
    endings: [],
    trusted: [],
    staleDocs: [],
    leaks: [leakIn(at("a.ts"))],
    plainErrors: [],
    unlistedFailures: [],
    planned: 2,
    withdrawn: 1,
    sites,
  };
  expect(createReport(cwd, migration, [at("src/b.ts")], [{ file: at("d.ts"), message: "spared" }], [])).toEqual({
    ...EMPTY_REPORT,
    changedFiles: ["src/b.ts"],
    leaks: [leakIn("a.ts")],
    sites: [migrated, { ...migrated, file: "src/b.ts", because: { file: "../c.ts", line: 1 } }],
    notices: [{ file: "d.ts", message: "spared" }],
    planned: 2,
    withdrawn: 1,
  });
});

describe("the terminal", () => {
  test.each([
    [true, {}, true],
    [false, {}, false],
    [true, { NO_COLOR: "1" }, false],
    [true, { NO_COLOR: "" }, true],
    [true, { TERM: "dumb" }, false],
    [true, { FORCE_COLOR: "0" }, false],
    [false, { FORCE_COLOR: "1" }, true],
  ])("colour with isTTY %s and %j is %s", (isTTY, env, isColoured) => {
    expect(painterFor({ isTTY, write() {} }, env)("red", "x")).toBe(isColoured ? "\x1b[31mx\x1b[39m" : "x");
  });

  test.each([
    [true, "\r\x1b[K[3/7] Planning...\r\x1b[K"],
    [false, ""],
  ])("progress with isTTY %s is %j", async (isTTY, expected) => {
    let shown = "";
    await withProgress({ isTTY, write: (text) => (shown += text) }, async (onProgress) => onProgress?.("plan"), {});
    expect(shown).toBe(expected);
  });
});
