import { expect, test } from "vitest";
import { migrate } from "../../src/index.js";
import { parseCommand } from "../../src/run/verify/command-line.js";
import { findCulprits } from "../../src/run/verify/search.js";
import { cli, folderWith, PORT, read, SAMPLE, snapshot } from "./support.js";

const PICK = 'export function pick(id: number): string | null {\n  return id > 0 ? "one" : null;\n}\n';
const CHECK = `"${process.execPath}" check.mjs`;

/** The check does `action` once `pick` is converted. */
const project = (action: string) =>
  folderWith({
    ...SAMPLE,
    "src/port.ts": `${PORT}\n${PICK}`,
    "check.mjs": `import fs from "node:fs";\nif (fs.readFileSync("src/port.ts", "utf8").includes("Option")) ${action};\n`,
  });

async function search(size: number, passes: (applied: number[], run: number) => boolean) {
  const changes = Array.from({ length: size }, (_, index) => index);
  let runs = 0;
  const culprits = await findCulprits(changes, {
    passesWithout: (held) =>
      Promise.resolve(
        passes(
          changes.filter((one) => !held.includes(one)),
          ++runs,
        ),
      ),
    unsteady: () => new Error("flaky"),
  });
  return { culprits, runs };
}

test("one culprit is found in about log n runs, wherever it is", async () => {
  for (let culprit = 0; culprit < 64; culprit++) {
    const { culprits, runs } = await search(64, (applied) => !applied.includes(culprit));
    expect(culprits).toEqual([culprit]);
    expect(runs).toBeLessThanOrEqual(6 + 5);
  }
});

test("several culprits are found, and of two that fail only together, one", async () => {
  const fails = (on: number[]) => on.includes(3) || on.includes(15) || (on.includes(5) && on.includes(9));
  expect((await search(16, (applied) => !fails(applied))).culprits).toEqual([3, 9, 15]);
});

test.each<[string, (run: number) => boolean]>([
  ["once", (run) => run !== 1],
  ["twice", (run) => run > 2],
  ["every other time", (run) => run % 2 === 0],
  ["from now on", () => false],
])("a check that fails %s blames nothing", async (_when, passes) => {
  for (const size of [1, 2, 9]) await expect(search(size, (_applied, run) => passes(run))).rejects.toThrow("flaky");
});

test("a command is read without a shell", () => {
  expect(parseCommand(String.raw`CI=1 npm test -- -t "a \"b\"" && bin\check 'x && y' ""`)).toEqual([
    { program: "npm", args: ["test", "--", "-t", 'a "b"'], env: { CI: "1" } },
    { program: String.raw`bin\check`, args: ["x && y", ""], env: {} },
  ]);
  for (const text of ["", "a &&", "a | b", "a > b", "a $B", 'a "b'])
    expect(() => parseCommand(text)).toThrow("--verify");
});

test("the function to blame is kept, its neighbour is converted, and one undo takes it back", () => {
  const root = project("process.exit(1)");
  const before = snapshot(root);
  const { status, stdout, stderr } = cli(root, "--verify", CHECK);
  expect([status, stderr]).toEqual([0, expect.stringContaining("run 2: with 2 of 2 changes")]);
  expect(stdout).toMatch(/\(verify-failed\)\n +src\/port\.ts:6:1 pick[^]*\/\/ result-migrate-ignore/);
  expect(read(root, "src/port.ts")).toMatch(/Result<number, RangeError>[^]*string \| null/);
  expect([cli(root, "undo").status, cli(root, "undo").status]).toEqual([0, 2]);
  expect(snapshot(root)).toEqual(before);
});

test("a check that passes runs twice", async () => {
  const { verifyRuns, changedFiles } = await migrate({ cwd: project(""), verify: CHECK });
  expect([verifyRuns, changedFiles.length]).toEqual([2, 3]);
});

test.each([
  ["fails already", "", { verify: `${CHECK} && no-such-command` }, /fails before[^]*no-such-command/],
  ["hangs", "", { verify: `"${process.execPath}" -e "setInterval(() => {}, 99)"`, verifyTimeout: 0.1 }, /time limit/],
  ["edits a migrated file", 'fs.appendFileSync("src/port.ts", "// more")', {}, /edited versions are saved/],
  ["would run in a dry run", "", { dryRun: true }, /does not work with --dry-run/],
])("a command that %s changes nothing", async (_what, action, options, message) => {
  const cwd = project(action);
  const before = snapshot(cwd);
  await expect(migrate({ cwd, verify: CHECK, ...options })).rejects.toThrow(message);
  expect(snapshot(cwd)).toEqual(before);
});

test.skipIf(process.platform === "win32")("Ctrl-C ends the command and puts the files back", () => {
  const root = project('{ process.kill(process.ppid, "SIGINT"); setInterval(() => {}, 99); }');
  const before = snapshot(root);
  expect(cli(root, "--verify", CHECK)).toMatchObject({ status: 2, stderr: expect.stringContaining("interrupted") });
  expect(snapshot(root)).toEqual(before);
});

test.skipIf(process.platform === "win32")("a run that is killed during the command asks for undo", () => {
  const root = project('process.kill(process.ppid, "SIGKILL")');
  const before = snapshot(root);
  cli(root, "--verify", CHECK);
  expect(cli(root, "--check").stderr).toContain("result-migrate undo");
  cli(root, "undo");
  expect(snapshot(root)).toEqual(before);
});

const checkedBy = (script: string) => folderWith({ ...SAMPLE, "check.mjs": `import fs from "node:fs";\n${script}\n` });

test("a file that the check generates is not migrated, and may change with each run", async () => {
  const cwd = checkedBy(`fs.writeFileSync("src/stamp.ts", ${JSON.stringify(PICK)} + "// " + process.pid);`);
  const { changedFiles, notices } = await migrate({ cwd, verify: CHECK });
  expect(changedFiles).toEqual(["src/main.ts", "src/port.ts", "src/result.ts"]);
  expect(notices).toEqual([{ message: expect.stringContaining("not put back: src/stamp.ts") }]);
});

test("a file that the check reformats is migrated, and a check that fails admits the reformatting", async () => {
  const format = `const text = fs.readFileSync("src/port.ts", "utf8");
    if (!text.includes("// neat")) fs.writeFileSync("src/port.ts", text + "// neat\\n");`;
  expect((await migrate({ cwd: checkedBy(format), verify: CHECK })).changedFiles).toContain("src/port.ts");
  await expect(migrate({ cwd: checkedBy(`${format} process.exit(1);`), verify: CHECK })).rejects.toThrow(
    /Nothing was migrated\. .* not put back: src\/port\.ts\.$/,
  );
});

test.skipIf(process.platform === "win32").each([
  ["may clean up", "process.exit(0)"],
  ["is killed if it will not end", ""],
])("an interrupted command %s", (_what, exit) => {
  const root = checkedBy(`process.on("SIGTERM", () => { fs.writeFileSync("cleaned", "yes"); ${exit} });
    process.kill(process.ppid, "SIGINT");
    setInterval(() => {}, 99);`);
  expect(cli(root, "--verify", CHECK)).toMatchObject({ status: 2, stderr: expect.stringContaining("interrupted") });
  expect(read(root, "cleaned")).toBe("yes");
});

test("Ctrl-C is not caught during the analysis, where a handler could not run", async () => {
  const usual = process.listenerCount("SIGINT");
  const listeners = new Set<number>();
  await migrate({ cwd: project(""), verify: CHECK, onProgress: () => listeners.add(process.listenerCount("SIGINT")) });
  expect([...listeners]).toEqual([usual]);
});
