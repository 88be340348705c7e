import { ts } from "../../../compiler/index.js";

/** What a built-in does with an object that it is given. */
export type Use =
  /** Reads no method: prints, compares or tests it, or lists its keys. */
  | "looks"
  /** Keeps it where it cannot be followed, as `Promise.reject` does. */
  | "keeps"
  /** Puts it in the receiver, as `list.push` does. */
  | "stores"
  /** Returns it or hands it to a callback, perhaps in a collection, and does no more. */
  | "passes"
  /** Returns it, or an object with the same methods. */
  | "returns"
  /** Takes the values of its own properties. */
  | "enumerates"
  /** Takes its own properties, enumerable or not. If the object is a prototype, those are the methods of its class. */
  | "describes"
  /** Reads or writes the property that the next argument names. */
  | "keyed"
  /** Writes to it the properties of the other arguments. */
  | "assigns"
  /** Makes it the `this` of the receiver. */
  | "binds"
  /** Hands it to the receiver as an argument. */
  | "forwards"
  /** May read, call or replace any member. */
  | "reflects";

/**
 * Prefixes are spelled as by `builtInName`: `Array.` for static members, `Array#` for those of instances. `*` stands
 * for every member that no other row names. There is one use for each argument, and the last one repeats.
 */
const ROWS: readonly (readonly [prefix: string, members: string, ...uses: Use[]])[] = [
  ["", "String Number Boolean BigInt Symbol isNaN isFinite structuredClone", "looks"],
  ["", "Error RangeError TypeError SyntaxError ReferenceError URIError EvalError AggregateError", "looks", "keeps"],
  ["", "Array Map Set WeakMap WeakSet WeakRef Promise setTimeout setInterval setImmediate queueMicrotask", "passes"],
  ["", "Object", "returns"],
  ["", "Proxy", "reflects"],
  ["console.", "*", "looks"],
  ["Console#", "*", "looks"],
  ["Error.", "captureStackTrace isError", "looks"],
  ["Number.", "*", "looks"],
  ["JSON.", "stringify", "passes"],
  ["Response.", "json", "looks"],
  ["ArrayBuffer.", "isView", "looks"],
  ["Array.", "isArray", "looks"],
  ["Array.", "from fromAsync of", "passes"],
  ["Promise.", "reject", "keeps"],
  ["Promise.", "*", "passes"],
  ["Map.", "groupBy", "passes"],
  ["Object.", "groupBy fromEntries", "passes"],
  ["Object.", "keys getOwnPropertyNames getOwnPropertySymbols hasOwn is isFrozen isSealed isExtensible", "looks"],
  ["Object.", "freeze seal preventExtensions getPrototypeOf create", "returns", "reflects"],
  ["Object.", "values entries", "enumerates"],
  ["Object.", "getOwnPropertyDescriptors", "describes"],
  ["Object.", "defineProperty getOwnPropertyDescriptor", "keyed", "keeps"],
  ["Object.", "assign", "assigns", "enumerates"],
  ["Object.", "defineProperties", "assigns", "keeps"],
  ["Object.", "*", "reflects"],
  ["Reflect.", "has ownKeys isExtensible preventExtensions", "looks"],
  ["Reflect.", "getPrototypeOf", "returns"],
  ["Reflect.", "get set defineProperty deleteProperty getOwnPropertyDescriptor", "keyed", "looks", "keeps", "looks"],
  ["Reflect.", "apply", "looks", "looks", "reflects"],
  ["Reflect.", "*", "reflects"],
  ["Object#", "hasOwnProperty isPrototypeOf propertyIsEnumerable", "looks"],
  ["Array#", "includes indexOf lastIndexOf", "looks"],
  ["Array#", "push unshift splice fill", "stores"],
  ["Map#", "set", "stores"],
  ["Set#", "add", "stores"],
  ["AsyncLocalStorage#", "run enterWith", "stores", "passes"],
  ["Map#", "has get delete", "looks"],
  ["Set#", "has delete", "looks"],
  ...["Array#", "Map#", "Set#", "Ref#", "Promise#", "PromiseLike#", "IteratorObject#", "AsyncLocalStorage#"].map(
    (prefix): [string, string, Use] => [prefix, "*", "passes"],
  ),
  ["CallableFunction#", "call apply bind", "binds", "forwards"],
  ["Function#", "call apply bind", "binds", "forwards"],
];

const TABLE = new Map(
  ROWS.flatMap(([prefix, members, ...uses]) => members.split(" ").map((member) => [prefix + member, uses] as const)),
);

/** What a built-in does with the argument at this index. Undefined for one that is not known. */
export function useBy(builtIn: string, index: number): Use | undefined {
  const uses = TABLE.get(builtIn) ?? TABLE.get(builtIn.replace(/(?<=[.#])\w+$/, "*"));
  return uses?.[index] ?? uses?.at(-1);
}

/** Whether this is `Object.setPrototypeOf(this, Own.prototype)`, the harmless idiom for extending `Error` in ES5. */
export function restoresPrototype(builtIn: string | undefined, [object, prototype]: readonly ts.Expression[]): boolean {
  if (builtIn !== "Object.setPrototypeOf" || object?.kind !== ts.SyntaxKind.ThisKeyword) return false;
  const className = ts.findAncestor(object, ts.isClassLike)?.name?.text;
  return [`${className}.prototype`, "new.target.prototype"].includes(prototype?.getText() ?? "");
}

/** Built-ins that return data and create no methods, so that casting their result cannot bring in an implementation. */
export const GIVES_DATA: ReadonlySet<string> = new Set([
  "JSON.parse",
  "structuredClone",
  "Array",
  "Map",
  "Set",
  "WeakMap",
  "WeakSet",
  "Body#json",
  "BodyMixin#json",
]);
