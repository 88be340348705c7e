import { define, isError, isObject, kindOf, mapMembers } from "./objects.js";

/** A Result as JSON. A `value` or `error` that is undefined is left out of the text. */
export type ResultJSON<T> = { tag: "Ok"; value: T } | { tag: "Err"; error: unknown };

/** An Option as JSON. */
export type OptionJSON<T> = { tag: "Some"; value: T } | { tag: "None" };

/** What an Error holds without listing it. The stack is left out, as it tells a reader about the server. */
const UNLISTED_ERROR_FIELDS = ["name", "message", "cause", "errors"];

/** Copies `value`, with every Error in it as a plain object marked `$error`, and every cycle cut. */
export function flattenErrors(value: unknown, ancestors: unknown[] = []): unknown {
  if (ancestors.indexOf(value) >= 0) return "[Circular]";
  if (!isData(value)) return value;
  const path = ancestors.concat([value]);
  const flat = mapMembers(value, (member) => flattenErrors(member, path));
  if (isError(value)) {
    for (const key of UNLISTED_ERROR_FIELDS) if (key in value) define(flat, key, flattenErrors(value[key], path), true);
    define(flat, "$error", true, true);
  }
  return flat;
}

/** Undoes `flattenErrors`. A class of your own comes back as an Error with its name and fields. */
export function reviveErrors(json: unknown): unknown {
  if (!isData(json) || isError(json)) return json;
  if (json["$error"] !== true) return mapMembers(json, reviveErrors);
  const builtIn = [TypeError, RangeError, SyntaxError, ReferenceError].find(({ name }) => name === json["name"]);
  const error = new (builtIn ?? Error)();
  for (const key of Object.keys(json)) {
    if (key !== "$error") define(error, key, reviveErrors(json[key]), UNLISTED_ERROR_FIELDS.indexOf(key) < 0);
  }
  return error;
}

/** Whether `value` is no more than its fields. Dates, Maps and whatever has a `toJSON` speak for themselves. */
function isData(value: unknown): value is Record<string, unknown> {
  if (!isObject(value) || typeof value["toJSON"] === "function") return false;
  return isError(value) || Array.isArray(value) || kindOf(value) === "[object Object]";
}
