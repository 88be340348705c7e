import fs from "node:fs";
import path from "node:path";

/** This package's own package.json, which lies as far from src as from dist. */
export const MANIFEST_PATH: string = path.join(import.meta.dirname, "../../package.json");

export function packageVersion(): string {
  return (JSON.parse(fs.readFileSync(MANIFEST_PATH, "utf8")) as { version: string }).version;
}
