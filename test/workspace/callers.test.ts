import { describe, expect, test } from "vitest";
import { specifiersIn, writtenPropertiesIn } from "../../src/workspace/modules/scan.js";
import { calling, type Files, load, monorepo, NODE, PORT, project, tsconfig } from "./support.js";

describe("callers outside the tsconfig", () => {
  test.each([
    ["test/port.test.ts", calling("../src/port.js")],
    ["test/bare.test.ts", calling("../src/port")],
    ["scripts/seed.mjs", calling("../src/port.ts")],
    [".github/run.cjs", 'const { parsePort } = require("../src/port");\nparsePort("1");'],
    ["build/my tool's.ts", calling("../src/port.js")],
  ])("%s is updated", (name, text) => {
    const loaded = load(project({ "tsconfig.json": tsconfig(NODE), [name]: text }), "src");
    expect([loaded.file(name).access, loaded.calleeFile(name)]).toEqual(["update", "src/port.ts"]);
  });

  test("JavaScript is never converted, and is seen through", () => {
    const loaded = load(project({ "src/barrel.js": 'export * from "./port";', "src/main.ts": calling("./barrel.js") }));
    expect([loaded.file("src/barrel.js").access, loaded.calleeFile("src/main.ts")]).toEqual(["update", "src/port.ts"]);
  });

  test.each<[string, Files]>([
    ["built", { "out/port.js": "export function parsePort() {}" }],
    ["not built", {}],
  ])("JavaScript that runs the output is protected when that is %s", (_name, built) => {
    const root = project({
      "tsconfig.json": tsconfig({ rootDir: "src", outDir: "out" }),
      "bin/run.js": calling("../out/port.js"),
      ...built,
    });
    const loaded = load(root, "src");
    expect([loaded.access, loaded.calleeFile("bin/run.js")]).toEqual([
      { "bin/run.js": "read", "src/port.ts": "convert" },
      "src/port.ts",
    ]);
  });

  test("JavaScript that was compiled in place is not a caller", () => {
    const root = project({ "src/main.ts": calling("./port.js"), "src/main.js": calling("./port.js") });
    expect(load(root).names()).toEqual(["src/main.ts", "src/port.ts"]);
  });

  test("JavaScript that runs what was compiled in place is protected, unless it names the source", () => {
    const root = project({ "src/port.js": "", "a.js": calling("./src/port.js"), "b.js": calling("./src/port.ts") });
    expect(load(root).access).toEqual({ "a.js": "read", "b.js": "update", "src/port.ts": "convert" });
  });

  test("an alias that only a bundler knows protects what it may mean", () => {
    expect(load(project({ "src/main.ts": calling("~/port") })).opaque).toEqual({ "src/main.ts": ["src/port.ts"] });
  });
});

describe("files that cannot be analysed", () => {
  test.each(
    [
      ["src/A.vue", `<script setup>\n${calling("./port")}</script>`],
      ["src/A.svelte", `<p>it's</p><script>${calling("$src/port.js")}</script>`],
      ["src/A.astro", `---\n${calling("@/port")}---`],
      ["docs/a.mdx", calling("../src/port")],
      ["index.html", `<script type="module">${calling("/src/port.ts")}</script>`],
      ["src/G.vue", '<script>const all = import.meta.glob("./*.ts");</script>'],
      ["src/conflict.ts", `${calling("./port")}<<<<<<< HEAD\n`],
      ["src/deep.ts", `${calling("./port")}const a = ${"[".repeat(600)}${"]".repeat(600)};`],
      ["src/deeper.ts", `${calling("./port")}const a = ${"(".repeat(20_000)}1${")".repeat(20_000)};`],
      ["src/large.js", `${calling("./port")}//${"x".repeat(5_000_000)}`],
    ].map(([name = "", text = ""]) => ({ name, text })),
  )("$name is named, with what it imports", ({ name, text }) => {
    const loaded = load(project({ [name]: text, "src/z.ts": "export const z = (a: 1) => (a);" }));
    expect(loaded.opaque[name]).toContain("src/port.ts");
    expect(loaded.names()).toEqual(["src/port.ts", "src/z.ts"]);
    expect(loaded.notices).toContain(`${name}: `);
    expect(loaded.errors("src/z.ts")).toEqual([]);
  });

  test("an Angular template reaches its component", () => {
    const root = project({ "src/a.ts": 'export const a = { templateUrl: "a.html" };', "src/a.html": "{{ title() }}" });
    expect(load(root).opaque).toEqual({ "src/a.html": ["src/a.ts"] });
  });

  test("a component counts if it names a method, though it imports nothing", () => {
    const files = {
      "src/a.ts": "export class A { title() {} }",
      "src/B.vue": "{{ item.title() }}",
      "src/C.vue": "{{ other }}",
    };
    expect(load(project(files)).opaque).toEqual({ "src/B.vue": [] });
  });
});

describe("a few files of a large project", () => {
  const unrelated = Object.fromEntries(
    Array.from({ length: 120 }, (_, index) => [`src/other/${index}.ts`, "export const a = 1;"]),
  );

  test("load their importers, their imports and the globals, and nothing else", () => {
    const wanted = {
      "src/a.ts": 'export { parsePort } from "./port";',
      "src/b.ts": `import "./helper";\n${calling("@/a")}`,
      "src/env.d.ts": "declare const env: 1;",
      "src/helper.ts": "export {};",
      "src/lazy.ts": "export const load = (name: string) => import(`./${name}.js`);",
      "src/port.ts": `${PORT}export class Box { open() { return env; } }`,
      "src/untyped.ts": "export const use = (box: any) => box.open();",
      "test/mock.ts": 'import { vi } from "vitest";\nvi.mock("@/port");',
    };
    const root = project({ ...unrelated, ...wanted, "tsconfig.json": tsconfig({ paths: { "@/*": ["./src/*"] } }) });
    const loaded = load(root, "src/port.ts");
    expect(loaded.names()).toEqual(Object.keys(wanted));
    expect(loaded.errors("src/port.ts")).toEqual([]);
  });

  test("load the users of their globals", () => {
    const files = { "src/port.ts": PORT.replace("export ", ""), "src/main.ts": 'export {};\nparsePort("1");' };
    expect(load(project({ ...unrelated, ...files }), "src/port.ts").calleeFile("src/main.ts")).toBe("src/port.ts");
  });

  test("leave out packages that do not depend on them", () => {
    const root = monorepo({ "packages/ui/package.json": { name: "ui" }, "packages/ui/index.ts": PORT });
    expect(load(root, "packages/net").names()).toEqual(["packages/app/src/index.ts", "packages/net/src/index.ts"]);
  });
});

describe("the scan for imports", () => {
  test.each([
    'import {a}from"x"',
    "import\n  * as a from 'x'",
    'import a,\n * as b from "x"',
    '/*\n * note */ import "x"',
    'await import(/* chunk: "y" */\n // why\n `x`)',
    'jest.requireActual<typeof a>("x")',
    '/**\n * @import { A } from "x"\n */',
    '/**\n * @type {import("x").A}\n */',
    'const a = 1\n  * require("x").b',
    '// old\rimport "x"',
  ])("finds the one in %j", (text) => {
    expect(specifiersIn(text)).toContain("x");
  });

  test("passes over examples in comments", () => {
    expect([...specifiersIn('/**\n * import { a } from "x"\n */\n// import "./y"\n')]).toEqual([]);
  });
});

describe("the scan for written properties", () => {
  test.each([
    "a.x = 1",
    "a\n  .x ??= 1",
    "a.x >>>= 1",
    "a.x!++",
    "--a.b().x",
    "delete a?.x",
    "(a.x as unknown as number) = 1",
    "[a.x, b] = c",
    "({ key: a.x,\n other } = c)",
    "for (a.x of b);",
    "for ([a.x] of b);",
    "class A { get x() { return 1; } }",
  ])("finds the one in %j", (text) => {
    expect(writtenPropertiesIn(text)).toContain("x");
  });

  test("gets through prose that is full of what looks like casts", () => {
    expect([...writtenPropertiesIn(`// One. Such ${"as it was ".repeat(200)}`)]).toEqual([]);
  });

  test("passes over reads", () => {
    expect([...writtenPropertiesIn("if (a.x === b.y) f([a.x, b.y], (c) => c.z);")]).toEqual([]);
  });
});

test("the components among the paths are counted, with their throws and catches", () => {
  const script = "<script>try { load().catch(log); } catch { throw new Error(); }</script>";
  const root = project({ "src/A.vue": script, "src/B.svelte": "<p>Hello</p>", "site/C.vue": script });
  expect(load(root, "src").notices).toContain(
    "2 .svelte and .vue files whose code was not looked at (throws and catches: 2)",
  );
});
