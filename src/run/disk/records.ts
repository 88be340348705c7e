// The stored form of what `undo` needs. Later releases must go on reading it: docs/cli.md describes the format.
import fs from "node:fs";
import path from "node:path";
import { UserError } from "../../shared/user-error.js";
import { isCode, relative } from "../../workspace/paths.js";
import { draftPath, flushFolder, removeDraft, sha256, writeDraft } from "./files.js";
import { isWithinReach, reachOf } from "./reach.js";
import { renamePatiently } from "./rename.js";
import { listSlots, type Slot, slotPath } from "./slots.js";
import type { Store } from "./store.js";

export interface RecordedFile {
  readonly path: string;
  /** `null` for a file that the run created. */
  readonly before: Buffer | null;
  readonly afterSha256: string;
}

export interface UndoRecord {
  readonly files: readonly RecordedFile[];
  readonly createdFolders: readonly string[];
}

interface StoredFile {
  readonly path: string;
  readonly before: string | null;
  readonly beforeSha256: string | null;
  readonly afterSha256: string;
}

const FORMAT_VERSION = 1;
const OWNER_ONLY = 0o600;

export function savePending(store: Store, record: UndoRecord): Slot {
  const files = record.files.map((file): StoredFile => ({
    path: relative(store.root, file.path),
    before: file.before && file.before.toString("base64"),
    beforeSha256: file.before && sha256(file.before),
    afterSha256: file.afterSha256,
  }));
  const createdFolders = record.createdFolders.map((folder) => relative(store.root, folder));
  const text = JSON.stringify({ version: FORMAT_VERSION, files, createdFolders }, null, 2);

  const slot = { number: (listSlots(store)[0]?.number ?? 0) + 1, isPending: true };
  const target = slotPath(store, slot);
  try {
    writeDraft(target, Buffer.from(`${text}\n`), OWNER_ONLY);
    renamePatiently(draftPath(target), target);
    flushFolder(store.folder);
  } catch (error) {
    removeDraft(target);
    fs.rmSync(target, { force: true });
    throw error;
  }
  return slot;
}

export function readRecord(store: Store, slot: Slot): UndoRecord {
  const file = slotPath(store, slot);
  const { version, files, createdFolders } = parseObject(fs.readFileSync(file, "utf8"));
  if (typeof version === "number" && version > FORMAT_VERSION) {
    throw new UserError(`The undo record ${file} comes from a newer result-migrate. Undo with that version.`);
  }
  if (version !== FORMAT_VERSION || !isListOf(files, isIntactFile) || !isListOf(createdFolders, isString)) {
    throw new UserError(`The undo record ${file} is damaged, so nothing was changed. Delete it to go on without it.`);
  }
  const reach = reachOf(store);
  const stray = [...files.map((stored) => stored.path), ...createdFolders].find(
    (recorded) => !isWithinReach(store, reach, recorded),
  );
  if (stray !== undefined) {
    throw new UserError(
      `The undo record ${file} names ${stray}, which is not among the project's own files in ${reach}.\n` +
        "Nothing was changed. Delete the record to go on without it.",
    );
  }
  return {
    files: files.map((stored) => ({
      path: path.resolve(store.root, stored.path),
      before: stored.before === null ? null : Buffer.from(stored.before, "base64"),
      afterSha256: stored.afterSha256,
    })),
    createdFolders: createdFolders.map((folder) => path.resolve(store.root, folder)),
  };
}

function parseObject(text: string): Record<string, unknown> {
  try {
    return { ...(JSON.parse(text) as object) };
  } catch {
    return {};
  }
}

function isIntactFile(value: unknown): value is StoredFile {
  const { path: name, before, beforeSha256, afterSha256 }: Record<string, unknown> = { ...(value as object) };
  const isIntact = isString(before)
    ? sha256(Buffer.from(before, "base64")) === beforeSha256
    : before === null && beforeSha256 === null;
  // Runs write nothing but scripts, so a record that names anything else was not made by one.
  return isIntact && isString(name) && isCode(name) && isString(afterSha256);
}

function isListOf<T>(value: unknown, isItem: (item: unknown) => item is T): value is T[] {
  return Array.isArray(value) && value.every(isItem);
}

function isString(value: unknown): value is string {
  return typeof value === "string";
}
