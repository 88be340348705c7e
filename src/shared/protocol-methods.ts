// Methods that the language or the platform calls by name. It would not understand a Result from them.

export const PROTOCOL_METHODS: ReadonlySet<string> = new Set([
  "toJSON",
  "toString",
  "toLocaleString",
  "valueOf",
  "then",
  "handleEvent",
]);

/** These are called by the language only if their object is an iterator. */
export const ITERATOR_METHODS: ReadonlySet<string> = new Set(["next", "return", "throw"]);
