import { SITE_KINDS, type Site } from "../../codemods/migration.js";
import { type Explanation, REASONS, type Reason } from "../../codemods/reasons.js";
import { groupBy } from "../../collections.js";
import { count } from "../../run/count.js";
import type { Report } from "../../run/report.js";
import type { ChosenLibrary, LibraryCause } from "../../workspace/types.js";
import { printable, type Paint } from "./terminal.js";
import { location, noticeLines, paragraphs } from "./wording.js";

export interface SummaryOptions {
  readonly paint: Paint;
  readonly verbose: boolean;
  readonly dryRun: boolean;
  /** Where `undo` or `git apply` has to be run, if not in the working directory. */
  readonly elsewhere?: string | undefined;
}

const SHOWN = 5;
/** One setting holds back a whole kind of site, so this reason is shown however rare it is. */
const ALWAYS_SHOWN: Reason = "strict-null-checks-off";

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
    [...headline(report, options), ...libraryLines(report), ...moduleLines(report, options)],
    table(report, options),
    keptSites(report, options),
    bridges(report, options),
    leaks(report, options),
    errorTypes(report, options),
    staleDocs(report, options),
    noticeLines(report.notices, options.paint),
    nextSteps(report, options),
  ]);
}

/** A component returns null to render nothing, which is no work left to do. */
export function withoutEmptyRenders(report: Report): Report {
  return { ...report, sites: report.sites.filter(({ kind, reason }) => kind !== "nullable" || reason !== "component") };
}

/** The reasons for keeping sites, commonest first, with one example each or, if verbose, with every site. */
export function keptSites({ sites }: Report, { paint, verbose }: Pick<SummaryOptions, "paint" | "verbose">): string[] {
  const groups = (Object.keys(REASONS) as Reason[])
    .map((reason) => ({ reason, kept: sites.filter((site) => site.status === "kept" && site.reason === reason) }))
    .filter(({ kept }) => kept.length > 0)
    .sort((one, other) => other.kept.length - one.kept.length);
  if (groups.length === 0) return [];

  const shown = groups.filter(({ reason }, rank) => verbose || rank < SHOWN || reason === ALWAYS_SHOWN);
  const width = String(groups[0]?.kept.length).length;
  const indent = " ".repeat(width + 4);
  const lines = shown.flatMap(({ reason, kept }) => [
    `  ${String(kept.length).padStart(width)}  ${REASONS[reason].why} ${paint("dim", `(${reason})`)}`,
    ...(verbose ? kept : kept.slice(0, 1)).map((site) => indent + example(site, paint)),
    indent + paint("dim", REASONS[reason].advice),
  ]);
  if (shown.length < groups.length) lines.push(`  and ${count(groups.length - shown.length, "rarer reason")}`);
  return [paint("bold", "Kept because:"), ...lines];
}

function example(site: Site, paint: Paint): string {
  const cause = site.because ? ` (see ${location(site.because)})` : "";
  return `${paint("cyan", location(site))} ${printable(site.name)}${cause}`;
}

function headline({ sites, changedFiles }: Report, { paint, dryRun }: SummaryOptions): string[] {
  if (changedFiles.length === 0) {
    const found = sites.length === 0 ? "found no throw, catch or nullable return to convert" : "no file was changed";
    return [paint("bold", `Nothing to migrate: ${found}.`)];
  }
  const migrated = sites.filter(({ status }) => status === "migrated").length;
  const [verb, changing] = dryRun ? ["Would migrate", "change"] : ["Migrated", "changed"];
  const share = `${migrated} of ${count(sites.length, "site")}`;
  return [paint("bold", `${verb} ${share} and ${changing} ${count(changedFiles.length, "file")}.`)];
}

function libraryLines({ libraries }: Report): string[] {
  return [...groupBy(libraries, ({ name, because }) => `${name} ${because}`).values()].map((alike) => {
    const { file, name, because } = alike[0] as ChosenLibrary;
    const others = alike.length > 1 ? ` and ${count(alike.length - 1, "other package")}` : "";
    const where = libraries.length > 1 ? ` for ${printable(file)}${others}` : "";
    return `Library${where}: ${name}, because ${LIBRARY_CAUSES[because]}.`;
  });
}

function moduleLines({ modules }: Report, { dryRun }: SummaryOptions): string[] {
  return modules.map(({ file, change, description }) => {
    const [adding, updating] = dryRun ? ["Would add", "Would update"] : ["Added", "Updated"];
    return change === "added"
      ? `${adding} ${printable(file)}: ${description}. It is vendored code, to commit with the rest.`
      : `${updating} ${printable(file)}, since the new code needs a helper that it lacked.`;
  });
}

function table({ sites }: Report, { paint }: SummaryOptions): string[] {
  if (sites.length === 0) return [];
  const rows = SITE_KINDS.map((kind) => {
    const cell = (status: Site["status"]): string =>
      String(sites.filter((site) => site.kind === kind && site.status === status).length).padStart(10);
    return `  ${kind.padEnd(8)}${paint("green", cell("migrated"))}${cell("kept")}`;
  });
  return [paint("dim", `${"migrated".padStart(20)}${"kept".padStart(10)}`), ...rows];
}

function bridges({ bridges: all }: Report, { paint, verbose }: SummaryOptions): string[] {
  if (all.length === 0) return [];
  const methods = [...new Set(all.map(({ method }) => method))].sort();
  const tally = methods.map((name) => `${all.filter(({ method }) => method === name).length} ${name}()`);
  return [
    `${paint("bold", "Bridges")} keep the old behaviour where a caller cannot change: ${tally.join(", ")}`,
    ...(verbose ? all.map((bridge) => `  ${paint("cyan", location(bridge))} ${bridge.method}()`) : []),
  ];
}

function leaks({ leaks: all }: Report, { paint, verbose }: SummaryOptions): string[] {
  if (all.length === 0) return [];
  const lines = all.map(
    (leak) => `  ${paint("cyan", location(leak))} ${printable(leak.name)} (see ${location(leak.because)})`,
  );
  const functions = count(all.length, "Result function");
  return [
    `${paint("bold", "Leaks")} remain in ${functions}, which can still throw a failure of the project's own${verbose ? ":" : "."}`,
    ...(verbose ? lines : []),
  ];
}

/** Where a new signature says less than a flag would make it say. */
function errorTypes({ plainErrors, unlistedFailures }: Report, { paint, verbose }: SummaryOptions): string[] {
  const paragraph = (functions: Report["plainErrors"], text: (howMany: string) => string): string[] => {
    if (functions.length === 0) return [];
    const lines = functions.map((one) => `  ${paint("cyan", location(one))} ${printable(one.name)}`);
    return [text(count(functions.length, "Result function")), ...(verbose ? lines : [])];
  };
  return [
    ...paragraph(
      plainErrors,
      (howMany) => `A plain Error hides the other error classes of ${howMany}. --name-errors gives each a class.`,
    ),
    ...paragraph(
      unlistedFailures,
      (howMany) =>
        `JSON.parse, fetch or the like can still throw in ${howMany}. --known-failures returns those errors.`,
    ),
  ];
}

function staleDocs({ staleDocs: all }: Report, { paint, verbose }: SummaryOptions): string[] {
  if (all.length === 0) return [];
  const shown = verbose ? all : all.slice(0, SHOWN);
  return [
    `${paint("bold", "Stale @throws tags")} describe errors that are now returned:`,
    ...shown.map((doc) => `  ${paint("cyan", location(doc))} ${printable(doc.name)}`),
    ...(shown.length < all.length ? [`  and ${all.length - shown.length} more, listed by --verbose`] : []),
  ];
}

function nextSteps(
  { sites, changedFiles, verifyRuns }: Report,
  { paint, verbose, dryRun, elsewhere }: SummaryOptions,
): string[] {
  const where = elsewhere === undefined ? "" : ` in ${printable(elsewhere)}`;
  const steps: string[] = [];
  if (changedFiles.length > 0 && dryRun) {
    steps.push(`Run again without --dry-run, or feed the patch to \`git apply\`${where}.`);
  } else if (changedFiles.length > 0) {
    const review =
      verifyRuns === undefined
        ? "Review the diff and run your tests."
        : `Review the diff. Your check passes on it, and ran ${count(verifyRuns, "time")}.`;
    steps.push(review, `\`result-migrate undo\`${where} restores every byte.`);
  }
  const optional = sites.filter(yieldsToAll).length;
  if (optional > 0)
    steps.push(`--all would take up to ${count(optional, "more site")}, where converting gains little.`);
  if (!verbose && sites.some(({ status }) => status === "kept")) {
    steps.push("--verbose lists every kept site with its reason.");
  }
  return steps.length === 0 ? [] : [paint("bold", "Next:"), ...steps.map((step) => `  ${step}`)];
}

function yieldsToAll({ reason }: Site): boolean {
  const explanation: Explanation | undefined = reason && REASONS[reason];
  return explanation?.yieldsToAll ?? false;
}
