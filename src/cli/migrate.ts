import fs from "node:fs";
import { Disk } from "../workspace/disk/disk.js";
import { select } from "../workspace/layout/root.js";
import { isWithin, relative } from "../workspace/paths.js";
import type { Notice } from "../workspace/types.js";
import { analyse, type Analysis } from "./analyse.js";
import { refuseIfUnsettled, withLock } from "./disk/lock.js";
import { reachOf } from "./disk/reach.js";
import { findStore, type Store } from "./disk/store.js";
import { writeAll, type Write } from "./disk/transaction.js";
import { findRepository, uncommittedAmong } from "./git/repository.js";
import { settle, type MigrateOptions, type Settings } from "./options.js";
import { createReport, type Report } from "./report.js";
import { coreWrite, exemptionNotices, inspectCore } from "./tools/core-module.js";

/** `check` only counts the changes, `preview` also gives them their final bytes, and `write` makes them. */
export type Mode = "check" | "preview" | "write";

export interface Outcome {
  readonly report: Report;
  readonly writes: readonly Write[];
}

const NAMES_SHOWN = 3;

/**
 * Migrates a project as the command does: all files or none, after saving what `result-migrate undo` needs.
 * Rejects with a `UserError` where the command would exit with status 2.
 */
export async function migrate(options: MigrateOptions = {}): Promise<Report> {
  return (await runMigration(settle(options), options.dryRun ? "preview" : "write")).report;
}

export function storeFor({ cwd, paths, project }: Settings): Store {
  const nearest = findStore(cwd, paths[0] ?? project);
  // The first path may lie in a repository of its own, whose records could not name the callers around it.
  const { root } = select(new Disk(), cwd, paths);
  return isWithin(reachOf(nearest), root) ? nearest : findStore(root);
}

export async function runMigration(settings: Settings, mode: Mode): Promise<Outcome> {
  const store = storeFor(settings);
  const run = async (ownLock?: string): Promise<Outcome> => {
    refuseIfUnsettled(store, ownLock);
    return carryOut(await analyse(settings, { isCheck: mode === "check" }), settings, store, mode);
  };
  // Locked before the first read, or the plan could rest on another run's half-written files.
  return mode === "write" ? withLock(store, run) : run();
}

async function carryOut(analysis: Analysis, settings: Settings, store: Store, mode: Mode): Promise<Outcome> {
  const { workspace, migration } = analysis;
  const notices = [
    ...workspace.notices,
    ...outdatedCores(migration.coreFiles.filter((file) => !migration.helperFiles.includes(file))),
  ];
  let writes = plannedWrites(analysis);

  if (mode !== "check" && writes.length > 0) {
    settings.onProgress?.("format");
    // It parses configs with the compiler, which must stay out of this module's start-up.
    const { keepFormatted } = await import("./tools/format.js");
    const formatted = await keepFormatted(writes);
    writes = formatted.writes;
    const created = writes.filter(({ before }) => !before);
    notices.push(
      ...created.flatMap(({ path }) => exemptionNotices(path)),
      ...formatted.notices,
      ...uncommittedEdits(settings.cwd, store, writes),
    );
  }
  if (mode === "write" && writes.length > 0) {
    settings.onProgress?.("write");
    workspace.refuseIfChanged();
    writeAll(store, writes);
  }
  const changedFiles = writes.map(({ path }) => path);
  return { report: createReport(settings.cwd, migration, changedFiles, notices), writes };
}

function plannedWrites({ workspace, migration }: Analysis): Write[] {
  const edited = migration.changes.map(({ path, edits }) => {
    const source = workspace.source(path);
    return { path, before: source.bytes, after: source.encode(edits) };
  });
  const neighbours = edited.map(({ before }) => before);
  const created = migration.coreFiles.filter((file) => !fs.existsSync(file)).map((file) => coreWrite(file, neighbours));
  const updated = migration.helperFiles.filter(isOutdated).map((file) => {
    const before = workspace.source(file).bytes;
    return { ...coreWrite(file, [before]), before };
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

function uncommittedEdits(cwd: string, store: Store, writes: readonly Write[]): Notice[] {
  const repository = findRepository(store.root);
  const existing = writes.filter(({ before }) => before).map(({ path }) => path);
  const files = (repository ? uncommittedAmong(repository, existing) : []).map((file) => relative(cwd, file));
  if (files.length === 0) return [];
  const rest = files.length > NAMES_SHOWN ? ` and ${files.length - NAMES_SHOWN} more` : "";
  const names = `${files.slice(0, NAMES_SHOWN).join(", ")}${rest}`;
  return [{ message: `There are uncommitted edits in ${names}; git will show them mixed with the migration.` }];
}
