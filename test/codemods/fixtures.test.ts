import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { LIBRARY_NAMES, type LibraryName } from "../../src/libraries/index.js";
import { vendoredSource } from "../../src/libraries/vendoring.js";
import { REASONS } from "../../src/model/reasons.js";
import { memoize } from "../../src/shared/collections.js";
import { type Files, TestProject } from "./project.js";

// Each folder is a case. `x.expected.ts` is what `x.ts` becomes, and `kept.txt` lists the sites that stay.
// `npx vitest run test/codemods -u` rewrites both, and removes those that are no longer produced.
// A folder with a `src` is a project of its own.
// Cases run with the option `all`, but for those named `handle-`, `tidy-` or `whole-`, which are about what it turns off.
// Those that share a project are also migrated to neverthrow. Only the ones named `neverthrow-` have that text as expected.
// `FIXTURES=^option-` in the environment runs only the cases whose names match.
const FIXTURES = path.resolve(import.meta.dirname, "../fixtures");
const WANTED = process.env["FIXTURES"];

/** The type errors that a first draft is meant to have, so that its change is withdrawn. Other cases have none. */
const EXPECTED_FAULTS: Record<string, RegExp[]> = {
  "verification-withdraws-one-change": [/Type 'string\[\]' is not assignable to type '\("read" \| "write"\)\[\]'/],
};

interface Fixture {
  name: string;
  files: Files;
  /** Where its files lie in the project. */
  prefix: string;
  all: boolean;
  /** The one whose text is expected. A project of its own leaves it to its package.json. */
  library: LibraryName | undefined;
}

const fixtures = fs
  .readdirSync(FIXTURES, { withFileTypes: true })
  .filter((entry) => entry.isDirectory() && new RegExp(WANTED ?? "").test(entry.name))
  .map(({ name }): Fixture => {
    const inputs = fs
      .readdirSync(path.join(FIXTURES, name), { recursive: true, encoding: "utf8" })
      .filter((file) => path.extname(file) && !/\.expected\.|kept\.txt/.test(file));
    const read = (file: string) => [
      file.replaceAll(path.sep, "/"),
      fs.readFileSync(path.join(FIXTURES, name, file), "utf8"),
    ];
    const isProject = fs.existsSync(path.join(FIXTURES, name, "src"));
    const library = name.startsWith("neverthrow-") ? "neverthrow" : "vendored";
    return {
      name,
      files: Object.fromEntries(inputs.map(read)),
      prefix: isProject ? "" : `src/${name}/`,
      all: !/^(handle|tidy|whole)-/.test(name),
      library: isProject ? undefined : library,
    };
  });

interface Group {
  members: Fixture[];
  library: LibraryName | undefined;
}

const sharedProjects = LIBRARY_NAMES.flatMap((library) =>
  [true, false].map((all): Group => {
    const takesPart = (fixture: Fixture) => fixture.library === "vendored" || fixture.library === library;
    return { library, members: fixtures.filter((fixture) => takesPart(fixture) && fixture.all === all) };
  }),
);

const entryOf = ({ files, prefix }: Fixture) => prefix + Object.keys(files).find((file) => /main\.c?ts$/.test(file));

function migrateAll({ members: group, library }: Group) {
  const placed = group.flatMap(({ files, prefix }) =>
    Object.entries(files).map(([file, text]) => [prefix + file, text]),
  );
  const support = library
    ? { "src/show.ts": 'export { show } from "../show.js";\n', "src/result.ts": vendoredSource() }
    : {};
  const project = new TestProject({ ...support, ...Object.fromEntries(placed) }, library);
  const entries = group.map(entryOf);
  const options = { all: group.every(({ all }) => all) };
  const before = project.run(entries);
  const { sites, changes, faults } = project.migrate(["src"], options);
  const outcome = {
    before,
    after: project.run(entries),
    faults,
    typeErrors: project.typeErrors(),
    texts: new Map(changes.map((change) => [project.name(change.path), change.text])),
    sites: sites.map((site) => ({ ...site, file: project.name(site.file) })),
    changedAgain: project.migrate(["src"], options).changes.map((change) => project.name(change.path)),
  };
  project.remove();
  return outcome;
}
const outcomeOf = memoize(migrateAll);

describe.each(fixtures)("$name", (fixture) => {
  const { name, files, prefix } = fixture;
  const shared = sharedProjects.filter(({ members }) => members.includes(fixture));
  const groups = shared.length > 0 ? shared : [{ members: [fixture], library: undefined }];
  const own = (lines: string[]) => lines.filter((line) => line.startsWith(prefix));
  const expectFile = async (file: string, text: string | undefined) => {
    const snapshot = path.join(FIXTURES, name, file);
    if (text) await expect(text).toMatchFileSnapshot(snapshot);
    else if (expect.getState().snapshotState.snapshotUpdateState === "all") fs.rmSync(snapshot, { force: true });
    else expect(fs.existsSync(snapshot), `${file} is not produced any more`).toBe(false);
  };

  test("becomes the expected code, and gives a reason for the rest", async () => {
    const { texts, sites } = outcomeOf(groups[0]!);
    for (const file of Object.keys(files))
      await expectFile(file.replace(/\.\w+$/, ".expected$&"), texts.get(prefix + file));
    const kept = sites.filter(({ file, status }) => status === "kept" && file.startsWith(prefix));
    await expectFile(
      "kept.txt",
      kept.map(({ file, line, kind, reason }) => `${file.slice(prefix.length)}:${line} ${kind} ${reason}\n`).join(""),
    );
  }, 600_000);

  test.each(groups)(
    "compiles, prints the same, and is left alone by a second run (library: $library)",
    (group) => {
      const { before, after, typeErrors, changedAgain, faults } = outcomeOf(group);
      const printed = before[group.members.indexOf(fixture)];
      expect(printed?.join("\n")).toMatch(/^(?!.*CRASHED)./s);
      expect(after[group.members.indexOf(fixture)]).toEqual(printed);
      expect([...own(typeErrors), ...own(changedAgain)]).toEqual([]);
      expect(own(faults)).toEqual((EXPECTED_FAULTS[name] ?? []).map((fault) => expect.stringMatching(fault)));
    },
    600_000,
  );
});

// One takes a command of the user's (test/cli/verify.test.ts), the other a generated program (untraceable.test.ts).
const TESTED_ELSEWHERE = ["verify-failed", "untraceable"];

test.skipIf(WANTED).each(Object.keys(REASONS).filter((reason) => !TESTED_ELSEWHERE.includes(reason)))(
  "some fixture is kept for the reason %s",
  (reason) => {
    const lists = fixtures
      .map(({ name }) => path.join(FIXTURES, name, "kept.txt"))
      .filter((file) => fs.existsSync(file));
    expect(lists.map((file) => fs.readFileSync(file, "utf8")).join("")).toContain(` ${reason}\n`);
  },
);
