import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { migrate } from "../../src/index.js";
import { BIN, cli, cliWith, folderWith, PORT, run, SAMPLE, snapshot, write } from "./support.js";

const isWindows = process.platform === "win32";

function sample() {
  const root = folderWith(SAMPLE);
  return { root, original: snapshot(root) };
}

function migratedSnapshot(): Record<string, string> {
  const { root } = sample();
  cli(root, "src");
  return snapshot(root);
}

// A run renames its record, then three files, then the record again.
test.each([2, 3, 4, 5])("after a kill at rename %i, the next command says how to recover", (nth) => {
  const { root, original } = sample();
  expect(cliWith("signal-at-rename.js", `SIGKILL ${nth}`, root, "src").status).not.toBe(0);
  for (const args of [["src"], ["--check"]]) {
    expect(cli(root, ...args)).toMatchObject({ status: 2, stderr: expect.stringContaining("result-migrate undo") });
  }
  expect(cli(root, "undo").status).toBe(0);
  expect(snapshot(root)).toEqual(original);
});

test("a kill before the record is saved leaves nothing to recover", () => {
  const { root, original } = sample();
  cliWith("signal-at-rename.js", "SIGKILL 1", root, "src");
  expect(snapshot(root)).toEqual(original);
  expect(cli(root, "src").status).toBe(0);
});

test("a killed undo is finished by the next", () => {
  const { root, original } = sample();
  cli(root, "src");
  cliWith("signal-at-rename.js", "SIGKILL 3", root, "undo");
  expect(cli(root, "src").stderr).toContain("result-migrate undo");
  expect(cli(root, "undo").status).toBe(0);
  expect(snapshot(root)).toEqual(original);
});

test.skipIf(isWindows)("Ctrl-C while writing lets the writing finish", () => {
  const { root } = sample();
  cliWith("signal-at-rename.js", "SIGINT 3", root, "src");
  expect(snapshot(root)).toEqual(migratedSnapshot());
  expect(cli(root, "--check").status).toBe(0);
});

test.skipIf(isWindows)("a write that the system cuts short changes nothing", () => {
  const { root, original } = sample();
  // Room for the undo record, but not for the core module.
  const limited = ["-c", 'trap "" XFSZ; ulimit -f 8; exec "$@"', "sh", process.execPath, BIN, "src"];
  const { status, stderr } = run("sh", limited, root, { env: { NODE_DISABLE_COMPILE_CACHE: "1" } });
  expect([status, stderr]).toEqual([2, expect.stringMatching(/EFBIG.*\nNothing was changed/)]);
  expect(snapshot(root)).toEqual(original);
});

test.each(["src/port.ts", "src/other.ts"])("an edit to %s during the run stops it", async (name) => {
  const cwd = folderWith({ ...SAMPLE, "src/other.ts": "export {};\n" });
  const expected = { ...snapshot(cwd), [name]: `${PORT}// edited\n` };
  const migration = migrate({
    cwd,
    onProgress(stage) {
      if (stage === "verify") write(cwd, { [name]: `${PORT}// edited\n` });
    },
  });
  await expect(migration).rejects.toThrow(`${name} was edited`);
  expect(snapshot(cwd)).toEqual(expected);
});

test("two runs at once end as one would, and one undo takes it back", async () => {
  const { root, original } = sample();
  const start = () => promisify(execFile)(process.execPath, [BIN, "src"], { cwd: root });
  for (const outcome of await Promise.allSettled([start(), start()])) {
    if (outcome.status === "rejected") expect(String(outcome.reason)).toContain("Another run");
  }
  expect(snapshot(root)).toEqual(migratedSnapshot());
  cli(root, "undo");
  expect(snapshot(root)).toEqual(original);
});
