import { vendoredSource } from "../vendor/index.js";
import type { Write } from "./disk/transaction.js";

/** Writes the core module, with CRLF line ends if all of `neighbours` have them. */
export function coreWrite(path: string, before: Buffer | null, neighbours: readonly Buffer[]): Write {
  const usesCrlf = neighbours.length > 0 && neighbours.every((bytes) => bytes.includes("\r\n"));
  return { path, before, after: Buffer.from(vendoredSource().replace(/\r?\n/g, usesCrlf ? "\r\n" : "\n")) };
}
