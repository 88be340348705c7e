import { expect, test, vi } from "vitest";
import { Err, LazyOption, LazyResult, None, Ok, Some, type Option, type Result } from "../../src/core/index.js";
import { notCalled } from "./support.js";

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
