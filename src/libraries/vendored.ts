import type { Target } from "./target.js";

/** The core module, which has every operation. */
export const VENDORED = {
  name: "vendored",
  module: {
    mark: "core",
    description: "core module",
    contents: "Result and Option, with no dependencies",
    fileNames: ["result", "result-core"],
    preamble: `// Result and Option, with no dependencies. MIT licence.
// \`npx result-migrate init\` updates this file and adds any part that it lacks, unless it was edited. Reformatting is fine.
/// <reference lib="es2015" />
/// <reference lib="es2018.asynciterable" />
`,
    source: "src/core/",
    basics: ["Result", "Ok", "Err", "Result.try", "Result.tryAsync", "Option", "Some", "None", "Option.from"],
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
