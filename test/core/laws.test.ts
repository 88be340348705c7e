import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Err, LazyResult, Left, None, Ok, Result, Right, Some } from "../../src/core/index.js";

fc.configureGlobal({ seed: 1, numRuns: 200 });

interface Monad {
  map(transform: (value: unknown) => unknown): Monad;
  andThen(next: (value: unknown) => Monad): Monad;
}

const value = fc.oneof(fc.constantFrom(null, undefined, NaN), fc.integer(), fc.string(), fc.array(fc.boolean()));
const result = fc.oneof(
  value.map((x) => Ok(x)),
  value.map(Err),
);

describe.each([
  ["Result", Ok, Err],
  ["Option", Some, () => None],
  ["Either", Right, Left],
] as unknown as [string, (x: unknown) => Monad, (x: unknown) => Monad][])("%s", (_, unit, stop) => {
  const monad = fc.oneof(value.map(unit), value.map(stop));
  const inputs = fc.record({
    x: value,
    m: monad,
    f: fc.func(value),
    g: fc.func(value),
    k: fc.func(monad),
    h: fc.func(monad),
  });
  type Inputs = typeof inputs extends fc.Arbitrary<infer T> ? T : never;

  test.each<[string, (given: Inputs) => [Monad, Monad]]>([
    ["functor identity", ({ m }) => [m.map((x) => x), m]],
    ["functor composition", ({ m, f, g }) => [m.map(f).map(g), m.map((x) => g(f(x)))]],
    ["left identity", ({ x, k }) => [unit(x).andThen(k), k(x)]],
    ["right identity", ({ m }) => [m.andThen(unit), m]],
    ["associativity", ({ m, k, h }) => [m.andThen(k).andThen(h), m.andThen((x) => k(x).andThen(h))]],
    ["map is andThen of unit", ({ m, f }) => [m.map(f), m.andThen((x) => unit(f(x)))]],
  ])("%s", (_, sides) => {
    fc.assert(
      fc.property(inputs, (given) => {
        const [left, right] = sides(given);
        expect(left).toStrictEqual(right);
      }),
    );
  });
});

test("all, traverse, gen and a lazy chain agree", async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(result, { maxLength: 4 }), async (results) => {
      const generated = Result.gen(function* () {
        const values = [];
        for (const each of results) values.push(yield* each);
        return Ok(values);
      });
      const lazy = results.reduce<LazyResult<unknown[], unknown>>(
        (chain, each) => chain.andThen((values) => each.map((x) => [...values, x])),
        LazyResult.from(Ok([])),
      );
      const all = Result.all(results);
      expect([Result.traverse(results, (each) => each), generated, await lazy.collect()]).toStrictEqual([
        all,
        all,
        all,
      ]);
    }),
  );
});
