import { define, isObject } from "./objects.js";

type Tagged<Tag = string> = { readonly _tag: Tag };

/** What any tagged error may be given besides its own fields. */
type ErrorFields = { readonly message?: string | undefined; readonly cause?: unknown };

/** The argument may be left out where every field is optional. */
type FieldsArgument<Fields> =
  Partial<Fields> extends Fields ? [fields?: Fields & ErrorFields] : [fields: Fields & ErrorFields];

/** What `TaggedError` gives: a class to extend, whose type argument lists the fields. */
export type TaggedErrorClass<Tag extends string> = new <Fields extends object = Record<never, never>>(
  ...fields: FieldsArgument<Fields>
) => Error & Tagged<Tag> & { readonly cause?: unknown } & Readonly<Fields>;

/**
 * Makes the base of an error class whose `_tag` and `name` are `tag`:
 * `class NotFound extends TaggedError("NotFound")<{ id: number }> {}`.
 */
export function TaggedError<Tag extends string>(tag: Tag): TaggedErrorClass<Tag>;
export function TaggedError(tag: string): unknown {
  class TaggedBase extends Error {
    constructor(fields: Record<string, unknown> = {}) {
      super(fields["message"] as string | undefined);
      // Compiled to ES5, `super` returns a plain Error, which `instanceof` would not recognise.
      Object.setPrototypeOf(this, new.target.prototype);
      for (const key of Object.keys(fields)) if (key !== "message") define(this, key, fields[key], key !== "cause");
      define(this, "_tag", tag, true);
    }
  }
  // On the prototype, the name is there in time for the first line of the stack.
  define(TaggedBase.prototype, "name", tag, false);
  return TaggedBase;
}

type TagOf<E> = E extends Tagged<infer Tag extends string> ? Tag : never;

/** A function for each tag, which takes the error with that tag. */
type Arms<E> = { readonly [Tag in TagOf<E>]: (error: Extract<E, Tagged<Tag>>) => unknown };

/** Rejects an arm for a tag that `E` does not have. */
type OnlyTagsOf<E, Given> = { readonly [Key in Exclude<keyof Given, TagOf<E>>]: never };

type Returned<Arm> = Arm extends (error: never) => infer Outcome ? Outcome : never;

/** Calls the arm that is named after the error's `_tag`. There has to be one for every tag. */
export function matchError<E extends Tagged, Given extends Arms<E> & OnlyTagsOf<E, Given>>(
  error: E,
  arms: Given,
): Returned<Given[keyof Given]>;
/** Calls the arm that is named after the error's `_tag`, or `rest` if there is none. */
export function matchError<E, Given extends Partial<Arms<E>> & OnlyTagsOf<E, Given>, Rest>(
  error: E,
  arms: Given,
  rest: (error: Exclude<E, Tagged<keyof Given>>) => Rest,
): Returned<Given[keyof Given]> | Rest;
export function matchError(error: unknown, arms: object, rest?: (error: never) => unknown): unknown {
  const tag = isObject(error) ? error["_tag"] : undefined;
  // A tag may come from parsed JSON, so one such as "constructor" must not find what every object inherits.
  const isListed = typeof tag === "string" && Object.keys(arms).indexOf(tag) >= 0;
  const arm = (isListed ? (arms as Record<string, typeof rest>)[tag] : undefined) ?? rest;
  if (!arm) throw error;
  return arm(error as never);
}
