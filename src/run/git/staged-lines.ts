import fs from "node:fs";
import path from "node:path";
import { diff, readBlobs } from "./index-entries.js";
import type { Repository } from "./repository.js";

export interface StagedFile {
  readonly bytes: Buffer;
  /** The lines that the commit adds or changes, counted from 1 as git counts them. */
  readonly lines: ReadonlySet<number>;
}

type Additions = Map<string, { readonly blob: string; readonly lines: readonly number[] }>;

// JavaScript too, so that renaming a file to .ts does not make all of its lines new.
const SCRIPT_PATTERNS = ["ts", "tsx", "mts", "cts", "js", "jsx", "mjs", "cjs"].map((extension) => `*.${extension}`);
const PLAIN_PATCH = [
  "--patch",
  "--unified=0",
  "--full-index",
  "--text",
  "--ignore-cr-at-eol",
  "--no-color",
  "--no-ext-diff",
  "--no-textconv",
];

/** The scripts with staged lines, by absolute path. A merge answers only for lines that neither parent has. */
export function stagedFiles(repository: Repository): Map<string, StagedFile> {
  const ours = additionsSince(repository, []);
  const isMerge = fs.existsSync(path.join(repository.gitFolder, "MERGE_HEAD"));
  const theirs = isMerge ? additionsSince(repository, ["MERGE_HEAD"]) : ours;
  const blobs = readBlobs(
    repository,
    [...ours.values()].map(({ blob }) => blob),
  );

  const files = new Map<string, StagedFile>();
  for (const [file, { blob, lines }] of ours) {
    const newToThem = new Set(theirs.get(file)?.lines);
    const bytes = blobs.get(blob);
    if (bytes) files.set(file, { bytes, lines: new Set(lines.filter((line) => newToThem.has(line))) });
  }
  return files;
}

function additionsSince(repository: Repository, commit: readonly string[]): Additions {
  const selection = ["--cached", "--find-renames", ...commit, "--", ...SCRIPT_PATTERNS];
  const { entries, patch } = diff(repository, "diff", [...PLAIN_PATCH, ...selection]);
  const additions: Additions = new Map();
  const added = addedLines(patch);
  for (const { file, oldBlob, newBlob } of entries) {
    if (!newBlob) continue;
    const lines = added.get(`${oldBlob ?? "0".repeat(newBlob.length)}..${newBlob}`);
    if (lines) additions.set(file, { blob: newBlob, lines });
  }
  return additions;
}

/** Keyed by each file's `old..new` blob ids, which unlike its name are never quoted or prefixed. */
function addedLines(patch: string): Map<string, number[]> {
  const added = new Map<string, number[]>();
  let lines: number[] = [];
  let next: number | undefined;
  for (const line of patch.split("\n")) {
    if (line.startsWith("diff ")) next = undefined;
    else if (line.startsWith("index ")) added.set(line.split(" ")[1] ?? "", (lines = []));
    else if (line.startsWith("@@")) next = Number(/\+(\d+)/.exec(line)?.[1]);
    else if (next !== undefined && line.startsWith("+")) lines.push(next++);
    else if (next !== undefined && (line === "" || line.startsWith(" "))) next++;
  }
  return added;
}
