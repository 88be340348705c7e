import { REASONS } from "../../model/reasons.js";
import { count } from "../../run/count.js";
import type { Report, Step } from "../../run/report.js";
import { type Paint, printable } from "./terminal.js";
import { location, noticeLines, paragraphs } from "./wording.js";

const BAR_WIDTH = 25;

export function formatPlan(report: Report, { paint, maxFiles }: { paint: Paint; maxFiles: number }): string {
  const { steps = [], changedFiles } = report;
  const sites = steps.reduce((sum, step) => sum + step.sites, 0);
  const headline =
    steps.length === 0
      ? "Nothing to migrate."
      : `${count(sites, "site")} and ${count(changedFiles.length, "file")} in ${count(steps.length, "step")}, to run in this order.`;
  const fullBar = Math.max(maxFiles, ...steps.map(({ files }) => files));
  const describe = ({ args, files, sites }: Step, index: number): string[] => {
    const filled = Math.ceil((files / fullBar) * BAR_WIDTH);
    const bar =
      paint(files > maxFiles ? "yellow" : "green", "█".repeat(filled)) + paint("dim", "░".repeat(BAR_WIDTH - filled));
    const number = `${index + 1}.`.padEnd(String(steps.length).length + 2);
    return [
      `${number}${bar}  ${count(files, "file")}, ${count(sites, "site")}`,
      `${" ".repeat(number.length)}npx result-migrate ${args.map(quoted).join(" ")}`,
    ];
  };
  return paragraphs([
    [paint("bold", headline)],
    ...steps.map(describe),
    noticeLines(report.notices, paint),
    blockers(report, paint),
  ]);
}

function blockers({ blockers: all = [] }: Report, paint: Paint): string[] {
  if (all.length === 0) return [];
  const lines = all.flatMap((blocker) => [
    `  ${paint("cyan", location(blocker))} keeps ${count(blocker.sites, "site")}: ${REASONS[blocker.reason].why} ${paint("dim", `(${blocker.reason})`)}`,
    `    ${paint("dim", REASONS[blocker.reason].advice)}`,
  ]);
  return [paint("bold", "Blockers, to change by hand:"), ...lines];
}

/** For the shell into which the command is pasted. */
function quoted(argument: string): string {
  const text = printable(argument);
  if (/^[\p{L}\p{N}_./:,+-]+$/u.test(text)) return text;
  return process.platform === "win32" ? `"${text}"` : `'${text.replaceAll("'", String.raw`'\''`)}'`;
}
