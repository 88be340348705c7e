import { describe, expect, test, vi } from "vitest";
import { Err, Ok, Result } from "../../src/core/index.js";

const METHODS = {
  traverse: "map",
  flatMap: "flatMap",
  filter: "filter",
  find: "find",
  findIndex: "findIndex",
  some: "some",
  every: "every",
} as const;

const sparse = () => Object.assign(new Array<number>(4), { 0: 1, 2: 0, 3: 5 });

describe.each(Object.entries(METHODS))("Result.%s", (name, method) => {
  const helper = Result[name as "traverse"];

  test("makes the calls that the array's own method makes, and gives what it gives", () => {
    const own = vi.fn((item: number) => item);
    const wrapped = vi.fn((item: number) => Ok(item));
    expect(helper(sparse(), wrapped)).toStrictEqual(Ok(sparse()[method as "map"](own)));
    expect(wrapped.mock.calls).toStrictEqual(own.mock.calls);
  });

  test("stops at the first Err", () => {
    const fail = vi.fn((item: number) => Err(item));
    expect(helper([1, 2], fail)).toStrictEqual(Err(1));
    expect(fail).toHaveBeenCalledTimes(1);
  });

  test.each([{}, "text", null])("throws a TypeError for %j", (impostor) => {
    expect(() => helper(impostor as unknown[], Ok)).toThrow(TypeError);
  });
});

test("a subclass or a typed array keeps its kind", () => {
  class Row extends Array<number> {}
  expect(Result.filter(Row.from([1, 0]), (item) => Ok(item)).unwrap()).toBeInstanceOf(Row);
  expect(Result.traverse(Uint8Array.of(1) as unknown as number[], (item) => Ok(item + 256)).unwrap()).toStrictEqual(
    Uint8Array.of(1),
  );
});

test("what a callback throws goes on, even if it is an Err", () => {
  const thrown: unknown = Err("thrown");
  const raise = () => {
    throw thrown;
  };
  expect(Result.try(() => Result.forEach([1], raise)).unwrapErr()).toBe(thrown);
});

test("forEach visits a Map with its keys, until an Err", () => {
  const visit = vi.fn((value: number, key: string) => (value > 1 ? Err(key) : Ok()));
  expect(Result.forEach(new Map(Object.entries({ a: 1, b: 2, c: 3 })), visit)).toStrictEqual(Err("b"));
  expect(visit).toHaveBeenCalledTimes(2);
});

test("reduce tells a missing initial value from undefined", () => {
  const add = (sum: number, item: number) => (item < 0 ? Err(item) : Ok(sum + item));
  expect([Result.reduce([1, 2], add), Result.reduce([1, 2], add, 4), Result.reduce([1, -2], add)]).toStrictEqual([
    Ok(3),
    Ok(7),
    Err(-2),
  ]);
  expect(Result.reduce([], () => Ok(undefined), undefined)).toStrictEqual(Ok());
  expect(() => Result.reduce([] as number[], add)).toThrow(TypeError);
});

test("allAsync gives undefined for a hole, as Promise.all does", async () => {
  expect(await Result.allAsync(sparse().map((item) => Promise.resolve(Ok(item))))).toStrictEqual(
    Ok([1, undefined, 0, 5]),
  );
});
