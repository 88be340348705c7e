import ts from "typescript";
import { describe, expect, test } from "vitest";
import { vendoredSource } from "../../src/libraries/vendoring.js";
import { defaultCore } from "../../src/workspace/index.js";
import { calling, type Files, folder, link, load, monorepo, NODE, PORT, project, tsconfig } from "./support.js";

describe("the place of the core", () => {
  const only = (...names: string[]): Files => ({
    "src/port.ts": null,
    ...Object.fromEntries(names.map((name) => [name, PORT])),
  });

  test.each<[string, Files, string, string]>([
    ["the source root", { "src/a/b.ts": PORT, "tool.ts": PORT }, "src/a/b.ts", "src/result.ts"],
    ["an existing module", { "src/lib/outcome.ts": vendoredSource() }, "src/port.ts", "src/lib/outcome.ts"],
    ["beside the user's own result.ts", { "src/Result.ts": PORT }, "src/port.ts", "src/result-core.ts"],
    ["beside a folder of that name", { "src/result/index.ts": PORT }, "src/port.ts", "src/result-core.ts"],
    [
      "under rootDir",
      { ...only("src/a/b.ts"), "tsconfig.json": tsconfig({ rootDir: "src/a" }) },
      "src/a/b.ts",
      "src/a/result.ts",
    ],
    [
      "where it does not move the output",
      { ...only("src/a/b.ts"), "tsconfig.json": tsconfig({ outDir: "out" }) },
      "src/a/b.ts",
      "src/a/result.ts",
    ],
    [
      "where include finds it",
      {
        ...only("src/a/b.ts", "src/c/d.ts"),
        "tsconfig.json": tsconfig({ composite: true }, { include: ["src/a", "src/c"] }),
      },
      "src/c/d.ts",
      "src/a/result.ts",
    ],
    [
      "outside a folder of routes",
      { ...only("pages/a.ts"), "tsconfig.json": tsconfig({}, {}) },
      "pages/a.ts",
      "result.ts",
    ],
    ...[
      ["next", "pages/api/a.ts", "result.ts"],
      ["next", "src/app/shop/a.ts", "src/result.ts"],
      ["expo-router", "app/(tabs)/a.ts", "result.ts"],
      ["@remix-run/node", "app/routes/a.ts", "app/result.ts"],
      ["nuxt", "server/api/a.ts", "result.ts"],
      ["nuxt", "app/composables/a.ts", "app/result.ts"],
      ["other", "netlify/functions/a/b.ts", "netlify/result.ts"],
      ["other", "db/migrations/1.ts", "db/result.ts"],
      ["other", "server/a.ts", "server/result.ts"],
    ].map(([dependency = "", file = "", core = ""]): [string, Files, string, string] => [
      `${core} for ${file} with ${dependency}`,
      { ...only(file), "tsconfig.json": tsconfig({}, {}), "package.json": { dependencies: { [dependency]: "1" } } },
      file,
      core,
    ]),
    [
      "in a folder with a suspect name, if nothing else builds",
      { ...only("src/api/a.ts"), "tsconfig.json": tsconfig({ rootDir: "src/api" }) },
      "src/api/a.ts",
      "src/api/result.ts",
    ],
    ["the source's own, for a test", { "test/a.ts": PORT }, "test/a.ts", "src/result.ts"],
    ["in the format of the source", only("src/a.mts"), "src/a.mts", "src/result.mts"],
  ])("is %s", (_name, files, importer, expected) => {
    const root = project(files);
    const loaded = load(root, importer);
    const [path, specifier] = loaded.core(importer) ?? [];
    expect([path, defaultCore({ cwd: root }).path]).toEqual([expected, `${root}/${expected}`]);
    expect(
      loaded.errors(importer, `import { Ok } from "${specifier}";\nexport const one: number = Ok(1).value;`),
    ).toEqual([]);
    expect(loaded.workspace.libraryDeclaredIn(loaded.full(expected))?.name).toBe("vendored");
  });

  test("is the same for every file, and not in the program until one imports it", () => {
    const loaded = load(project({ "src/a/b.ts": PORT }));
    expect([loaded.core("src/port.ts"), loaded.core("src/a/b.ts")]).toEqual([
      ["src/result.ts", "./result"],
      ["src/result.ts", "../result"],
    ]);
    const program = loaded.workspace.compile(
      loaded.file("src/port.ts").project,
      new Map([[loaded.full("src/port.ts"), ""]]),
    );
    expect(program.getSourceFile(loaded.full("src/result.ts"))?.fileName).toBeUndefined();
  });

  test("is within each package, even under a shared base that could not build", () => {
    const loaded = load(monorepo({ "tsconfig.json": tsconfig({ rootDir: "src" }, {}) }));
    for (const name of ["app", "net"]) {
      expect(loaded.core(`packages/${name}/src/index.ts`)).toEqual([`packages/${name}/src/result.ts`, "./result.js"]);
    }
  });

  test("is a sibling's, if that exports it", () => {
    const root = monorepo({
      "packages/net/package.json": {
        name: "@x/net",
        type: "module",
        exports: { ".": "./dist/index.js", "./result": "./dist/result.js" },
      },
      "packages/net/src/result.ts": vendoredSource(),
      "packages/app/package.json": { type: "module", dependencies: { "@x/net": "*" } },
    });
    const loaded = load(root);
    expect(loaded.core("packages/app/src/index.ts")).toEqual(["packages/net/src/result.ts", "@x/net/result"]);
    expect(loaded.file("packages/net/src/result.ts").access).toBe("read");
  });

  test("is nowhere if only a folder of migrations would build", () => {
    const files = { ...only("src/migrations/1.ts"), "tsconfig.json": tsconfig({ rootDir: "src/migrations" }) };
    expect(load(project(files)).core("src/migrations/1.ts")).toBeUndefined();
  });

  test("is nowhere if a composite project lists its files one by one", () => {
    const loaded = load(project({ "tsconfig.json": tsconfig({ composite: true }, { files: ["src/port.ts"] }) }));
    expect(loaded.core("src/port.ts")).toBeUndefined();
    expect(loaded.notices).toMatch(/^tsconfig\.json: .*"files"/);
  });
});

describe("the user's own options", () => {
  const HELPERS = { target: "es2016", importHelpers: true };
  const TSLIB = {
    "node_modules/tslib/index.d.ts": [
      "__awaiter",
      "__asyncValues",
      "__asyncGenerator",
      "__asyncDelegator",
      "__await",
      "__rest",
    ]
      .map((name) => `export declare function ${name}(...args: unknown[]): unknown;`)
      .join("\n"),
  };

  test.each<[string, Files, RegExp]>([
    ["importHelpers without tslib", { "tsconfig.json": tsconfig(HELPERS) }, /^tsconfig\.json: .*tslib/],
    ["that in a second tsconfig", { "tsconfig.old.json": tsconfig(HELPERS) }, /^tsconfig\.old\.json: .*tslib/],
    [
      "verbatim CommonJS",
      { "package.json": {}, "tsconfig.json": tsconfig({ ...NODE, verbatimModuleSyntax: true }) },
      /verbatimModuleSyntax/,
    ],
  ])("keep the core away: %s", (_name, files, notice) => {
    const loaded = load(project(files));
    expect(loaded.core("src/port.ts")).toBeUndefined();
    expect(loaded.notices).toMatch(notice);
  });

  test.each<[string, Files]>([
    ["importHelpers with tslib", { "tsconfig.json": tsconfig(HELPERS), ...TSLIB }],
    ["importHelpers with no need of them", { "tsconfig.json": tsconfig({ importHelpers: true }) }],
    ["ES5", { "package.json": { devDependencies: { typescript: "5.0.4" } }, "tsconfig.json": { include: ["src"] } }],
    ["isolated declarations", { "tsconfig.json": tsconfig({ declaration: true, isolatedDeclarations: true }) }],
  ])("admit it: %s", (_name, files) => {
    const loaded = load(project(files));
    expect([loaded.core("src/port.ts")?.[0], loaded.notices]).toEqual(["src/result.ts", ""]);
  });

  // What lets a run skip compiling the core under all but a few options.
  test.each([
    [true, ts.ScriptTarget.ESNext, "lib.esnext.d.ts"],
    [true, ts.ScriptTarget.ES5, "lib.es5.d.ts"],
    [false, ts.ScriptTarget.ES5, "lib.es5.d.ts"],
  ])("admit it with every other switch set to %s, for target %s", (value, target, lib) => {
    const { optionDeclarations } = ts as unknown as { optionDeclarations: { name: string; type: unknown }[] };
    const switches = optionDeclarations
      .filter(
        ({ name, type }) =>
          type === "boolean" && !/^(importHelpers|noLib|noCheck|noResolve|traceResolution)$/.test(name),
      )
      .map(({ name }) => [name, value]);
    const options = { ...Object.fromEntries(switches), target, lib: [lib], module: ts.ModuleKind.ESNext, types: [] };
    const path = `${folder({ "result.ts": vendoredSource() })}/result.ts`;
    const program = ts.createProgram([path], options);
    const core = program.getSourceFile(path);
    const errors = [...program.getSemanticDiagnostics(core), ...program.getDeclarationDiagnostics(core)];
    expect([program.getSourceFiles().length > 2, errors.map(({ messageText }) => messageText)]).toEqual([true, []]);
  });

  test("ask for declarations if any tsconfig of the files does", () => {
    const loaded = load(project({ "tsconfig.build.json": tsconfig({ declaration: true }) }));
    expect(loaded.file("src/port.ts").project.options.declaration).toBe(true);
  });
});

describe("a linked file", () => {
  test.each([
    ["src/port.ts", "src/a/b/port.ts", undefined],
    ["src/port.ts", "src/twin.ts", "src/result.ts"],
    ["src", "docs/code", "src/result.ts"],
  ])("%s as %s gets the core %s", (target, at, core) => {
    const root = project();
    link(`${root}/${target}`, `${root}/${at}`);
    expect(load(root).core("src/port.ts")?.[0]).toBe(core);
  });

  test("in a linked folder gets a core within that folder", () => {
    const root = project({ "src/shared/a.ts": PORT });
    link(`${root}/src/shared`, `${root}/src/x/y/shared`);
    expect(load(root).core("src/shared/a.ts")?.[0]).toBe("src/shared/result.ts");
  });

  test("protects whatever its imports mean in either place", () => {
    const root = project({ "src/main.ts": calling("./port"), "src/a/port.ts": PORT });
    link(`${root}/src/main.ts`, `${root}/src/a/main.ts`);
    expect(load(root).opaque).toEqual({ "src/main.ts": ["src/port.ts", "src/a/port.ts"] });
  });
});

describe("--core", () => {
  test("may name a folder that does not exist yet", () => {
    const loaded = load(project(), { core: "src/new/r.ts" });
    expect(loaded.core("src/port.ts")).toEqual(["src/new/r.ts", "./new/r"]);
    expect(loaded.errors("src/port.ts", 'export { Ok } from "./new/r";')).toEqual([]);
  });

  test("is not handed to a project that could not build with it", () => {
    const loaded = load(monorepo(), { core: "packages/app/src/r.ts" });
    expect(loaded.core("packages/net/src/index.ts")).toBeUndefined();
    expect(loaded.notices).toMatch(/cannot import packages\/app\/src\/r\.ts/);
  });

  test.each([
    ["src/port.ts", /exists and is not/],
    ["src", /name a TypeScript file/],
    ["../r.ts", /outside the project/],
  ])("refuses %s", (core, message) => {
    expect(() => load(project(), { core })).toThrow(message);
  });
});

test.each<[string, object, Files, string]>([
  [
    "the file's own",
    { allowImportingTsExtensions: true },
    { "src/a.ts": calling("./port.ts"), "src/b.ts": calling("./port") },
    "./result.ts",
  ],
  ["the project's", {}, { "src/b.ts": calling("./port.js") }, "./result.js"],
  [
    "not that of data",
    {},
    { "src/a.ts": 'import "./old.js";', "src/old.js": "", "src/b.ts": calling("./port") },
    "./result",
  ],
  ["that of aliases", { outDir: "out", paths: { "@/*": ["./src/*"] } }, { "src/b.ts": calling("@/port") }, "@/result"],
  ["what Node requires", NODE, { "src/a.ts": calling("./port") }, "./result.js"],
  ["none for CommonJS", NODE, { "package.json": { private: true } }, "./result"],
  ["what an emitted module needs", { module: "esnext", outDir: "out" }, {}, "./result.js"],
])("the import suffix is %s", (_name, options, files, specifier) => {
  const loaded = load(project({ "tsconfig.json": tsconfig(options), "src/a.ts": PORT, ...files }), "src/a.ts");
  expect(loaded.core("src/a.ts")?.[1]).toBe(specifier);
});

describe("an alias", () => {
  const PATHS = { "tsconfig.json": tsconfig({ paths: { "@/*": ["./src/*"], "@ui/*": ["./src/ui/*"] } }) };
  const habit = { ...PATHS, "src/x/y.ts": calling("@/port") };

  test.each<[string, Files, string]>([
    ["is the file's own", { ...PATHS, "src/a/b.ts": calling("@/port") }, "@/result"],
    ["is the project's", habit, "@/result"],
    ["stands in for ../ alone", { ...habit, "src/a/b.ts": calling("./c"), "src/a/c.ts": PORT }, "@/result"],
    ["yields to the file's relative imports", { ...habit, "src/a/b.ts": calling("../port") }, "../result"],
    ["is not used because it is declared", PATHS, "../result"],
    ["is not proven by types", { ...PATHS, "src/a/b.ts": 'import type { parsePort } from "@/port";' }, "../result"],
    ["must cover the target", { ...PATHS, "src/a/b.ts": calling("@ui/c"), "src/ui/c.ts": PORT }, "../result"],
    ["is kept from what a tool's config loads", { ...habit, "vite.config.ts": calling("./src/a/b") }, "../result"],
    [
      "may come from package.json",
      {
        "package.json": { private: true, type: "module", imports: { "#app/*": "./src/*" } },
        "tsconfig.json": tsconfig(NODE),
        "src/a/b.ts": calling("#app/port.js"),
      },
      "#app/result.js",
    ],
    [
      "may come from baseUrl",
      { "tsconfig.json": tsconfig({ baseUrl: "." }), "src/a/b.ts": calling("src/port") },
      "src/result",
    ],
  ])("%s", (_name, files, specifier) => {
    const loaded = load(project({ "src/a/b.ts": PORT, ...files }), "src/a/b.ts");
    expect(loaded.core("src/a/b.ts")?.[1]).toBe(specifier);
    expect(loaded.errors("src/a/b.ts", `export { Ok } from "${specifier}";`)).toEqual([]);
  });

  test("names any file of the workspace", () => {
    const { workspace, full } = load(project({ ...habit, "src/errors/http.ts": PORT }));
    expect(workspace.specifierFor(full("src/errors/http.ts"), full("src/x/y.ts"))).toBe("@/errors/http");
  });
});

test("the declarations of result-migrate/core count as a core", () => {
  const loaded = load(project({ "node_modules/result-migrate/package.json": { name: "result-migrate" } }));
  const isCore = (name: string): boolean =>
    loaded.workspace.libraryDeclaredIn(loaded.full(`node_modules/${name}/dist/core/index.d.ts`)) !== undefined;
  expect([isCore("result-migrate"), isCore("other")]).toEqual([true, false]);
});
