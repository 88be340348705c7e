import { expect, test, vi } from "vitest";
import { Err, None, Ok, Option, Some, UnwrapError } from "../../src/core/index.js";
import { notCalled, thrownBy } from "./support.js";

const two: Option<number> = Some(2);
const double = (n: number): number => n * 2;
const zero = (): number => 0;

test.each<[string, (option: Option<number>) => unknown, unknown, unknown]>([
  ["isSome", (o) => o.isSome(), true, false],
  ["isNone", (o) => o.isNone(), false, true],
  ["map", (o) => o.map(double), Some(4), None],
  ["map to null", (o) => o.map(() => null), Some(null), None],
  ["mapOr", (o) => o.mapOr("no", double), 4, "no"],
  ["mapOrElse", (o) => o.mapOrElse(zero, double), 4, 0],
  ["andThen", (o) => o.andThen((n) => Some([n])), Some([2]), None],
  ["orElse", (o) => o.orElse(() => Some(0)), two, Some(0)],
  ["and", (o) => o.and(Some(0)), Some(0), None],
  ["or", (o) => o.or(Some(0)), two, Some(0)],
  ["filter that passes", (o) => o.filter((n) => n > 1), two, None],
  ["filter that fails", (o) => o.filter((n) => n > 2), None, None],
  ["flatten", (o) => o.map(Some).flatten(), two, None],
  ["match", (o) => o.match({ some: double, none: zero }), 4, 0],
  ["okOr", (o) => o.okOr("no"), Ok(2), Err("no")],
  ["okOrElse", (o) => o.okOrElse(zero), Ok(2), Err(0)],
  ["unwrapOr", (o) => o.unwrapOr("no"), 2, "no"],
  ["unwrapOrElse", (o) => o.unwrapOrElse(zero), 2, 0],
  ["toNullable", (o) => o.toNullable(), 2, null],
  ["toUndefined", (o) => o.toUndefined(), 2, undefined],
  ["toString", String, "Some(2)", "None"],
  ["Option.all of a tuple", (o) => Option.all([Some("a"), o]), Some(["a", 2]), None],
  ["Option.all of a record", (o) => Option.all({ o }), Some({ o: 2 }), None],
])("%s on Some and on None", (_, apply, onSome, onNone) => {
  expect([apply(two), apply(None)]).toStrictEqual([onSome, onNone]);
});

test("only null and undefined become None", () => {
  const falsy = [0, "", false, NaN, 0n];
  expect(falsy.map(Option.from)).toStrictEqual(falsy.map(Some));
  expect([null, undefined].map(Option.from)).toStrictEqual([None, None]);
});

test("tap sees only a value", () => {
  const effect = vi.fn();
  expect([two.tap(effect), None.tap(notCalled)]).toEqual([two, None]);
  expect(effect.mock.calls).toEqual([[2]]);
});

test("unwrapping None throws an UnwrapError", () => {
  expect([two.unwrap(), two.expect("x")]).toEqual([2, 2]);
  expect(() => None.unwrap()).toThrow(UnwrapError);
  expect(thrownBy(() => None.expect("need a user"))).toMatchObject({ message: "need a user", result: None });
});

test("Option.wrap passes on `this` and the arguments", () => {
  const get = Option.wrap(Map.prototype.get);
  const map = new Map([["a", 0]]);
  expect([get.call(map, "a"), get.call(map, "b")]).toStrictEqual([Some(0), None]);
});

test("Option.is accepts Options only", () => {
  expect([two, Ok(1), { tag: "None" }, null, None].filter(Option.is)).toEqual([two, None]);
});
