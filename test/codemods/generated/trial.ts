import type { LibraryName } from "../../../src/libraries/index.js";
import { TestProject, tsconfig } from "../project.js";
import type { Program } from "./programs.js";

export interface Settings {
  readonly library: LibraryName;
  readonly all: boolean;
  readonly strict: boolean;
  /** Run `tsc` on the programs as generated, which tests the generator. */
  readonly types: boolean;
  readonly secondRun: boolean;
}

export interface Verdict {
  readonly program: Program;
  /** One line each. A change of behaviour starts with "differs". */
  readonly problems: string[];
  readonly sites: number;
  readonly migrated: number;
  /** The text and the output, before and after. */
  readonly transcript: () => string;
}

/** Migrates the programs as one project, and runs each before and after. */
export function tryOut(programs: Program[], { library, all, strict, types, secondRun }: Settings): Verdict[] {
  const project = new TestProject(
    Object.assign({ "tsconfig.json": tsconfig({ strict }) }, ...programs.map(({ files }) => files)),
    library,
  );
  try {
    const entries = programs.map(({ entry }) => entry);
    const typeErrors = types ? project.typeErrors() : [];
    const before = project.runUnbundled(entries);
    const { sites, changes, faults } = project.migrate(["src"], { all });
    const after = project.runUnbundled(entries);
    const changedAgain = secondRun ? project.migrate(["src"], { all }).changes : [];
    const texts = new Map(changes.map(({ path, text }) => [project.name(path), text]));
    const remarks = [
      ...typeErrors.map((error) => `${error} (the generator is wrong)`),
      ...changedAgain.map(({ path }) => `${project.name(path)} is changed by a second run`),
    ];
    const withdrawals = faults.map((fault) => `${fault.split("\n")[0]} (withdrawn)`);
    const siteFiles = sites
      .filter(({ reason }) => reason !== "no-option")
      .map(({ file, status }) => ({ name: project.name(file), status }));

    return programs.map((program, index) => {
      const [was = [], is = []] = [before[index], after[index]];
      const names = Object.keys(program.files);
      const own = siteFiles.filter(({ name }) => names.includes(name));
      // That one class is assigned to the type of another is left to the compiler to find.
      const complaints = program.kind === "objects" ? remarks : [...remarks, ...withdrawals];
      const problems = [
        ...difference(program, was, is),
        ...was.filter((line) => line.startsWith("CRASHED")).map((line) => `${line} (the generator is wrong)`),
        ...complaints.filter((remark) => names.some((name) => remark.startsWith(name))),
      ];
      const transcript = () =>
        [
          ...names.map((name) => `--- ${name}\n${program.files[name]}`),
          ...names.map((name) => `+++ ${name}\n${texts.get(name) ?? "(unchanged)\n"}`),
          ...["--- output", ...was, "+++ output", ...is],
        ].join("\n");
      const migrated = own.filter(({ status }) => status === "migrated").length;
      return { program, problems, sites: own.length, migrated, transcript };
    });
  } finally {
    project.remove();
  }
}

function difference({ kind }: Program, was: string[], is: string[]): string[] {
  // Where a type lies, null and undefined may be taken for each other.
  const blurred = (line = "") => (kind === "lies" ? line.replaceAll("null", "undefined") : line);
  const at = [...was, ""].findIndex((line, index) => blurred(line) !== blurred(is[index]));
  if (at < 0) return [];
  return [`differs at line ${at + 1} of its output: ${JSON.stringify(is[at])} was ${JSON.stringify(was[at])}`];
}
