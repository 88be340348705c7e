import { spawnSync } from "node:child_process";
import ignore, { type Ignore } from "ignore";
import { memoize } from "../../shared/collections.js";
import { childOf, folderOf, isCode, isTemplate, isWithin, resolve, upwards } from "../paths.js";
import type { Disk } from "./disk.js";

/** How `git ls-files -t` marks a file that git does not expect in the work tree. */
const SKIPPED_TAG = "S ";

/** What .gitignore and .gitattributes files say. They are read directly, so they also count where git is absent. */
export class GitRules {
  constructor(
    private readonly disk: Disk,
    private readonly root: string,
  ) {}

  isIgnored(file: string): boolean {
    return this.isBelowRoot(file) && (this.isFolderIgnored(folderOf(file)) || this.matches(file, this.ignoreRules));
  }

  readonly isFolderIgnored: (folder: string) => boolean = memoize(
    (folder) =>
      this.isBelowRoot(folder) &&
      (this.isFolderIgnored(folderOf(folder)) || this.matches(folder, this.ignoreRules, "/")),
  );

  isMarkedGenerated(file: string): boolean {
    return this.isBelowRoot(file) && this.matches(file, this.generatedRules);
  }

  /** Files that were committed although a rule ignores them. Only git knows those. */
  trackedDespiteRules(): string[] {
    return this.listed("--ignored", "--exclude-standard").map((name) => childOf(this.root, name));
  }

  /** Code that is tracked, but that a sparse checkout leaves off the disk. */
  codeNotCheckedOut(): string[] {
    return this.listed("-t")
      .filter((entry) => entry.startsWith(SKIPPED_TAG))
      .map((entry) => childOf(this.root, entry.slice(SKIPPED_TAG.length)))
      .filter((file) => (isCode(file) || isTemplate(file)) && !this.disk.isFile(file));
  }

  private listed(...flags: string[]): string[] {
    if (!this.disk.exists(childOf(this.root, ".git"))) return [];
    // A file system monitor is a program named by the repository, and loading runs none of the user's code.
    const args = ["-c", "core.fsmonitor=false", "ls-files", "-z", "--cached", ...flags];
    const { status, stdout } = spawnSync("git", args, { cwd: this.root, encoding: "utf8", maxBuffer: Infinity });
    return status === 0 ? stdout.split("\0").filter((name) => name !== "") : [];
  }

  /** `.git`, or for a linked work tree or a submodule the folder that it leads to. */
  private sharedGitFolder(): string {
    const linked = /^gitdir: (.+)/.exec(this.lines(this.root, ".git")[0] ?? "")?.[1];
    const own = resolve(this.root, linked ?? ".git");
    return resolve(own, this.lines(own, "commondir")[0] ?? ".");
  }

  private isBelowRoot(path: string): boolean {
    return path !== this.root && isWithin(this.root, path);
  }

  /** The nearest folder whose rules have an opinion decides. */
  private matches(path: string, rulesOf: (folder: string, depth: number) => Ignore | undefined, suffix = ""): boolean {
    for (const [depth, folder] of [...upwards(folderOf(path), this.root)].entries()) {
      const verdict = rulesOf(folder, depth)?.test(path.slice(childOf(folder, "").length) + suffix);
      if (verdict?.ignored || verdict?.unignored) return verdict.ignored;
    }
    return false;
  }

  /**
   * A folder's rules, for a path `depth` folders below it. Those folders are known not to be ignored, perhaps through
   * the rules of another file, and the matcher must not hold them against the path.
   */
  private readonly ignoreRules = (folder: string, depth: number): Ignore | undefined => this.byDepth(folder)(depth);

  private readonly byDepth = memoize((folder: string) => {
    const patterns = [
      ...(folder === this.root ? this.lines(this.sharedGitFolder(), "info/exclude") : []),
      ...this.lines(folder, ".gitignore"),
    ];
    return memoize((depth: number) =>
      compile(patterns)?.add(Array.from({ length: depth }, (_, level) => `!/${"*/".repeat(level + 1)}`)),
    );
  });

  private readonly generatedRules = memoize((folder: string) =>
    compile(
      this.lines(folder, ".gitattributes").flatMap((line) => {
        const [pattern = "", ...attributes] = line.trim().split(/\s+/);
        const mark = attributes.find((attribute) => attribute.includes("linguist-generated"));
        if (mark === undefined || pattern.startsWith("#")) return [];
        return /^linguist-generated(=true)?$/.test(mark) ? pattern : `!${pattern}`;
      }),
    ),
  );

  private lines(folder: string, name: string): string[] {
    return this.disk.text(childOf(folder, name))?.split(/\r?\n/) ?? [];
  }
}

function compile(patterns: readonly string[]): Ignore | undefined {
  return patterns.length > 0 ? ignore({ ignoreCase: false, allowRelativePaths: true }).add(patterns) : undefined;
}
