import type { LibraryName } from "../../libraries/index.js";
import type { OptIns, SiteKind } from "../../model/migration.js";
import { findStore } from "../../run/disk/store.js";
import { findRepository } from "../../run/git/repository.js";
import type { Outcome } from "../../run/migrate.js";
import { settle, type Settings } from "../../run/options.js";
import { hasWork } from "../../run/report.js";
import { checkStaged } from "../../run/staged.js";
import { UserError } from "../../shared/user-error.js";
import { relative } from "../../workspace/paths.js";
import { formatAnnotations, formatCheck } from "../output/check.js";
import { formatPlan } from "../output/plan.js";
import { formatSummary } from "../output/summary.js";
import { painterFor, trialPrinter, unpainted, withProgress } from "../output/terminal.js";

export interface Flags extends OptIns {
  readonly dryRun?: boolean;
  readonly check?: boolean;
  readonly staged?: boolean;
  readonly format?: "text" | "github";
  readonly only?: readonly string[];
  readonly errors?: readonly string[];
  readonly plan?: boolean;
  readonly maxFiles?: number;
  readonly verify?: string;
  readonly verifyTimeout?: number;
  readonly all?: boolean;
  readonly includePublic?: boolean;
  readonly project?: string;
  readonly library?: LibraryName;
  readonly core?: string;
  readonly json?: boolean;
  readonly verbose?: boolean;
}

/** Returns the exit status. */
export async function migrateCommand(paths: readonly string[], flags: Flags): Promise<number> {
  if (flags.staged && !flags.check) throw new UserError("--staged works only with --check.");
  if (flags.format === "github" && !flags.check) throw new UserError("--format github works only with --check.");
  const settings = settle({ ...flags, paths, only: flags.only as SiteKind[] | undefined });
  const onTrial = trialPrinter(process.stderr);

  const outcome = await withProgress(process.stderr, async (onProgress): Promise<Outcome> => {
    if (flags.staged) return { report: await checkStaged({ ...settings, onProgress }), writes: [] };
    // Loaded only now, so that a hook with nothing to check starts fast.
    const { modeOf, runMigration } = await import("../../run/migrate.js");
    return runMigration({ ...settings, onProgress, onTrial }, modeOf(flags));
  });

  await print(outcome, settings, flags);
  return flags.check && hasWork(outcome.report) ? 1 : 0;
}

async function print({ report, writes }: Outcome, settings: Settings, flags: Flags): Promise<void> {
  const { cwd } = settings;
  // With --dry-run, standard output belongs to the patch.
  const stream = flags.dryRun ? process.stderr : process.stdout;
  const style = { paint: painterFor(stream), verbose: flags.verbose ?? false };
  let elsewhere: string | undefined;

  if (flags.json) {
    process.stdout.write(`${JSON.stringify(report, null, 2)}\n`);
    return;
  }
  if (flags.dryRun) {
    const { createPatch, patchRoot } = await import("../output/patch.js");
    const root = patchRoot(cwd, writes);
    // Colour in a pipe would break `git apply`, even if FORCE_COLOR asks for it.
    process.stdout.write(createPatch(root, writes, process.stdout.isTTY ? painterFor(process.stdout) : unpainted));
    elsewhere = relative(cwd, root) || undefined;
  } else if (!flags.check) {
    const { storeFor } = await import("../../run/migrate.js");
    const { folder, root } = storeFor(settings);
    if (folder !== findStore(cwd).folder) elsewhere = relative(cwd, root);
  }

  if (flags.format === "github") stream.write(formatAnnotations(report, cwd, findRepository(cwd)?.root ?? cwd));
  else if (flags.plan) stream.write(formatPlan(report, { ...style, maxFiles: settings.maxFiles }));
  else if (flags.check) stream.write(formatCheck(report, style));
  else stream.write(formatSummary(report, { ...style, dryRun: flags.dryRun ?? false, elsewhere }));
}
