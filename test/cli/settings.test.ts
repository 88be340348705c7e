import { expect, test } from "vitest";
import { migrate, type MigrateOptions, type Report } from "../../src/index.js";
import { cli, type Files, folderWith, git, PORT, repositoryWith, SAMPLE, write } from "./support.js";

const PICK = 'export function pick(id: number): string | null {\n  return id > 0 ? "one" : null;\n}\n';
const BUG =
  'export function todo(id: number): number {\n  if (id) throw new Error("not implemented");\n  return id;\n}\n';
const withSettings = (settings: unknown, rest = {}) => ({
  private: true,
  type: "module",
  ...rest,
  "result-migrate": settings,
});
const project = (settings: unknown, files: Files = {}) =>
  folderWith({ ...SAMPLE, "package.json": withSettings(settings), "src/pick.ts": PICK, ...files });
const changed = async (cwd: string, options: MigrateOptions = {}) =>
  (await migrate({ cwd, dryRun: true, ...options })).changedFiles;

test("settings hold, and an option overrides each", async () => {
  const root = project({ only: ["throw"], all: true, core: "src/lib/core.ts" }, { "src/bug.ts": BUG });
  expect(await changed(root)).toEqual(["src/bug.ts", "src/lib/core.ts", "src/main.ts", "src/port.ts"]);
  expect(await changed(root, { only: ["nullable"], core: "src/own.ts" })).toEqual(["src/own.ts", "src/pick.ts"]);
  expect(cli(root, "--check", "--no-all").stdout.match(/src\/\w+\.ts/g)).toEqual(["src/port.ts"]);
});

test("an ignored file is never edited, and protects what it calls", async () => {
  const files = { "src/old/a.ts": PICK, "src/old/new.ts": PICK };
  const root = project({ ignore: ["./src/old/", "!**/new.ts", "src/main.ts"] }, files);
  expect(await changed(root)).toEqual(["src/old/new.ts", "src/pick.ts", "src/result.ts"]);
});

test("a package wins over its workspace key by key, in one run over both", async () => {
  const member = (name: string, settings: object): Files => ({
    [`${name}/package.json`]: withSettings(settings, { name, private: false, exports: "./src/port.ts" }),
    [`${name}/tsconfig.json`]: SAMPLE["tsconfig.json"]!,
    [`${name}/src/port.ts`]: PORT,
    [`${name}/src/pick.ts`]: PICK,
  });
  const root = folderWith({
    "package.json": withSettings({ only: ["throw"], includePublic: true }, { workspaces: ["*"] }),
    ...member("a", { core: "src/core.ts" }),
    ...member("b", { only: ["nullable"] }),
    ...member("c", { includePublic: false }),
  });
  const { changedFiles, sites } = await migrate({ cwd: root, dryRun: true });
  expect(changedFiles).toEqual(["a/src/core.ts", "a/src/port.ts", "b/src/pick.ts", "b/src/result.ts"]);
  expect(sites.map(({ reason }) => reason)).toEqual([undefined, undefined, "published"]);
  expect(await changed(`${root}/a`)).toEqual(["src/core.ts", "src/port.ts"]);
});

test.each([
  [{ onyl: ["throw"] }, 'package.json: "result-migrate.onyl" is not a setting. The nearest is "only".'],
  [{ "include-public": true }, 'The nearest is "includePublic"'],
  [{ all: "yes" }, '"result-migrate.all" must be true or false, not "yes".'],
  [{ only: [] }, '"result-migrate.only" must be a list'],
  [{ ignore: "src" }, '"result-migrate.ignore" must be a list'],
  [{ core: "src/port.ts" }, '"result-migrate.core": the file exists'],
  [{ errors: ["RangeErorr"] }, '"result-migrate.errors" names RangeErorr'],
  [{ verify: "npm test" }, "Pass --verify"],
  [["throw"], '"result-migrate" must be an object'],
])("%j stops the run", async (settings, message) => {
  await expect(changed(project(settings))).rejects.toThrow(message);
});

test("the hook follows the staged settings", () => {
  const root = repositoryWith(SAMPLE);
  write(root, { "src/pick.ts": PICK, "package.json": withSettings({ only: ["throw"] }) });
  git(root, "add", "src");
  expect(cli(root, "--check", "--staged").status).toBe(1);
  git(root, "add", ".");
  expect(cli(root, "--check", "--staged").status).toBe(0);
});

test("each step of a plan repeats the opt-ins that were given as flags", () => {
  const flags = ["--no-trust-types", "--known-failures", "--name-errors"];
  const { steps } = JSON.parse(cli(project({ trustTypes: true }), "--plan", "--json", ...flags).stdout) as Report;
  expect(steps?.map(({ args }) => args)).toEqual([
    ["src/port.ts", ...flags],
    ["src/pick.ts", ...flags],
  ]);
});

test("the core's path may have backslashes, and may not lead into .git", async () => {
  expect(await changed(project({ core: "src\\lib\\core.ts" }))).toContain("src/lib/core.ts");
  await expect(changed(repositoryWith(SAMPLE), { core: ".git/x.ts" })).rejects.toThrow("nothing is written into .git");
});
