// Seeded random programs, run before and after migration. A kind and a seed always give the same program.
//
//   A long run, with a line for each program that fails and a count at the end:
//     NODE_OPTIONS=--max-semi-space-size=128 KINDS=all PROGRAMS=20000 npx vitest run test/codemods/generated
//   One program's text and output, before and after:
//     KINDS=lies SEED=17 npx vitest run test/codemods/generated
//
// KINDS       all, or some of flow,positions,lies,hidden,races,objects,modules,slices,handlers
// PROGRAMS    how many, from FIRST_SEED on
// LIBRARY     vendored or neverthrow; without it vendored, and the first 100 programs go to every library
// THOROUGH=1  every program, not only the first 300, is compiled with `tsc` beforehand and migrated a second time
// LOOSE=1     the project has `strict` off
// SHOW=1      prints each program that fails as SEED does, for a fault that needs the rest of its batch
import { afterAll, expect, test } from "vitest";
import { LIBRARY_NAMES, type LibraryName } from "../../src/libraries/index.js";
import { convertsAll, generate, kindOf, kindsIn } from "./generated/programs.js";
import { tryOut, type Verdict } from "./generated/trial.js";

const DEFAULT_KINDS = "all";
const BATCH = 500;
const SAMPLE = 300;
const SECOND_SAMPLE = 100;

const { env } = process;
const kinds = kindsIn(env.KINDS ?? DEFAULT_KINDS);
const strict = !env.LOOSE;
const firstSeed = Number(env.SEED ?? env.FIRST_SEED ?? 1);
const count = env.SEED ? 1 : Number(env.PROGRAMS ?? 50 * kinds.length);

const seeds = Array.from({ length: count }, (_, index) => firstSeed + index);
// One program's withdrawal or further pass is paid for by its whole batch, so a long run keeps the kinds apart.
const byKind = kinds.flatMap((kind) => seeds.slice(SAMPLE).filter((seed) => kindOf(seed, kinds) === kind));
const asked = LIBRARY_NAMES.find((name) => name === (env.LIBRARY ?? "vendored"));
if (!asked) throw new Error(`LIBRARY takes ${LIBRARY_NAMES.join(" or ")}`);
const others = env.LIBRARY || env.SEED ? [] : LIBRARY_NAMES.filter((name) => name !== asked);
const batches = [
  ...batchesOf(seeds.slice(0, SAMPLE), asked, true),
  ...batchesOf(byKind, asked, !!env.THOROUGH),
  ...others.flatMap((library) => batchesOf(seeds.slice(0, SECOND_SAMPLE), library, true)),
];

function batchesOf(chosen: number[], library: LibraryName, isThorough: boolean) {
  return [true, false].flatMap((all) => {
    const own = chosen.filter((seed) => convertsAll(seed) === all);
    return Array.from({ length: Math.ceil(own.length / BATCH) }, (_, index) => {
      const members = own.slice(index * BATCH, (index + 1) * BATCH);
      return { library, all, members, size: members.length, first: members[0], isThorough };
    });
  });
}

const print = (text: string) => process.stdout.write(`${text}\n`);
const runs = [asked, ...others].flatMap((library) => kinds.map((kind) => ({ kind, name: `${kind} to ${library}` })));
const tally = new Map(runs.map(({ name }) => [name, { programs: 0, differ: 0, failed: 0, sites: 0, migrated: 0 }]));

function record({ program: { kind, seed }, problems, sites, migrated, transcript }: Verdict, library: string): void {
  const counts = tally.get(`${kind} to ${library}`)!;
  counts.programs++;
  counts.sites += sites;
  counts.migrated += migrated;
  if (problems.some((problem) => problem.startsWith("differs"))) counts.differ++;
  else if (problems.length > 0) counts.failed++;
  if (problems.length > 0) print(`LIBRARY=${library} KINDS=${kind} SEED=${seed} ${problems[0]}`);
  if (env.SEED || (env.SHOW && problems.length > 0)) print(transcript());
}

test.each(batches)(
  "$size generated programs from seed $first print the same after migration ($library, all: $all)",
  ({ library, all, members, isThorough }) => {
    const programs = members.map((seed) => generate(kindOf(seed, kinds), seed));
    const verdicts = tryOut(programs, {
      library,
      all,
      strict,
      types: isThorough && strict && library === asked,
      secondRun: isThorough,
    });
    for (const verdict of verdicts) record(verdict, library);
    expect(verdicts.filter(({ problems }) => problems.length > 0).length, "programs that failed").toBe(0);
  },
  600_000,
);

// A migration that did nothing would pass the rest.
test.skipIf(count < 50 * kinds.length).each(runs)("a fair share of the sites is converted: $name", ({ kind, name }) => {
  const { sites, migrated } = tally.get(name)!;
  expect(migrated).toBeGreaterThan(sites / (kind === "flow" ? 2 : 5));
});

afterAll(() => {
  if (!env.PROGRAMS) return;
  for (const [name, { programs, differ, failed, sites, migrated }] of tally)
    print(
      `${name}: ${differ} of ${programs} differ, ${failed} fail otherwise, ${migrated} of ${sites} sites converted`,
    );
});
