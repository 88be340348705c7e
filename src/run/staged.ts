import fs from "node:fs";
import path from "node:path";
import type { Site } from "../model/migration.js";
import { SparseCheckoutError, UserError } from "../shared/user-error.js";
import { isTypeScript, isWithin } from "../workspace/paths.js";
import type { Analysis } from "./analyse.js";
import { refuseIfUnsettled } from "./disk/lock.js";
import { findStore } from "./disk/store.js";
import { stagedContents } from "./git/index-entries.js";
import { findRepository, type Repository } from "./git/repository.js";
import { stagedFiles, type StagedFile } from "./git/staged-lines.js";
import { mayHoldSite } from "./may-hold-site.js";
import type { Settings } from "./options.js";
import { realPath } from "./paths.js";
import { createReport, EMPTY_REPORT, type Report } from "./report.js";

/** The compiler ends a line at each of these, and git only at a line feed. */
const LINE_END = /\r\n|[\n\r\u2028\u2029]/g;

const ENCODING_BY_MARK: Readonly<Record<string, string>> = { fffe: "utf-16le", feff: "utf-16be" };

/** A site that is kept for one of these may be free to change once other files can change with it. */
const DEPENDS_ON_PATHS: readonly Site["reason"][] = ["outside-paths", "already-result", "too-many-bridges", "no-gain"];

/** Reports the sites on staged lines, judged by the staged content. Touches neither the work tree nor the index. */
export async function checkStaged(settings: Settings): Promise<Report> {
  const { cwd, paths } = settings;
  const repository = findRepository(cwd);
  if (!repository) throw new UserError(`--staged needs a git repository, and ${cwd} is not in one.`);
  refuseIfUnsettled(findStore(cwd));
  if (settings.picks[0]) throw new UserError(`--staged takes files and folders, not ${settings.picks[0].typed}.`);

  const staged = stagedFiles(repository);
  const selected = (paths.length > 0 ? paths : ["."]).map((given) => {
    const target = realPath(path.resolve(cwd, given));
    if (fs.existsSync(target) || staged.has(target)) return target;
    throw new UserError(`${given}: no such file or folder`);
  });
  const suspects = new Map<string, ReadonlySet<number>>();
  for (const [file, content] of staged) {
    if (!isTypeScript(file) || !selected.some((target) => isWithin(target, file))) continue;
    const { text, lines } = asTheCompilerReads(content);
    if (mayHoldSite(text, lines)) suspects.set(file, lines);
  }
  if (suspects.size === 0) return EMPTY_REPORT;

  try {
    return await judge(settings, repository, staged, suspects);
  } catch (error) {
    if (!(error instanceof SparseCheckoutError)) throw error;
    // No run would convert anything here, so there is nothing to ask of the commit.
    return { ...EMPTY_REPORT, notices: [{ message: `The staged lines were not checked. ${error.message}` }] };
  }
}

async function judge(
  settings: Settings,
  repository: Repository,
  staged: ReadonlyMap<string, StagedFile>,
  suspects: ReadonlyMap<string, ReadonlySet<number>>,
): Promise<Report> {
  const request = { isCheck: true, contents: stagedContents(repository) };
  const isStaged = ({ file, line }: Site): boolean => suspects.get(file)?.has(line) ?? false;
  const { analyse } = await import("./analyse.js");
  const only = new Set(suspects.keys());
  let analysis = await analyse(settings, { ...request, only });
  const hasStaged = (test: (site: Site) => boolean): boolean =>
    analysis.migration.sites.some((site) => isStaged(site) && test(site));
  const isOpen = hasStaged(({ reason }) => DEPENDS_ON_PATHS.includes(reason));
  if (isOpen) analysis = await analyse(settings, request);
  // Whether a site pays depends on its callers, and on theirs. A finding stands only once it has been judged together
  // with all of them, as a whole run would judge it.
  while (!isOpen && !settings.overrides.all && hasStaged(({ status }) => status === "migrated")) {
    const callers = bridgedFiles(analysis).filter((file) => !only.has(file));
    if (callers.length === 0) break;
    for (const file of callers) only.add(file);
    analysis = await analyse(settings, { ...request, only });
  }
  const { workspace, migration } = analysis;
  const sites = migration.sites.filter(isStaged);
  const files = new Set(sites.filter(({ status }) => status === "migrated").map(({ file }) => file));
  const notices = workspace.notices.filter(({ file }) => !file || staged.has(file));
  const found = {
    ...migration,
    sites,
    bridges: [],
    endings: [],
    trusted: [],
    staleDocs: [],
    leaks: [],
    plainErrors: [],
    unlistedFailures: [],
  };
  return createReport(settings.cwd, found, [...files], notices, workspace.librariesOf([...files]));
}

/** A test is never converted, so its bridges stay whatever else is. */
function bridgedFiles({ workspace, migration }: Analysis): string[] {
  return migration.bridges.map(({ file }) => file).filter((file) => !workspace.files.get(file)?.isTest);
}

/** The text with plain line feeds, and the staged lines renumbered to match it. */
function asTheCompilerReads({ bytes, lines: gitLines }: StagedFile): { text: string; lines: Set<number> } {
  const mark = bytes.toString("hex", 0, 2);
  const text = new TextDecoder(ENCODING_BY_MARK[mark] ?? "utf-8").decode(bytes);
  const lines = new Set<number>();
  let gitLine = 1;
  [...(text.match(LINE_END) ?? []), ""].forEach((end, index) => {
    if (gitLines.has(gitLine)) lines.add(index + 1);
    if (end.endsWith("\n")) gitLine++;
  });
  return { text: text.replace(LINE_END, "\n"), lines };
}
