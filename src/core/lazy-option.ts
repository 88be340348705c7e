import { after, LazyResult, withCleanUp, type Awaitable } from "./lazy-result.js";
import { Err, Ok } from "./ok-err.js";
import type { Option } from "./option.js";
import { None, Some, type AnyOption, type SomeOf } from "./some-none.js";

/** A chain of sync or async steps on an Option. Nothing runs until `collect`, `match` or `unwrapOr`. */
export class LazyOption<Value> {
  /** Runs the chain, from its start on every call. A step that throws rejects the promise. */
  readonly collect: () => Promise<Option<Value>>;

  private constructor(collect: () => Promise<Option<Value>>) {
    this.collect = collect;
  }

  /** Starts a chain from an Option, a promise of one, or a function that returns either. */
  static from<O extends AnyOption>(this: void, source: Awaitable<O> | (() => Awaitable<O>)): LazyOption<SomeOf<O>> {
    return new LazyOption(async () => (typeof source === "function" ? source() : source));
  }

  /** Identifies a LazyOption to the lint rules. */
  get "~brand"(): "result-migrate/LazyOption" {
    return "result-migrate/LazyOption";
  }

  // The steps take their types from `this`, which makes comparing the chains of two copies far cheaper.

  /** Transforms the value. */
  map<T, U>(this: LazyOption<T>, transform: (value: T) => U): LazyOption<Awaited<U>> {
    return this.andThen(async (value) => Some(await transform(value)));
  }

  /** Goes on from the value with a step that may find nothing. */
  andThen<T, N extends AnyOption>(this: LazyOption<T>, next: (value: T) => Awaitable<N>): LazyOption<SomeOf<N>> {
    return LazyOption.from<AnyOption>(after(this, (option) => (option.isSome() ? next(option.value) : option)));
  }

  /** The value if there is one, otherwise what `recover` returns. */
  orElse<T, N extends AnyOption>(this: LazyOption<T>, recover: () => Awaitable<N>): LazyOption<T | SomeOf<N>> {
    return LazyOption.from<AnyOption>(after(this, (option) => (option.isSome() ? option : recover())));
  }

  /** `other` if there is a value, otherwise `None`. */
  and<T, N extends AnyOption>(this: LazyOption<T>, other: Awaitable<N>): LazyOption<SomeOf<N>> {
    return this.andThen(() => other);
  }

  /** The value if there is one, otherwise `other`. */
  or<T, N extends AnyOption>(this: LazyOption<T>, other: Awaitable<N>): LazyOption<T | SomeOf<N>> {
    return this.orElse(() => other);
  }

  /** Keeps the value only if it is of the narrower type. */
  filter<T, U extends T>(this: LazyOption<T>, test: (value: T) => value is U): LazyOption<U>;
  /** Keeps the value only if it passes `test`. */
  filter<T>(this: LazyOption<T>, test: (value: T) => unknown): LazyOption<T>;
  filter<T>(this: LazyOption<T>, test: (value: T) => unknown): LazyOption<T> {
    return this.andThen(async (value) => ((await test(value)) ? Some(value) : None));
  }

  /** Goes on with the Option that is the value. */
  flatten<N extends AnyOption>(this: LazyOption<N>): LazyOption<SomeOf<N>> {
    return this.andThen((inner) => inner);
  }

  /** Runs and awaits a side effect on the value. */
  tap<T>(this: LazyOption<T>, effect: (value: T) => unknown): LazyOption<T> {
    return this.andThen(async (value) => {
      await effect(value);
      return Some(value);
    });
  }

  /** Goes on as a LazyResult, with `error` for a missing value. */
  okOr<T, E>(this: LazyOption<T>, error: E): LazyResult<T, E> {
    return LazyResult.from(after(this, (option) => option.okOr(error)));
  }

  /** Goes on as a LazyResult, with what `makeError` returns for a missing value. */
  okOrElse<T, E>(this: LazyOption<T>, makeError: () => E): LazyResult<T, Awaited<E>> {
    return LazyResult.from(
      after(this, async (option) => (option.isSome() ? Ok(option.value) : Err(await makeError()))),
    );
  }

  /** Runs and awaits `cleanUp` after the steps so far, whether they found a value, found none or threw. */
  finally<T>(this: LazyOption<T>, cleanUp: () => unknown): LazyOption<T> {
    return new LazyOption(withCleanUp(this, cleanUp));
  }

  /** Runs the chain, handles both cases, and gives what the handler returned. */
  match<T, U, V>(this: LazyOption<T>, cases: { some: (value: T) => U; none: () => V }): Promise<Awaited<U | V>>;
  match(this: LazyOption<never>, cases: { some: (value: never) => unknown; none: () => unknown }): Promise<unknown> {
    return this.collect().then((option) => option.match(cases));
  }

  /** Runs the chain, and gives the value or `fallback`. */
  unwrapOr<T>(this: LazyOption<T>, fallback: T): Promise<Awaited<T>>;
  /** Runs the chain, and gives the value or a `fallback` of another type. */
  unwrapOr<T, U>(this: LazyOption<T>, fallback: U): Promise<Awaited<T | U>>;
  unwrapOr(this: LazyOption<unknown>, fallback: unknown): Promise<unknown> {
    return this.collect().then((option) => option.unwrapOr(fallback));
  }
}
