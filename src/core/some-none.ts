import { describe } from "./describe.js";
import type { OptionJSON } from "./json.js";
import { Err, Ok } from "./ok-err.js";
import type { Option } from "./option.js";
import type { Result } from "./result.js";
import { UnwrapError } from "./unwrap-error.js";

/** A value that is there. */
export interface Some<T> extends OptionMethods {
  readonly tag: "Some";
  /** What is there. */
  readonly value: T;
}

/** The absence of a value. */
export interface None extends OptionMethods {
  readonly tag: "None";
}

/** Makes an Option that holds `value`, even a null one. */
export function Some<T>(value: T): Some<T> {
  return new SomeOption(value);
}

/** The value type of an Option, or of any union of `Some` and `None`. */
export type SomeOf<O> = Extract<O, Record<"tag", "Some"> & Record<"value", unknown>>["value"];

export type AnyOption = Option<unknown>;

abstract class OptionMethods {
  /** Which of the two cases this is. */
  abstract readonly tag: "Some" | "None";

  /** Identifies an Option to the lint rules and to other copies of this module. */
  get "~brand"(): "result-migrate/Option" {
    return "result-migrate/Option";
  }

  /** Whether there is a value; if so, `value` is in reach. */
  isSome(): this is { readonly tag: "Some" } {
    return this.tag === "Some";
  }

  /** Whether there is no value. */
  isNone(): this is { readonly tag: "None" } {
    return this.tag === "None";
  }

  /** Transforms the value. The outcome is a `Some` even if `transform` returns null. */
  map<O extends AnyOption, U>(this: O, transform: (value: SomeOf<O>) => U): Option<U> {
    return this.isSome() ? Some(transform(this.value)) : None;
  }

  /** The transformed value, or `fallback`. */
  mapOr<O extends AnyOption, U, V>(this: O, fallback: V, transform: (value: SomeOf<O>) => U): U | V {
    return this.isSome() ? transform(this.value) : fallback;
  }

  /** The transformed value, or what `fallback` returns. */
  mapOrElse<O extends AnyOption, U, V>(this: O, fallback: () => V, transform: (value: SomeOf<O>) => U): U | V {
    return this.isSome() ? transform(this.value) : fallback();
  }

  /** Goes on from the value with a step that may find nothing. */
  andThen<O extends AnyOption, N extends AnyOption>(this: O, next: (value: SomeOf<O>) => N): Option<SomeOf<N>> {
    return this.isSome() ? next(this.value) : None;
  }

  /** This if it has a value, otherwise what `recover` returns. */
  orElse<O extends AnyOption, N extends AnyOption>(this: O, recover: () => N): Option<SomeOf<O> | SomeOf<N>> {
    return this.isSome() ? this : recover();
  }

  /** `other` if this has a value, otherwise `None`. */
  and<N extends AnyOption>(other: N): Option<SomeOf<N>> {
    return this.isSome() ? other : None;
  }

  /** This if it has a value, otherwise `other`. */
  or<O extends AnyOption, N extends AnyOption>(this: O, other: N): Option<SomeOf<O> | SomeOf<N>> {
    return this.isSome() ? this : other;
  }

  /** Keeps the value only if it is of the narrower type. */
  filter<O extends AnyOption, U extends SomeOf<O>>(this: O, test: (value: SomeOf<O>) => value is U): Option<U>;
  /** Keeps the value only if it passes `test`. */
  filter<O extends AnyOption>(this: O, test: (value: SomeOf<O>) => unknown): Option<SomeOf<O>>;
  filter(this: AnyOption, test: (value: unknown) => unknown): AnyOption {
    return this.isSome() && test(this.value) ? this : None;
  }

  /** Turns an Option of an Option into one. */
  flatten<O extends Option<AnyOption>, Inner = SomeOf<O>>(this: O): Option<SomeOf<Inner>> {
    return this.isSome() ? this.value : None;
  }

  /** Handles both cases, and gives what the handler returned. */
  match<O extends AnyOption, U, V>(this: O, cases: { some: (value: SomeOf<O>) => U; none: () => V }): U | V {
    return this.isSome() ? cases.some(this.value) : cases.none();
  }

  /** Runs a side effect on the value. */
  tap<O extends AnyOption>(this: O, effect: (value: SomeOf<O>) => void): Option<SomeOf<O>> {
    if (this.isSome()) effect(this.value);
    return this;
  }

  /** `Ok` of the value, or `Err` of `error`. */
  okOr<O extends AnyOption, E>(this: O, error: E): Result<SomeOf<O>, E> {
    return this.isSome() ? Ok(this.value) : Err(error);
  }

  /** `Ok` of the value, or `Err` of what `makeError` returns. */
  okOrElse<O extends AnyOption, E>(this: O, makeError: () => E): Result<SomeOf<O>, E> {
    return this.isSome() ? Ok(this.value) : Err(makeError());
  }

  /** The value. Throws an UnwrapError for `None`. */
  unwrap<O extends AnyOption>(this: O): SomeOf<O> {
    return this.expect("Called unwrap on None");
  }

  /** The value. Throws an UnwrapError with `message` for `None`. */
  expect<O extends AnyOption>(this: O, message: string): SomeOf<O> {
    if (this.isSome()) return this.value;
    throw new UnwrapError(message, this);
  }

  /** The value, or `fallback`. */
  unwrapOr<O extends AnyOption>(this: O, fallback: SomeOf<O>): SomeOf<O>;
  /** The value, or a `fallback` of another type. */
  unwrapOr<O extends AnyOption, U>(this: O, fallback: U): SomeOf<O> | U;
  unwrapOr(this: AnyOption, fallback: unknown): unknown {
    return this.isSome() ? this.value : fallback;
  }

  /** The value, or what `fallback` returns. */
  unwrapOrElse<O extends AnyOption, F extends () => SomeOf<O>>(this: O, fallback: F): SomeOf<O>;
  /** The value, or something of another type that `fallback` returns. */
  unwrapOrElse<O extends AnyOption, U>(this: O, fallback: () => U): SomeOf<O> | U;
  unwrapOrElse(this: AnyOption, fallback: () => unknown): unknown {
    return this.isSome() ? this.value : fallback();
  }

  /** The value, or null. */
  toNullable<O extends AnyOption>(this: O): SomeOf<O> | null {
    return this.isSome() ? this.value : null;
  }

  /** The value, or undefined. */
  toUndefined<O extends AnyOption>(this: O): SomeOf<O> | undefined {
    return this.isSome() ? this.value : undefined;
  }

  /** The form that `JSON.stringify` writes and `Option.fromJSON` reads. */
  toJSON<O extends AnyOption>(this: O): OptionJSON<SomeOf<O>> {
    return this.isSome() ? { tag: "Some", value: this.value } : { tag: "None" };
  }

  /** Text for people, such as `Some(1)`. */
  toString(this: AnyOption): string {
    return this.isSome() ? `Some(${describe(this.value)})` : "None";
  }
}

class SomeOption<T> extends OptionMethods implements Some<T> {
  readonly tag = "Some";
  readonly value: T;

  constructor(value: T) {
    super();
    this.value = value;
  }
}

class NoneOption extends OptionMethods implements None {
  readonly tag = "None";
}

/** The Option that holds nothing. */
export const None: None = /* @__PURE__ */ new NoneOption();
