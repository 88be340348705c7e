import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { BIN, CHECKOUT, folderWith, git, IDENTITY, PORT, read, repositoryWith, run, SAMPLE, write } from "./support.js";

test("the documented hook serves a subfolder's package in a fresh work tree, once it is installed", () => {
  const root = repositoryWith(Object.fromEntries(Object.entries(SAMPLE).map(([name, text]) => [`web/${name}`, text])));
  const [recipe = ""] = /#!\/bin\/sh[^`]*/.exec(read(CHECKOUT, "docs/hooks.md")) ?? [];
  const script = (file: string, text: string) => {
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, text, { mode: 0o755 });
  };
  script(path.join(root, ".git/hooks/pre-commit"), recipe);
  const tree = folderWith({});
  git(root, "worktree", "add", "--quiet", tree);
  write(tree, { "web/src/other.ts": PORT });
  git(tree, "add", ".");
  const env = { NODE: process.execPath, BIN };
  const commit = () => run("git", [...IDENTITY, "commit", "--message=work"], path.join(tree, "web"), { env });

  expect(commit()).toMatchObject({ status: 1, stderr: expect.stringContaining("Run npm install") });
  script(path.join(tree, "web/node_modules/.bin/result-migrate"), '#!/bin/sh\nexec "$NODE" "$BIN" "$@"\n');
  expect(commit()).toMatchObject({ status: 1, stderr: expect.stringContaining("web/src/other.ts:2:") });
});
