import type { Target } from "./target.js";

/** The core module, which has every operation. */
export const VENDORED = {
  name: "vendored",
  module: {
    mark: "core",
    description: "core module",
    fileNames: ["result", "result-core"],
    preamble: `// Result, Option and Either, with no dependencies. MIT licence.
// \`npx result-migrate init\` updates this file as long as it is unedited. Reformatting it is fine.
/// <reference lib="es2015" />
/// <reference lib="es2018.asynciterable" />
`,
    source: "src/core/",
  },
  aliases: {},

  type: "Result",
  ok: "Ok",
  err: "Err",
  nothing: "",
  casesCarryBothTypes: false,
  hasOption: true,

  bridge: { method: "unwrapOrThrow" },
  attempt: { callee: "Result.try" },
  attemptAsync: [{ callee: "Result.tryAsync" }],
  mapsErrorInAttempt: false,
  wrap: { callee: "Result.wrap" },
  catching: "Result.catching",
  catchingAsync: "Result.catchingAsync",
  helpers: {
    allAsync: "Result.allAsync",
    traverse: "Result.traverse",
    flatMap: "Result.flatMap",
    forEach: "Result.forEach",
    filter: "Result.filter",
    find: "Result.find",
    findIndex: "Result.findIndex",
    some: "Result.some",
    every: "Result.every",
    reduce: "Result.reduce",
  },
  methods: { flatten: "flatten", unwrapOrElse: "unwrapOrElse" },
} as const satisfies Target;
