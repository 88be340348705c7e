import { spawnSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { calling, type Files, folder, link, load, PORT, project } from "./support.js";

describe("a file is read but never edited", () => {
  const caller = calling("../port");

  test.each<[string, string, Files]>([
    ["ignored", "src/built/a.ts", { ".gitignore": "src/built\r\n" }],
    ["ignored further down", "src/x/a.ts", { "src/x/.gitignore": "*.ts" }],
    ["marked in its header", "src/x/a.ts", { "src/x/a.ts": `/* eslint-disable */\n// @generated\n${caller}` }],
    [
      "marked in words",
      "src/x/a.ts",
      { "src/x/a.ts": `/**\n * This file was automatically generated.\n */\n${caller}` },
    ],
    ["marked by its folder", "src/__generated__/a.ts", {}],
    ["marked in .gitattributes", "src/x/a.ts", { ".gitattributes": "src/x/** linguist-generated=true" }],
    ["in a submodule", "src/x/a.ts", { ".git/HEAD": "", "src/x/.git": "gitdir: elsewhere" }],
  ])("if it is %s", (_name, name, files) => {
    expect(load(project({ [name]: caller, ...files })).access).toEqual({ [name]: "read", "src/port.ts": "convert" });
  });

  test("if it is committed in an ignored folder that no tsconfig covers", () => {
    const root = project({
      ".gitignore": "local",
      "local/a.ts": calling("../src/port"),
      "local/b.ts": calling("../src/port"),
    });
    for (const args of [
      ["init", "-q"],
      ["add", "-f", "local/a.ts"],
    ])
      expect(spawnSync("git", args, { cwd: root }).status).toBe(0);
    expect(load(root).access).toEqual({ "local/a.ts": "read", "src/port.ts": "convert" });
  });

  test("if a link leads out of the project to it", () => {
    const [root, outside] = [project(), folder({ "a.ts": calling("./port") })];
    link(`${outside}/a.ts`, `${root}/src/a.ts`);
    const loaded = load(root, "src/port.ts", "src/a.ts");
    const name = loaded.short(`${outside}/a.ts`);
    expect([loaded.file(name).access, loaded.calleeFile(name)]).toEqual(["read", "src/port.ts"]);
    expect(loaded.notices).toMatch(/outside the project/);
  });

  test("but not for a rule that is taken back, or a remark that only sounds like a mark", () => {
    const text = `/** Returns a generated id. Do not modify the result. */\n${PORT}`;
    const root = project({ ".gitignore": "*.ts", "src/.gitignore": "!port.ts", "src/port.ts": text });
    expect(load(root).access).toEqual({ "src/port.ts": "convert" });
  });
});

test("a file has one name, whichever links lead to it", () => {
  const root = project({ "src/main.ts": calling("./loop/alias") });
  link(`${root}/src/port.ts`, `${root}/src/alias.ts`);
  link(`${root}/src`, `${root}/src/loop`);
  const loaded = load(root);
  expect([loaded.names(), loaded.calleeFile("src/main.ts")]).toEqual([["src/main.ts", "src/port.ts"], "src/port.ts"]);
});

test("paths are names, not patterns or prefixes", () => {
  const root = project({ "src/[id] (x)/a.ts": PORT, "src/[id] (x)2/a.ts": PORT, "src/i/a.ts": PORT });
  expect(load(root, "src/[id] (x)/").names((file) => file.access === "convert")).toEqual(["src/[id] (x)/a.ts"]);
});

test("tests are known by name and folder, counted from their package", () => {
  const tests = [
    "__mocks__/a.ts",
    "a.e2e-spec.ts",
    "a.spec.tsx",
    "a.stories.tsx",
    "a_test.ts",
    "bench/a.ts",
    "tests/a.ts",
  ];
  const others = ["contest.ts", "latest/a.ts", "open-api-spec.ts", "fixtures/app/a.ts"];
  const files = Object.fromEntries([...tests, ...others].map((name) => [`src/${name}`, PORT]));
  const loaded = load(project({ ...files, "src/fixtures/app/package.json": { name: "app" } }));
  expect(loaded.names((file) => file.isTest)).toEqual(tests.map((name) => `src/${name}`));
});

test.each<[string, string, string, boolean, Files?]>([
  ["next", "src/app/x/page.tsx", "generateMetadata", true],
  ["next", "pages/x.tsx", "getServerSideProps", true],
  ["next", "src/app/x/page.tsx", "helper", false],
  ["other", "src/app/x/page.tsx", "default", false],
  ["other", "src/app/x/route.ts", "GET", true],
  ["next", "middleware.ts", "middleware", true],
  ["@remix-run/node", "app/routes/x.tsx", "loader", true],
  ["@sveltejs/kit", "src/routes/+page.server.ts", "load", true],
  ["nuxt", "utils/x.ts", "anything", true],
  ["other", "utils/x.ts", "anything", false],
  ["astro", "src/pages/x.ts", "getStaticPaths", true],
  ["astro", "src/app.ts", "default", true],
  ["gatsby", "src/html.tsx", "default", true],
  ["gatsby", "src/views/post.tsx", "getServerData", true],
  ["gatsby", "src/views/post.tsx", "helper", false],
  ["@sveltejs/kit", "src/params.ts", "params", true],
  ["@sveltejs/kit", "src/service-worker/index.ts", "anything", true],
  ["other", "vite.config.ts", "default", true],
  ["other", "src/x.ts", "create", true, { "serverless.yml": "functions:\n  a:\n    handler: src/x.create\r\n" }],
  ["other", "src/x.ts", "create", true, { "src/x.ios.ts": PORT }],
  ["@sveltejs/kit", "src/lib/posts.remote.ts", "list", true],
  ["@blitzjs/rpc", "src/users/queries/getUser.ts", "default", true],
  ["@temporalio/worker", "src/workflows.ts", "order", true],
  ["other", "src/workflows.ts", "order", false],
  ["unplugin-auto-import", "src/composables/x.ts", "anything", true],
])("with %s, %s has %s loaded by convention: %s", (dependency, name, exported, expected, files = {}) => {
  const root = project({ "package.json": { dependencies: { [dependency]: "1" } }, [name]: PORT, ...files });
  expect(load(root).file(name).isLoadedByConvention(exported)).toBe(expected);
});

test("staged content stands in for the disk", () => {
  const root = project({ "src/untracked.ts": calling("./port") });
  const contents = new Map([
    [`${root}/src/port.ts`, Buffer.from("export const staged = 1;")],
    [`${root}/src/gone/deleted.ts`, Buffer.from('export { staged } from "../port";')],
    [`${root}/src/untracked.ts`, null],
  ]);
  const loaded = load(root, "src/gone/deleted.ts", { contents });
  expect(loaded.access).toEqual({ "src/gone/deleted.ts": "convert", "src/port.ts": "update" });
  expect(loaded.errors("src/gone/deleted.ts")).toEqual([]);
});

test("an overlay replaces only the files whose text differs", () => {
  const loaded = load(project({ "src/main.ts": calling("./port") }));
  const [port, main] = [loaded.full("src/port.ts"), loaded.full("src/main.ts")];
  const compile = (text: string) =>
    loaded.workspace.compile(loaded.file("src/port.ts").project, new Map([[port, text]]));
  const [before, after, again] = [compile(PORT), compile(`${PORT}\n`), compile(`${PORT}\n`)];
  expect(after.getSourceFile(port)?.text).toBe(`${PORT}\n`);
  expect(after.getSourceFile(port)?.statements[0]?.parent === again.getSourceFile(port)).toBe(true);
  expect(after.getSourceFile(main) === before.getSourceFile(main)).toBe(true);
  expect(compile(PORT) === before).toBe(true);
});
