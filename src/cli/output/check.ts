import path from "node:path";
import type { Place, Site } from "../../model/migration.js";
import { count } from "../../run/count.js";
import { hasWork, type Report } from "../../run/report.js";
import { relative } from "../../workspace/paths.js";
import { keptSites, withoutEmptyRenders } from "./kept.js";
import { printable, type Paint } from "./terminal.js";
import { location, noticeLines, paragraphs, type Style } from "./wording.js";

interface Finding extends Place {
  readonly message: string;
}

const MESSAGES: Record<Site["kind"], (name: string) => string> = {
  throw: (name) => `this throw in ${name} can become a Result`,
  catch: (name) => `this catch in ${name} can become a branch on a Result`,
  nullable: (name) => `the nullable return of ${name} can become an Option`,
};

export function formatCheck(report: Report, options: Style): string {
  const { paint, verbose } = options;
  return paragraphs([
    findings(report).map((finding) => `${paint("cyan", location(finding))}: ${printable(finding.message)}`),
    verbose ? keptSites(withoutEmptyRenders(report), options) : [],
    noticeLines(report.notices, paint),
    verdict(report, paint),
  ]);
}

/** GitHub Actions workflow commands, which want paths from the top of the repository, `root`. */
export function formatAnnotations(report: Report, cwd: string, root: string): string {
  const fileProperty = (file: string): string => `file=${escapeProperty(relative(root, path.resolve(cwd, file)))},`;
  const errors = findings(report).map(
    ({ file, line, column, message }) =>
      `::error ${fileProperty(file)}line=${line},col=${column},title=result-migrate::${escapeData(message)}`,
  );
  const warnings = report.notices.map(
    ({ file, message }) => `::warning ${file ? fileProperty(file) : ""}title=result-migrate::${escapeData(message)}`,
  );
  return paragraphs([[...errors, ...warnings]]);
}

function findings({ sites, changedFiles }: Report): Finding[] {
  const migrated = sites.filter(({ status }) => status === "migrated");
  if (migrated.length > 0) return migrated.map((site) => ({ ...site, message: MESSAGES[site.kind](site.name) }));
  // Files can change with no site of their own, as when an earlier run's bridge becomes propagation.
  return changedFiles.map((file) => ({ file, line: 1, column: 1, message: "a migration would change this file" }));
}

function verdict(report: Report, paint: Paint): string[] {
  if (!hasWork(report)) return ["Nothing to migrate."];
  const migrated = report.sites.filter(({ status }) => status === "migrated").length;
  const work = migrated > 0 ? count(migrated, "site") : count(report.changedFiles.length, "file");
  return [
    paint("bold", `${work} can be migrated.`),
    "Run result-migrate without --check to convert, or put `// result-migrate-ignore` above what should stay.",
  ];
}

function escapeData(text: string): string {
  return text.replace(/[%\r\n]/g, encodeURIComponent);
}

function escapeProperty(text: string): string {
  return escapeData(text).replace(/[:,]/g, encodeURIComponent);
}
