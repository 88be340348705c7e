import { afterAll, expect, it } from "vitest";
import { contextOf } from "../../src/codemods/driver/pass.js";
import { planMigration } from "../../src/codemods/plan/index.js";
import { rewrite } from "../../src/codemods/transforms/index.js";
import { Verifier } from "../../src/codemods/verify/faults.js";
import { SITE_KINDS } from "../../src/model/migration.js";
import { loadWorkspace } from "../../src/workspace/index.js";
import { TestProject, tsconfig } from "./project.js";

const SOURCE = `import { unit } from "./unit.js";

export function check(amount: number): number {
  if (amount < 0) throw new RangeError("negative");
  return amount;
}

function limit() {
  return 10;
}

function twice() {
  return limit();
}

export function fixed(): string {
  return twice().toFixed() + unit;
}

export function first(): number {
  const spare = 1;
  return spare;
}

export function link(): URL {
  return new URL("file:///");
}

let label: string | undefined;
label = "set";
export const size = label.length;

const title: string | undefined = "given";
export const width = title.length;

let note: string | undefined;
export const copy = (note = "noted");
export const height = note.length;
`;

const projects = [tsconfig(), tsconfig().replace('"noEmit"', '"noUnusedLocals":true,"noEmit"')].map(
  (config) =>
    new TestProject({ "tsconfig.json": config, "src/main.ts": SOURCE, "src/unit.ts": 'export const unit = "m";\n' }),
);
afterAll(() => projects.forEach((project) => project.remove()));

/** The codes of the errors that verification finds when a faulty rewrite also makes this edit. */
function faultsWith(old: string, replacement: string, project = projects[0]!) {
  const workspace = loadWorkspace({ cwd: project.root, paths: ["src"] });
  const context = contextOf(workspace, { kinds: new Set(SITE_KINDS), includePublic: false });
  const file = rewrite(context, planMigration(context))[0]!;
  const start = SOURCE.indexOf(old);
  const edits = [...file.edits, { start, end: start + old.length, text: replacement }].sort(
    (a, b) => a.start - b.start,
  );
  const text = edits.reduceRight((all, edit) => all.slice(0, edit.start) + edit.text + all.slice(edit.end), SOURCE);
  return new Verifier(context).check([{ ...file, edits, text }]).faults.map(({ message }) => message.split(":")[0]);
}

it.each([
  ["nothing in a sound rewrite", "10", "11", []],
  ["an error in the edited statement", "const spare = 1", 'const spare = "1"', ["TS2322"]],
  ["one that inferred types carry to an untouched function", "10", "true", ["TS2339"]],
  ["the use of an import that is gone", "{ unit }", "{}", ["TS2304"]],
  ["a global that a new import hides", "{ unit }", "{ unit, unit as URL }", ["TS2351"]],
  ["a narrowing that top-level code has lost", 'label = "set"', "label = process.env.LABEL", ["TS18048"]],
  ["one that an initial value gave", '"given"', "process.env.TITLE", ["TS18048"]],
  ["one that an assignment inside a declaration gave", '"noted"', "process.env.NOTE", ["TS18048"]],
])("verification finds %s", (_, old, replacement, codes) => {
  expect(faultsWith(old, replacement)).toEqual(codes);
});

it("verification finds a variable that is left unused, where the project forbids that", () => {
  expect(faultsWith("return spare", "return 1", projects[1])).toEqual(["TS6133"]);
});
