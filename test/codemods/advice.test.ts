import { expect, test } from "vitest";
import { memoize } from "../../src/shared/collections.js";
import { REASONS } from "../../src/model/reasons.js";
import { type AdviceCase, BY_HAND, CASES, TO_LEAVE } from "./advice-cases.js";
import { type Files, TestProject } from "./project.js";

const MARK = "// <-";
const FLAGS = { all: "--all", includePublic: "--include-public" };

/** One program, before or after following the advice. */
interface Attempt {
  files: Files;
  flag?: AdviceCase["flag"];
  /** Attempts with the same key share a project, since starting a compiler costs more than any of them. */
  projectKey: string;
}

function edited(files: Files, edits: Record<string, string>): Files {
  const result = { ...files };
  for (const [from, to] of Object.entries(edits)) {
    const [name, text] = Object.entries(result).find(([, text]) => text.includes(from)) ?? expect.fail(`no ${from}`);
    result[name] = text.replace(from, () => to);
  }
  return result;
}

function attempt(id: string, files: Files, flag?: AdviceCase["flag"]): Attempt {
  const isWholeProject = "src/main.ts" in files;
  if (isWholeProject) return { files, flag, projectKey: id };
  const inFolder = Object.entries(files).map(([name, text]) => [`src/${id}/${name}`, text]);
  return { files: Object.fromEntries(inFolder), flag, projectKey: flag ?? "shared" };
}

const trials = CASES.map(({ reason, program, edits = {}, flag }, index) => {
  const files = typeof program === "string" ? { "main.ts": program } : program;
  const before = attempt(`${index}-before`, files);
  const after = attempt(`${index}-after`, edited(files, edits), flag);
  return { reason, flag, how: flag ? FLAGS[flag] : "an edit", before, after };
});

const sitesOf = memoize((key: string) => {
  const members = trials.flatMap(({ before, after }) => [before, after]).filter(({ projectKey }) => projectKey === key);
  const project = new TestProject(Object.assign({}, ...members.map(({ files }) => files)));
  const flag = members[0]?.flag;
  try {
    // Advice that only works in code which does not compile would be no advice.
    if (key === "shared") expect(project.typeErrors()).toEqual([]);
    return project.migrate(["src"], flag && { [flag]: true }).sites;
  } finally {
    project.remove();
  }
});

/** The reason or status of the site on the marked line. */
function outcomeOf({ files, projectKey }: Attempt) {
  const [name, text] = Object.entries(files).find(([, text]) => text.includes(MARK)) ?? expect.fail("no marked line");
  const line = text.slice(0, text.indexOf(MARK)).split("\n").length;
  const site = sitesOf(projectKey).find((one) => one.file.replaceAll("\\", "/").endsWith(name) && one.line === line);
  return site?.reason ?? site?.status;
}

test.each(trials)(
  "a site that is kept as $reason converts after $how",
  ({ reason, flag, how, before, after }) => {
    expect([outcomeOf(before), outcomeOf(after)]).toEqual([reason, "migrated"]);
    if (flag) expect(REASONS[reason].advice).toContain(how);
  },
  120_000,
);

test("every reason has a case, unless its advice leaves nothing to convert", () => {
  const covered = new Set([...CASES.map(({ reason }) => reason), ...TO_LEAVE, ...BY_HAND]);
  expect([...covered].sort()).toEqual(Object.keys(REASONS).sort());
  for (const reason of TO_LEAVE) expect(REASONS[reason].advice).toMatch(/^Leave it/);
  for (const reason of BY_HAND) expect(REASONS[reason].advice).toMatch(/by hand/);
});
