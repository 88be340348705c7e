/** A set of the kinds of value that an expression may give at run time, one bit each. */
export type Kinds = number;

export const NULL = 1;
export const UNDEFINED = 2;
export const BOOLEAN = 4;
export const NUMBER = 8;
export const STRING = 16;
export const BIGINT = 32;
export const ARRAY = 64;
/** An object or function that the project's own code made, or a built-in made for it. */
export const OBJECT = 128;
export const PROMISE = 256;
/** A Result or an Option. */
export const WRAPPER = 512;
/** A symbol, or an object of which nothing is known. */
export const FOREIGN = 1024;
/** No kind but a mark: the value came by way of `any` or a cast, so its type says nothing at all. */
export const FORGED = 2048;

export const ABSENT = NULL | UNDEFINED;
/** What can become a string or a number without running code or throwing. */
export const SCALAR = ABSENT | BOOLEAN | NUMBER | STRING;
export const MAYBE_FALSY = SCALAR | BIGINT;
export const OBJECTS = ARRAY | OBJECT | PROMISE | WRAPPER | FOREIGN;
export const ANYTHING = MAYBE_FALSY | OBJECTS;

export function isOnly(kinds: Kinds, allowed: Kinds): boolean {
  return (kinds & ~(allowed | FORGED)) === 0;
}

export function unionOf<T>(items: readonly T[], kindsOf: (item: T) => Kinds): Kinds {
  return items.reduce((all, item) => all | kindsOf(item), 0);
}
