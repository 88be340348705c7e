import { LazyOption } from "./lazy-option.js";
import { Err, Ok, type AnyResult, type ErrorOf, type ValueOf } from "./ok-err.js";
import type { Result } from "./result.js";

export type Awaitable<T> = T | PromiseLike<T>;

/** A chain of sync or async steps on a Result. Nothing runs until `collect`, `match`, `unwrapOr` or `yield*`. */
export class LazyResult<Value, Failure> {
  /** Runs the chain, from its start on every call. A step that throws rejects the promise. */
  readonly collect: () => Promise<Result<Value, Failure>>;

  private constructor(collect: () => Promise<Result<Value, Failure>>) {
    this.collect = collect;
  }

  /** Starts a chain from a Result, a promise of one, or a function that returns either. */
  static from<R extends AnyResult>(
    this: void,
    source: Awaitable<R> | (() => Awaitable<R>),
  ): LazyResult<ValueOf<R>, ErrorOf<R>> {
    return new LazyResult(async () => (typeof source === "function" ? source() : source));
  }

  /** Identifies a LazyResult to the lint rules. */
  get "~brand"(): "result-migrate/LazyResult" {
    return "result-migrate/LazyResult";
  }

  // The steps take their types from `this`, which makes comparing the chains of two copies far cheaper.

  /** Transforms the value. */
  map<T, E, U>(this: LazyResult<T, E>, transform: (value: T) => U): LazyResult<Awaited<U>, E> {
    return this.andThen(async (value) => Ok(await transform(value)));
  }

  /** Transforms the error. */
  mapErr<T, E, F>(this: LazyResult<T, E>, transform: (error: E) => F): LazyResult<T, Awaited<F>> {
    return this.orElse(async (error) => Err(await transform(error)));
  }

  /** Transforms whichever of the value and the error is there. */
  bimap<T, E, U, F>(
    this: LazyResult<T, E>,
    cases: { ok: (value: T) => U; err: (error: E) => F },
  ): LazyResult<Awaited<U>, Awaited<F>> {
    return this.map((value) => cases.ok(value)).mapErr((error) => cases.err(error));
  }

  /** Goes on from the value with a step that can fail too. */
  andThen<T, E, N extends AnyResult>(
    this: LazyResult<T, E>,
    next: (value: T) => Awaitable<N>,
  ): LazyResult<ValueOf<N>, E | ErrorOf<N>> {
    return LazyResult.from<AnyResult>(after(this, (result) => (result.isOk() ? next(result.value) : result)));
  }

  /** Recovers from the error with a step that can fail too. */
  orElse<T, E, N extends AnyResult>(
    this: LazyResult<T, E>,
    recover: (error: E) => Awaitable<N>,
  ): LazyResult<T | ValueOf<N>, ErrorOf<N>> {
    return LazyResult.from<AnyResult>(after(this, (result) => (result.isOk() ? result : recover(result.error))));
  }

  /** `other` after a success, otherwise the failure. */
  and<T, E, N extends AnyResult>(this: LazyResult<T, E>, other: Awaitable<N>): LazyResult<ValueOf<N>, E | ErrorOf<N>> {
    return this.andThen(() => other);
  }

  /** The success, otherwise `other`. */
  or<T, E, N extends AnyResult>(this: LazyResult<T, E>, other: Awaitable<N>): LazyResult<T | ValueOf<N>, ErrorOf<N>> {
    return this.orElse(() => other);
  }

  /** Goes on with the Result that is the value. */
  flatten<N extends AnyResult, F>(this: LazyResult<N, F>): LazyResult<ValueOf<N>, F | ErrorOf<N>> {
    return this.andThen((inner) => inner);
  }

  /** Runs and awaits a side effect on the value. */
  tap<T, E>(this: LazyResult<T, E>, effect: (value: T) => unknown): LazyResult<T, E> {
    return this.andTap(async (value) => Ok(await effect(value)));
  }

  /** Runs and awaits a side effect on the error. */
  tapErr<T, E>(this: LazyResult<T, E>, effect: (error: E) => unknown): LazyResult<T, E> {
    return this.orElse(async (error) => {
      await effect(error);
      return Err(error);
    });
  }

  /** Runs a step that can fail, and keeps the present value if it does not. */
  andTap<T, E, N extends AnyResult>(
    this: LazyResult<T, E>,
    check: (value: T) => Awaitable<N>,
  ): LazyResult<T, E | ErrorOf<N>> {
    return this.andThen(async (value) => (await check(value)).and(Ok(value)));
  }

  /** Wraps the error in an Error that says what was being done, with the original as its `cause`. */
  context<T, E>(this: LazyResult<T, E>, doing: string): LazyResult<T, Error> {
    return this.orElse((error) => Err(error).context(doing));
  }

  /** Goes on with the value as a LazyOption. */
  ok<T, E>(this: LazyResult<T, E>): LazyOption<T> {
    return LazyOption.from(after(this, (result) => result.ok()));
  }

  /** Goes on with the error as a LazyOption. */
  err<T, E>(this: LazyResult<T, E>): LazyOption<E> {
    return LazyOption.from(after(this, (result) => result.err()));
  }

  /** Runs and awaits `cleanUp` after the steps so far, whether they succeeded, failed or threw. */
  finally<T, E>(this: LazyResult<T, E>, cleanUp: () => unknown): LazyResult<T, E> {
    return new LazyResult(withCleanUp(this, cleanUp));
  }

  /** Runs the chain, handles both cases, and gives what the handler returned. */
  match<T, E, U, V>(
    this: LazyResult<T, E>,
    cases: { ok: (value: T) => U; err: (error: E) => V },
  ): Promise<Awaited<U | V>>;
  match(this: LazyResult<never, never>, cases: Record<"ok" | "err", (held: never) => unknown>): Promise<unknown> {
    return this.collect().then((result) => result.match(cases));
  }

  /** Runs the chain, and gives the value or `fallback`. */
  unwrapOr<T, E>(this: LazyResult<T, E>, fallback: T): Promise<Awaited<T>>;
  /** Runs the chain, and gives the value or a `fallback` of another type. */
  unwrapOr<T, E, U>(this: LazyResult<T, E>, fallback: U): Promise<Awaited<T | U>>;
  unwrapOr(this: LazyResult<unknown, unknown>, fallback: unknown): Promise<unknown> {
    return this.collect().then((result) => result.unwrapOr(fallback));
  }

  /** Makes `yield*` run the chain inside an async `Result.gen`. */
  [Symbol.asyncIterator](): AsyncIterator<{ readonly tag: "Err"; readonly error: Failure }, Value, unknown> {
    const steps = this.collect().then((result) => result[Symbol.iterator]());
    return { next: async (sent?: unknown) => (await steps).next(sent) };
  }
}

/** A function that runs `chain` and then `step`. It starts on a fresh stack, so a chain can be of any length. */
export function after<A, B>(
  chain: { collect: () => Promise<A> },
  step: (outcome: A) => Awaitable<B>,
): () => Promise<B> {
  return () => Promise.resolve().then(chain.collect).then(step);
}

/** A function that runs `chain` on a fresh stack, and then `cleanUp` whatever came of it. */
export function withCleanUp<A>(chain: { collect: () => Promise<A> }, cleanUp: () => unknown): () => Promise<A> {
  return async () => {
    try {
      return await Promise.resolve().then(chain.collect);
    } finally {
      await cleanUp();
    }
  };
}
