import path from "node:path";
import { describe, expect, test } from "vitest";
import { formatAnnotations, formatCheck } from "../../src/cli/output/check.js";
import { formatSummary } from "../../src/cli/output/summary.js";
import { painterFor, unpainted, withProgress } from "../../src/cli/output/terminal.js";
import type { Site } from "../../src/model/migration.js";
import { REASONS, type Reason } from "../../src/model/reasons.js";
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
  test("tells what changed, where failures end, what keeps the rest, and what comes next", () => {
    const endings = [{ file: "src/main.ts", line: 5, column: 1, name: "main", kind: "edge" } as const];
    const modules = [{ file: "src/result.ts", change: "added", description: "Result and Option" } as const];
    expect(formatSummary({ ...REPORT, endings, modules }, PLAIN))
      .toBe(`Migrated 1 of 3 sites and changed 2 files. A site is a throw, a catch or a nullable return.
  1 of 3 throws
  Added src/result.ts: Result and Option. It is vendored code, to commit with the rest.

Where failures now end:
  0  handled: the caller acts on an error whose type the compiler checks
  1  at the edge (a route, main, a test), where unwrapOrThrow() throws as before

The commonest reasons why a site was not converted:
  2  ${REASONS.constructor.why} (constructor)
     src/a.ts:7:3 Box (see src/b.ts:4)
     ${REASONS.constructor.advice}

Errors that are now returned are still described by 1 @throws tag. See src/a.ts:1:5
Note: src/c.ts: cannot be parsed

Next: Review the diff and run your tests. \`npx result-migrate undo\` restores every byte.
      --verbose lists every kept site.
`);
  });

  test("lists every kept site and bridge when verbose", () => {
    expect(formatSummary(REPORT, { ...PLAIN, verbose: true })).toMatch(/a\.ts:7:3[^]*a\.ts:9:3[^]*main\.ts:5:1/);
  });

  const reasonsShown = (sites: Site[]) => formatSummary({ ...REPORT, sites }, PLAIN).match(/(?<=\()[a-z-]+(?=\)$)/gm);
  const times = (count: number, reason: Reason) => Array.from({ length: count }, () => kept(reason));

  test("shows the three reasons that keep the most, counting the sites that wait for another", () => {
    const waiting = times(3, "partial").map((site) => ({ ...site, because: { file: "src/a.ts", line: 40 } }));
    const others = [...times(9, "defect"), ...times(3, "script"), ...times(2, "hint"), kept("generator")];
    expect(reasonsShown([...others, ...waiting, kept("accessor", 40)])).toEqual(["accessor", "script", "hint"]);
  });

  test("says why a site is meant to stay if there is room, and mentions strictNullChecks however rare", () => {
    expect(reasonsShown([kept("defect")])).toEqual(["defect"]);
    const common = (["script", "hint", "generator"] as const).flatMap((reason) => times(2, reason));
    expect(reasonsShown([...common, kept("strict-null-checks-off")])).toContain("strict-null-checks-off");
  });

  test("keeps to the last few of many notes unless verbose", () => {
    const notices = Array.from({ length: 9 }, (_, index) => ({ message: `n${index}` }));
    expect(formatSummary({ ...REPORT, notices }, PLAIN)).toMatch(/^(?![^]*n3)[^]*n4[^]*n8\n--verbose shows 4 more/);
    expect(formatSummary({ ...REPORT, notices }, { ...PLAIN, verbose: true })).toContain("n0");
  });

  test("counts the defences that --trust-types dropped", () => {
    expect(formatSummary({ ...REPORT, trusted: [migrated] }, PLAIN)).toContain("--trust-types dropped 1 defence");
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
    expect(formatSummary({ ...REPORT, leaks }, PLAIN)).toMatch(/1 Result function can still throw(?![^]*greeting)/);
    expect(formatSummary({ ...REPORT, leaks }, { ...PLAIN, verbose: true })).toContain(
      "src/a.ts:7:1 greeting (see src/b.ts:3)",
    );
  });

  test("names the flags that would make a signature say more", () => {
    const functions = [{ file: "src/a.ts", line: 7, column: 1, name: "greeting" }];
    expect(formatSummary({ ...REPORT, plainErrors: functions }, PLAIN)).toMatch(/1 Result function .* --name-errors/);
    expect(formatSummary({ ...REPORT, unlistedFailures: functions }, { ...PLAIN, verbose: true })).toMatch(
      /1 Result function; try --known-failures.*\n {2}src\/a\.ts:7:1 greeting/,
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
