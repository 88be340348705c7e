import { TOP_LEVEL } from "../../codemods/choice/parts.js";
import type { Migration, Site } from "../../codemods/migration.js";
import { inOrder } from "../../codemods/steps/order.js";
import type { Part } from "../../codemods/steps/work.js";
import type { Notice } from "../../workspace/types.js";
import { analyse } from "../analyse.js";
import { count } from "../count.js";
import type { Store } from "../disk/store.js";
import type { Settings, Verification } from "../options.js";
import { type Prepared, prepare } from "../prepare.js";
import { findCulprits } from "./search.js";
import { Trials } from "./trials.js";

export interface Verified extends Prepared {
  readonly runs: number;
}

/** As much of the migration as the user's command passes on. The files are left as they were. */
export function verifiedMigration(settings: Settings, verification: Verification, store: Store): Promise<Verified> {
  return Trials.during(settings, verification, store, async (trials) => {
    // Before the project is read, since the command may leave files of its own.
    const before = await trials.run([], "before the migration");
    if (!before.hasPassed) throw trials.failure("fails before the migration, so it can judge nothing.", before);

    const analysis = await analyse(settings, { isCheck: false, gathersWork: true });
    const whole = await prepare(analysis, settings);
    if (whole.writes.length === 0) return { ...whole, runs: trials.runs };
    analysis.workspace.refuseIfChanged();

    const changes = inOrder(analysis.work.finish());
    const withoutProgress = { ...settings, onProgress: undefined };
    let latest = whole;
    let failed = before;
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
  });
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
