// The core's cost: the speed of a short chain beside neverthrow's, and the size of bundles. Needs a build.
import { buildSync } from "esbuild";
import { performance } from "node:perf_hooks";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { vendoredSource } from "../dist/libraries/vendoring.js";

const CHAINS_PER_ROUND = 50_000;
const ROUNDS = 1001;

/** A module as a user's bundler would ship it. */
function bundle(contents) {
  const stdin = { contents, loader: "ts", resolveDir: fileURLToPath(new URL(".", import.meta.url)) };
  return buildSync({ stdin, bundle: true, minify: true, format: "esm", target: "es2022", write: false }).outputFiles[0]
    .text;
}

const load = (code) => import(`data:text/javascript,${encodeURIComponent(code)}`);
const wholeModule = bundle(vendoredSource());
const okAndErr = bundle(`${vendoredSource().replace(/^export /gm, "")}\nexport { Ok, Err };`);
const core = await load(okAndErr);
const neverthrow = await load(bundle('export { ok, err } from "neverthrow";'));

// Written out for each library: one function serving both would be optimised for neither.
const contenders = {
  "result-migrate"(count) {
    let sum = 0;
    for (let n = 0; n < count; n++) {
      sum += (n % 8 === 0 ? core.Err("start") : core.Ok(n))
        .map((value) => value + 1)
        .andThen((value) => (value % 5 === 0 ? core.Err("step") : core.Ok(value % 7)))
        .unwrapOr(1);
    }
    return sum;
  },
  neverthrow(count) {
    let sum = 0;
    for (let n = 0; n < count; n++) {
      sum += (n % 8 === 0 ? neverthrow.err("start") : neverthrow.ok(n))
        .map((value) => value + 1)
        .andThen((value) => (value % 5 === 0 ? neverthrow.err("step") : neverthrow.ok(value % 7)))
        .unwrapOr(1);
    }
    return sum;
  },
};

// The libraries take short turns, so that a busy moment slows both.
const timings = new Map(Object.keys(contenders).map((name) => [name, []]));
const sums = new Set();
for (let round = 0; round < ROUNDS; round++) {
  for (const [name, run] of Object.entries(contenders)) {
    const started = performance.now();
    sums.add(run(CHAINS_PER_ROUND));
    timings.get(name).push(((performance.now() - started) * 1e6) / CHAINS_PER_ROUND);
  }
}
if (sums.size !== 1) throw new Error("The libraries computed different sums.");

console.log(`construct + map + andThen + unwrapOr, ns per chain over ${ROUNDS} rounds`);
for (const [name, times] of timings) {
  times.sort((a, b) => a - b);
  console.log(`  ${name.padEnd(16)}median ${times[ROUNDS >> 1].toFixed(1)}, best ${times[0].toFixed(1)}`);
}
console.log("bytes, minified and gzipped");
console.log(`  Ok and Err      ${gzipSync(okAndErr).length}`);
console.log(`  whole module    ${gzipSync(wholeModule).length}`);
