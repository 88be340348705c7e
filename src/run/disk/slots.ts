// The names of the undo records, which are part of the stored format.
import fs from "node:fs";
import path from "node:path";
import { renamePatiently } from "./rename.js";
import { storedNames, type Store } from "./store.js";

/** A record's place in the store. It is pending for as long as files are being replaced, in either direction. */
export interface Slot {
  readonly number: number;
  readonly isPending: boolean;
}

const RECORDS_KEPT = 10;

export function slotPath(store: Store, { number, isPending }: Slot): string {
  return path.join(store.folder, `run-${number}${isPending ? ".pending" : ""}.json`);
}

/** Newest first. */
export function listSlots(store: Store): Slot[] {
  return storedNames(store)
    .map((name) => /^run-([1-9]\d*)(\.pending)?\.json$/.exec(name))
    .flatMap((match) => (match ? [{ number: Number(match[1]), isPending: match[2] !== undefined }] : []))
    .sort((one, other) => other.number - one.number);
}

export function setPending(store: Store, slot: Slot, isPending: boolean): Slot {
  const moved = { ...slot, isPending };
  if (slot.isPending !== isPending) renamePatiently(slotPath(store, slot), slotPath(store, moved));
  return moved;
}

export function removeRecord(store: Store, slot: Slot): void {
  fs.rmSync(slotPath(store, slot));
}

/** Makes room for one more record. */
export function dropOldRecords(store: Store): void {
  for (const slot of listSlots(store).slice(RECORDS_KEPT - 1)) removeRecord(store, slot);
}
