import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { BIN, cli, cliWith, git, IDENTITY, PORT, repositoryWith, run, SAMPLE, snapshot, write } from "./support.js";

const PICK = 'export function pick(id: number): string | null {\n  return id > 0 ? "one" : null;\n}\n';

function staged(files: Record<string, string | Buffer>): string {
  const root = repositoryWith(SAMPLE);
  write(root, files);
  git(root, "add", ".");
  return root;
}

const withoutCompiler = (root: string, ...paths: string[]) =>
  cliWith("forbid-package.js", "ts-morph", root, "--check", "--staged", ...paths).status;

test("a real commit is stopped by a new site, and not by an old one", () => {
  const root = repositoryWith(SAMPLE);
  const hook = '#!/bin/sh\nexec "$NODE" "$BIN" --check --staged\n';
  fs.mkdirSync(path.join(root, ".git/hooks"), { recursive: true });
  fs.writeFileSync(path.join(root, ".git/hooks/pre-commit"), hook, { mode: 0o755 });
  // --all has git hand the hook a temporary index.
  const commit = () =>
    run("git", [...IDENTITY, "commit", "--all", "--message=work"], root, { env: { NODE: process.execPath, BIN } });

  write(root, { "src/port.ts": `${PORT}export const advice = "throw it away";\n` });
  expect(commit().status).toBe(0);
  write(root, { "src/port.ts": PORT + PICK });
  const { status, stderr } = commit();
  expect([status, stderr.match(/src\/port\.ts:\d+/g)]).toEqual([1, ["src/port.ts:5"]]);
});

test("the staged content is judged, and neither the work tree nor the index is touched", () => {
  const root = staged({ "src/pick.ts": PICK, "src/gone.ts": PICK });
  // Neither of these is in the commit; the second would protect `pick` if it were.
  write(root, { "src/pick.ts": "export {};\n", "src/Use.vue": '<script>import { pick } from "./pick.js";</script>' });
  fs.rmSync(path.join(root, "src/gone.ts"));
  const state = () => [snapshot(root), fs.readFileSync(path.join(root, ".git/index"))];
  const before = state();
  const { status, stdout } = cli(root, "--check", "--staged");
  expect([status, stdout.match(/src\/\w+\.ts:\d+/g)]).toEqual([1, ["src/gone.ts:1", "src/pick.ts:1"]]);
  expect(state()).toEqual(before);
});

test.each([
  ["UTF-16", Buffer.from(`\uFEFF${PICK}`, "utf16le"), 1],
  ["line ends that git does not count", `// one\r// two\r${PICK}`, 3],
])("a site is found in a file with %s", (_case, content, line) => {
  expect(cli(staged({ "src/pick.ts": content }), "--check", "--staged").stdout).toContain(`src/pick.ts:${line}:`);
});

test("a method counts although its interface, which would change with it, is not staged", () => {
  const root = repositoryWith({
    ...SAMPLE,
    "src/reader.ts": "export interface Reader {\n  read(text: string): number;\n}\n",
  });
  const source = `import type { Reader } from "./reader.js";
class Ports implements Reader {
  read(text: string): number {
    if (text === "") throw new RangeError("no port");
    return 1;
  }
}
new Ports().read("1");
`;
  write(root, { "src/ports.ts": source });
  git(root, "add", ".");
  expect(cli(root, "--check", "--staged").stdout.match(/src\/\w+\.ts:\d+/g)).toEqual(["src/ports.ts:4"]);
});

test("the compiler is loaded only when a staged line may hold a site", () => {
  expect(withoutCompiler(staged({}))).toBe(0);
  expect(withoutCompiler(staged({ "src/port.ts": `${PORT}export const PORT = 80;\n`, "a.md": "throw" }))).toBe(0);
  expect(withoutCompiler(staged({ "scripts/pick.ts": PICK }), "src")).toBe(0);
  expect(withoutCompiler(staged({ "src/pick.ts": PICK }))).toBe(99);
});

test("a mistyped path does not pass in silence", () => {
  expect(cli(staged({}), "--check", "--staged", "scr")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/scr/),
  });
});

test("a staged site that would not pay, given its unstaged callers, blocks only with --all", () => {
  const sorter = (name: string) =>
    `function ${name}(texts: string[]) {\n  return texts.sort((x, y) => parsePort(x) - parsePort(y));\n}\n`;
  const root = repositoryWith({
    ...SAMPLE,
    "src/port.ts": "export const parsePort = Number;\n",
    "src/main.ts": `import { parsePort } from "./port.js";\n${["a", "b", "c"].map(sorter).join("")}
      export const all = (texts: string[]) => [a(texts), b(texts), c(texts)];\n`,
  });
  write(root, { "src/port.ts": PORT });
  git(root, "add", ".");
  expect([cli(root, "--check").status, cli(root, "--check", "--staged").status]).toEqual([0, 0]);
  expect(cli(root, "--check", "--staged", "--all").status).toBe(1);
});

test("nor does one whose callers would not pay, given theirs", () => {
  const relay = (name: string) =>
    `export function ${name}(text: string): number {\n  const port = parsePort(text);\n  return port + 1;\n}\n`;
  const user = (name: string) =>
    `export function* ${name}(text: string) {\n  yield first(text);\n  yield second(text);\n}\n`;
  const root = repositoryWith({
    ...SAMPLE,
    "src/port.ts": "export const parsePort = Number;\n",
    "src/relay.ts": `import { parsePort } from "./port.js";\n${relay("first")}${relay("second")}`,
    "src/main.ts": `import { first, second } from "./relay.js";\n${["a", "b", "c"].map(user).join("")}
      export const all = (text: string) => [a(text), b(text), c(text)];\n`,
  });
  write(root, { "src/port.ts": PORT });
  git(root, "add", ".");
  expect(cli(root, "--check", "src/port.ts", "src/relay.ts").status).toBe(1);
  expect([cli(root, "--check").status, cli(root, "--check", "--staged").status]).toEqual([0, 0]);
});
