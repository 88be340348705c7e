import type { Target } from "./target.js";

/** Versions 6 to 8, with a vendored file for what they lack. */
export const NEVERTHROW = {
  name: "neverthrow",
  package: {
    name: "neverthrow",
    oldest: "6.0.0",
    exports: ["Result", "ResultAsync", "ok", "err", "fromThrowable", "fromAsyncThrowable"],
  },
  module: {
    mark: "neverthrow-helpers",
    description: "file of helpers for neverthrow",
    contents: "helpers for what neverthrow lacks",
    fileNames: ["result-helpers"],
    preamble: `// What neverthrow lacks for code that has to behave as it did with exceptions. MIT licence.
// \`npx result-migrate init\` updates this file as long as it is unedited. Reformatting it is fine.
/// <reference lib="es2015" />
`,
    source: "src/libraries/helpers/neverthrow.ts",
  },
  aliases: { ok: "toOk", err: "toErr" },

  type: "Result",
  ok: "ok",
  err: "err",
  // Before 8.2, `ok` needs an argument.
  nothing: "undefined",
  casesCarryBothTypes: true,
  hasOption: false,

  // `_unsafeUnwrap` throws an object of its own.
  bridge: { callee: "unwrapOrThrow", byCases: "match" },
  attempt: { callee: "fromThrowable", isCurried: true },
  attemptAsync: [
    { callee: "fromAsyncThrowable", isCurried: true, needsPromise: true, since: "6.2.1" },
    { callee: "attemptAsync" },
  ],
  fromPromise: "ResultAsync.fromPromise",
  mapsErrorInAttempt: true,
  wrap: { callee: "fromThrowable", filter: "rethrowUnless" },
  catching: "catching",
  catchingAsync: "catchingAsync",
  // `combine` takes Results that have all been made, and waits for every promise.
  helpers: {
    allAsync: "tryAll",
    traverse: "tryMap",
    flatMap: "tryFlatMap",
    forEach: "tryForEach",
    filter: "tryFilter",
    find: "tryFind",
    findIndex: "tryFindIndex",
    some: "trySome",
    every: "tryEvery",
    reduce: "tryReduce",
  },
  methods: {},
} as const satisfies Target;
