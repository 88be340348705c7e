import { expect, test } from "vitest";
import { bestClosure } from "../../src/codemods/policy/best-closure.js";
import { Random } from "./generated/random.js";

const ITEMS = [0, 1, 2, 3, 4, 5, 6];

test("gives the smallest of the heaviest closed sets, as trying every set does", () => {
  const subsets = Array.from({ length: 2 ** ITEMS.length }, (_, bits) => ITEMS.filter((item) => bits & (1 << item)));
  for (let seed = 1; seed <= 500; seed++) {
    const random = new Random(seed);
    const weights = new Map(ITEMS.map((item) => [item, random.pick([-3, -2, -1, 0, 1, 2, 3])]));
    const needs = ITEMS.map(() => ITEMS.filter(() => random.chance(20)));
    const weightOf = (items: number[]) => items.reduce((sum, item) => sum + weights.get(item)!, 0);
    const [best] = subsets
      .filter((items) => items.every((item) => needs[item]!.every((needed) => items.includes(needed))))
      .sort((one, other) => weightOf(other) - weightOf(one) || one.length - other.length);
    expect([...bestClosure(weights, (item) => needs[item]!)].sort(), `seed ${seed}`).toEqual(best);
  }
});

test("an item of infinite weight is taken with all that it needs", () => {
  const weights = new Map([
    ["picked", Infinity],
    ["needed", -5],
    ["other", -1],
  ]);
  expect([...bestClosure(weights, (item) => (item === "picked" ? ["needed"] : []))]).toEqual(["picked", "needed"]);
});
