import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { once } from "../../src/shared/collections.js";
import { TestProject } from "./project.js";

// Each block of `test/fixtures/callers-*.txt` is a program in which `m` must `stay` or `convert`, or a `file` that some
// use. All are migrated as one project, so a danger in one must not hold back the methods of another.
const FIXTURES = path.resolve(import.meta.dirname, "../fixtures");

const expand = (text: string) =>
  text
    .replaceAll("$C", () => "class C { $M }")
    .replaceAll("$M", 'm(n: number): number { if (n < 0) throw new RangeError("negative"); return n; }')
    .replace(/\$U\((.*)\)/g, "for (const n of [1, -1]) await show(() => $1);");

const blocks = fs
  .readdirSync(FIXTURES)
  .filter((file) => /^callers-\w+\.txt$/.test(file))
  .flatMap((file) => fs.readFileSync(path.join(FIXTURES, file), "utf8").split(/^## /m).slice(1))
  .map((block) => {
    const [heading = "", ...lines] = block.split(/\r?\n/);
    const [kind = "", name = ""] = heading.split(" ");
    return { kind, name, text: expand(lines.join("\n")) };
  });
const programs = blocks.filter(({ kind }) => kind !== "file");

const outcome = once(() => {
  const files = blocks.map(({ kind, name, text }) =>
    kind === "file" ? [name, text] : [`src/${name}.ts`, `import { show } from "../show.js";\n${text}`],
  );
  const project = new TestProject(Object.fromEntries(files));
  const entries = programs.map(({ name }) => `src/${name}.ts`);
  const before = project.run(entries);
  const { sites } = project.migrate();
  const found = { before, sites, after: project.run(entries), typeErrors: project.typeErrors() };
  project.remove();
  return found;
});

test.each(programs)(
  "$name: $kind",
  (program) => {
    const { before, after, sites, typeErrors } = outcome();
    const index = programs.indexOf(program);
    expect(before[index]?.join("\n")).not.toContain("CRASHED");
    expect(after[index]).toEqual(before[index]);
    expect(typeErrors.filter((line) => line.startsWith(`src/${program.name}.`))).toEqual([]);
    const own = sites.filter(
      ({ file, name }) => path.basename(file).startsWith(`${program.name}.`) && /^(m|exec|C)$/.test(name),
    );
    const wanted =
      program.kind === "stay"
        ? /^(reflection|structural|mocked|decorated|dictated-signature|used-as-\w+)$/
        : /^migrated$/;
    expect(own.length).toBeGreaterThan(0);
    for (const { reason, status } of own) expect(reason ?? status).toMatch(wanted);
  },
  600_000,
);
