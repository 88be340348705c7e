// The package as a user gets it: packed, unpacked elsewhere, and given only the dependencies that it declares.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { publint } from "publint";
import { afterAll, beforeAll, expect, test } from "vitest";
import { CHECKOUT, linkDependency, read, run, SAMPLE, write } from "../cli/support.js";

const root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "result-migrate-packed-")));
const installed = path.join(root, "node_modules/result-migrate");
const TARBALL = "package.tgz";

const node = (...args: string[]) => run(process.execPath, args, root);
const tool = (script: string, ...args: string[]) => node(path.join(CHECKOUT, "node_modules", script), ...args);

beforeAll(() => {
  // On Windows npm is a batch file, which only a shell can start.
  const options = { shell: process.platform === "win32", env: { npm_config_pack_destination: root } };
  const packing = run("npm", ["pack", "--ignore-scripts"], CHECKOUT, options);
  expect(packing.status, packing.stderr).toBe(0);
  fs.renameSync(path.join(root, fs.readdirSync(root)[0] ?? ""), path.join(root, TARBALL));
  expect(run("tar", ["-xzf", TARBALL], root).status).toBe(0);
  fs.mkdirSync(path.dirname(installed));
  fs.renameSync(path.join(root, "package"), installed);

  const { dependencies } = JSON.parse(read(installed, "package.json")) as { dependencies: object };
  for (const name of Object.keys(dependencies)) linkDependency(root, name);
  write(root, SAMPLE);
});

afterAll(() => fs.rmSync(root, { recursive: true, force: true }));

test("publint has nothing to say", async () => {
  expect((await publint({ pkgDir: installed, pack: false, level: "warning" })).messages).toEqual([]);
});

test("the types resolve under every module resolution", () => {
  const check = (...args: string[]) => {
    const { status, stdout } = tool("@arethetypeswrong/cli/dist/index.js", TARBALL, "--no-definitely-typed", ...args);
    expect(status, stdout).toBe(0);
  };
  check("--exclude-entrypoints", "oxlint");
  // Oxlint loads its plugins as ES modules.
  check("--entrypoints", "oxlint", "--profile", "esm-only");
});

test("the rules run under oxlint, with neither ESLint nor TypeScript installed", () => {
  write(root, {
    ".oxlintrc.json": JSON.stringify({
      jsPlugins: ["result-migrate/oxlint"],
      rules: { "result-migrate/prefer-result": "error" },
    }),
  });
  const { status, stdout } = tool("oxlint/bin/oxlint", "src");
  expect([status, stdout]).toEqual([1, expect.stringContaining("which its signature does not show")]);
});

test("the manual is in the package, and each of its links leads to a file there", () => {
  const pages = fs.readdirSync(installed, { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".md"));
  const targets = pages.flatMap((page) => {
    const prose = read(installed, page).replace(/^```[^]*?^```|`[^`\n]*`/gm, "");
    const links = [...prose.matchAll(/\]\((?!\w+:)([^)#]+)/g)];
    return links.map(([, link = ""]) => path.join(path.dirname(page), link));
  });
  expect(targets).toContain(path.join("docs", "cli.md"));
  expect(targets.filter((target) => !fs.existsSync(path.join(installed, target)))).toEqual([]);
});

test("the command runs", () => {
  const { status, stdout } = node(path.join(installed, "bin/result-migrate.js"), "src", "--dry-run");
  expect([status, stdout]).toEqual([0, expect.stringContaining("+++ b/src/result.ts")]);
});

test.each([
  [
    "use.mts",
    `import { migrate } from "result-migrate";
     import { Ok } from "result-migrate/core";
     import plugin from "result-migrate/eslint-plugin";`,
  ],
  [
    "use.cts",
    `import { migrate } from "result-migrate";
     import { Ok } from "result-migrate/core";
     import plugin = require("result-migrate/eslint-plugin");`,
  ],
])("every entry point compiles and runs from %s", (name, imports) => {
  const use = `void migrate({ paths: ["src"], dryRun: true }).then((report) =>
    console.log(report.sites[0]?.status, Ok(1).unwrapOr(0), "no-unhandled-result" in plugin.rules));`;
  write(root, { [name]: `${imports}\n${use}` });
  const options = ["--ignoreConfig", "--strict", "--module", "node16", "--skipLibCheck"];
  expect(tool("typescript/bin/tsc", name, ...options).stdout).toBe("");
  expect(node(name.replace(/ts$/, "js"))).toMatchObject({ stdout: "migrated 1 true\n", stderr: "" });
});

test.each(["result-migrate", "result-migrate/core", "result-migrate/eslint-plugin"])(
  "importing %s does not load ts-morph",
  (entry) => {
    const script = `import("${entry}").then(() => console.log(Object.keys(require.cache).join().includes("ts-morph")))`;
    expect(node("--input-type=commonjs", "--eval", script).stdout).toBe("false\n");
  },
);
