import { withCause } from "./objects.js";
import { Err, type AnyResult, type ErrorOf, type ValueOf } from "./ok-err.js";
import type { Result } from "./result.js";

// Declared here so that the module needs neither the DOM's types nor Node's.
declare function setTimeout(callback: () => void, milliseconds: number): unknown;
declare function clearTimeout(timer: unknown): void;

/** The part of AbortSignal that `retry` uses. */
interface Signal {
  readonly aborted: boolean;
  readonly reason?: unknown;
  addEventListener(type: "abort", listener: () => void): void;
  removeEventListener(type: "abort", listener: () => void): void;
}

/** How `Result.retry` goes about it. Times are in milliseconds. */
export interface RetryOptions<E> {
  /** How many more calls may follow the first. */
  readonly retries: number;
  /** The wait before each retry. Default: 0. */
  readonly delay?: number | undefined;
  /** The wait before the first call. Default: 0. */
  readonly initialDelay?: number | undefined;
  /** What `delay` is multiplied by after each retry. Default: 1. */
  readonly backoff?: number | undefined;
  // A method, so that a predicate with an annotated parameter is accepted before `E` has been inferred.
  /** Whether an error is worth a retry. Default: every error is. */
  when?(this: void, error: E): boolean;
  /** Ends the waiting and prevents further calls. */
  readonly signal?: Signal | undefined;
}

/** The error of a retry that was aborted before its first call. Its `cause` is the signal's reason. */
export interface AbortError extends Error {
  readonly name: "AbortError";
}

/** Calls `run`, with the attempt's number from 1, until it succeeds or the retries run out. Gives the last Result. */
export function retry<R extends AnyResult>(
  run: (attempt: number) => R | PromiseLike<R>,
  options: RetryOptions<ErrorOf<R>> & { readonly signal?: undefined },
): Promise<Result<ValueOf<R>, ErrorOf<R>>>;
/** Retries until `signal` aborts at the latest. Gives the last Result, or an AbortError if there was no call yet. */
export function retry<R extends AnyResult>(
  run: (attempt: number) => R | PromiseLike<R>,
  options: RetryOptions<ErrorOf<R>>,
): Promise<Result<ValueOf<R>, ErrorOf<R> | AbortError>>;
export async function retry(
  run: (attempt: number) => AnyResult | PromiseLike<AnyResult>,
  { retries, delay = 0, initialDelay = 0, backoff = 1, when, signal }: RetryOptions<unknown>,
): Promise<AnyResult> {
  if (initialDelay > 0) await pause(initialDelay, signal);
  if (signal?.aborted) {
    return Err(withCause(Object.assign(new Error("Aborted"), { name: "AbortError" }), signal.reason));
  }
  for (let attempt = 1; ; attempt++, delay *= backoff) {
    const result = await run(attempt);
    if (result.isOk() || !(attempt <= retries) || (when && !when(result.error))) return result;
    // Even a wait of 0 goes through a timer when there is a signal, or the abort might never get its turn.
    if (delay > 0 || signal) await pause(delay, signal);
    if (signal?.aborted) return result;
  }
}

function pause(milliseconds: number, signal: Signal | undefined): Promise<void> {
  return new Promise((resolve) => {
    const end = (): void => {
      clearTimeout(timer);
      signal?.removeEventListener("abort", end);
      resolve();
    };
    // A timer set beyond 32 bits fires at once.
    const timer = setTimeout(end, Math.min(milliseconds, 2 ** 31 - 1));
    signal?.addEventListener("abort", end);
    if (signal?.aborted) end();
  });
}
