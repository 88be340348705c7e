import { expect, test } from "vitest";
import { Disk } from "../../src/workspace/disk/disk.js";
import { GitRules } from "../../src/workspace/disk/git-rules.js";
import { folderWith, git, repositoryWith, write } from "../cli/support.js";

const FILES = ["", "build/", "src/", "src/build/", "src/build/build/", "src/build/deep/", "src/[id]/build/"].flatMap(
  (folder) => [`${folder}a.ts`, `${folder}b.gen.ts`],
);

test.each<Record<string, string>>([
  { ".gitignore": "build/", "src/.gitignore": "!build/" },
  { ".gitignore": "build", "src/.gitignore": "!/build" },
  { ".gitignore": "build/\n*.gen.ts", "src/.gitignore": "!build/", "src/build/.gitignore": "deep\n!b.gen.ts" },
  { ".gitignore": "build/", "src/build/.gitignore": "!a.ts" },
  { ".gitignore": "src/build/**", "src/.gitignore": "!build/deep/" },
  { ".gitignore": "*\n!*/\n!a.ts" },
  { ".gitignore": "/*\n!/src", "src/.gitignore": "*/\n!build/" },
  { ".git/info/exclude": "build/", ".gitignore": "!/build/", "src/[id]/.gitignore": "!build" },
])("git agrees on %j", (rules) => {
  const root = folderWith({ ...Object.fromEntries(FILES.map((name) => [name, ""])), ...rules });
  git(root, "init", "--quiet");
  const kept = git(root, "ls-files", "--others", "--exclude-standard").split("\n");
  const ours = new GitRules(new Disk(), root);
  expect(FILES.filter((name) => !ours.isIgnored(`${root}/${name}`))).toEqual(
    FILES.filter((name) => kept.includes(name)),
  );
});

test("a linked work tree shares the exclusions of its repository", () => {
  const [main, linked] = [repositoryWith({ "a.ts": "" }), folderWith({})];
  git(main, "worktree", "add", "--quiet", linked);
  write(main, { ".git/info/exclude": "scratch.ts" });
  const rules = new GitRules(new Disk(), linked);
  expect(["a.ts", "scratch.ts"].map((name) => rules.isIgnored(`${linked}/${name}`))).toEqual([false, true]);
});
