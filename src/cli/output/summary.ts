// One screen: what changed, where failures now end, what keeps the rest, and the next command.
import { type Ending, SITE_KINDS, type Site, type SiteKind } from "../../model/migration.js";
import { hasTrait } from "../../model/reasons.js";
import { count } from "../../run/count.js";
import type { Report } from "../../run/report.js";
import { groupBy } from "../../shared/collections.js";
import type { ChosenLibrary, LibraryCause } from "../../workspace/types.js";
import { keptSites, mainObstacles, withoutEmptyRenders } from "./kept.js";
import { printable } from "./terminal.js";
import { location, namedPlace, noticeLines, paragraphs, type Style } from "./wording.js";

export interface SummaryOptions extends Style {
  readonly dryRun: boolean;
  /** Where `undo` or `git apply` has to be run, if not in the working directory. */
  readonly elsewhere?: string | undefined;
}

const NOTES_SHOWN = 5;

const SITE_NOUNS: Readonly<Record<SiteKind, string>> = {
  throw: "throw",
  catch: "catch block",
  nullable: "nullable return",
};

const ENDINGS: Readonly<Record<Ending["kind"], string>> = {
  handled: "handled: the caller acts on an error whose type the compiler checks",
  edge: "at the edge (a route, main, a test), where unwrapOrThrow() throws as before",
  inner: "at an unwrapOrThrow() further in, whose callers still get an exception",
};

const LIBRARY_CAUSES: Readonly<Record<LibraryCause, string>> = {
  flag: "--library says so",
  setting: "the settings in package.json say so",
  module: "the package has the core module already",
  dependency: "the package depends on it",
  default: "that is the default",
};

export function formatSummary(whole: Report, options: SummaryOptions): string {
  const report = withoutEmptyRenders(whole);
  return paragraphs([
    [...headline(report, options), ...libraryLines(report, options), ...moduleLines(report, options)],
    endings(report, options),
    options.verbose ? keptSites(report, options) : mainObstacles(report, options),
    options.verbose ? bridges(report, options) : [],
    [...caveats(report, options), ...notes(report, options)],
    nextSteps(report, options),
  ]);
}

function headline({ sites, changedFiles }: Report, { paint, dryRun }: SummaryOptions): string[] {
  if (changedFiles.length === 0 && sites.length === 0)
    return [paint("bold", "Nothing to migrate: found no throw, catch or nullable return to convert.")];
  const files = count(changedFiles.length, "file");
  const [migrating, changing] = dryRun ? ["Would migrate", "change"] : ["Migrated", "changed"];
  if (sites.length === 0) return [paint("bold", `${dryRun ? "Would change" : "Changed"} ${files}.`)];

  const migrated = (some: readonly Site[]): number => some.filter(({ status }) => status === "migrated").length;
  const outcome =
    changedFiles.length === 0
      ? `Nothing to migrate: kept ${count(sites.length, "site")}.`
      : `${migrating} ${migrated(sites)} of ${count(sites.length, "site")} and ${changing} ${files}.`;
  const byKind = groupBy(sites, ({ kind }) => kind);
  const shares = SITE_KINDS.flatMap((kind) => {
    const alike = byKind.get(kind);
    return alike ? `${migrated(alike)} of ${count(alike.length, SITE_NOUNS[kind])}` : [];
  });
  return [
    `${paint("bold", outcome)} A site is a throw, a catch or a nullable return.`,
    ...(changedFiles.length > 0 ? [`  ${shares.join(", ")}`] : []),
  ];
}

function libraryLines({ libraries }: Report, { verbose }: Style): string[] {
  const shown = libraries.filter(({ because }) => verbose || because !== "default");
  return [...groupBy(shown, ({ name, because }) => `${name} ${because}`).values()].map((alike) => {
    const { file, name, because } = alike[0] as ChosenLibrary;
    const others = alike.length > 1 ? ` and ${count(alike.length - 1, "other package")}` : "";
    const where = libraries.length > 1 ? ` for ${printable(file)}${others}` : "";
    return `  Library${where}: ${name}, because ${LIBRARY_CAUSES[because]}.`;
  });
}

function moduleLines({ modules }: Report, { dryRun, verbose }: SummaryOptions): string[] {
  const [adding, updating] = dryRun ? ["Would add", "Would update"] : ["Added", "Updated"];
  const groups = groupBy(modules, ({ file, change, description }) => (verbose ? file : `${change} ${description}`));
  return [...groups.values()].flatMap(([first, ...others]) => {
    if (!first) return [];
    const files = printable(first.file) + (others.length > 0 ? ` and ${others.length} more like it` : "");
    return first.change === "added"
      ? `  ${adding} ${files}: ${first.description}. It is vendored code, to commit with the rest.`
      : `  ${updating} ${files}, since the new code needs a helper that it lacked.`;
  });
}

function endings({ endings: all }: Report, { paint, verbose }: Style): string[] {
  if (all.length === 0) return [];
  const width = String(all.length).length;
  const lines = Object.entries(ENDINGS).flatMap(([kind, meaning]) => {
    const alike = all.filter((ending) => ending.kind === kind);
    // That nothing is handled is what the reader most needs to know.
    if (alike.length === 0 && kind !== "handled") return [];
    const places = verbose ? alike.map((ending) => " ".repeat(width + 4) + namedPlace(ending, paint)) : [];
    return [`  ${String(alike.length).padStart(width)}  ${meaning}`, ...places];
  });
  return [paint("bold", "Where failures now end:"), ...lines];
}

function bridges({ bridges: all }: Report, { paint }: Style): string[] {
  if (all.length === 0) return [];
  return [
    paint("bold", "Bridges, which turn a Result or Option back so that a caller behaves as before:"),
    ...all.map((bridge) => `  ${paint("cyan", location(bridge))} ${bridge.method}()`),
  ];
}

/** Where the new code says less than it seems to. A line for each kind, with its first place, or with all if verbose. */
function caveats(report: Report, { paint, verbose }: Style): string[] {
  const caveat = (places: Report["trusted"], noun: string, text: (howMany: string) => string): string[] => {
    const [first] = places;
    if (!first) return [];
    const line = text(count(places.length, noun));
    if (verbose) return [line, ...places.map((place) => `  ${namedPlace(place, paint)}`)];
    return [`${line} See ${paint("cyan", location(first))}`];
  };
  const [functions, { trusted, leaks, plainErrors, unlistedFailures, staleDocs }] = ["Result function", report];
  return [
    ...caveat(trusted, "defence", (some) => `--trust-types dropped ${some} against values that defy their type.`),
    ...caveat(leaks, functions, (some) => `${some} can still throw an error of your own.`),
    ...caveat(
      plainErrors,
      functions,
      (some) => `A plain Error in the type of ${some} lets any error fit; --name-errors gives it a class.`,
    ),
    ...caveat(
      unlistedFailures,
      functions,
      (some) => `JSON.parse, fetch or the like can still throw in ${some}; try --known-failures.`,
    ),
    ...caveat(staleDocs, "@throws tag", (some) => `Errors that are now returned are still described by ${some}.`),
  ];
}

function notes({ notices }: Report, { paint, verbose }: Style): string[] {
  const hidden = verbose ? 0 : notices.length - NOTES_SHOWN;
  if (hidden <= 1) return noticeLines(notices, paint);
  // The last are about this run and what to do after it, and the first about files that stay as they always do.
  return [...noticeLines(notices.slice(hidden), paint), `--verbose shows ${hidden} more notes.`];
}

function nextSteps(report: Report, { paint, verbose, dryRun, elsewhere }: SummaryOptions): string[] {
  const { sites, changedFiles, verifyRuns } = report;
  const where = elsewhere === undefined ? "" : ` in ${printable(elsewhere)}`;
  const steps: string[] = [];
  if (changedFiles.length > 0 && dryRun) {
    steps.push(`Run again without --dry-run, or feed the patch to \`git apply\`${where}.`);
  } else if (changedFiles.length > 0) {
    const review =
      verifyRuns === undefined
        ? "Review the diff and run your tests."
        : `Review the diff. Your check passes on it, and ran ${count(verifyRuns, "time")}.`;
    steps.push(`${review} \`npx result-migrate undo\`${where} restores every byte.`);
  }
  const optional = sites.filter(({ reason }) => hasTrait(reason, "yieldsToAll")).length;
  const flags = [
    ...(!verbose && sites.some(({ status }) => status === "kept") ? ["--verbose lists every kept site."] : []),
    ...(optional > 0 ? [`--all would take up to ${count(optional, "more site")}, where converting gains little.`] : []),
  ];
  if (flags.length > 0) steps.push(flags.join(" "));
  return steps.map((step, index) => `${index === 0 ? paint("bold", "Next:") : "     "} ${step}`);
}
