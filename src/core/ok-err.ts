import { describe, messageOf } from "./describe.js";
import { flattenErrors, type ResultJSON } from "./json.js";
import { withCause } from "./objects.js";
import type { Option } from "./option.js";
import type { Result } from "./result.js";
import { None, Some } from "./some-none.js";
import { UnwrapError } from "./unwrap-error.js";

/** A success. */
export interface Ok<T> extends ResultMethods {
  readonly tag: "Ok";
  /** What was produced. */
  readonly value: T;
  /** Makes `yield*` give the value inside `Result.gen`. */
  [Symbol.iterator](): Iterator<never, T, unknown>;
}

/** A failure. It has no value type, so it can be returned as any Result that allows its error. */
export interface Err<E> extends ResultMethods {
  readonly tag: "Err";
  /** What went wrong. */
  readonly error: E;
  /** Makes `yield*` end a `Result.gen` with this error. */
  [Symbol.iterator](): Iterator<{ readonly tag: "Err"; readonly error: E }, never, unknown>;
}

/** Makes a success that carries nothing. */
export function Ok(): Ok<undefined>;
/** Makes a success. */
export function Ok<T>(value: T): Ok<T>;
export function Ok(value?: unknown): Ok<unknown> {
  return new OkResult(value);
}

/** Makes a failure. In a step of a chain or of `Result.gen`, a string keeps its literal type. */
export function Err<E, Tag = never>(error: E | Uninferred<Tag>): ExpectedTag<Tag> | Err<E>;
export function Err(error: unknown): Err<unknown> {
  return new ErrResult(error);
}

// The compiler keeps a literal's type only where some literal is expected. So where a Result is expected, after
// `return` or `yield*`, `Err` borrows that Result's literal tag. TypeScript 5.0 needs `ExpectedTag` to come first.

/** Always `never`, but the compiler infers `Tag` from the other branch all the same. */
type ExpectedTag<Tag> = [Tag] extends [unknown] ? never : Err<never> & ({ tag: Tag } | Iterable<{ tag: Tag }>);

/** `NoInfer`, which TypeScript 5.0 lacks. */
type Uninferred<T> = [T][T extends unknown ? 0 : never];

// Methods stay callable on a union that mixes copies of this module only while the compiler finds the copies'
// signatures identical. So these use the standard library's types alone, and `flatten` avoids nesting them.

/** The value type of a Result, or of any union of `Ok` and `Err`. */
export type ValueOf<R> = Extract<R, Record<"tag", "Ok"> & Record<"value", unknown>>["value"];

/** The error type of a Result, or of any union of `Ok` and `Err`. */
export type ErrorOf<R> = Extract<R, Record<"tag", "Err"> & Record<"error", unknown>>["error"];

export type AnyResult = Result<unknown, unknown>;

/** Regroups a union such as `Ok<A> | Err<B> | Err<C>`, which the compiler cannot do for a type parameter. */
function asResult<R extends AnyResult>(result: R): Result<ValueOf<R>, ErrorOf<R>> {
  return result;
}

// The methods take their types from `this`, so they have one signature on every member of an inferred union.
// The three that hot loops use most are implemented by each case, which spares them a test.
abstract class ResultMethods {
  /** Which of the two cases this is. */
  abstract readonly tag: "Ok" | "Err";

  /** Identifies a Result to the lint rules and to other copies of this module. */
  get "~brand"(): "result-migrate/Result" {
    return "result-migrate/Result";
  }

  /** Whether this is a success; if so, `value` is in reach. */
  isOk(): this is { readonly tag: "Ok" } {
    return this.tag === "Ok";
  }

  /** Whether this is a failure; if so, `error` is in reach. */
  isErr(): this is { readonly tag: "Err" } {
    return this.tag === "Err";
  }

  /** Transforms the value. */
  abstract map<R extends AnyResult, U>(this: R, transform: (value: ValueOf<R>) => U): Result<U, ErrorOf<R>>;

  /** Transforms the error. */
  mapErr<R extends AnyResult, F>(this: R, transform: (error: ErrorOf<R>) => F): Result<ValueOf<R>, F> {
    const result = asResult(this);
    return result.isOk() ? result : Err(transform(result.error));
  }

  /** Transforms whichever of the value and the error is there. */
  bimap<R extends AnyResult, U, F>(
    this: R,
    cases: { ok: (value: ValueOf<R>) => U; err: (error: ErrorOf<R>) => F },
  ): Result<U, F> {
    const result = asResult(this);
    return result.isOk() ? Ok(cases.ok(result.value)) : Err(cases.err(result.error));
  }

  /** The transformed value, or `fallback`. */
  mapOr<R extends AnyResult, U, V>(this: R, fallback: V, transform: (value: ValueOf<R>) => U): U | V {
    const result = asResult(this);
    return result.isOk() ? transform(result.value) : fallback;
  }

  /** The transformed value, or what `fallback` makes of the error. */
  mapOrElse<R extends AnyResult, U, V>(
    this: R,
    fallback: (error: ErrorOf<R>) => V,
    transform: (value: ValueOf<R>) => U,
  ): U | V {
    const result = asResult(this);
    return result.isOk() ? transform(result.value) : fallback(result.error);
  }

  /** Goes on from the value with a step that can fail too. */
  abstract andThen<R extends AnyResult, N extends AnyResult>(
    this: R,
    next: (value: ValueOf<R>) => N,
  ): Result<ValueOf<N>, ErrorOf<R> | ErrorOf<N>>;

  /** Recovers from the error with a step that can fail too. */
  orElse<R extends AnyResult, N extends AnyResult>(
    this: R,
    recover: (error: ErrorOf<R>) => N,
  ): Result<ValueOf<R> | ValueOf<N>, ErrorOf<N>> {
    const result = asResult(this);
    return result.isOk() ? result : recover(result.error);
  }

  /** `other` after a success, otherwise this failure. */
  and<R extends AnyResult, N extends AnyResult>(this: R, other: N): Result<ValueOf<N>, ErrorOf<R> | ErrorOf<N>> {
    return this.isOk() ? other : this;
  }

  /** This success, otherwise `other`. */
  or<R extends AnyResult, N extends AnyResult>(this: R, other: N): Result<ValueOf<R> | ValueOf<N>, ErrorOf<N>> {
    return this.isOk() ? this : other;
  }

  /** Turns a Result of a Result into one. */
  flatten<R extends Result<AnyResult, unknown>, Inner = ValueOf<R>>(
    this: R,
  ): Result<ValueOf<Inner>, ErrorOf<R> | ErrorOf<Inner>> {
    return this.isOk() ? this.value : this;
  }

  /** Handles both cases, and gives what the handler returned. */
  match<R extends AnyResult, U, V>(
    this: R,
    cases: { ok: (value: ValueOf<R>) => U; err: (error: ErrorOf<R>) => V },
  ): U | V {
    const result = asResult(this);
    return result.isOk() ? cases.ok(result.value) : cases.err(result.error);
  }

  /** Runs a side effect on the value. */
  tap<R extends AnyResult>(this: R, effect: (value: ValueOf<R>) => void): Result<ValueOf<R>, ErrorOf<R>> {
    if (this.isOk()) effect(this.value);
    return this;
  }

  /** Runs a side effect on the error. */
  tapErr<R extends AnyResult>(this: R, effect: (error: ErrorOf<R>) => void): Result<ValueOf<R>, ErrorOf<R>> {
    if (this.isErr()) effect(this.error);
    return this;
  }

  /** Runs a step that can fail, and keeps the present value if it does not. */
  andTap<R extends AnyResult, N extends AnyResult>(
    this: R,
    check: (value: ValueOf<R>) => N,
  ): Result<ValueOf<R>, ErrorOf<R> | ErrorOf<N>> {
    return this.andThen(check).and(this);
  }

  /** Wraps the error in an Error that says what was being done, with the original as its `cause`. */
  context<R extends AnyResult>(this: R, doing: string): Result<ValueOf<R>, Error> {
    return this.mapErr((error) => withCause(new Error(`${doing}: ${messageOf(error)}`), error));
  }

  /** `Some` of the value, even a null one, or `None` for a failure. */
  ok<R extends AnyResult>(this: R): Option<ValueOf<R>> {
    return this.isOk() ? Some(this.value) : None;
  }

  /** `Some` of the error, or `None` for a success. */
  err<R extends AnyResult>(this: R): Option<ErrorOf<R>> {
    return this.isErr() ? Some(this.error) : None;
  }

  /** The value. Throws an UnwrapError for a failure. */
  unwrap<R extends AnyResult>(this: R): ValueOf<R> {
    return this.expect("Called unwrap on an Err");
  }

  /** The error. Throws an UnwrapError for a success. */
  unwrapErr<R extends AnyResult>(this: R): ErrorOf<R> {
    return this.expectErr("Called unwrapErr on an Ok");
  }

  /** The value. Throws an UnwrapError that starts with `message` for a failure. */
  expect<R extends AnyResult>(this: R, message: string): ValueOf<R> {
    const result = asResult(this);
    if (result.isOk()) return result.value;
    throw new UnwrapError(`${message}: ${describe(result.error)}`, result, result.error);
  }

  /** The error. Throws an UnwrapError that starts with `message` for a success. */
  expectErr<R extends AnyResult>(this: R, message: string): ErrorOf<R> {
    const result = asResult(this);
    if (result.isErr()) return result.error;
    throw new UnwrapError(`${message}: ${describe(result.value)}`, result);
  }

  /** The value, or `fallback`. */
  abstract unwrapOr<R extends AnyResult>(this: R, fallback: ValueOf<R>): ValueOf<R>;
  /** The value, or a `fallback` of another type. */
  abstract unwrapOr<R extends AnyResult, U>(this: R, fallback: U): ValueOf<R> | U;

  /** The value, or what `fallback` makes of the error. */
  unwrapOrElse<R extends AnyResult, F extends (error: ErrorOf<R>) => ValueOf<R>>(this: R, fallback: F): ValueOf<R>;
  /** The value, or something of another type that `fallback` makes of the error. */
  unwrapOrElse<R extends AnyResult, U>(this: R, fallback: (error: ErrorOf<R>) => U): ValueOf<R> | U;
  unwrapOrElse(this: AnyResult, fallback: (error: unknown) => unknown): unknown {
    return this.isOk() ? this.value : fallback(this.error);
  }

  /** The value. For a failure, throws the error itself, or what `toThrown` makes of it. */
  unwrapOrThrow<R extends AnyResult>(this: R, toThrown?: (error: ErrorOf<R>) => unknown): ValueOf<R> {
    const result = asResult(this);
    if (result.isOk()) return result.value;
    throw toThrown ? toThrown(result.error) : result.error;
  }

  /** The form that `JSON.stringify` writes and `Result.fromJSON` reads. */
  toJSON<R extends AnyResult>(this: R): ResultJSON<ValueOf<R>> {
    const result = asResult(this);
    return result.isOk() ? { tag: "Ok", value: result.value } : { tag: "Err", error: flattenErrors(result.error) };
  }

  /** Text for people, such as `Ok(1)`. */
  toString(this: AnyResult): string {
    return `${this.tag}(${describe(this.isOk() ? this.value : this.error)})`;
  }
}

// Types a case's field without declaring it. A declared field is written twice on every construction,
// and Babel rejects the `declare` that would prevent that.
const ResultWith = ResultMethods as abstract new <Field>() => ResultMethods & Field;

class OkResult<T> extends ResultWith<{ value: T }> implements Ok<T> {
  readonly tag = "Ok";

  constructor(value: T) {
    super();
    this.value = value;
  }

  map<U>(transform: (value: T) => U): Ok<U> {
    return Ok(transform(this.value));
  }

  andThen<N>(next: (value: T) => N): N {
    return next(this.value);
  }

  unwrapOr(): T {
    return this.value;
  }

  [Symbol.iterator](): Iterator<never, T, unknown> {
    // `yield*` passes an argument to `next`, and gets the value without a pause. Test matchers pass none, and
    // some compare iterables by their items alone, so they are shown one item that tells two Oks apart.
    const items = once({ value: this.value });
    return { next: (...sent) => (sent.length > 0 ? { done: true, value: this.value } : items.next()) };
  }
}

class ErrResult<E> extends ResultWith<{ error: E }> implements Err<E> {
  readonly tag = "Err";

  constructor(error: E) {
    super();
    this.error = error;
  }

  map(): this {
    return this;
  }

  andThen(): this {
    return this;
  }

  unwrapOr<U>(fallback: U): U {
    return fallback;
  }

  [Symbol.iterator](): Iterator<{ readonly tag: "Err"; readonly error: E }, never, unknown> {
    // A plain copy, because a test matcher would go round in circles on an item that is its own iterable.
    return once({ tag: this.tag, error: this.error });
  }
}

/** Written without a generator, which the ES5 target lacks. The caller's signature says what `yield*` sees. */
function once(item: unknown): Iterator<never, never, unknown> {
  return [item][Symbol.iterator]() as Iterator<unknown> as Iterator<never, never, unknown>;
}
