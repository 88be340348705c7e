import fs from "node:fs";
import type { Migration } from "../codemods/migration.js";
import { DEFAULT_TARGET } from "../targets/index.js";
import type { ChosenLibrary, Notice } from "../workspace/types.js";
import type { Analysis } from "./analyse.js";
import type { Write } from "./disk/transaction.js";
import type { Settings } from "./options.js";
import { coreWrite, exemptionNotices, inspectCore } from "./tools/core-module.js";

/** A migration as bytes to write. */
export interface Prepared {
  readonly migration: Migration;
  readonly libraries: readonly ChosenLibrary[];
  readonly writes: readonly Write[];
  readonly notices: readonly Notice[];
}

/** Enough to count the changes. */
export function unformatted(analysis: Analysis): Prepared {
  const { workspace, migration } = analysis;
  const converted = migration.sites.filter(({ status }) => status === "migrated").map(({ file }) => file);
  const notices = [
    ...workspace.notices,
    ...workspace.libraryNotices(converted),
    ...outdatedCores(migration.coreFiles.filter((file) => !migration.helperFiles.includes(file))),
  ];
  return { migration, libraries: workspace.librariesOf(converted), writes: plannedWrites(analysis), notices };
}

/** With the final bytes. */
export async function prepare(analysis: Analysis, { onProgress }: Settings): Promise<Prepared> {
  const plain = unformatted(analysis);
  if (plain.writes.length === 0) return plain;
  onProgress?.("format");
  // It parses configs with the compiler, which must stay out of this module's start-up.
  const { keepFormatted } = await import("./tools/format.js");
  const { writes, notices } = await keepFormatted(plain.writes);
  const exemptions = writes.filter(({ before }) => !before).flatMap(({ path }) => exemptionNotices(path));
  return { ...plain, writes, notices: [...plain.notices, ...exemptions, ...notices] };
}

function plannedWrites({ workspace, migration }: Analysis): Write[] {
  const edited = migration.changes.map(({ path, edits }) => {
    const source = workspace.source(path);
    return { path, before: source.bytes, after: source.encode(edits) };
  });
  const neighbours = edited.map(({ before }) => before);
  const moduleAt = (file: string, beside: readonly Buffer[]): Write =>
    coreWrite(file, workspace.libraryDeclaredIn(file) ?? DEFAULT_TARGET, beside);
  const created = migration.coreFiles.filter((file) => !fs.existsSync(file)).map((file) => moduleAt(file, neighbours));
  const updated = migration.helperFiles.filter(isOutdated).map((file) => {
    const before = workspace.source(file).bytes;
    return { ...moduleAt(file, [before]), before };
  });
  return [...created, ...updated, ...edited.filter(({ before, after }) => !before.equals(after))];
}

function isOutdated(core: string): boolean {
  return fs.existsSync(core) && inspectCore(core, fs.readFileSync(core, "utf8")) === "outdated";
}

function outdatedCores(coreFiles: readonly string[]): Notice[] {
  return coreFiles.filter(isOutdated).map((file) => ({
    file,
    message:
      "comes from an older release, or was written for other linters; `result-migrate init` brings it up to date",
  }));
}
