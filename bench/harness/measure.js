// Wall time and peak memory of the command and of tsc, each in a new process, start-up included.
import fs from "node:fs";
import { createRequire } from "node:module";
import os from "node:os";
import path from "node:path";
import { performance } from "node:perf_hooks";
import { fileURLToPath } from "node:url";
import { run } from "./processes.js";
import { editedFiles, readText, restore } from "./project.js";

const COMMAND = fileURLToPath(new URL("../../bin/result-migrate.js", import.meta.url));
const TSC = createRequire(import.meta.url).resolve("typescript/lib/tsc.js");
const PRELOAD = new URL("report-peak-memory.js", import.meta.url).href;

function measure(root, args, accepted) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "result-migrate-peak-"));
  const peakFile = path.join(folder, "kibibytes");
  // NODE_OPTIONS could enlarge the heap.
  const env = { NODE_OPTIONS: undefined, BENCH_PEAK_MEMORY_FILE: peakFile };
  try {
    const started = performance.now();
    const { stdout } = run(process.execPath, ["--import", PRELOAD, ...args], { cwd: root, env, accepted });
    const seconds = (performance.now() - started) / 1000;
    return { seconds, mebibytes: Number(readText(peakFile)) / 1024, stdout };
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}

/** `errors` come without their positions, which a migration moves. */
export function typeCheck(root) {
  const { stdout, ...cost } = measure(root, [TSC, "--noEmit", "--pretty", "false"], [0, 1, 2]);
  const errors = stdout.split(/\r?\n/).filter((line) => /^(\S.*: )?error TS\d+/.test(line));
  // tsc checks no types once the configuration is at fault, which would make it a very fast yardstick.
  const fatal = errors.find((line) => /^(error|tsconfig\.json)/.test(line));
  if (fatal) throw new Error(`tsc could not check ${root}: ${fatal}`);
  return { ...cost, errors: errors.map((line) => line.replace(/\(\d+,\d+\)/, "")) };
}

/** Throws if nothing was migrated, since doing nothing is fast. */
export function migrate(root, args) {
  const migration = measure(root, [COMMAND, ...args], [0]);
  if (editedFiles(root).length === 0) throw new Error(`Nothing was migrated in ${root}.`);
  return migration;
}

/** Throws unless `--check` finds work in the file, which it signals with status 1. */
export function checkFile(root, file) {
  const check = measure(root, [COMMAND, "--check", file], [1]);
  // A crash exits with 1 too.
  if (!check.stdout.includes(file)) throw new Error(`--check listed nothing in ${file}.`);
  return check;
}

/** Throws unless the hook ends with this status. */
export function checkStaged(root, status) {
  const check = measure(root, [COMMAND, "--check", "--staged"], [status]);
  if (status !== 0 && check.stdout === "") throw new Error("--check --staged listed nothing.");
  return check;
}

/** The run in the middle by `rank`; of two, the worse. A whole run is kept so that its figures fit together. */
export function medianRun(runs, runOnce, rank) {
  return Array.from({ length: runs }, runOnce).sort((one, other) => rank(one) - rank(other))[runs >> 1];
}

/** A migration straight after a type check, so that a busy moment slows both. */
export function measurePair(root, args) {
  restore(root);
  return { tsc: typeCheck(root), migration: migrate(root, args) };
}
