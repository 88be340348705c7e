// Writing and undoing, each all or nothing. The caller holds the store's lock.
import fs from "node:fs";
import path from "node:path";
import { UserError } from "../../shared/user-error.js";
import { relative, upwards } from "../../workspace/paths.js";
import { errorMessage, isSystemError } from "../errors.js";
import { isFolder } from "../paths.js";
import { readIfPresent, removeDraft, sameBytes, sha256 } from "./files.js";
import * as records from "./records.js";
import { HalfWrittenError, replaceAll, type Replacement } from "./replace.js";
import * as slots from "./slots.js";
import type { Store } from "./store.js";

export interface Write extends Replacement {
  readonly after: Buffer;
}

export interface Undone {
  readonly restored: readonly string[];
  /** Where the edits that a forced undo overwrote were saved. */
  readonly editsSavedIn?: string | undefined;
}

export const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** The record of a trial stays pending, so that a run which is killed during one asks for `undo`. */
export function writeAll(store: Store, writes: readonly Write[], { isTrial = false } = {}): void {
  const files = writes.map(({ path, before, after }) => ({ path, before, afterSha256: sha256(after) }));
  const folders = new Set(writes.flatMap((write) => [...upwards(path.dirname(write.path))]));
  const createdFolders = [...folders].filter((folder) => !fs.existsSync(folder));

  uninterrupted(() => {
    if (!isTrial) slots.dropOldRecords(store);
    const slot = records.savePending(store, { files, createdFolders });
    try {
      replaceAll(store.root, writes, () => slots.setPending(store, slot, isTrial));
    } catch (error) {
      if (error instanceof HalfWrittenError) throw error;
      removeEmptyFolders(createdFolders);
      slots.removeRecord(store, slot);
      throw error;
    }
  });
}

/** Restores the newest record, whether its run finished or not. */
export function undoLast(store: Store, { force }: { readonly force: boolean }): Undone {
  const [slot] = slots.listSlots(store);
  if (!slot) throw new UserError(`There is no run to undo in ${store.root}`);
  const { files, createdFolders } = records.readRecord(store, slot);

  const differing = files
    .map((file) => ({ ...file, now: readIfPresent(file.path) }))
    .filter(({ before, now }) => !sameBytes(before, now));
  const edited = differing.filter(({ now, afterSha256 }) => !now || sha256(now) !== afterSha256);
  if (edited.length > 0 && !force) throw editedSince(store, slot, edited);
  const replacements = differing.map(({ path, before, now }) => ({ path, before: now, after: before }));

  return uninterrupted(() => {
    const editsSavedIn = saveEdits(store, edited);
    const pending = slots.setPending(store, slot, true);
    try {
      for (const file of files) removeDraft(file.path);
      replaceAll(store.root, replacements, () => {
        removeEmptyFolders(createdFolders);
        slots.removeRecord(store, pending);
      });
    } catch (error) {
      if (!(error instanceof HalfWrittenError)) slots.setPending(store, pending, slot.isPending);
      throw error;
    }
    return { restored: replacements.map((replacement) => replacement.path), editsSavedIn };
  });
}

function editedSince(store: Store, slot: slots.Slot, edited: readonly { path: string }[]): UserError {
  return new UserError(
    [
      "Nothing was undone, because these files have been edited since the run:",
      ...edited.map((file) => `  ${relative(store.root, file.path)}`),
      "`result-migrate undo --force` saves a copy of each and restores them anyway.",
      `To keep things as they are and forget the run, delete ${slots.slotPath(store, slot)}`,
    ].join("\n"),
  );
}

function saveEdits(store: Store, edited: readonly { path: string; now: Buffer | null }[]): string | undefined {
  let folder: string | undefined;
  for (const { path: file, now } of edited) {
    if (!now) continue;
    folder ??= fs.mkdtempSync(path.join(store.folder, "edited-"));
    // A file above the root must not lead its copy out of the folder.
    const copy = path.join(folder, relative(store.root, file).replace(/(?<=^|\/)\.\.(?=\/)|:/g, "__"));
    fs.mkdirSync(path.dirname(copy), { recursive: true });
    fs.writeFileSync(copy, now, { flush: true });
  }
  return folder;
}

function removeEmptyFolders(folders: readonly string[]): void {
  const deepestFirst = folders.toSorted((one, other) => other.length - one.length);
  for (const folder of deepestFirst) if (isFolder(folder) && fs.readdirSync(folder).length === 0) fs.rmdirSync(folder);
}

/** Lets `work` finish in spite of Ctrl-C, and words a system error for the user. */
function uninterrupted<T>(work: () => T): T {
  const carryOn = (): void => {};
  for (const signal of STOP_SIGNALS) process.on(signal, carryOn);
  try {
    return work();
  } catch (error) {
    if (error instanceof HalfWrittenError || !(error instanceof UserError || isSystemError(error))) throw error;
    const cause = error instanceof UserError ? error.message : `Could not write: ${errorMessage(error)}`;
    throw new UserError(`${cause}\nNothing was changed.`, { cause: error });
  } finally {
    for (const signal of STOP_SIGNALS) process.off(signal, carryOn);
  }
}
