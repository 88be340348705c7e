import { getEventListeners } from "node:events";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { Err, Ok, Result, type RetryOptions } from "../../src/core/index.js";
import { notCalled } from "./support.js";

beforeEach(() => void vi.useFakeTimers({ now: 0 }));
afterEach(() => void vi.useRealTimers());

/** Retries something that fails with the attempt's number until attempt `succeedsAt`, on a fake clock. */
async function retried(options: RetryOptions<number>, succeedsAt = Infinity) {
  const calledAt: number[] = [];
  const pending = Result.retry((attempt) => {
    calledAt.push(Date.now());
    return attempt < succeedsAt ? Err(attempt) : Ok(attempt);
  }, options);
  await vi.runAllTimersAsync();
  return { result: await pending, calledAt, endedAt: Date.now() };
}

function abortAfter(milliseconds: number): AbortSignal {
  const controller = new AbortController();
  setTimeout(() => controller.abort("enough"), milliseconds);
  return controller.signal;
}

test.each<[string, RetryOptions<number>, number[]]>([
  ["one call and then the retries", { retries: 2 }, [0, 0, 0]],
  ["no retries", { retries: 0, delay: 10 }, [0]],
  ["retries that are not a number", { retries: NaN }, [0]],
  ["a constant delay", { retries: 2, delay: 10 }, [0, 10, 20]],
  ["an initial delay", { retries: 1, delay: 10, initialDelay: 5 }, [5, 15]],
  ["backoff", { retries: 3, delay: 10, backoff: 2 }, [0, 10, 30, 70]],
  ["a delay too long for a timer", { retries: 1, delay: 2 ** 40 }, [0, 2 ** 31 - 1]],
  ["an error not worth a retry", { retries: 9, delay: 10, when: (error) => error < 2 }, [0, 10]],
])("%s", async (_, options, calledAt) => {
  expect(await retried(options)).toEqual({ result: Err(calledAt.length), calledAt, endedAt: calledAt.at(-1) });
});

test("a success ends it", async () => {
  expect(await retried({ retries: 9, delay: 10 }, 2)).toEqual({ result: Ok(2), calledAt: [0, 10], endedAt: 10 });
});

test("an abort cuts the wait short and gives the last Err", async () => {
  const signal = abortAfter(15);
  expect(await retried({ retries: 9, delay: 10, signal })).toEqual({ result: Err(2), calledAt: [0, 10], endedAt: 15 });
  expect(getEventListeners(signal, "abort")).toEqual([]);
});

test("an abort during a call prevents the next wait", async () => {
  const controller = new AbortController();
  const run = (attempt: number) => Err(attempt).tapErr(() => controller.abort());
  expect(await Result.retry(run, { retries: 9, delay: 10, signal: controller.signal })).toEqual(Err(1));
  expect(vi.getTimerCount()).toBe(0);
});

test.each([
  ["beforehand", () => AbortSignal.abort("enough"), 0],
  ["during the initial delay", () => abortAfter(3), 3],
])("an abort %s gives an AbortError without a call", async (_, signal, endedAt) => {
  const outcome = await retried({ retries: 9, initialDelay: 10, signal: signal() });
  expect(outcome).toMatchObject({ calledAt: [], endedAt });
  expect(outcome.result.unwrapErr()).toMatchObject({ name: "AbortError", cause: "enough" });
});

test("a throw is not retried", async () => {
  const run = vi.fn(notCalled);
  await expect(Result.retry(run, { retries: 3 })).rejects.toThrow("must not be called");
  expect(run).toHaveBeenCalledTimes(1);
});
