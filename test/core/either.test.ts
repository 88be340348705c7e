import { expect, test, vi } from "vitest";
import { Either, Err, Left, Ok, Right, UnwrapError } from "../../src/core/index.js";
import { notCalled, thrownBy } from "./support.js";

const right: Either<string, number> = Right(2);
const left: Either<string, number> = Left("a");
const double = (n: number): number => n * 2;
const shout = (text: string): string => text.toUpperCase();

test.each<[string, (either: Either<string, number>) => unknown, unknown, unknown]>([
  ["isLeft", (e) => e.isLeft(), false, true],
  ["isRight", (e) => e.isRight(), true, false],
  ["map", (e) => e.map(double), Right(4), left],
  ["mapLeft", (e) => e.mapLeft(shout), right, Left("A")],
  ["bimap", (e) => e.bimap({ left: shout, right: double }), Right(4), Left("A")],
  ["andThen", (e) => e.andThen(Left), Left(2), left],
  ["orElse", (e) => e.orElse(Right), right, Right("a")],
  ["match", (e) => e.match({ left: shout, right: double }), 4, "A"],
  ["swap", (e) => e.swap(), Left(2), Right("a")],
  ["unwrapOr", (e) => e.unwrapOr(null), 2, null],
  ["toResult", (e) => e.toResult(), Ok(2), Err("a")],
  ["toString", String, "Right(2)", 'Left("a")'],
  ["Either.all", (e) => Either.all([Right(1), e]), Right([1, 2]), left],
])("%s on Right and on Left", (_, apply, onRight, onLeft) => {
  expect([apply(right), apply(left)]).toStrictEqual([onRight, onLeft]);
});

test("tap and tapLeft see only their own side", () => {
  const effect = vi.fn();
  expect(right.tap(effect).tapLeft(notCalled)).toBe(right);
  expect(left.tapLeft(effect).tap(notCalled)).toBe(left);
  expect(effect.mock.calls).toEqual([[2], ["a"]]);
});

test("unwrapping the wrong side throws an UnwrapError", () => {
  expect([right.unwrap(), left.unwrapLeft()]).toEqual([2, "a"]);
  expect(() => right.unwrapLeft()).toThrow(UnwrapError);
  expect(thrownBy(() => left.unwrap())).toMatchObject({ message: 'Called unwrap on a Left: "a"', cause: "a" });
});
