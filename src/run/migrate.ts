import { blockersOf } from "../codemods/driver/steps/blockers.js";
import { Disk } from "../workspace/disk/disk.js";
import { select } from "../workspace/layout/root.js";
import { isWithin, relative } from "../workspace/paths.js";
import type { Notice } from "../workspace/types.js";
import { analyse } from "./analyse.js";
import { someOf } from "./count.js";
import { refuseIfUnsettled, withLock } from "./disk/lock.js";
import { reachOf } from "./disk/reach.js";
import { findStore, type Store } from "./disk/store.js";
import { writeAll, type Write } from "./disk/transaction.js";
import { findRepository, uncommittedAmong } from "./git/repository.js";
import { settle, type MigrateOptions, type Settings } from "./options.js";
import { prepare, type Prepared, unformatted } from "./prepare.js";
import { createReport, type Report } from "./report.js";
import type { Verified } from "./verify/index.js";

/** `check` only counts the changes, `preview` also gives them their final bytes, `plan` cuts them into steps, and `write` makes them. */
export type Mode = "check" | "preview" | "plan" | "write";

export interface Outcome {
  readonly report: Report;
  readonly writes: readonly Write[];
}

/** A migration that can be written. One that `--verify` tried has looked for other edits already. */
type Ready = Prepared & Partial<Verified> & { readonly refuseIfChanged?: () => void };

/**
 * Migrates a project as the command does: all files or none, after saving what `result-migrate undo` needs.
 * Rejects with a `UserError` where the command would exit with status 2.
 */
export async function migrate(options: MigrateOptions = {}): Promise<Report> {
  return (await runMigration(settle(options), modeOf(options))).report;
}

export function modeOf({
  plan: isPlan,
  dryRun,
  check,
}: Pick<MigrateOptions, "plan" | "dryRun"> & { readonly check?: boolean }): Mode {
  if (isPlan) return "plan";
  if (dryRun) return "preview";
  return check ? "check" : "write";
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
    return mode === "plan" ? plan(settings) : carryOut(settings, store, mode);
  };
  // Locked before the first read, or the plan could rest on another run's half-written files.
  return mode === "write" ? withLock(store, run) : run();
}

async function preparedFor(settings: Settings, store: Store, mode: Mode): Promise<Ready> {
  if (settings.verification && mode === "write") {
    const { verifiedMigration } = await import("./verify/index.js");
    return verifiedMigration(settings, settings.verification, store);
  }
  const analysis = await analyse(settings, { isCheck: mode === "check" });
  if (mode === "check") return unformatted(analysis);
  const prepared = await prepare(analysis, settings);
  return { ...prepared, refuseIfChanged: () => analysis.workspace.refuseIfChanged() };
}

async function carryOut(settings: Settings, store: Store, mode: Mode): Promise<Outcome> {
  const { migration, libraries, modules, writes, notices, runs, refuseIfChanged } = await preparedFor(
    settings,
    store,
    mode,
  );
  const hasBytes = mode !== "check" && writes.length > 0;
  const uncommitted = hasBytes ? uncommittedEdits(settings.cwd, store, writes) : [];
  if (mode === "write" && hasBytes) {
    settings.onProgress?.("write");
    refuseIfChanged?.();
    writeAll(store, writes);
  }
  const changedFiles = writes.map(({ path }) => path);
  const report = createReport(settings.cwd, migration, changedFiles, [...notices, ...uncommitted], libraries, modules);
  return { report: runs === undefined ? report : { ...report, verifyRuns: runs }, writes };
}

async function plan(settings: Settings): Promise<Outcome> {
  const analysis = await analyse(settings, { isCheck: false, gathersWork: true });
  const { migration, libraries, modules, writes, notices } = unformatted(analysis);
  const changedFiles = writes.map(({ path }) => path);
  // It loads the compiler, which a hook with nothing to check has to do without.
  const { stepsOf } = await import("./steps.js");
  const steps = stepsOf(analysis, settings, changedFiles);
  const tooLarge = steps.flatMap(({ files }, index) => {
    const cause = "a function changes together with its family, the functions in a cycle with it, and all their calls";
    const message = `Step ${index + 1} has ${files} files, more than the limit of ${settings.maxFiles}, and cannot be cut: ${cause}.`;
    return files > settings.maxFiles ? { message } : [];
  });
  const report = createReport(settings.cwd, migration, changedFiles, [...notices, ...tooLarge], libraries, modules);
  return { report: { ...report, steps, blockers: blockersOf(report.sites) }, writes: [] };
}

function uncommittedEdits(cwd: string, store: Store, writes: readonly Write[]): Notice[] {
  const repository = findRepository(store.root);
  const existing = writes.filter(({ before }) => before).map(({ path }) => path);
  const files = (repository ? uncommittedAmong(repository, existing) : []).map((file) => relative(cwd, file));
  if (files.length === 0) return [];
  return [{ message: `There are uncommitted edits in ${someOf(files)}; git will show them mixed with the migration.` }];
}
