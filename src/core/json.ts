import { define, isError, isObject, kindOf, mapMembers } from "./objects.js";

/** A Result as JSON. A `value` or `error` that is undefined is left out of the text. */
export type ResultJSON<T> = { tag: "Ok"; value: T } | { tag: "Err"; error: unknown };

/** An Option as JSON. */
export type OptionJSON<T> = { tag: "Some"; value: T } | { tag: "None" };

/** What an Error holds without listing it. The stack is left out, as it tells a reader about the server. */
const UNLISTED_ERROR_FIELDS = ["name", "message", "cause", "errors"];

/** Copies `value`, with every Error in it as a plain object marked `$error`, and every cycle cut. */
export function flattenErrors(root: unknown): unknown {
  const closed = new Set<unknown>();
  let cuts = 0;
  const flatten = (value: unknown): unknown => {
    if (!isData(value)) return value;
    if (closed.has(value)) {
      cuts++;
      return "[Circular]";
    }
    closed.add(value);
    const cutsBefore = cuts;
    const flat = mapMembers(value, flatten);
    if (isError(value)) {
      for (const key of UNLISTED_ERROR_FIELDS)
        if (key in value && !(key in flat)) define(flat, key, flatten(value[key]), true);
      define(flat, "$error", true, true);
    }
    // What leads into a cycle is written only once: following every path through a socket, say, would never end.
    if (cuts === cutsBefore) closed.delete(value);
    return flat;
  };
  return flatten(root);
}

/** Undoes `flattenErrors`. A class of your own comes back as an Error with its name and fields. */
export function reviveErrors(root: unknown): unknown {
  // A structured clone keeps its cycles.
  const copies = new Map<unknown, object>();
  const revive = (json: unknown): unknown => {
    if (!isData(json) || isError(json)) return json;
    const known = copies.get(json);
    if (known) return known;
    const wasError = json["$error"] === true;
    const copy = wasError ? blankError(json["name"]) : mapMembers(json, () => undefined);
    copies.set(json, copy);
    for (const key of Object.keys(json)) {
      const isListed = !wasError || UNLISTED_ERROR_FIELDS.indexOf(key) < 0;
      if (!wasError || key !== "$error") define(copy, key, revive(json[key]), isListed);
    }
    return copy;
  };
  return revive(root);
}

function blankError(name: unknown): Error {
  const builtIn = [TypeError, RangeError, SyntaxError, ReferenceError].find((candidate) => candidate.name === name);
  return new (builtIn ?? Error)();
}

/** Whether `value` is no more than its fields. Dates, Maps and whatever has a `toJSON` speak for themselves. */
function isData(value: unknown): value is Record<string, unknown> {
  if (!isObject(value) || typeof value["toJSON"] === "function") return false;
  return isError(value) || Array.isArray(value) || kindOf(value) === "[object Object]";
}
