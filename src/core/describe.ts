import { flattenErrors } from "./json.js";
import { isObject, kindOf } from "./objects.js";

/** Any value as text for a message. It never throws, since that would hide the failure being reported. */
export function describe(value: unknown): string {
  try {
    const readsBestAsJSON = isObject(value)
      ? Array.isArray(value) || !value.toString || text(value) === "[object Object]"
      : typeof value === "string";
    if (!readsBestAsJSON) return text(value);
    return JSON.stringify(flattenErrors(value), (_, item: unknown) => (typeof item === "bigint" ? text(item) : item));
  } catch {
    return kindOf(value);
  }
}

/** An error as the end of a sentence: its message if it has one. */
export function messageOf(error: unknown): string {
  const message = isObject(error) ? error["message"] : error;
  return typeof message === "string" && message ? message : describe(error);
}

const text: (value: unknown) => string = String;
