import { allOf, type Collection } from "./combine.js";
import { brandOf, isObject } from "./objects.js";
import { None, Some, type AnyOption, type SomeOf } from "./some-none.js";

/** A value that may be absent: `Some` with the value, or `None`. */
export type Option<T> = Some<T> | None;

/** Functions that make, combine and recognise Options. */
export const Option: {
  readonly from: typeof fromNullable;
  readonly wrap: typeof wrapNullable;
  readonly all: typeof allOptions;
  readonly is: typeof isOption;
  readonly fromJSON: typeof optionFromJSON;
} = {
  from: fromNullable,
  wrap: wrapNullable,
  all: allOptions,
  is: isOption,
  fromJSON: optionFromJSON,
};

/** `None` for null and undefined, `Some` for everything else. */
function fromNullable<T>(value: T | null | undefined): Option<NonNullable<T>> {
  return value === null || value === undefined ? None : Some(value);
}

/** Turns a function that may return null or undefined into one that returns an Option. */
function wrapNullable<This, Args extends unknown[], T>(
  find: (this: This, ...args: Args) => T,
): (this: This, ...args: Args) => Option<NonNullable<T>> {
  return function (...args) {
    return fromNullable(find.apply(this, args));
  };
}

/** The values of a tuple, array or record of Options in the same shape, or `None` if one is missing. */
function allOptions<Options extends Collection<Options, AnyOption>>(
  options: Options,
): Option<{ -readonly [K in keyof Options]: SomeOf<Options[K]> }>;
function allOptions(options: object): unknown {
  return allOf(options, "None", Some);
}

/** Whether `value` is an Option, made by this or any other copy of the module. */
function isOption(value: unknown): value is Option<unknown> {
  return brandOf(value) === "result-migrate/Option";
}

/** Rebuilds an Option from its parsed JSON or its structured clone. Throws a TypeError for anything else. */
function optionFromJSON(json: unknown): Option<unknown> {
  if (isObject(json) && json["tag"] === "Some") return Some(json["value"]);
  if (isObject(json) && json["tag"] === "None") return None;
  throw new TypeError('Not an Option: expected parsed JSON with the tag "Some" or "None"');
}
