import fs from "node:fs";
import path from "node:path";
import type { Picked } from "../model/migration.js";
import { realPath } from "./paths.js";

/** The last colon is there when a line of `--check` is pasted. */
const PLACE = /^(?<file>.+?):(?<line>\d+)(?::(?<column>\d+))?:?$/;
const NAME = /^(?<file>.+\.[cm]?tsx?):(?<name>[^:/\\]+)$/;

/** Reads `path:line[:column]` or `path:name`. A file that is really so called is a path. */
export function pickOf(cwd: string, typed: string): Picked | undefined {
  const { file, line, column, name } = (PLACE.exec(typed) ?? NAME.exec(typed))?.groups ?? {};
  if (file === undefined || fs.existsSync(path.resolve(cwd, typed))) return undefined;
  const common = { typed, path: file, file: realPath(path.resolve(cwd, file)) };
  if (name !== undefined) return { ...common, name };
  return { ...common, line: Number(line), column: column === undefined ? undefined : Number(column) };
}
