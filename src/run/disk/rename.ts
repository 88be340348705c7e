import fs from "node:fs";
import { errorCode } from "../errors.js";

const PAUSES_MS = [10, 30, 100, 300, 600];

/** On Windows a virus scanner or an indexer may hold a file for a moment, and a rename then fails. */
export function renamePatiently(from: string, to: string): void {
  for (const pause of PAUSES_MS) {
    try {
      return fs.renameSync(from, to);
    } catch (error) {
      if (errorCode(error) !== "EPERM" && errorCode(error) !== "EBUSY") throw error;
      // Writing is synchronous, so that nothing else happens between two files.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
    }
  }
  fs.renameSync(from, to);
}
