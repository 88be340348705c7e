// How the cost grows with the input, on generated projects of several shapes, each in two sizes.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import {
  application,
  callChain,
  filesToCheck,
  longSum,
  manyCallers,
  manyStatements,
  oneFile,
  subclassChain,
  writeProject,
} from "../generators/index.js";
import { measureEach, select } from "../harness/cases.js";
import { checkFile, measurePair, medianRun } from "../harness/measure.js";
import { CACHE, countLines, editedFiles, restore } from "../harness/project.js";
import { count, mebibytes, PAIR_COLUMNS, percent, printTable, ratio, seconds } from "../harness/table.js";

// No name is part of another, so that each can serve as a pattern.
const CASES = [
  { name: "project-30k", generate: () => application(30_000), filesToCheck },
  { name: "project-300k", generate: () => application(300_000), filesToCheck, tenTimes: "project-30k" },
  { name: "chain-500", generate: () => callChain(500) },
  { name: "chain-5k", generate: () => callChain(5000), tenTimes: "chain-500" },
  { name: "callers-500", generate: () => manyCallers(500) },
  { name: "callers-5k", generate: () => manyCallers(5000), tenTimes: "callers-500" },
  { name: "file-4k", generate: () => oneFile(4000) },
  { name: "file-40k", generate: () => oneFile(40_000), tenTimes: "file-4k" },
  { name: "statements-60-calls", generate: () => manyStatements(60) },
  { name: "statements-600-calls", generate: () => manyStatements(600), tenTimes: "statements-60-calls" },
  { name: "sum-48-calls", generate: () => longSum(48) },
  { name: "sum-480-calls", generate: () => longSum(480), tenTimes: "sum-48-calls" },
  { name: "subclasses-40-deep", generate: () => subclassChain(40) },
  { name: "subclasses-400-deep", generate: () => subclassChain(400), tenTimes: "subclasses-40-deep" },
];

function measureProject(root, { generate, filesToCheck }, runs) {
  const files = generate();
  writeProject(root, files);
  const lines = countLines(root, ["src"]);

  const pair = medianRun(
    runs,
    () => measurePair(root, ["src", "--json"]),
    ({ migration }) => migration.seconds,
  );
  if (pair.tsc.errors.length > 0) throw new Error(`The generated project does not compile: ${pair.tsc.errors[0]}`);
  const { sites, withdrawn } = JSON.parse(pair.migration.stdout);
  const migrated = sites.filter(({ status }) => status === "migrated").length;
  const work = {
    files: `${count(editedFiles(root).length)} of ${count(Object.keys(files).length)}`,
    sites: `${count(migrated)} of ${count(sites.length)}`,
    withdrawn,
  };

  restore(root);
  const checks = Object.entries(filesToCheck?.(files) ?? {}).map(([holds, file]) => ({
    holds,
    check: medianRun(
      runs,
      () => checkFile(root, file),
      (run) => run.seconds,
    ),
  }));
  return { lines, work, checks, ...pair };
}

function printGrowth(rows) {
  const steps = rows.flatMap((large) =>
    rows.filter(({ name }) => name === large.tenTimes).map((small) => ({ small, large })),
  );
  const growth = (program, cost) => (step) => ratio(step.large[program][cost], step.small[program][cost]);
  printTable("What ten times the input multiplies the cost by:", steps, {
    Cases: ({ small, large }) => `${small.name} → ${large.name}`,
    Time: growth("migration", "seconds"),
    "Peak memory": growth("migration", "mebibytes"),
    "tsc's time": growth("tsc", "seconds"),
    "tsc's peak memory": growth("tsc", "mebibytes"),
  });
}

function printChecks(rows) {
  const checked = rows.flatMap((row) => row.checks.map((one) => ({ ...row, ...one })));
  printTable("`result-migrate --check <one file>` beside the whole migration:", checked, {
    Case: ({ name }) => name,
    "The file holds": ({ holds }) => holds,
    "One file": ({ check }) => seconds(check.seconds),
    "Whole run": ({ migration }) => seconds(migration.seconds),
    "Share of time": ({ check, migration }) => percent(check.seconds, migration.seconds),
    tsc: ({ tsc }) => seconds(tsc.seconds),
    "One file's peak": ({ check }) => mebibytes(check.mebibytes),
    "Whole run's peak": ({ migration }) => mebibytes(migration.mebibytes),
  });
}

export default function scale({ pattern, runs }) {
  const rows = measureEach(select(CASES, pattern), (one) => {
    const root = fs.mkdtempSync(path.join(os.tmpdir(), `result-migrate-${one.name}-`));
    try {
      return measureProject(root, one, runs);
    } finally {
      fs.rmSync(root, { recursive: true, force: true });
    }
  });
  printTable(`\`result-migrate src --json\` beside \`tsc --noEmit\`, the median of ${runs}:`, rows, {
    Case: ({ name }) => name,
    Lines: ({ lines }) => count(lines),
    "Files changed": ({ work }) => work.files,
    "Sites migrated": ({ work }) => work.sites,
    Withdrawn: ({ work }) => count(work.withdrawn),
    ...PAIR_COLUMNS,
  });
  printGrowth(rows);
  printChecks(rows);
}

/** Leaves the projects on disk, unmigrated and committed, and prints where. */
export function generateOnly({ pattern }) {
  for (const { name, generate, filesToCheck } of select(CASES, pattern)) {
    const root = path.join(CACHE, "generated", name);
    const files = generate();
    writeProject(root, files);
    console.log(root);
    if (filesToCheck) console.error(`  --check is measured on ${Object.values(filesToCheck(files)).join(" and ")}`);
  }
}
