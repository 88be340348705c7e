import { describe, expect, test, vi } from "vitest";
import { Err, None, Ok, Result, Some, UnwrapError } from "../../src/core/index.js";
import { Invalid, notCalled, thrownBy } from "./support.js";

type Outcome = Result<number, string>;
const two: Outcome = Ok(2);
const bad: Outcome = Err("bad");
const double = (n: number): number => n * 2;
const shout = (text: string): string => text.toUpperCase();

test.each<[string, (result: Outcome) => unknown, unknown, unknown]>([
  ["isOk", (r) => r.isOk(), true, false],
  ["isErr", (r) => r.isErr(), false, true],
  ["map", (r) => r.map(double), Ok(4), bad],
  ["mapErr", (r) => r.mapErr(shout), two, Err("BAD")],
  ["bimap", (r) => r.bimap({ ok: double, err: shout }), Ok(4), Err("BAD")],
  ["mapOr", (r) => r.mapOr(null, double), 4, null],
  ["mapOrElse", (r) => r.mapOrElse(shout, double), 4, "BAD"],
  ["andThen", (r) => r.andThen((n) => Err(n)), Err(2), bad],
  ["orElse", (r) => r.orElse((error) => Ok(error)), two, Ok("bad")],
  ["and", (r) => r.and(Ok("next")), Ok("next"), bad],
  ["or", (r) => r.or(Err("other")), two, Err("other")],
  ["flatten", (r) => r.map((n) => Err(n)).flatten(), Err(2), bad],
  ["match", (r) => r.match({ ok: double, err: shout }), 4, "BAD"],
  ["andTap that passes", (r) => r.andTap(() => Ok("ignored")), two, bad],
  ["andTap that fails", (r) => r.andTap((n) => Err(n)), Err(2), bad],
  ["ok", (r) => r.ok(), Some(2), None],
  ["err", (r) => r.err(), None, Some("bad")],
  ["unwrapOr", (r) => r.unwrapOr(null), 2, null],
  ["unwrapOrElse", (r) => r.unwrapOrElse(shout), 2, "BAD"],
  ["toString", String, "Ok(2)", 'Err("bad")'],
])("%s on Ok and on Err", (_, apply, onOk, onErr) => {
  expect([apply(two), apply(bad)]).toStrictEqual([onOk, onErr]);
});

test("tap and tapErr see only their own case, and return the same Result", () => {
  const effect = vi.fn();
  expect(two.tap(effect).tapErr(notCalled)).toBe(two);
  expect(bad.tapErr(effect).tap(notCalled)).toBe(bad);
  expect(effect.mock.calls).toEqual([[2], ["bad"]]);
});

test("a throw in a callback is not caught", () => {
  expect(() => two.map(notCalled)).toThrow("must not be called");
});

test.each([null, undefined, 0, ""])("ok() keeps the value %j", (value) => {
  expect(Ok(value).ok()).toStrictEqual(Some(value));
});

test("awaiting a Result gives that Result", async () => {
  expect(await Promise.resolve(bad)).toBe(bad);
});

test("Result.is accepts Results only", () => {
  const others = [{ tag: "Ok", value: 1 }, structuredClone(two), Some(1), null, undefined, "Ok"];
  expect([two, ...others, bad].filter(Result.is)).toEqual([two, bad]);
});

describe("context", () => {
  test("reads outermost first and ends in the original error", () => {
    const original = new Invalid("not a number");
    const error = Err(original).context("reading the port").context("loading").unwrapErr();
    expect(error.message).toBe("loading: reading the port: not a number");
    expect((error.cause as Error).cause).toBe(original);
    expect(Object.keys(error)).toEqual([]);
  });

  test.each([
    ["plain text", "loading: plain text"],
    [{ code: 404 }, 'loading: {"code":404}'],
    [new Invalid(), "loading: Invalid"],
    [undefined, "loading: undefined"],
  ])("describes %j", (error, message) => {
    expect(Err(error).context("loading").unwrapErr().message).toBe(message);
  });

  test("leaves a success alone", () => {
    expect(two.context("loading")).toBe(two);
  });
});

describe("unwrapping", () => {
  test("gives what the right case holds", () => {
    expect([two.unwrap(), two.expect("x"), two.unwrapOrThrow(notCalled)]).toEqual([2, 2, 2]);
    expect([bad.unwrapErr(), bad.expectErr("x")]).toEqual(["bad", "bad"]);
  });

  test.each([new Invalid("x"), "text", undefined, null])("unwrapOrThrow throws %j itself", (error) => {
    expect(thrownBy(() => Err(error).unwrapOrThrow())).toBe(error);
  });

  test("unwrapOrThrow throws what its argument makes", () => {
    expect(thrownBy(() => bad.unwrapOrThrow(shout))).toBe("BAD");
  });

  test("an UnwrapError carries the Result and the error", () => {
    const thrown = thrownBy(() => bad.expect("need a port"));
    expect(thrown).toBeInstanceOf(UnwrapError);
    expect(thrown).toBeInstanceOf(Error);
    expect(thrown).toMatchObject({ name: "UnwrapError", message: 'need a port: "bad"', result: bad, cause: "bad" });
    expect(new Error("other")).not.toBeInstanceOf(UnwrapError);
  });

  test("unwrapErr on a success names the value", () => {
    expect(() => two.unwrapErr()).toThrow("Called unwrapErr on an Ok: 2");
  });

  const circular: Record<string, unknown> = { code: 7 };
  circular["self"] = circular;
  const unreadable = Object.defineProperty({}, "field", { get: notCalled, enumerable: true });

  test.each<[string, unknown, string]>([
    ["an Error", new Invalid("no"), "Invalid: no"],
    ["a circular object", circular, '{"code":7,"self":"[Circular]"}'],
    ["an object without a prototype", Object.assign(Object.create(null), { code: 7 }), '{"code":7}'],
    ["a bigint in an object", { id: 7n }, '{"id":"7"}'],
    ["a symbol", Symbol("why"), "Symbol(why)"],
    ["an Option", Some(1), "Some(1)"],
    ["an object that throws when read", unreadable, "[object Object]"],
  ])("unwrap describes %s", (_, error, text) => {
    expect(thrownBy(() => Err(error).unwrap())).toHaveProperty("message", `Called unwrap on an Err: ${text}`);
  });
});
