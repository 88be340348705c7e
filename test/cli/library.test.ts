import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { migrate } from "../../src/index.js";
import { fingerprint } from "../../src/libraries/fingerprint.js";
import { formatHeader } from "../../src/libraries/header.js";
import { NEVERTHROW } from "../../src/libraries/neverthrow.js";
import { vendoredSource } from "../../src/libraries/vendoring.js";
import {
  CHECKOUT,
  cli,
  type Files,
  folderWith,
  git,
  linkDependency,
  PORT,
  read,
  repositoryWith,
  SAMPLE,
  snapshot,
  write,
} from "./support.js";

const HELPERS = vendoredSource([], NEVERTHROW);
const manifest = (fields: object): Files => ({ "package.json": { private: true, type: "module", ...fields } });
const DEPENDING = manifest({ dependencies: { neverthrow: "^8.0.0" } });
const USES_IT = { "src/age.ts": 'import { ok } from "neverthrow";\n\nexport const age = ok(1);\n' };
const LONE_PORT = { "src/main.ts": "export {};\n" };

const caller = (name: string, callee: string, from: string) => `import { ${callee} } from "./${from}.js";

export function ${name}(text: string): number {
  const below = ${callee}(text);
  return below + 1;
}
`;

function projectWith(files: Files, make = folderWith): string {
  const root = make({ ...SAMPLE, ...DEPENDING, ".gitignore": "node_modules\n", ...files });
  linkDependency(root, "neverthrow");
  return root;
}

/** With today's declarations under an older number. */
function projectOnVersion(version: string, files: Files): string {
  const types = fs.readFileSync(path.join(CHECKOUT, "node_modules/neverthrow/dist/index.d.ts"));
  return folderWith({
    ...SAMPLE,
    ...DEPENDING,
    "node_modules/neverthrow/package.json": { name: "neverthrow", version, types: "dist/index.d.ts" },
    "node_modules/neverthrow/dist/index.d.ts": types,
    ...files,
  });
}

describe("which library", () => {
  const developing = manifest({ devDependencies: { neverthrow: "^8.0.0" } });
  const told = manifest({ dependencies: { neverthrow: "^8.0.0" }, "result-migrate": { library: "vendored" } });

  test.each([
    ["a dependency", {}, undefined, "neverthrow", "dependency"],
    ["one that is only installed", manifest({}), undefined, "vendored", "default"],
    ["one for development", developing, undefined, "vendored", "default"],
    ["one for development that the code imports", { ...developing, ...USES_IT }, undefined, "neverthrow", "dependency"],
    ["a core module that is there", { "src/result.ts": vendoredSource() }, undefined, "vendored", "module"],
    ["helpers are no core module", { "src/result.ts": HELPERS }, undefined, "neverthrow", "dependency"],
    ["a setting", told, undefined, "vendored", "setting"],
    ["an option beside a setting", told, "neverthrow", "neverthrow", "flag"],
  ] as const)("%s", async (_, files, library, name, because) => {
    const cwd = projectWith(files);
    const report = await migrate({ cwd, library });
    expect(report.libraries).toEqual([{ file: "package.json", name, because }]);
    expect(read(cwd, "src/port.ts")).toContain(name === "vendored" ? "return Err(" : "return err(");
  });

  test("the summary says which and why, and undo takes the helpers away too", () => {
    const root = projectWith({});
    const before = snapshot(root);
    expect(cli(root, "--check").status).toBe(1);
    expect(cli(root).stdout).toContain("Library: neverthrow, because the package depends on it.");
    expect(read(root, "src/result-helpers.ts")).toBe(HELPERS);
    expect(cli(root, "--check").status).toBe(0);
    cli(root, "undo");
    expect(snapshot(root)).toEqual(before);
  });

  test.each([
    ["true-myth", undefined, "depends on true-myth, and is getting a second Result type"],
    ["neverthrow", "vendored", "depends on neverthrow, and is getting a second Result type"],
    ["left-pad", "neverthrow", 'does not list neverthrow, which the migrated code imports; add it to "dependencies"'],
  ] as const)("a package that depends on %s is told, with --library %s", async (name, library, message) => {
    const cwd = projectWith(manifest({ dependencies: { [name]: "*" } }));
    expect((await migrate({ cwd, library, dryRun: true })).notices).toEqual([{ file: "package.json", message }]);
  });
});

describe("a run that cannot use it writes nothing", () => {
  test.each([
    [
      () => folderWith({ ...SAMPLE, "pnpm-lock.yaml": "" }),
      { library: "neverthrow" },
      "package.json: neverthrow is not installed. Run `pnpm add neverthrow` there.",
    ],
    [
      () => projectOnVersion("5.1.0", {}),
      {},
      "package.json: neverthrow 5.1.0 is too old, since 6.0.0 is needed. " +
        "Run `npm install neverthrow@latest` there, or pass --library vendored.",
    ],
    [() => projectWith({}), { library: "leftpad" }, '--library takes vendored or neverthrow, not "leftpad".'],
    [
      () => projectWith(manifest({ "result-migrate": { library: "leftpad" } })),
      {},
      'package.json: "result-migrate.library" must be one of "vendored", "neverthrow", not "leftpad".',
    ],
    [
      () => projectWith({ "src/lib.ts": vendoredSource() }),
      { library: "neverthrow", core: "src/lib.ts" },
      "src/lib.ts is the core module, and not the file of helpers for neverthrow. Name another file with --core.",
    ],
  ])("%#: $2", async (make, options, message) => {
    const cwd = make();
    const before = snapshot(cwd);
    await expect(migrate({ cwd, ...(options as object) })).rejects.toMatchObject({ name: "UserError", message });
    expect(snapshot(cwd)).toEqual(before);
  });
});

describe("the helpers", () => {
  test("are written only when some code needs them", async () => {
    const report = await migrate({ cwd: projectWith(LONE_PORT) });
    expect(report.changedFiles).toEqual(["src/port.ts"]);
  });

  test("stand in for what an older version lacks", async () => {
    const load = `export async function load(read: () => Promise<string>): Promise<string> {
  try {
    return await read();
  } catch {
    return "";
  }
}
`;
    const migrated = async (version: string) => {
      const cwd = projectOnVersion(version, { "src/load.ts": load });
      await migrate({ cwd });
      return read(cwd, "src/load.ts");
    };
    expect(await migrated("6.1.0")).toContain("(await attemptAsync(() => read()))");
    expect(await migrated("6.2.1")).toContain("(await fromAsyncThrowable(() => read())())");
  });

  test("init writes them, and a run brings an unedited copy up to date", async () => {
    const cwd = projectWith({});
    expect(cli(cwd, "init").stdout).toBe("Created src/result-helpers.ts.\n");
    expect(read(cwd, "src/result-helpers.ts")).toBe(HELPERS);
    const body = "\nexport {};\n";
    write(cwd, { "src/result-helpers.ts": formatHeader("0.0.1", fingerprint(body), NEVERTHROW) + body });
    await migrate({ cwd });
    expect(read(cwd, "src/result-helpers.ts")).toBe(HELPERS);
  });

  test("a run does without one that was edited out", async () => {
    const edited = HELPERS.replaceAll("unwrapOrThrow", "mine");
    const cwd = projectWith({ "src/result-helpers.ts": edited });
    await migrate({ cwd });
    expect(read(cwd, "src/result-helpers.ts")).toBe(edited);
    expect(read(cwd, "src/main.ts")).toContain('parsePort("80").match((value) => value, (error) => { throw error; })');
  });
});

describe("a migration in parts", () => {
  const chain = {
    "src/a.ts": caller("a", "parsePort", "port"),
    "src/b.ts": caller("b", "a", "a"),
    "src/c.ts": caller("c", "b", "b"),
    "src/main.ts": 'import { c } from "./c.js";\n\nexport const port = c("80");\n',
  };

  test("the steps of a plan keep the flag, have their sizes, and end where one run does", async () => {
    const [cwd, whole] = [projectWith(chain), projectWith(chain)];
    const { steps = [] } = await migrate({ cwd, library: "neverthrow", plan: true, maxFiles: 3 });
    expect(steps.length).toBeGreaterThan(1);
    for (const { args, files } of steps) {
      expect(args.slice(-2)).toEqual(["--library", "neverthrow"]);
      expect((await migrate({ cwd, paths: args.slice(0, -2) })).changedFiles).toHaveLength(files);
    }
    await migrate({ cwd: whole });
    expect(snapshot(cwd)).toEqual(snapshot(whole));
  });

  test("--verify keeps what the check objects to", async () => {
    const check = 'process.exitCode = Number(require("fs").readFileSync("src/other.ts", "utf8").includes("err("));';
    const cwd = projectWith({ "src/other.ts": PORT.replace("parsePort", "other"), "check.cjs": check });
    const { changedFiles } = await migrate({ cwd, paths: ["src"], verify: "node check.cjs" });
    expect(changedFiles).toEqual(["src/main.ts", "src/port.ts", "src/result-helpers.ts"]);
  });

  test("--staged reports a new throw, and no nullable return", () => {
    const root = projectWith({ ...LONE_PORT, "src/port.ts": "export {};\n" }, repositoryWith);
    write(root, { "src/port.ts": `${PORT}\nexport const none = (): string | null => null;\n` });
    git(root, "add", ".");
    const { status, stdout } = cli(root, "--check", "--staged");
    expect([status, stdout.match(/^src\/port\.ts:\d+/gm)]).toEqual([1, ["src/port.ts:2"]]);
  });
});
