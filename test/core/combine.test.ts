import { describe, expect, expectTypeOf, test, vi } from "vitest";
import { Err, Ok, Result } from "../../src/core/index.js";

describe.each([
  ["all", Result.all, Err("a")],
  ["collect", Result.collect, Err(["a", "b"])],
])("%s", (_, combine, failure) => {
  test("keeps the shape", () => {
    expect(combine([Ok(1), Ok()])).toStrictEqual(Ok([1, undefined]));
    expect(combine({ x: Ok(1), length: Ok("y") })).toStrictEqual(Ok({ x: 1, length: "y" }));
    expect([combine([]), combine({})]).toStrictEqual([Ok([]), Ok({})]);
  });

  test("fails in order", () => {
    expect(combine([Ok(1), Err("a"), Err("b")])).toStrictEqual(failure);
    expect(combine({ x: Ok(1), y: Err("a"), z: Err("b") })).toStrictEqual(failure);
  });

  test("treats __proto__ as an ordinary key", () => {
    const values = combine({ ["__proto__"]: Ok({ admin: true }) }).unwrap();
    expect([Object.keys(values), "admin" in values]).toEqual([["__proto__"], false]);
  });

  test("takes more items than fit in an argument list", () => {
    expect(combine(Array.from({ length: 300_000 }, (_, n) => Ok(n))).unwrap()).toHaveLength(300_000);
  });
});

test("partition keeps the order of values and of errors", () => {
  const [values, errors] = Result.partition([Err("a"), Ok(1), Err(undefined), Ok(2)]);
  expect({ values, errors }).toStrictEqual({ values: [1, 2], errors: ["a", undefined] });
});

describe("allAsync", () => {
  const never = new Promise<Result<number, string>>(() => {});

  test("keeps the order and the type of each value", async () => {
    const all = await Result.allAsync([Promise.resolve(Ok(1)), Ok("a")]);
    expect(all.unwrap() satisfies [number, string]).toStrictEqual([1, "a"]);
  });

  test("takes nothing but Results", () => {
    expectTypeOf(Result.allAsync<[Promise<number>]>)
      .parameter(0)
      .toBeNever();
  });

  test("does not wait for the rest once one has failed", async () => {
    expect(await Result.allAsync([never, Promise.resolve(Err("first"))])).toStrictEqual(Err("first"));
  });

  test("gives whichever of an Err and a rejection comes first", async () => {
    await expect(Result.allAsync([Promise.reject("thrown"), Promise.resolve(Err(1))])).rejects.toBe("thrown");
    expect(await Result.allAsync([Promise.resolve(Err(1)), Promise.reject("thrown")])).toStrictEqual(Err(1));
  });
});

describe("traverse", () => {
  test("stops at the first Err", () => {
    const check = vi.fn((n: number) => (n > 0 ? Ok(n) : Err(n)));
    expect(Result.traverse([1, -2, -3], check)).toStrictEqual(Err(-2));
    expect(check).toHaveBeenCalledTimes(2);
  });

  test.each<[string, (items: number[]) => unknown]>([
    ["stays as it is", () => {}],
    ["grows", (items) => items.push(9)],
    ["shrinks", (items) => items.pop()],
  ])("acts like map on a sparse array that %s", (_, change) => {
    const sparse = (): number[] => Object.assign(new Array<number>(5), { 0: 1, 2: 3, 4: 5 });
    const visit = (item: number, index: number, items: number[]): number[] => {
      change(items);
      return [item, index];
    };
    expect(Result.traverse(sparse(), (...args) => Ok(visit(...args))).unwrap()).toStrictEqual(sparse().map(visit));
  });
});
