import { describe, expect, test } from "vitest";
import { runCodemods } from "../../src/codemods/driver/index.js";
import { SITE_KINDS } from "../../src/model/migration.js";
import { calling, type Files, load, monorepo, PORT, project, tsconfig } from "./support.js";

const failing = (name: string, prologue = "") =>
  `function ${name}(n: number): number {\n  ${prologue}\n  if (n < 0) throw new RangeError("low");\n  return n;\n}\n`;

function kept(root: string, path = "src"): string[] {
  const options = { kinds: new Set(SITE_KINDS), includePublic: true, all: true };
  const { sites } = runCodemods(load(root, path).workspace, options);
  return sites.filter(({ status }) => status === "kept").map(({ name }) => name);
}

describe("a directive", () => {
  test.each([
    ['"use server";', true],
    ["/* why */ 'use cache';", true],
    ['"use strict"; "use cache: private";', true],
    ['"use step"', true],
    ['"use strict"; "worklet";', true],
    ['"use something new";', true],
    ['"use strict"; "use client"; "use no memo";', false],
    ['void 0; "use server";', false],
    ['("use server");', false],
    ['`\n"use server"`;', false],
  ])("%j keeps a signature: %s", (prologue, isKept) => {
    const files = {
      "src/a.ts": `${prologue}\nexport ${failing("whole")}`,
      "src/b.ts": `export {};\n${failing("own", prologue)}`,
    };
    expect(kept(project(files))).toEqual(isKept ? ["whole", "own"] : []);
  });

  test("of a file spares its exports alone", () => {
    expect(kept(project({ "src/a.ts": `"use cache";\n${failing("helper")}export ${failing("cached")}` }))).toEqual([
      "cached",
    ]);
  });

  test.each([
    ["", 'async () => { "use server"; return [user, data]; }'],
    ['import { $ } from "@builder.io/qwik";', "$(() => [user, data])"],
  ])("leaves what a closure takes along as it is: %s %s", (imports, closure) => {
    const page = `${imports}
      const find = (id: number): string | null => (id > 0 ? "one" : null);
      const other = (id: number): string | null => (id > 0 ? "two" : null);
      export function page(text: string) {
        const user = find(1);
        const shown = other(1) ?? "none";
        let data: unknown;
        try { data = JSON.parse(text); } catch { return shown; }
        return ${closure};
      }`;
    expect(kept(project({ "src/a.ts": page }))).toEqual(["find", "page"]);
  });
});

describe("a caller outside the TypeScript files", () => {
  const BUILT = {
    "tsconfig.json": tsconfig({ rootDir: "src", outDir: "dist" }),
    "src/other.ts": `export ${failing("other")}`,
  };

  test.each<[string, string]>([
    ["bin/port", `#!/usr/bin/env node\n${calling("../dist/port.js")}`],
    ["bin/seed", `#!/usr/bin/env -S npx tsx\nconst n: number = 1;\n${calling("../src/port.ts")}`],
    [
      "bin/www",
      '#!/usr/bin/env node\nconst path = require("path");\nrequire(path.join(__dirname, "..", "dist", "port.js")).parsePort("1");',
    ],
    ["release.sh", `#!/bin/sh\nnode -e 'require("./dist/port.js").parsePort("1")'`],
    ["Makefile", `port:\n\tnode -e "require('./dist/port').parsePort('1')"`],
    [
      "docs/a.md",
      `# Port\n\n<script setup>\n${calling("../src/port")}</script>\n\n\`\`\`ts\nimport { other } from "../src/other";\n\`\`\``,
    ],
    ["docs/b.md", 'import {\n  parsePort,\n} from "../src/port";\n\nThe other port is {parsePort("1")}.'],
    ["src/auto.d.ts", 'export {};\ndeclare global { const port: (typeof import("./port"))["parsePort"] }'],
    ["auto.d.ts", 'declare const port: typeof import("./src/port").parsePort;'],
    ["src/Lazy.vue", "<script>import(`./${folder}/port.ts`)</script>"],
  ])("%s protects what it calls, and no more", (name, text) => {
    expect(kept(project({ ...BUILT, [name]: text }))).toEqual(["parsePort"]);
  });

  test("is no example in a README", () => {
    const readme = `# Use\n\n\`\`\`html\n<script>\n${calling("./src/port")}</script>\n\`\`\`\n\nCall \`parsePort()\`.`;
    expect(kept(project({ "README.md": readme }))).toEqual([]);
  });

  test("may be a server's template", () => {
    const user =
      'export class User {\n  title(): string {\n    if (Date.now() < 0) throw new Error("early");\n    return "Dr";\n  }\n}\nnew User().title();\n';
    expect(kept(project({ "src/user.ts": user, "views/a.ejs": "<%= user.title() %>" }))).toEqual(["title"]);
  });

  test.each(["@x/net", { node: "@x/net", default: "./src/none.js" }])(
    "is found through the subpath import %j",
    (target) => {
      const root = monorepo({
        "packages/app/package.json": { name: "@x/app", type: "module", imports: { "#net": target } },
        "packages/app/src/index.ts": calling("#net"),
      });
      expect(load(root, "packages/net").calleeFile("packages/app/src/index.ts")).toBe("packages/net/src/index.ts");
    },
  );
});

describe("a computed import", () => {
  const MODULES: Files = {
    "tsconfig.json": tsconfig({ rootDir: "src", outDir: "dist", paths: { "@/*": ["./src/*"] } }),
    "package.json": { private: true, type: "module", dependencies: { dayjs: "1" } },
    "src/port.ts": null,
    "src/lib/util.ts": `import "../tasks/build";\nexport ${failing("util")}`,
    "src/tasks/build.ts": `export ${failing("run")}export ${failing("describe")}`,
  };
  const [ALL, TASKS] = [
    ["util", "run", "describe"],
    ["run", "describe"],
  ];

  test.each<[string, string[]]>([
    ["use(await import(name));", ALL],
    ["use(await import(`./tasks/${name}.js`));", TASKS],
    ["use(await import(`@/tasks/${name}`));", TASKS],
    ["use(await import(`~/tasks/${name}`));", TASKS],
    ["use(await import(`../dist/tasks/${name}.js`));", TASKS],
    ["use(await import(`${name}/build.js?v=${name}`));", TASKS],
    ["use(await import(`./${name}.json`), await import(`dayjs/locale/${name}`), await import(`node:${name}`));", []],
    ['const folder = "./tasks/";\nuse(await import(folder + name));', TASKS],
    ['let folder = "./tasks/";\nfolder += name;\nuse(await import(folder));', ALL],
    ['const load = (file: string) => import(file);\nuse(load("./lib/util.js"));', ["util"]],
    ["use(await import(new URL(`./tasks/${name}`, import.meta.url).href));", TASKS],
    ['use(await import(pathToFileURL(path.join(import.meta.dirname, "tasks", name)).href));', TASKS],
    ['use(await import(path.resolve("tasks", name)));', ALL],
    ['const load = createRequire(import.meta.url);\nuse(load("./tasks/" + name));', TASKS],
    ['use(import.meta.glob(["./tasks/*.{ts,tsx}", "!./lib/*"]));', TASKS],
    ['use(import.meta.glob("/src/tasks/**"));', TASKS],
    ['use({ filename: new URL("./tasks/build.js", import.meta.url).href });', TASKS],
    ["await import(name);", []],
    ["const task: { run(n: number): number } = await import(name);\nif (task) task.run(1);", ["run"]],
    ["import(name).then(({ util }) => util(1));", ["util"]],
    ["async function load() { return (await import(name).catch(() => null)) ?? {}; }\n(await load()).run(1);", ["run"]],
    ["const task = await import(name);\ntask[name](1);", ALL],
    ["export const task = await import(name);", ALL],
  ])("%s protects %j", (code, expected) => {
    const main = `import { createRequire } from "node:module";\nimport path from "node:path";\nimport { pathToFileURL } from "node:url";
      declare const name: string;\ndeclare function use(...values: unknown[]): void;\n${code}\n`;
    expect(kept(project({ ...MODULES, "src/main.ts": main }))).toEqual(expected);
  });

  test("reaches the entry point of a sibling that it could name", () => {
    const root = monorepo({
      "packages/net/src/inner.ts": PORT.replace("parsePort", "inner"),
      "packages/app/package.json": { name: "@x/app", type: "module", dependencies: { "@x/net": "*" } },
      "packages/app/src/index.ts": "export const load = (name: string) => import(`@x/${name}`);",
    });
    expect(kept(root, "packages/net")).toEqual(["parsePort"]);
  });
});

test.each<[string, string[]]>([
  ["() => ({ a: fake })", ["a"]],
  ["() => ({ a: () => 1 })", []],
  [
    'async (original) => { const real: typeof import("../src/m") = await original(); return { ...real, "a"() {} }; }',
    ["a"],
  ],
  ['() => ({ ...vi.requireActual("../src/m"), a: 1 })', ["a"]],
  ["async (original) => { const real = await original(); return { ...real, a: wrap(() => real.b(1)) }; }", ["a", "b"]],
  ["async (original) => { const real = await original(); wrap(real); return { ...real }; }", ["a", "b", "c"]],
  ["async (original) => ({ a: wrap(original) })", ["a", "b", "c"]],
  ['() => ({ ...vi.requireActual("./other") })', ["a", "b", "c"]],
  ["() => ({ ...fakes })", ["a", "b", "c"]],
  ["() => ({ [name]: 1 })", ["a", "b", "c"]],
  ["() => fakes", ["a", "b", "c"]],
  ["{ spy: true }", ["a", "b", "c"]],
])("a module mocked with %s keeps %j", (factory, expected) => {
  const module = ["a", "b", "c"].map((name) => `export ${failing(name)}`).join("");
  const mock = `import { vi } from "vitest";\nvi.mock("../src/m", ${factory});`;
  expect(kept(project({ "src/m.ts": module, "test/m.test.ts": mock }))).toEqual(expected);
});

test("a mock may name its module by import()", () => {
  const mock = 'import { vi } from "vitest";\nvi.mock(import("../src/m"), () => ({ a: fake }));';
  expect(kept(project({ "src/m.ts": `export ${failing("a")}export ${failing("b")}`, "test/m.test.ts": mock }))).toEqual(
    ["a"],
  );
});
