import { allOf, type Collection, type MemberOf } from "./combine.js";
import { describe } from "./describe.js";
import { Err, Ok } from "./ok-err.js";
import type { Result } from "./result.js";
import { UnwrapError } from "./unwrap-error.js";

/** One of two values, neither of which need be a failure. Chains follow the `Right`. */
export type Either<L, R> = Left<L> | Right<R>;

/** Functions that combine Eithers. */
export const Either: { readonly all: typeof allEithers } = { all: allEithers };

/** The side that chains pass over. */
export interface Left<L> extends EitherMethods {
  readonly tag: "Left";
  /** What this side holds. */
  readonly value: L;
}

/** The side that chains work on. */
export interface Right<R> extends EitherMethods {
  readonly tag: "Right";
  /** What this side holds. */
  readonly value: R;
}

/** Makes a left value. */
export function Left<L>(value: L): Left<L> {
  return new EitherSide("Left", value);
}

/** Makes a right value. */
export function Right<R>(value: R): Right<R> {
  return new EitherSide("Right", value);
}

/** The left type of an Either, or of any union of `Left` and `Right`. */
export type LeftOf<X> = Extract<X, Record<"tag", "Left"> & Record<"value", unknown>>["value"];

/** The right type of an Either, or of any union of `Left` and `Right`. */
export type RightOf<X> = Extract<X, Record<"tag", "Right"> & Record<"value", unknown>>["value"];

export type AnyEither = Either<unknown, unknown>;

/** The right values of a tuple, array or record of Eithers in the same shape, or the first `Left`. */
function allEithers<Eithers extends Collection<Eithers, AnyEither>>(
  eithers: Eithers,
): Either<LeftOf<MemberOf<Eithers>>, { -readonly [K in keyof Eithers]: RightOf<Eithers[K]> }>;
function allEithers(eithers: object): unknown {
  return allOf(eithers, "Left", Right);
}

abstract class EitherMethods {
  /** Which of the two sides this is. */
  abstract readonly tag: "Left" | "Right";

  /** Identifies an Either to the lint rules and to other copies of this module. */
  get "~brand"(): "result-migrate/Either" {
    return "result-migrate/Either";
  }

  /** Whether this is the left side. */
  isLeft(): this is { readonly tag: "Left" } {
    return this.tag === "Left";
  }

  /** Whether this is the right side. */
  isRight(): this is { readonly tag: "Right" } {
    return this.tag === "Right";
  }

  /** Transforms a right value. */
  map<X extends AnyEither, U>(this: X, transform: (value: RightOf<X>) => U): Either<LeftOf<X>, U> {
    return this.isRight() ? Right(transform(this.value)) : Left(this.value);
  }

  /** Transforms a left value. */
  mapLeft<X extends AnyEither, U>(this: X, transform: (value: LeftOf<X>) => U): Either<U, RightOf<X>> {
    return this.isRight() ? Right(this.value) : Left(transform(this.value));
  }

  /** Transforms whichever side is there. */
  bimap<X extends AnyEither, U, V>(
    this: X,
    cases: { left: (value: LeftOf<X>) => U; right: (value: RightOf<X>) => V },
  ): Either<U, V> {
    return this.isRight() ? Right(cases.right(this.value)) : Left(cases.left(this.value));
  }

  /** Goes on from a right value with a step that returns an Either. */
  andThen<X extends AnyEither, N extends AnyEither>(
    this: X,
    next: (value: RightOf<X>) => N,
  ): Either<LeftOf<X> | LeftOf<N>, RightOf<N>> {
    return this.isRight() ? next(this.value) : this;
  }

  /** Goes on from a left value with a step that returns an Either. */
  orElse<X extends AnyEither, N extends AnyEither>(
    this: X,
    next: (value: LeftOf<X>) => N,
  ): Either<LeftOf<N>, RightOf<X> | RightOf<N>> {
    return this.isRight() ? this : next(this.value);
  }

  /** Handles both sides, and gives what the handler returned. */
  match<X extends AnyEither, U, V>(
    this: X,
    cases: { left: (value: LeftOf<X>) => U; right: (value: RightOf<X>) => V },
  ): U | V {
    return this.isRight() ? cases.right(this.value) : cases.left(this.value);
  }

  /** Runs a side effect on a right value. */
  tap<X extends AnyEither>(this: X, effect: (value: RightOf<X>) => void): Either<LeftOf<X>, RightOf<X>> {
    if (this.isRight()) effect(this.value);
    return this;
  }

  /** Runs a side effect on a left value. */
  tapLeft<X extends AnyEither>(this: X, effect: (value: LeftOf<X>) => void): Either<LeftOf<X>, RightOf<X>> {
    if (this.isLeft()) effect(this.value);
    return this;
  }

  /** Exchanges the sides. */
  swap<X extends AnyEither>(this: X): Either<RightOf<X>, LeftOf<X>> {
    return this.isRight() ? Left(this.value) : Right(this.value);
  }

  /** The right value. Throws an UnwrapError for a `Left`. */
  unwrap<X extends AnyEither>(this: X): RightOf<X> {
    if (this.isRight()) return this.value;
    throw new UnwrapError(`Called unwrap on a Left: ${describe(this.value)}`, this, this.value);
  }

  /** The left value. Throws an UnwrapError for a `Right`. */
  unwrapLeft<X extends AnyEither>(this: X): LeftOf<X> {
    if (this.isLeft()) return this.value;
    throw new UnwrapError(`Called unwrapLeft on a Right: ${describe(this.value)}`, this);
  }

  /** The right value, or `fallback`. */
  unwrapOr<X extends AnyEither>(this: X, fallback: RightOf<X>): RightOf<X>;
  /** The right value, or a `fallback` of another type. */
  unwrapOr<X extends AnyEither, U>(this: X, fallback: U): RightOf<X> | U;
  unwrapOr(this: AnyEither, fallback: unknown): unknown {
    return this.isRight() ? this.value : fallback;
  }

  /** `Ok` of a right value, `Err` of a left one. */
  toResult<X extends AnyEither>(this: X): Result<RightOf<X>, LeftOf<X>> {
    return this.isRight() ? Ok(this.value) : Err(this.value);
  }

  /** Text for people, such as `Left(1)`. */
  toString(this: AnyEither): string {
    return `${this.tag}(${describe(this.value)})`;
  }
}

class EitherSide<Tag extends "Left" | "Right", T> extends EitherMethods {
  readonly tag: Tag;
  readonly value: T;

  constructor(tag: Tag, value: T) {
    super();
    this.tag = tag;
    this.value = value;
  }
}
