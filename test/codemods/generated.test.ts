import { expect, test } from "vitest";
import { generateProgram } from "./generated/program.js";
import { TestProject } from "./project.js";

const FIRST_SEED = Number(process.env.FIRST_SEED ?? 1);
const PROGRAMS = Number(process.env.PROGRAMS ?? 50);
const BATCH = 250;

const batches = Array.from({ length: Math.ceil(PROGRAMS / BATCH) }, (_, index) => ({
  first: FIRST_SEED + index * BATCH,
  size: Math.min(BATCH, PROGRAMS - index * BATCH),
}));

test.each(batches)(
  "$size generated programs from seed $first print the same after migration",
  ({ first, size }) => {
    const seeds = Array.from({ length: size }, (_, index) => first + index);
    const files = Object.fromEntries(seeds.map((seed) => [`src/seed-${seed}.ts`, generateProgram(seed)]));
    const names = Object.keys(files);
    const project = new TestProject(files);
    expect(project.typeErrors(), `the generator is wrong, see ${project.root}`).toEqual([]);
    const before = project.run(names);
    const { sites, faults } = project.migrate();
    const after = project.run(names);

    const differences = names.flatMap((name, index) => {
      const [was = [], is = []] = [before[index], after[index]];
      const line = [...was, ""].findIndex((text, at) => text !== (is[at] ?? ""));
      return line < 0 ? [] : `${name}, line ${line + 1} of its output: "${is[line]}" was "${was[line]}"`;
    });
    const changedAgain = project.migrate().changes.map(({ path }) => project.name(path));
    const crashed = names.filter((_, index) => before[index]?.at(-1)?.startsWith("CRASHED"));
    expect({ crashed, differences, faults, changedAgain }, `see ${project.root}`).toEqual({
      crashed: [],
      differences: [],
      faults: [],
      changedAgain: [],
    });
    expect(sites.filter(({ status }) => status === "migrated").length).toBeGreaterThan(sites.length / 2);
    project.remove();
  },
  600_000,
);
