import { UserError } from "../../shared/user-error.js";
import { isCode, isMarkdown, isTemplate, mayBeScript, resolve } from "../../workspace/paths.js";
import { git, gitFields, type Repository } from "./repository.js";

/** One file in the `--raw` output of a git diff. */
interface RawEntry {
  readonly file: string;
  /** Blob ids, where that side is a regular file. */
  readonly oldBlob: string | undefined;
  readonly newBlob: string | undefined;
}

interface Diff {
  readonly entries: readonly RawEntry[];
  /** Byte for character. */
  readonly patch: string;
}

const isAnalysed = (file: string): boolean =>
  [isCode, isTemplate, isMarkdown, mayBeScript].some((test) => test(file)) || /\.(json|ya?ml)$/.test(file);

/** The files that a git diff lists, and the patch, if `args` ask for one. Starting git costs more than either. */
export function diff(repository: Repository, command: string, args: readonly string[]): Diff {
  const output = git(repository, [command, "--raw", "-z", "--no-abbrev", ...args]);
  // No field of the list is empty, so an empty one ends it.
  const gap = output.indexOf("\0\0");
  const listEnd = gap === -1 ? output.length : gap + 1;
  const fields = output.toString("utf8", 0, listEnd).split("\0").slice(0, -1);
  return { entries: entriesIn(repository, fields), patch: output.toString("latin1", listEnd + 1) };
}

function entriesIn(repository: Repository, fields: readonly string[]): RawEntry[] {
  const entries: RawEntry[] = [];
  for (let at = 0; at < fields.length; at++) {
    const [oldMode, newMode, oldBlob, newBlob, status] = (fields[at] ?? "").slice(1).split(" ");
    // A rename or a copy names its origin first.
    at += /^[RC]/.test(status ?? "") ? 2 : 1;
    entries.push({
      file: resolve(repository.root, fields[at] ?? ""),
      oldBlob: oldMode?.startsWith("100") ? oldBlob : undefined,
      newBlob: newMode?.startsWith("100") ? newBlob : undefined,
    });
  }
  return entries;
}

export function readBlobs(repository: Repository, ids: readonly string[]): Map<string, Buffer> {
  const blobs = new Map<string, Buffer>();
  if (ids.length === 0) return blobs;
  const output = git(repository, ["cat-file", "--batch"], `${ids.join("\n")}\n`);
  let at = 0;
  for (const id of ids) {
    const start = output.indexOf("\n", at) + 1;
    const size = Number(output.toString("latin1", at, start).split(" ")[2]);
    if (!Number.isInteger(size)) throw new UserError(`git cannot read the staged object ${id}.`);
    blobs.set(id, output.subarray(start, start + size));
    at = start + size + 1;
  }
  return blobs;
}

/** Where the index differs from the work tree: the staged bytes, or `null` for a file that is not tracked. */
export function stagedContents(repository: Repository): Map<string, Buffer | null> {
  const contents = new Map<string, Buffer | null>();
  const untracked = gitFields(repository, [
    "ls-files",
    "-z",
    "--others",
    "--exclude-standard",
    "--exclude=node_modules",
  ]);
  for (const name of untracked.filter(isAnalysed)) contents.set(resolve(repository.root, name), null);

  const { entries } = diff(repository, "diff-files", ["--ignore-submodules"]);
  const differing = entries.filter(({ file }) => isAnalysed(file));
  const blobs = readBlobs(
    repository,
    differing.flatMap(({ oldBlob }) => oldBlob ?? []),
  );
  for (const { file, oldBlob } of differing) if (oldBlob) contents.set(file, blobs.get(oldBlob) ?? null);
  return contents;
}
