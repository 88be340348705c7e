import { err, fromThrowable, ok, type Result } from "neverthrow";
import { describe, expect, expectTypeOf, test } from "vitest";
import * as helpers from "../../src/libraries/helpers/neverthrow.js";
import { NEVERTHROW } from "../../src/libraries/neverthrow.js";
import { inspectVendored, vendoredFor, vendoredSource } from "../../src/libraries/vendoring.js";
import { Invalid, Missing, pathOf, thrownBy, typeErrors } from "../core/support.js";

const { attemptAsync, catching, catchingAsync, rethrowUnless, tryAll, tryMap, tryReduce, unwrapOrThrow } = helpers;
const failure = new Missing();
const positive = (count: number): Result<number, Missing> => (count > 0 ? ok(count) : err(failure));

test("unwrapOrThrow gives the value or throws the very error, and passes a skipped call on", () => {
  expect(unwrapOrThrow(positive(1))).toBe(1);
  expect(thrownBy(() => unwrapOrThrow(positive(0)))).toBe(failure);
  const skipped = undefined as Result<number, Missing> | undefined;
  expect(unwrapOrThrow(skipped)).toBeUndefined();
  expectTypeOf(() => unwrapOrThrow(positive(1))).returns.toEqualTypeOf<number>();
  expectTypeOf((given: Result<number, Missing> | undefined) => unwrapOrThrow(given)).returns.toEqualTypeOf<
    number | undefined
  >();
});

test("rethrowUnless lets only the listed classes become an Err", () => {
  const raise = fromThrowable((error: Error): never => {
    throw error;
  }, rethrowUnless(Missing));
  expect(raise(failure)._unsafeUnwrapErr()).toBe(failure);
  expect(() => raise(new Invalid())).toThrow(Invalid);
  expectTypeOf(raise).returns.toEqualTypeOf<Result<never, Missing>>();
});

test("catching and catchingAsync give only the listed classes as an Err", async () => {
  const raise = (): number => unwrapOrThrow(positive(0));
  expect(catching([Missing], () => 1)).toEqual(ok(1));
  expect(catching([Invalid, Missing], raise)._unsafeUnwrapErr()).toBe(failure);
  expect(thrownBy(() => catching([Invalid], raise))).toBe(failure);
  expectTypeOf(catching([Invalid, Missing], raise)).toEqualTypeOf<Result<number, Invalid | Missing>>();
  expect((await catchingAsync([Missing], () => Promise.reject(failure)))._unsafeUnwrapErr()).toBe(failure);
  await expect(catchingAsync([Invalid], raise)).rejects.toBe(failure);
});

test("attemptAsync runs at once, and catches a throw as well as a rejection", async () => {
  let hasRun = false;
  const thrown = attemptAsync(() => {
    hasRun = true;
    throw failure;
  });
  expect(hasRun).toBe(true);
  expect((await thrown)._unsafeUnwrapErr()).toBe(failure);
  expect(await attemptAsync(() => Promise.reject(failure), String)).toEqual(err("Missing"));
  expect(await attemptAsync(async () => 1)).toEqual(ok(1));
});

test("tryAll settles with the first Err to arrive, and waits for nothing else", async () => {
  const never = new Promise<Result<string, Invalid>>(() => {});
  const first = await tryAll([never, Promise.resolve(positive(0))]);
  expect(first._unsafeUnwrapErr()).toBe(failure);
  expectTypeOf(first).toEqualTypeOf<Result<[string, number], Invalid | Missing>>();
  expect(await tryAll([Promise.resolve(positive(1)), ok("a")])).toEqual(ok([1, "a"]));
  await expect(tryAll([never, Promise.reject<Result<1, 2>>(failure)])).rejects.toBe(failure);
});

describe.each([
  ["map", helpers.tryMap],
  ["flatMap", helpers.tryFlatMap],
  ["forEach", helpers.tryForEach],
  ["filter", helpers.tryFilter],
  ["find", helpers.tryFind],
  ["findIndex", helpers.tryFindIndex],
  ["some", helpers.trySome],
  ["every", helpers.tryEvery],
  ["reduce", helpers.tryReduce],
] as const)("the helper for %s", (method, helper) => {
  const run = helper as (items: number[], callback: (item: number) => unknown) => Result<unknown, unknown>;

  test("gives what the method gives", () => {
    const own = ([1, 2, 3][method] as (callback: (item: number) => unknown) => unknown).call([1, 2, 3], (n) => n - 1);
    expect(run([1, 2, 3], (item) => ok(item - 1))).toEqual(ok(own));
  });

  test("stops at the first Err, and lets an exception through", () => {
    let calls = 0;
    expect(run([0, 0, 0], (item) => (calls++, positive(item)))._unsafeUnwrapErr()).toBe(failure);
    expect(calls).toBe(1);
    expect(thrownBy(() => run([0, 0], (item) => unwrapOrThrow(positive(item))))).toBe(failure);
  });
});

test("the helpers for collections keep the types of the callback", () => {
  expectTypeOf(tryMap([1], positive)).toEqualTypeOf<Result<number[], Missing>>();
  expectTypeOf(tryReduce(["a"], (sum, text) => positive(sum + text.length), 0)).toEqualTypeOf<
    Result<number, Missing>
  >();
});

describe("the vendored file", () => {
  const source = vendoredSource([], NEVERTHROW);

  test("has a header of its own, which tells an edit from a new format", () => {
    expect(source).toMatch(/^\/\/ result-migrate neverthrow-helpers \d+\.\d+\.\d+ sha256:[0-9a-f]{16}\n/);
    expect(vendoredFor(source)).toBe(NEVERTHROW);
    const copies = [source.replaceAll("\n", "\r\n"), source.replace("untilErr", "other")];
    expect(copies.map((text) => inspectVendored(text))).toEqual(["current", "edited"]);
    expect(inspectVendored(source, ["eslint"])).toBe("outdated");
  });

  const strictest = {
    ...{ strict: true, exactOptionalPropertyTypes: true, noUncheckedIndexedAccess: true, noImplicitReturns: true },
    ...{ noPropertyAccessFromIndexSignature: true, noUnusedLocals: true, noUnusedParameters: true },
    ...{ verbatimModuleSyntax: true, erasableSyntaxOnly: true, isolatedDeclarations: true },
  };
  test.each([
    ["under the strictest options", { ...strictest, target: "esnext", lib: ["esnext"] }],
    ["for ES5 with strict off", { strict: false, target: "es5", lib: ["es5"], ignoreDeprecations: "6.0" }],
  ])("compiles %s", (_, options) => {
    const file = pathOf("types/result.ts");
    expect(typeErrors([file], options, { [file]: source })).toEqual([]);
  });
});
