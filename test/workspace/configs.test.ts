import { describe, expect, test } from "vitest";
import { UserError } from "../../src/shared/user-error.js";
import { calling, folder, load, NODE, PORT, project, tsconfig } from "./support.js";

describe("the tsconfig of a file", () => {
  test("follows extends and aliases, through comments and a byte order mark", () => {
    const loaded = load(
      project({
        "base.json": tsconfig({ paths: { "@/*": ["./src/*"] } }),
        "tsconfig.json": '\uFEFF{\n // shared\n "extends": "./base.json",\n}',
        "src/main.ts": calling("@/port"),
      }),
    );
    expect(loaded.calleeFile("src/main.ts")).toBe("src/port.ts");
    expect(loaded.workspace.resolveModule("@/port", loaded.full("src/main.ts"))).toBe(loaded.full("src/port.ts"));
  });

  test("is found through a root that only holds references", () => {
    const loaded = load(
      project({
        "tsconfig.json": { files: [], references: [{ path: "./tsconfig.node.json" }, { path: "./configs/app.json" }] },
        "configs/app.json": tsconfig({}, { include: ["../src"] }),
        "tsconfig.node.json": tsconfig({}, { include: ["tool.ts"] }),
        "tool.ts": calling("./src/port"),
      }),
      "src",
    );
    const names = ["src/port.ts", "tool.ts"].map((name) => loaded.short(loaded.file(name).project.name));
    expect(names).toEqual(["configs/app.json", "tsconfig.node.json"]);
  });

  test("is the nearest, unless --project names another", () => {
    const root = project({ "src/tsconfig.json": tsconfig({ strict: false }, {}), "strict.json": tsconfig() });
    expect(load(root).file("src/port.ts").project.options.strictNullChecks).toBe(false);
    expect(load(root, { project: "strict.json" }).file("src/port.ts").project.options.strictNullChecks).toBe(true);
  });

  test("covers what its entry points import", () => {
    const loaded = load(
      project({ "tsconfig.json": tsconfig({}, { files: ["src/main.ts"] }), "src/main.ts": calling("./port") }),
    );
    expect(loaded.file("src/port.ts").project).toBe(loaded.file("src/main.ts").project);
  });

  test("may be absent", () => {
    const loaded = load(project({ "tsconfig.json": null, "src/main.ts": calling("./port.ts") }));
    expect([loaded.calleeFile("src/main.ts"), loaded.errors("src/main.ts")]).toEqual(["src/port.ts", []]);
  });

  test("does not see the globals of files that it leaves out", () => {
    const loaded = load(
      project({ "src/a.ts": "export const a = leaked;", "scripts/b.ts": "declare const leaked: 1;" }),
    );
    expect(loaded.errors("src/a.ts")).toEqual(["Cannot find name 'leaked'."]);
  });
});

describe("defaults", () => {
  const files = {
    "tsconfig.json": { compilerOptions: { lib: ["es5"] } },
    "src/port.ts": "export const port: number = null;\nexport const other = ambient;",
    "node_modules/@types/ambient/index.d.ts": "declare const ambient: 1;",
  };

  test.each([
    ["installed 5", { "node_modules/typescript/package.json": { version: "5.0.4" } }, false],
    ["declared 5", { "package.json": { devDependencies: { typescript: "~5.9.2" } } }, false],
    [
      "installed 7 over declared 5",
      {
        "package.json": { devDependencies: { typescript: "5" } },
        "node_modules/typescript/package.json": { version: "7.1.2" },
      },
      true,
    ],
    ["declared 6", { "package.json": { devDependencies: { typescript: "^6" } } }, true],
  ])("are those of the user's version: %s", (_name, version, isStrict) => {
    const loaded = load(project({ ...files, ...version }));
    expect(loaded.file("src/port.ts").project.options.strictNullChecks).toBe(isStrict);
    expect(loaded.errors("src/port.ts")).toHaveLength(isStrict ? 2 : 0);
  });
});

describe("the root", () => {
  const inner = {
    "lib/package.json": { name: "lib", private: true },
    "lib/port.ts": PORT,
    "app/main.ts": calling("../lib/port"),
  };

  test.each([".git/HEAD", "pnpm-workspace.yaml"])("is marked by %s, from wherever the run starts", (marker) => {
    const root = folder({ ...inner, [marker]: "" });
    const loaded = load(`${root}/lib`);
    expect([loaded.workspace.root, loaded.access]).toEqual([
      root,
      { "../app/main.ts": "update", "port.ts": "convert" },
    ]);
  });

  test("is not a repository that ignores the project", () => {
    const root = folder({ ...inner, ".git/HEAD": "", ".gitignore": "lib" });
    expect(load(`${root}/lib`).access).toEqual({ "port.ts": "convert" });
  });

  test("follows a path that leads elsewhere", () => {
    const elsewhere = project();
    expect(load(project(), `${elsewhere}/src`).workspace.root).toBe(elsewhere);
  });
});

describe("mistakes", () => {
  test.each([
    ["a wrong path", {}, { paths: ["scr"] }, /^scr: no such file/],
    ["a wrong --project", {}, { project: "src" }, /there is no src\/tsconfig\.json/],
    ["a missing base", { "tsconfig.json": { extends: "./gone.json" } }, {}, /^tsconfig\.json: .*gone\.json/],
    ["a syntax error", { "tsconfig.json": '{\n"include": ["src"\n' }, {}, /^tsconfig\.json: line \d/],
    ["a circular base", { "tsconfig.json": { extends: "./tsconfig.json" } }, {}, /Circularity/],
    [
      "a missing reference",
      { "tsconfig.json": { files: [], references: [{ path: "./app.json" }] } },
      {},
      /^app\.json: cannot be read/,
    ],
    ["a broken manifest", { "package.json": "{" }, {}, /^package\.json: is not valid JSON/],
  ])("%s is named", (_name, files, options, message) => {
    const root = project(files);
    expect(() => load(root, options)).toThrow(UserError);
    expect(() => load(root, options)).toThrow(message);
  });

  test("a broken tsconfig further down spares only its own files", () => {
    const loaded = load(
      project({ "demo/tsconfig.json": { extends: "uninstalled" }, "demo/main.ts": calling("../src/port") }),
    );
    expect(loaded.access).toEqual({ "demo/main.ts": "read", "src/port.ts": "convert" });
    expect(loaded.notices).toMatch(/demo\/tsconfig\.json: .*uninstalled/);
  });

  test("an option of a newer compiler is mentioned and ignored", () => {
    const loaded = load(project({ "tsconfig.json": tsconfig({ ...NODE, fromTheFuture: true }) }));
    expect(loaded.access).toEqual({ "src/port.ts": "convert" });
    expect(loaded.notices).toMatch(/fromTheFuture/);
  });
});

describe("dependencies that are not installed", () => {
  const files = {
    "package.json": { private: true, dependencies: { orm: "1", next: "16" } },
    "src/db.ts": 'export { Model } from "orm";',
  };

  test("stop the run if nothing is installed", () => {
    expect(() => load(project(files))).toThrow(/not installed \(orm\)/);
  });

  test("otherwise spare the files that import them", () => {
    const loaded = load(project({ ...files, "node_modules/other/index.js": "" }));
    expect(loaded.access).toEqual({ "src/db.ts": "update", "src/port.ts": "convert" });
    expect(loaded.notices).toMatch(/not installed \(orm\)/);
  });

  test("do not matter if only tests import them", () => {
    const loaded = load(project({ ...files, "src/db.ts": null, "src/db.test.ts": 'import "orm";' }));
    expect([loaded.file("src/port.ts").access, loaded.notices]).toEqual(["convert", ""]);
  });
});
