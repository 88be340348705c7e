import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { migrate } from "../../src/index.js";
import { sha256 } from "../../src/run/disk/files.js";
import { createStore, findStore } from "../../src/run/disk/store.js";
import { undoLast, writeAll } from "../../src/run/disk/transaction.js";
import { resolve } from "../../src/workspace/paths.js";
import { folderWith, git, PORT, read, repositoryWith, SAMPLE, snapshot, write } from "./support.js";

// Records like this one lie in users' projects. Never change it: add a sample for each new version.
const VERSION_1 = `{
  "version": 1,
  "files": [
    {
      "path": "lib/result.ts",
      "before": null,
      "beforeSha256": null,
      "afterSha256": "0d45f5fd462b8c70bffb10021ac1bcff3f58f29b1faf7568595095427d42812c"
    },
    {
      "path": "src/a.ts",
      "before": "b2xk",
      "beforeSha256": "cba06b5736faf67e54b07b561eae94395e774c517a7d910a54369e1263ccfbd4",
      "afterSha256": "11507a0e2f5e69d5dfa40a62a1bd7b6ee57e6bcd85c67c9b8431b36fff21c437"
    }
  ],
  "createdFolders": [
    "lib"
  ]
}
`;

const migratedWith = (record: string) =>
  folderWith({ ".result-migrate/run-1.json": record, "src/a.ts": "new", "lib/result.ts": "core" });

function migrateSample(root: string): string {
  const store = findStore(root);
  createStore(store);
  writeAll(store, [
    { path: resolve(root, "lib/result.ts"), before: null, after: Buffer.from("core") },
    { path: resolve(root, "src/a.ts"), before: Buffer.from("old"), after: Buffer.from("new") },
  ]);
  return store.folder;
}

describe("the stored format", () => {
  test("version 1 is read", () => {
    const root = migratedWith(VERSION_1);
    undoLast(findStore(root), { force: false });
    expect(snapshot(root)).toEqual({ "src/": "", "src/a.ts": "old" });
  });

  test("version 1 is written", () => {
    const root = folderWith({ "package.json": {}, "src/a.ts": "old" });
    expect(read(migrateSample(root), "run-1.json")).toBe(VERSION_1);
  });

  test.each([
    ["from a newer release", VERSION_1.replace('"version": 1', '"version": 2'), /newer/],
    ["cut short", VERSION_1.slice(0, 200), /damaged/],
    ["with altered content", VERSION_1.replace("b2xk", "b2xl"), /damaged/],
    ["that names something other than a script", VERSION_1.replace("src/a.ts", ".git/config"), /damaged/],
    ["of the wrong shape", '{ "version": 1, "files": [null], "createdFolders": [] }', /damaged/],
  ])("a record %s is refused", (_case, record, message) => {
    const root = migratedWith(record);
    const before = snapshot(root);
    expect(() => undoLast(findStore(root), { force: true })).toThrow(message);
    expect(snapshot(root)).toEqual(before);
  });
});

describe("a record that leads out of the project", () => {
  const recordOf = (files: string[], createdFolders: string[] = []) => ({
    version: 1,
    files: files.map((path) => ({ path, before: null, beforeSha256: null, afterSha256: sha256("") })),
    createdFolders,
  });

  test.each<[string, (top: string) => object]>([
    ["by ..", () => recordOf(["src/../../other/notes.ts"])],
    ["by an absolute path", (top) => recordOf([`${top}/other/notes.ts`])],
    ["by a drive letter", () => recordOf(["C:/other/notes.ts"])],
    ["through a linked folder", () => recordOf(["linked/notes.ts"])],
    ["into a dependency", () => recordOf(["node_modules/x/index.js"])],
    ["into git's own folder", () => recordOf([".git/hooks/run.js"])],
    ["by a created folder", () => recordOf([], ["../other/empty"])],
    ["by a created folder behind a link", () => recordOf([], ["linked/empty"])],
  ])("%s is refused, even by force", (_case, record) => {
    const top = folderWith({ "other/notes.ts": "", "app/package.json": { private: true } });
    const root = resolve(top, "app");
    fs.mkdirSync(resolve(top, "other/empty"));
    fs.symlinkSync(resolve(top, "other"), resolve(root, "linked"), "junction");
    write(root, { ".result-migrate/run-1.json": record(top) });
    expect(() => undoLast(findStore(root), { force: true })).toThrow(/not among the project's own files/);
    expect(snapshot(resolve(top, "other"))).toEqual({ "empty/": "", "notes.ts": "" });
  });

  test("is not one that names a sibling in the workspace", () => {
    const top = folderWith({
      "package.json": { workspaces: ["*"] },
      "app/made.ts": "",
      "net/package.json": { name: "net" },
      "net/.result-migrate/run-1.json": recordOf(["../app/made.ts"]),
    });
    undoLast(findStore(resolve(top, "net")), { force: false });
    expect(snapshot(resolve(top, "app"))).toEqual({});
  });

  test("is not one that names the repository around a submodule", () => {
    const top = repositoryWith({ "made.ts": "" });
    write(top, {
      "net/.git": "gitdir: ../.git/modules/net",
      ".git/modules/net/HEAD": "",
      ".git/modules/net/result-migrate/run-1.json": recordOf(["../made.ts"]),
    });
    undoLast(findStore(resolve(top, "net")), { force: false });
    expect(fs.existsSync(resolve(top, "made.ts"))).toBe(false);
  });

  test("is never written by a run on a clone within the repository", async () => {
    const top = repositoryWith(SAMPLE);
    write(top, {
      "src/lib/port.ts": PORT,
      "src/use.ts": 'import { parsePort } from "./lib/port.js";\nparsePort("1");\n',
    });
    git(resolve(top, "src/lib"), "init", "--quiet");
    const before = snapshot(top);
    expect((await migrate({ cwd: top, paths: ["src/lib"], all: true })).changedFiles).toContain("src/use.ts");
    undoLast(findStore(top), { force: false });
    expect(snapshot(top)).toEqual(before);
  });

  test("cannot be had by linking the folder of the records", () => {
    const root = folderWith({ "package.json": {} });
    fs.symlinkSync(folderWith({}), resolve(root, ".result-migrate"), "junction");
    expect(() => findStore(root)).toThrow(/is a link/);
  });
});

describe("the place of the records", () => {
  test("is inside .git, from any folder of the repository", () => {
    const root = repositoryWith({ "src/a.ts": "old", "src/package.json": {} });
    expect(migrateSample(root)).toBe(resolve(root, ".git/result-migrate"));
    expect(findStore(resolve(root, "src"))).toEqual(findStore(root));
  });

  test("is a linked work tree's own", () => {
    const main = repositoryWith({ "src/a.ts": "old" });
    const linked = resolve(folderWith({}), "feature");
    git(main, "worktree", "add", linked);
    expect(findStore(linked)).toEqual({
      root: linked,
      folder: resolve(main, ".git/worktrees/feature/result-migrate"),
    });
  });

  test("is among the dependencies without git", () => {
    const root = folderWith({ "package.json": {}, "node_modules/x.js": "", "src/a.ts": "old" });
    expect(migrateSample(root)).toBe(resolve(root, "node_modules/.cache/result-migrate"));
  });

  test("is still found, and not committed, after an install and a git init", () => {
    const root = folderWith({ "package.json": {}, "src/a.ts": "old" });
    const folder = migrateSample(root);
    fs.mkdirSync(resolve(root, "node_modules"));
    git(root, "init", "--quiet");
    expect(findStore(root).folder).toBe(folder);
    expect(git(root, "status", "--porcelain")).not.toContain("result-migrate");
  });
});
