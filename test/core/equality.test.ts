import assert from "node:assert/strict";
import { inspect } from "node:util";
import { describe, expect, test } from "vitest";
import { Err, Left, None, Ok, Option, Result, Right, Some, UnwrapError } from "../../src/core/index.js";
import { loadCopy, thrownBy } from "./support.js";

const distinctValues = (): unknown[] => [
  ...[1, 2, undefined, { deep: [1] }, { deep: [2] }].flatMap((x) => [Ok(x), Err(x), Some(x), Left(x), Right(x)]),
  Err(new Error("a")),
  Err(new Error("b")),
  Ok(Err(1)),
  Ok(Err(2)),
  None,
];

test.each<[string, (actual: unknown, expected: unknown) => void]>([
  ["toEqual", (actual, expected) => expect(actual).toEqual(expected)],
  ["toStrictEqual", (actual, expected) => expect(actual).toStrictEqual(expected)],
  ["assert.deepStrictEqual", (actual, expected) => assert.deepStrictEqual(actual, expected)],
])("%s finds each value equal to its twin and to nothing else", (_, assertEqual) => {
  const twins = distinctValues();
  for (const [index, value] of distinctValues().entries()) {
    const matches = twins.flatMap((twin, at) => (Result.try(() => assertEqual(value, twin)).isOk() ? [at] : []));
    expect(matches).toEqual([index]);
  }
});

test("a matcher that compares iterables by their items alone tells Results apart", () => {
  const itemsOf = (result: Iterable<unknown>): string => JSON.stringify([...result]);
  expect(new Set([Ok(1), Ok(2), Err(1), Err(2), Err(2)].map(itemsOf)).size).toBe(4);
});

test("a matcher that compares own fields alone tells a Result from a plain object", () => {
  expect([Ok(), Err(undefined), None].map((value) => JSON.stringify({ ...value }))).toEqual([
    '{"tag":"Ok"}',
    '{"tag":"Err"}',
    '{"tag":"None"}',
  ]);
});

test("Results and Options print alike", () => {
  expect([Ok(1), Err(2), Some(3), None].map((value) => inspect(value))).toEqual([
    "OkResult { tag: 'Ok', value: 1 }",
    "ErrResult { tag: 'Err', error: 2 }",
    "SomeOption { tag: 'Some', value: 3 }",
    "NoneOption { tag: 'None' }",
  ]);
});

describe("a second copy of the module", () => {
  const other = loadCopy();

  test("is recognised", () => {
    expect([Result.is(other.Ok(1)), other.Result.is(Err(1)), Option.is(other.None)]).toEqual([true, true, true]);
    expect(thrownBy(() => other.Err(1).unwrap())).toBeInstanceOf(UnwrapError);
  });

  test("mixes into chains, collections and generators", () => {
    const generated = Result.gen(function* () {
      return yield* other.Err(yield* other.Ok(4));
    });
    const outcomes = [Ok(other.Ok(1)).flatten(), Result.all([Ok(2), other.Ok(3)]), generated, Option.all([other.None])];
    expect(outcomes.map(String)).toEqual(["Ok(1)", "Ok([2,3])", "Err(4)", "None"]);
  });
});
