import { describe, expect, test } from "vitest";
import { calling, type Files, load, monorepo, NODE, PORT, project, tsconfig } from "./support.js";

const APP = "packages/app/src/index.ts";
const NET = "packages/net/src/index.ts";
const BUILT = {
  "packages/net/dist/index.js": "export function parsePort() {}",
  "packages/net/dist/index.d.ts": "export declare function parsePort(text: string): number;",
  "packages/app/dist/index.js": calling("@x/net"),
};
const net = (fields: object): Files => ({
  "packages/net/package.json": { name: "@x/net", private: true, type: "module", ...fields },
});

describe("a sibling package resolves to its source", () => {
  test.each<[string, Files, boolean]>([
    ["when built", BUILT, true],
    ["when not built", {}, true],
    ["when not even linked", {}, false],
    ["through main", net({ main: "lib/cjs/index.js" }), true],
    [
      "through conditions",
      net({ exports: { ".": { types: "./build/index.d.mts", import: "./build/index.esm.js" } } }),
      true,
    ],
    [
      "when it was copied into node_modules",
      {
        "packages/app/package.json": { private: true, type: "module", dependencies: { "@x/net": "workspace:*" } },
        "node_modules/@x/net/index.d.ts": BUILT["packages/net/dist/index.d.ts"],
      },
      false,
    ],
  ])("%s", (_name, files, isLinked) => {
    const loaded = load(monorepo(files, { isLinked }), "packages/net");
    expect(loaded.access).toEqual({ [APP]: "update", [NET]: "convert" });
    const own = loaded.workspace.compile(loaded.file(NET).project).getSourceFile(loaded.full(NET));
    expect(loaded.callee(APP) === own?.statements[0]).toBe(true);
    expect([loaded.errors(APP), loaded.opaque]).toEqual([[], {}]);
  });

  test("through a subpath pattern, keeping its own aliases and imports", () => {
    const root = monorepo({
      ...net({ exports: { "./*": "./dist/*.js" }, imports: { "#port": "./dist/index.js" } }),
      "packages/net/tsconfig.json": tsconfig({ paths: { "~/*": ["./src/*"] } }),
      "packages/net/src/api.ts": 'export * from "~/inner";',
      "packages/net/src/inner.ts": 'export * from "#port";',
      [APP]: calling("@x/net/api"),
    });
    expect(load(root, NET).calleeFile(APP)).toBe(NET);
  });

  test("but a namesake from a registry stays a dependency", () => {
    const root = monorepo(
      {
        "node_modules/@x/net/package.json": { types: "index.d.ts" },
        "node_modules/@x/net/index.d.ts": BUILT["packages/net/dist/index.d.ts"],
      },
      { isLinked: false },
    );
    expect(load(root).calleeFile(APP)).toBe("node_modules/@x/net/index.d.ts");
  });

  test("and may use another JSX runtime", () => {
    const root = monorepo({
      "packages/app/tsconfig.json": tsconfig({ jsx: "react-jsx", jsxImportSource: "one", importHelpers: true }),
      "packages/net/tsconfig.json": tsconfig({ jsx: "react-jsxdev", jsxImportSource: "two" }),
      [NET]: 'export * from "./view";',
      "packages/net/src/view.tsx": "export const parsePort = (_: string) => <b />;",
      "node_modules/two/jsx-runtime.d.ts":
        "export namespace JSX { interface Element { two: 1 } interface IntrinsicElements { b: {} } }",
    });
    const loaded = load(root);
    expect([loaded.errors(APP), loaded.errors("packages/net/src/view.tsx")]).toEqual([[], []]);
  });
});

describe("what the checker cannot see behind an import is protected", () => {
  test("a bundle whose name does not lead to its source", () => {
    const loaded = load(monorepo(net({ exports: "./dist/bundle.js" })), "packages/net");
    expect(loaded.opaque).toEqual({ [APP]: [NET] });
  });

  test("each of the files that conditions choose from", () => {
    const files = {
      ...net({ exports: { browser: "./src/shim.ts", default: "./src/index.ts" } }),
      "packages/net/src/shim.ts": PORT,
    };
    expect(load(monorepo(files), "packages/net").opaque).toEqual({ [APP]: [NET, "packages/net/src/shim.ts"] });
  });

  test("source that a handwritten declaration stands in for", () => {
    const files = {
      ...net({ types: "api.d.ts", main: "src/index.ts" }),
      "packages/net/api.d.ts": BUILT["packages/net/dist/index.d.ts"],
    };
    expect(load(monorepo(files), NET).opaque[APP]).toContain(NET);
  });
});

describe("entry points", () => {
  const sources = Object.fromEntries(
    ["index", "cli", "tools/a", "tools/hidden/b"].map((name) => [`src/${name}.ts`, PORT]),
  );

  test.each<[string, object, string[], Files?]>([
    ["main", { main: "dist/cjs/index.js" }, ["src/index.ts"]],
    [
      "types and bin",
      { types: "./lib/types/src/port.d.ts", main: "lib/port", bin: { x: "./dist/cli.js" } },
      ["src/cli.ts", "src/port.ts"],
    ],
    [
      "an outDir of any name",
      { main: "shipped/a.js" },
      ["src/tools/a.ts"],
      { "tsconfig.json": tsconfig({ rootDir: "src/tools", outDir: "shipped" }) },
    ],
    [
      "patterns with exceptions",
      { exports: { "./t/*": "./dist/tools/*.js", "./t/hidden/*": null, "./a.css": "./a.css" } },
      ["src/tools/a.ts"],
    ],
    [
      "publishConfig",
      { main: "src/port.ts", publishConfig: { exports: "./dist/cli.js" } },
      ["src/cli.ts", "src/port.ts"],
    ],
    [
      "a subfolder's manifest",
      { main: "dist/port.js" },
      ["src/port.ts", "src/tools/a.ts"],
      { "a/package.json": { main: "../dist/tools/a.js" } },
    ],
    [
      "a renamed bundle",
      { main: "dist/x.js" },
      ["src/index.ts", "src/port.ts"],
      { "rollup.config.js": 'export default { input: "src/port.ts" };' },
    ],
    ["nothing but a name", {}, ["src/index.ts"]],
    ["a private package", { private: true, main: "dist/index.js" }, []],
  ])("%s", (_name, manifest, expected, more = {}) => {
    const loaded = load(project({ ...sources, "package.json": { name: "x", ...manifest }, ...more }), "src");
    expect(loaded.names((file) => file.isEntryPoint)).toEqual(expected);
  });
});

describe("an import that an edit adds must be one that the user's build accepts", () => {
  test("in its suffix", () => {
    const loaded = load(project({ "tsconfig.json": tsconfig(NODE), "src/main.ts": "export {};" }));
    expect(loaded.errors("src/main.ts", calling("./port.js"))).toEqual([]);
    expect(loaded.errors("src/main.ts", calling("./port"))).toHaveLength(1);
  });

  test("and in staying under rootDir", () => {
    const loaded = load(monorepo());
    expect(loaded.errors(NET, `import "../../app/src/index.js";\n${PORT}`)).toHaveLength(1);
  });
});
