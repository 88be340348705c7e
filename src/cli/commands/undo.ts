import { count } from "../../run/count.js";
import { withLock } from "../../run/disk/lock.js";
import { findStore } from "../../run/disk/store.js";
import { undoLast } from "../../run/disk/transaction.js";
import { realPath } from "../../run/paths.js";

export async function undoCommand(force: boolean): Promise<void> {
  const store = findStore(realPath("."));
  const { restored, editsSavedIn } = await withLock(store, () => undoLast(store, { force }));
  process.stdout.write(`Restored ${count(restored.length, "file")}.\n`);
  if (editsSavedIn) process.stdout.write(`The edited versions are saved in ${editsSavedIn}\n`);
}
