import { describe, expect, expectTypeOf, test } from "vitest";
import { Err, Ok, Result } from "../../src/core/index.js";
import { Invalid, Missing, notCalled, thrownBy } from "./support.js";

const missing = new Missing("missing");
function raise(error: unknown): never {
  throw error;
}

describe("try", () => {
  test.each([missing, "text", undefined, null])("catches %j as it is", (error) => {
    expect(Result.try(() => raise(error)).unwrapErr()).toBe(error);
  });

  test("neither awaits nor inspects what was returned", () => {
    const thenable = Object.defineProperty({}, "then", { get: notCalled });
    expect(Result.try(() => thenable).unwrap() === thenable).toBe(true);
    expect(Result.try(() => Err(1))).toStrictEqual(Ok(Err(1)));
  });

  test("maps the error, and lets a throw from the mapping escape", () => {
    expect(Result.try(() => raise(1), String)).toStrictEqual(Err("1"));
    expect(thrownBy(() => Result.try(() => raise(missing), raise))).toBe(missing);
  });
});

describe("tryAsync", () => {
  test("catches a rejection and a synchronous throw", async () => {
    expect((await Result.tryAsync(() => Promise.reject(missing))).unwrapErr()).toBe(missing);
    expect(await Result.tryAsync(() => raise(1), String)).toStrictEqual(Err("1"));
  });

  test("starts at once, as the body of a try block does", async () => {
    const order: string[] = [];
    const pending = Result.tryAsync(async () => order.push("inside"));
    order.push("after");
    expect([await pending, order]).toStrictEqual([Ok(1), ["inside", "after"]]);
  });
});

describe.each([
  ["wrap", Result.wrap],
  ["wrapAsync", Result.wrapAsync as unknown as typeof Result.wrap],
])("%s", (_, wrap) => {
  test("catches the listed classes and their subclasses", async () => {
    expect((await wrap(raise, Invalid, Missing)(missing)).unwrapErr()).toBe(missing);
    expect((await wrap(raise, Error)(missing)).unwrapErr()).toBe(missing);
  });

  test("lets anything else through", async () => {
    await expect(async () => wrap(raise, Invalid)(missing)).rejects.toBe(missing);
  });

  test("catches everything when no class is listed", async () => {
    expect(await wrap(raise)("text")).toStrictEqual(Err("text"));
  });

  test("keeps `this` and the arguments", async () => {
    function add(this: { base: number }, first: number, second: number): number {
      return this.base + first + second;
    }
    const owner = { base: 100, add: wrap(add) };
    expect(await owner.add(20, 3)).toStrictEqual(Ok(123));
  });
});

test("wrapAsync catches a rejection", async () => {
  expect(await Result.wrapAsync(() => Promise.reject(missing), Missing)()).toStrictEqual(Err(missing));
});

describe.each([
  ["catching", Result.catching],
  ["catchingAsync", Result.catchingAsync as unknown as typeof Result.catching],
])("%s", (_, catching) => {
  test("gives the value, or an error of a listed class or of its subclass", async () => {
    expect(await catching([Missing], () => 1)).toStrictEqual(Ok(1));
    expect((await catching([Invalid, Missing], () => raise(missing))).unwrapErr()).toBe(missing);
    expect((await catching([Error], () => raise(missing))).unwrapErr()).toBe(missing);
  });

  test("lets anything else through, and everything when no class is listed", async () => {
    await expect(async () => catching([Invalid], () => raise(missing))).rejects.toBe(missing);
    await expect(async () => catching([], () => raise(missing))).rejects.toBe(missing);
  });
});

test("catchingAsync catches a rejection, and types it by the listed classes", async () => {
  const caught = await Result.catchingAsync([Invalid, Missing], () => Promise.reject<number>(missing));
  expect(caught.unwrapErr()).toBe(missing);
  expectTypeOf(caught).toEqualTypeOf<Result<number, Invalid | Missing>>();
});
