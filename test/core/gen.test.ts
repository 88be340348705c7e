import ts from "typescript";
import { expect, test } from "vitest";
import { Err, Ok, Result } from "../../src/core/index.js";
import { loadCopy, notCalled } from "./support.js";

test("yield* gives values, and stops at the first error", () => {
  const add = (first: Result<number, string>, second: Result<number, string>) =>
    Result.gen(function* () {
      return Ok((yield* first) + (yield* second));
    });
  expect([add(Ok(1), Ok(2)), add(Ok(1), Err("b")), add(Err("a"), Err("b"))]).toStrictEqual([Ok(3), Err("b"), Err("a")]);
});

test("an Err runs finally blocks to their end, and no catch block", () => {
  const log: string[] = [];
  function* step() {
    try {
      yield* Err("first");
    } catch {
      notCalled();
    } finally {
      log.push(yield* Ok("inner"));
    }
  }
  const result = Result.gen(function* () {
    try {
      yield* step();
      return notCalled();
    } finally {
      log.push("outer");
    }
  });
  expect([result, log]).toStrictEqual([Err("first"), ["inner", "outer"]]);
});

test("an Err in a finally block wins, and the blocks around it still run", async () => {
  const log: string[] = [];
  const result = await Result.gen(async function* () {
    try {
      try {
        return yield* await Promise.resolve(Err("first"));
      } finally {
        yield* Err("cleanup");
      }
    } finally {
      log.push(await Promise.resolve("closed"));
    }
  });
  expect([result, log]).toStrictEqual([Err("cleanup"), ["closed"]]);
});

test("a throw escapes", async () => {
  expect(() =>
    Result.gen(function* () {
      return (yield* Ok(notCalled))();
    }),
  ).toThrow("must not be called");
  await expect(
    Result.gen(async function* () {
      return (yield* Ok(notCalled))();
    }),
  ).rejects.toThrow("must not be called");
});

test("a long loop does not exhaust the stack", () => {
  const result = Result.gen(function* () {
    let sum = 0;
    for (let n = 0; n < 100_000; n++) sum += yield* Ok(1);
    return Ok(sum);
  });
  expect(result).toStrictEqual(Ok(100_000));
});

test.each(["ES5", "ES2015", "ES2017"] as const)("generators compiled down to %s work the same", async (target) => {
  const body = `() {
    try { const n = yield* Ok(1); yield* Err(n + 1); return Ok("too far"); } finally { log.push(yield* Ok("closed")); }
  }`;
  const copy = loadCopy<{ log: string[]; outcomes: unknown[] }>(
    ts.ScriptTarget[target],
    `export const log = [], outcomes = [Result.gen(function* ${body}), Result.gen(async function* ${body})];`,
  );
  expect((await Promise.all(copy.outcomes)).map(String)).toEqual(["Err(2)", "Err(2)"]);
  expect(copy.log).toEqual(["closed", "closed"]);
});
