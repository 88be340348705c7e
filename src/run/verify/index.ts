import { inOrder } from "../../codemods/driver/steps/order.js";
import type { Part } from "../../codemods/driver/steps/work.js";
import { TOP_LEVEL } from "../../codemods/select/parts.js";
import type { Migration, Site } from "../../model/migration.js";
import { UserError } from "../../shared/user-error.js";
import { relative } from "../../workspace/paths.js";
import type { Notice } from "../../workspace/types.js";
import { analyse } from "../analyse.js";
import { count, someOf } from "../count.js";
import type { Store } from "../disk/store.js";
import type { Settings, Verification } from "../options.js";
import { type Prepared, prepare } from "../prepare.js";
import type { Verdict } from "./run-command.js";
import { findCulprits } from "./search.js";
import { Snapshot } from "./side-effects.js";
import { NOTHING_CHANGED, Trials } from "./trials.js";

export interface Verified extends Prepared {
  readonly runs: number;
}

/** As much of the migration as the user's command passes on. The files are left as they were. */
export async function verifiedMigration(
  settings: Settings,
  verification: Verification,
  store: Store,
): Promise<Verified> {
  const start = new Snapshot(settings);
  const sideEffects = (): string | undefined => {
    const files = new Snapshot(settings).changedSince(start).map((file) => relative(settings.cwd, file));
    return files.length > 0
      ? `Changed while \`${verification.text}\` ran, and not put back: ${someOf(files)}.`
      : undefined;
  };
  try {
    const verified = await search(settings, verification, new Trials(settings, verification, store), start);
    const message = sideEffects();
    return message === undefined ? verified : { ...verified, notices: [...verified.notices, { message }] };
  } catch (error) {
    if (!(error instanceof UserError && error.message.endsWith(NOTHING_CHANGED))) throw error;
    const message = sideEffects();
    if (message === undefined) throw error;
    const cause = error.message.slice(0, -NOTHING_CHANGED.length);
    throw new UserError(`${cause}Nothing was migrated. ${message}`, { cause: error });
  }
}

/** Runs the command on the project as it is, and gives the files that it generates. */
async function firstRuns(settings: Settings, trials: Trials, start: Snapshot): Promise<Set<string>> {
  const run = async (subject: string): Promise<Snapshot> => {
    const verdict = await trials.run([], subject);
    if (!verdict.hasPassed) throw trials.failure("fails before the migration, so it can judge nothing.", verdict);
    return new Snapshot(settings);
  };
  const first = await run("before the migration");
  if (first.writtenSince(start).length === 0) return new Set();
  // A formatter writes a file once, and a generator every time.
  return new Set((await run("again, to see which files it generates")).writtenSince(first));
}

async function search(
  settings: Settings,
  verification: Verification,
  trials: Trials,
  start: Snapshot,
): Promise<Verified> {
  // Before the project is read, since the command may leave files of its own.
  const regenerated = await firstRuns(settings, trials, start);
  const analysis = await analyse(settings, { isCheck: false, gathersWork: true, regenerated });
  const whole = await prepare(analysis, settings);
  if (whole.writes.length === 0) return { ...whole, runs: trials.runs };
  analysis.workspace.refuseIfChanged();

  const changes = inOrder(analysis.work.finish());
  const withoutProgress = { ...settings, onProgress: undefined };
  let latest = whole;
  let failed: Verdict | undefined;
  const culprits = await findCulprits(changes, {
    async passesWithout(heldBack) {
      const ids = new Set(heldBack.flat().map(({ id }) => id));
      latest =
        ids.size === 0 ? whole : await prepare({ ...analysis, migration: analysis.without(ids) }, withoutProgress);
      const share = `with ${changes.length - heldBack.length} of ${count(changes.length, "change")}`;
      const verdict = await trials.run(latest.writes, share);
      if (!verdict.hasPassed) failed = verdict;
      return verdict.hasPassed;
    },
    unsteady: () =>
      trials.failure("both passed and failed on the same files. It is flaky, so no change can be blamed.", failed),
  });
  analysis.workspace.refuseIfChanged({ sourcesOnly: true });
  return {
    ...latest,
    migration: withEarlierReasons(latest.migration, whole.migration),
    notices: [...latest.notices, ...culprits.flat().map((part) => noticeOf(part, verification))],
    runs: trials.runs,
  };
}

/** A site that would have stayed anyway is not the command's doing. */
function withEarlierReasons(migration: Migration, whole: Migration): Migration {
  const keyOf = ({ file, line, column, kind }: Site): string => [file, line, column, kind].join("\n");
  const kept = new Map(whole.sites.filter(({ status }) => status === "kept").map((site) => [keyOf(site), site]));
  const sites = migration.sites.map((site) => (site.reason === "verify-failed" && kept.get(keyOf(site))) || site);
  return { ...migration, sites };
}

function noticeOf({ file, name, line }: Part, { text }: Verification): Notice {
  const subject = name === TOP_LEVEL ? "the code outside its functions" : name;
  const place = line === undefined ? "" : ` (line ${line} before the migration)`;
  return {
    file,
    message:
      `\`${text}\` fails when ${subject}${place} is converted, so it was kept. ` +
      "To keep it in later runs, put this above it: // result-migrate-ignore",
  };
}
