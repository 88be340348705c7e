import ts from "typescript";
import { expect, test, vi } from "vitest";
import { Err, LazyOption, LazyResult, None, Ok, Result, Some, type Option } from "../../src/core/index.js";
import { loadCopy, notCalled } from "./support.js";

type Chain = { collect: () => Promise<unknown> };
const double = async (n: number): Promise<number> => n * 2;
const shout = async (text: string): Promise<string> => text.toUpperCase();

test.each<[string, (chain: LazyResult<number, string>) => Chain, unknown, unknown]>([
  ["map", (c) => c.map(double).map((n) => n + 1), Ok(5), Err("bad")],
  ["mapErr", (c) => c.mapErr(shout), Ok(2), Err("BAD")],
  ["bimap", (c) => c.bimap({ ok: double, err: shout }), Ok(4), Err("BAD")],
  ["andThen", (c) => c.andThen(async (n) => Err(n)), Err(2), Err("bad")],
  ["orElse", (c) => c.orElse(async (error) => Ok(error)), Ok(2), Ok("bad")],
  ["and", (c) => c.and(Ok(0)), Ok(0), Err("bad")],
  ["or", (c) => c.or(Promise.resolve(Ok(0))), Ok(2), Ok(0)],
  ["flatten", (c) => c.map(Err).flatten(), Err(2), Err("bad")],
  ["andTap that passes", (c) => c.andTap(async () => Ok(0)), Ok(2), Err("bad")],
  ["andTap that fails", (c) => c.andTap(Err), Err(2), Err("bad")],
  ["context", (c) => c.context("loading").mapErr((error) => error.message), Ok(2), Err("loading: bad")],
  ["ok", (c) => c.ok(), Some(2), None],
  ["err", (c) => c.err(), None, Some("bad")],
])("LazyResult %s", async (_, extend, onOk, onErr) => {
  const run = (start: Result<number, string>) => extend(LazyResult.from(start)).collect();
  expect([await run(Ok(2)), await run(Err("bad"))]).toStrictEqual([onOk, onErr]);
});

test.each<[string, (chain: LazyOption<number>) => Chain, unknown, unknown]>([
  ["map", (c) => c.map(double), Some(4), None],
  ["andThen", (c) => c.andThen(async (n) => Some([n])), Some([2]), None],
  ["orElse", (c) => c.orElse(async () => Some(0)), Some(2), Some(0)],
  ["and", (c) => c.and(Some(0)), Some(0), None],
  ["or", (c) => c.or(Some(0)), Some(2), Some(0)],
  ["filter that passes", (c) => c.filter((n) => n > 1), Some(2), None],
  ["filter that fails", (c) => c.filter(async (n) => n > 2), None, None],
  ["flatten", (c) => c.map(Some).flatten(), Some(2), None],
  ["okOr", (c) => c.okOr("no"), Ok(2), Err("no")],
  ["okOrElse", (c) => c.okOrElse(() => shout("no")), Ok(2), Err("NO")],
])("LazyOption %s", async (_, extend, onSome, onNone) => {
  const run = (start: Option<number>) => extend(LazyOption.from(async () => start)).collect();
  expect([await run(Some(2)), await run(None)]).toStrictEqual([onSome, onNone]);
});

test("side effects are awaited, and change nothing", async () => {
  const log: unknown[] = [];
  const record = (item: unknown) => new Promise(setImmediate).then(() => log.push(item));
  log.push(await LazyResult.from(Ok(1)).tap(record).tapErr(notCalled).collect());
  log.push(await LazyResult.from(Err(2)).tapErr(record).tap(notCalled).collect());
  log.push(await LazyOption.from(Some(3)).tap(record).collect());
  expect(log).toStrictEqual([1, Ok(1), 2, Err(2), 3, Some(3)]);
});

test("nothing runs before collect, and each collect runs it all again", async () => {
  let runs = 0;
  const start = vi.fn(() => Ok(++runs));
  const chain = await Promise.resolve(LazyResult.from(start).map(double));
  expect(start).not.toHaveBeenCalled();
  expect([await chain.collect(), await chain.collect()]).toStrictEqual([Ok(2), Ok(4)]);
});

test("a throw in the source or in a step rejects", async () => {
  await expect(LazyResult.from(notCalled).collect()).rejects.toThrow("must not be called");
  await expect(LazyOption.from(Some(1)).map(notCalled).collect()).rejects.toThrow("must not be called");
});

test("a long chain does not exhaust the stack", async () => {
  let chain = LazyResult.from(Ok(0));
  for (let step = 0; step < 30_000; step++) chain = chain.map((n) => n + 1);
  expect(await chain.collect()).toStrictEqual(Ok(30_000));
});

test("a long run of finally steps does not exhaust the stack", async () => {
  let chain = LazyOption.from(Some(0));
  for (let step = 0; step < 30_000; step++) chain = chain.finally(Number);
  expect(await chain.collect()).toStrictEqual(Some(0));
});

test("match and unwrapOr run the chain", async () => {
  const results = [Ok(2), Err("bad")].map((result) => LazyResult.from(result));
  const options = [Some(2), None].map((option) => LazyOption.from(option));
  const outcomes = [
    ...results.flatMap((chain) => [chain.match({ ok: double, err: shout }), chain.unwrapOr(null)]),
    ...options.flatMap((chain) => [chain.match({ some: double, none: () => "none" }), chain.unwrapOr(null)]),
  ];
  expect(await Promise.all(outcomes)).toEqual([4, 2, "BAD", null, 4, 2, "none", null]);
});

test("finally is awaited in its place, after a success, a failure or a throw", async () => {
  const log: unknown[] = [];
  const cleanUp = () => new Promise(setImmediate).then(() => log.push("clean"));
  const record = (item: unknown) => log.push(item);
  await LazyResult.from(Ok(1)).tap(record).finally(cleanUp).tap(record).collect();
  await LazyResult.from(Err(2)).finally(cleanUp).tapErr(record).collect();
  record(await LazyOption.from(None).finally(cleanUp).collect());
  await expect(LazyResult.from(notCalled).finally(cleanUp).collect()).rejects.toThrow("must not be called");
  expect(log).toStrictEqual([1, "clean", 1, "clean", 2, "clean", None, "clean"]);
  await expect(LazyResult.from(Ok(1)).finally(notCalled).collect()).rejects.toThrow("must not be called");
});

test("yield* runs a chain once, and a throw in it can be caught there", async () => {
  const start = vi.fn(() => Ok(1));
  const outcome = await Result.gen(async function* () {
    const first = yield* LazyResult.from(start);
    try {
      return Ok(yield* LazyResult.from(notCalled));
    } catch {
      return Ok(yield* LazyResult.from(Err(first + 1)));
    }
  });
  expect([outcome, start.mock.calls.length]).toStrictEqual([Err(2), 1]);
});

test("yield* works where async generators are compiled away", async () => {
  const { run } = loadCopy<{ run: (fails: boolean) => Promise<unknown> }>(
    ts.ScriptTarget.ES2015,
    `export const run = (fails) => Result.gen(async function* () {
       return Ok((yield* LazyResult.from(Ok(1))) + (yield* LazyResult.from(fails ? Err("bad") : Ok(2))));
     }).then(String);`,
  );
  expect([await run(false), await run(true)]).toEqual(["Ok(3)", 'Err("bad")']);
});
