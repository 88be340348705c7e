/** A set of the kinds of value that an expression may give at run time, one bit each. */
export type Kinds = number;

export const NULL = 1;
export const UNDEFINED = 2;
export const BOOLEAN = 4;
export const NUMBER = 8;
export const STRING = 16;
export const BIGINT = 32;
export const ARRAY = 64;
/** An object or function made by the project's own code, or by a built-in that it calls, as in `new Map()`. */
export const OBJECT = 128;
export const PROMISE = 256;
/** A Result or an Option. */
export const WRAPPER = 512;
/** A symbol, or an object of which nothing is known. */
export const FOREIGN = 1024;
/** A flag, not a kind: the value passed through `any` or a cast, so its declared type proves nothing. */
export const UNCHECKED = 2048;

export const ABSENT = NULL | UNDEFINED;
/** The values that convert to a string or a number without running code or throwing. */
export const SCALAR = ABSENT | BOOLEAN | NUMBER | STRING;
export const MAYBE_FALSY = SCALAR | BIGINT;
export const OBJECTS = ARRAY | OBJECT | PROMISE | WRAPPER | FOREIGN;
export const ANYTHING = MAYBE_FALSY | OBJECTS;

export function isOnly(kinds: Kinds, allowed: Kinds): boolean {
  return (kinds & ~(allowed | UNCHECKED)) === 0;
}

export function unionOf<T>(items: readonly T[], kindsOf: (item: T) => Kinds): Kinds {
  return items.reduce((all, item) => all | kindsOf(item), 0);
}
