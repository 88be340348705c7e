import { buildSync } from "esbuild";
import { describe, expect, test } from "vitest";
import { runCodemods } from "../../src/codemods/driver/index.js";
import { SITE_KINDS } from "../../src/model/migration.js";
import { migrateWithNames } from "../../src/codemods/driver/named-errors/index.js";
import type { Workspace } from "../../src/model/workspace.js";
import { migrate, type MigrateOptions } from "../../src/index.js";
import { findStore } from "../../src/run/disk/store.js";
import { undoLast } from "../../src/run/disk/transaction.js";
import { loadWorkspace } from "../../src/workspace/index.js";
import { typeErrors } from "../core/support.js";
import { cli, type Files, folderWith, git, read, repositoryWith, run, SAMPLE, snapshot, write } from "./support.js";

const USERS = `export function userOf(id: number): string {
  if (id < 0) throw new Error("User not found");
  if (id === 0) throw Error(\`Account \${id} is locked\`, { cause: "unpaid" });
  return "ada";
}

export class Session {
  constructor(id: number) {
    if (id < 0) throw new Error("No such session");
  }
}
`;
const TEAMS = `export function ownerOf(id: number): string {
  if (id > 9) throw new Error("User not found");
  return "bo";
}
`;
const MAIN = `import { ownerOf } from "./teams.js";
import { userOf } from "./users.js";

declare const console: { log(...values: unknown[]): void };

for (const attempt of [() => userOf(1), () => userOf(0), () => userOf(-1), () => ownerOf(10)]) {
  try {
    console.log(attempt());
  } catch (error) {
    if (!(error instanceof Error)) throw error;
    const { name, message, cause, stack } = error;
    console.log(name, message, cause, stack?.split("\\n")[0], Reflect.ownKeys(error), JSON.stringify(error));
  }
}
`;

const { "package.json": manifest = {}, "tsconfig.json": tsconfig = {} } = SAMPLE;
const SHELL = { "package.json": manifest, "tsconfig.json": tsconfig };
const PROJECT = { ...SHELL, "src/users.ts": USERS, "src/teams.ts": TEAMS, "src/main.ts": MAIN };

async function named(files: Files, options: MigrateOptions = {}) {
  const cwd = folderWith(files);
  const report = await migrate({ cwd, nameErrors: true, ...options });
  expect(report.withdrawn).toBe(0);
  return { cwd, report };
}

const classesIn = (text: string) => [...text.matchAll(/^export class (\w+)/gm)].map(([, name]) => name);
const errorsOf = (cwd: string, ...files: string[]) =>
  typeErrors(
    files.map((file) => `${cwd}/${file}`.replaceAll("\\", "/")),
    { strict: true, noUnusedLocals: true, target: "es2022", lib: ["es2022"] },
  );

function printedBy(cwd: string): string {
  const options = { absWorkingDir: cwd, bundle: true, format: "esm", target: "es2022", write: false } as const;
  const input = buildSync({ ...options, entryPoints: ["src/main.ts"] }).outputFiles[0]?.text;
  const { stdout, stderr } = run(process.execPath, ["--input-type=module"], cwd, { input });
  return stdout + stderr;
}

test("converted throws get a class for each message, and the errors look as they did", async () => {
  const { cwd } = await named(PROJECT);
  expect(classesIn(read(cwd, "src/errors.ts"))).toEqual(["UserNotFoundError", "AccountLockedError"]);
  expect(read(cwd, "src/users.ts")).toContain("Result<string, AccountLockedError | UserNotFoundError>");
  expect(read(cwd, "src/users.ts")).toContain('throw new Error("No such session")');
  expect(read(cwd, "src/teams.ts")).toContain("Result<string, UserNotFoundError>");
  expect(printedBy(cwd)).toContain("Error Account 0 is locked unpaid");
  expect(printedBy(cwd)).toBe(printedBy(folderWith(PROJECT)));
});

test.each([
  ["a declared field", {}, "declare private readonly brand"],
  ["a method without a body under Babel", { "@babel/preset-typescript": "7" }, "protected brand?()"],
])("the classes are told apart by %s", async (_, devDependencies, brand) => {
  const { cwd } = await named({ ...PROJECT, "package.json": { type: "module", devDependencies } });
  expect(read(cwd, "src/errors.ts")).toContain(brand);
  write(cwd, {
    "src/check.ts": `import { AccountLockedError, UserNotFoundError } from "./errors.js";
// @ts-expect-error It is another class.
export const wrong: UserNotFoundError = new AccountLockedError();
`,
  });
  expect(errorsOf(cwd, "src/check.ts", "src/main.ts")).toEqual([]);
});

test("the report's places are those of the text on disk", async () => {
  const plain = await migrate({ cwd: folderWith(PROJECT), dryRun: true });
  const { report } = await named(PROJECT);
  expect(report.bridges).not.toEqual([]);
  const { sites, bridges, endings, leaks } = plain;
  expect(report).toMatchObject({ sites, bridges, endings, leaks });
  expect(report.changedFiles).toEqual([...plain.changedFiles, "src/errors.ts"].sort());
});

test("a second run changes nothing, and undo restores every byte", async () => {
  const { cwd } = await named(PROJECT);
  expect((await migrate({ cwd, nameErrors: true })).changedFiles).toEqual([]);
  undoLast(findStore(cwd), { force: false });
  expect(snapshot(cwd)).toEqual(snapshot(folderWith(PROJECT)));
});

test("the patch of a dry run does what the run does", async () => {
  const root = repositoryWith(PROJECT);
  write(root, { ".git/run.patch": cli(root, "--name-errors", "--dry-run").stdout });
  git(root, "apply", ".git/run.patch");
  expect(snapshot(root)).toEqual(snapshot((await named(PROJECT)).cwd));
});

test("a pick by line is a line on disk, and a later run adds to the file and to its import", async () => {
  const more = `export function planOf(id: number): string {\n  if (id < 0) throw new Error("No plan");\n  return "pro";\n}\n`;
  const { cwd } = await named({ ...PROJECT, "src/teams.ts": `${TEAMS}${more}` }, { paths: ["src/teams.ts:5"] });
  expect(classesIn(read(cwd, "src/errors.ts"))).toEqual(["NoPlanError"]);
  await migrate({ cwd, nameErrors: true, paths: ["src/users.ts"] });
  await migrate({ cwd, nameErrors: true });
  expect(classesIn(read(cwd, "src/errors.ts"))).toEqual(["NoPlanError", "UserNotFoundError", "AccountLockedError"]);
  expect(read(cwd, "src/teams.ts")).toMatch(/^import \{ NoPlanError, UserNotFoundError \} from "\.\/errors\.js";\n/);
  expect(errorsOf(cwd, "src/main.ts")).toEqual([]);
});

test("a caller in another file imports the classes that it passes up", async () => {
  const greeting = `import { userOf } from "./users.js";
export function greet(id: number): string {
  const name = userOf(id);
  return "hello " + name;
}
`;
  const { cwd } = await named({ ...SHELL, "src/users.ts": USERS, "src/greet.ts": greeting });
  expect(read(cwd, "src/greet.ts")).toContain(
    'import type { AccountLockedError, UserNotFoundError } from "./errors.js"',
  );
  expect(errorsOf(cwd, "src/greet.ts")).toEqual([]);
});

describe("leaves alone", () => {
  test("the project's own file of errors, its class of that name, and the platform's", async () => {
    const own = "export class UserNotFoundError extends Error {}\n";
    const teams = TEAMS.replace("  return", '  if (id < 0) throw new Error("range");\n  return');
    const { cwd } = await named({ ...SHELL, "src/errors.ts": own, "src/teams.ts": teams });
    expect(read(cwd, "src/errors.ts")).toBe(own);
    expect(classesIn(read(cwd, "src/named-errors.ts"))).toEqual(["OwnerOfUserNotFoundError", "OwnerOfRangeError"]);
  });

  test("an earlier file that has gained an import, and an earlier class that was edited", async () => {
    const edits = [
      (text: string) => `${text}import "./main.js";\n`,
      (text: string) => text.replace("{", "{ code = 1;"),
    ];
    for (const edit of edits) {
      const { cwd } = await named(PROJECT, { paths: ["src/teams.ts"] });
      write(cwd, { "src/errors.ts": edit(read(cwd, "src/errors.ts")) });
      await migrate({ cwd, nameErrors: true });
      expect(read(cwd, "src/users.ts")).toContain('new UserOfUserNotFoundError("User not found")');
    }
  });

  test("a class of the project's that is called Error", async () => {
    const { report } = await named({
      ...SHELL,
      "src/teams.ts": `class Error {\n  constructor(readonly text: string) {}\n}\n${TEAMS}`,
    });
    expect(report.changedFiles).toEqual(["src/result.ts", "src/teams.ts"]);
  });

  test("an error in a file where the name of its class means something else", async () => {
    const { cwd } = await named(PROJECT, { paths: ["src/users.ts"] });
    write(cwd, { "src/teams.ts": TEAMS.replace("id: number", "id: number, UserNotFoundError = RangeError") });
    await migrate({ cwd, nameErrors: true });
    expect(read(cwd, "src/teams.ts")).toContain('return Err(new Error("User not found"))');
  });

  test("an error that is converted only while it has no class", () => {
    const workspace = loadWorkspace({ cwd: folderWith(PROJECT), paths: [] });
    const plain = { kinds: new Set(SITE_KINDS), includePublic: false };
    const unlessNamed = (given: Workspace) =>
      runCodemods(given, given === workspace ? plain : { ...plain, kinds: new Set() });
    const { changes } = migrateWithNames(unlessNamed, workspace, { ...plain, nameErrors: true }, {});
    expect(changes.map(({ text }) => text).join("")).toContain('return Err(new Error("User not found"))');
    expect(changes.filter(({ path }) => path.endsWith("errors.ts"))).toEqual([]);
  });
});

test("a function that a cycle calls while its module loads finds its class", async () => {
  const files = {
    ...SHELL,
    "src/teams.ts": `import "./early.js";\n\n${TEAMS}`,
    "src/early.ts": `import { ownerOf } from "./teams.js";
declare const console: { log(...values: unknown[]): void };
try {
  ownerOf(10);
} catch (error) {
  console.log(String(error));
}
`,
    "src/main.ts": 'import "./teams.js";\n',
  };
  const { cwd } = await named(files, { all: true });
  expect(printedBy(cwd)).toBe("Error: User not found\n");
});

test("the new file follows the project's style", async () => {
  const teams = TEAMS.replaceAll(";", "").replaceAll('"', "'").replaceAll("  ", "\t").replaceAll("\n", "\r\n");
  const { cwd } = await named({ ...SHELL, "src/teams.ts": teams });
  expect(read(cwd, "src/teams.ts")).toContain("import { UserNotFoundError } from './errors.js'\r\n");
  expect(read(cwd, "src/errors.ts")).toContain("extends Error {\r\n\tdeclare private readonly brand: never\r\n}\r\n");
});
