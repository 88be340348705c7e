import fs from "node:fs";
import { withLock } from "../disk/lock.js";
import { findStore } from "../disk/store.js";
import { undoLast } from "../disk/transaction.js";
import { count } from "../output/wording.js";

export async function undoCommand(force: boolean): Promise<void> {
  const store = findStore(fs.realpathSync("."));
  const { restored, editsSavedIn } = await withLock(store, () => undoLast(store, { force }));
  process.stdout.write(`Restored ${count(restored.length, "file")}.\n`);
  if (editsSavedIn) process.stdout.write(`The edited versions are saved in ${editsSavedIn}\n`);
}
