import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { stagedContents } from "../../src/run/git/index-entries.js";
import { stagedFiles } from "../../src/run/git/staged-lines.js";
import { mayHoldSite } from "../../src/run/may-hold-site.js";
import { relative } from "../../src/workspace/paths.js";
import { commitAll, folderWith, git, repositoryWith, write } from "./support.js";

const LINES = "one;\ntwo;\nthree;\nfour;\nfive;\n";
const repository = (root: string) => ({ root, gitFolder: path.join(root, ".git") });

function stagedLines(root: string): Record<string, number[]> {
  const files = [...stagedFiles(repository(root))].filter(([, { lines }]) => lines.size > 0);
  return Object.fromEntries(files.map(([file, { lines }]) => [relative(root, file), [...lines]]));
}

describe("staged lines", () => {
  test("are those of the index, whatever the work tree and the diff settings say", () => {
    const name = "(é) [b]/a.ts";
    const root = repositoryWith({ [name]: LINES, "gone.ts": "gone;\n" });
    const settings = {
      "diff.noprefix": "true",
      "color.ui": "always",
      "diff.interHunkContext": "9",
      "diff.external": "no",
    };
    for (const setting of Object.entries(settings)) git(root, "config", ...setting);
    write(root, { [name]: LINES.replace("two", "++ two").replace("five", "@@\nfive"), "notes.md": "throw" });
    fs.rmSync(path.join(root, "gone.ts"));
    git(root, "add", ".");
    write(root, { [name]: "unstaged;\n" });
    expect(stagedLines(root)).toEqual({ [name]: [2, 5] });
  });

  test("are all the lines in a first commit", () => {
    const root = folderWith({ "a.ts": "one;\ntwo;" });
    git(root, "init", "--quiet");
    git(root, "add", ".");
    expect(stagedLines(root)).toEqual({ "a.ts": [1, 2] });
  });

  test("leave out what was only moved, or only given new line ends", () => {
    const root = repositoryWith({ "a.js": LINES, "b.ts": "b;\n" });
    git(root, "mv", "a.js", "moved.ts");
    write(root, { "moved.ts": `${LINES}six;\n`, "b.ts": "b;\r\n" });
    git(root, "add", ".");
    expect(stagedLines(root)).toEqual({ "moved.ts": [6] });
  });

  test("leave out what a merge brings in", () => {
    const root = repositoryWith({ "a.ts": LINES });
    git(root, "switch", "--create", "theirs");
    write(root, { "a.ts": `theirs;\n${LINES}` });
    commitAll(root);
    git(root, "switch", "main");
    git(root, "merge", "--no-ff", "--no-commit", "theirs");
    write(root, { "a.ts": `theirs;\n${LINES}resolved;\n` });
    git(root, "add", ".");
    expect(stagedLines(root)).toEqual({ "a.ts": [7] });
  });
});

test("staged contents stand in for edited, deleted and untracked files", () => {
  const root = repositoryWith({ "edited.ts": "staged", "deleted.ts": "still staged" });
  write(root, { "edited.ts": "unstaged", "untracked.ts": "", "node_modules/a/index.js": "" });
  fs.rmSync(path.join(root, "deleted.ts"));
  const contents = [...stagedContents(repository(root))];
  expect(Object.fromEntries(contents.map(([file, bytes]) => [relative(root, file), bytes?.toString()]))).toStrictEqual({
    "edited.ts": "staged",
    "deleted.ts": "still staged",
    "untracked.ts": undefined,
  });
});

describe("the first line", () => {
  const firstLine = new Set([1]);

  test.each([
    "  throw error;",
    "} catch {",
    "/* why */ throw error;",
    "function find(id: number): User | null {",
    "function find(id: number): Maybe<User> {",
    "function find(\n  label = ')',\n): Promise<Maybe<User>> {",
    "function find<\n  T,\n>(id: T): Maybe<T> {",
    "function find(id: number): { name: string } | Nothing {",
    "function find(id: number) {\n  return null;\n}",
    "const find =\n  (id: number): Maybe<User> => users[id];",
    "const find = id => {\n  return undefined;\n};",
    "  *find(id: number): Maybe<User> {",
    "  find(id: number): Maybe<User>;",
    "  find: (id: number) => Maybe<User>;",
  ])("may hold a site: %j", (text) => {
    expect(mayHoldSite(text, firstLine)).toBe(true);
  });

  test.each([
    "export const DEFAULT_PORT = 80;",
    "let current: User | null = null;",
    "  save(user).catch(report);",
    "// throw this away",
    " * @throws if the (port) is null",
    'import { parsePort } from "./port.js";',
    "  log(format(user), 1);",
    "  if (user.isAdmin()) {",
    "function add(a: number, b: number): number {",
    "async function names(): Promise<string[]> {",
  ])("holds none: %j", (text) => {
    expect(mayHoldSite(`${text}\nthrow error;\nreturn null;`, firstLine)).toBe(false);
  });
});
