// The command behind `npm run bench`: reads the arguments and runs the chosen suites.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { describeMachine } from "./harness/machine.js";
import { CACHE } from "./harness/project.js";

const here = (name) => fileURLToPath(new URL(name, import.meta.url));

const fromModule = (name) => async (options) => (await import(`./suites/${name}.js`)).default(options);

const fromScript =
  (name) =>
  ({ words }) => {
    const { status } = spawnSync(process.execPath, [here(`${name}.js`), ...words], { stdio: "inherit" });
    if (status !== 0) process.exitCode = 1;
  };

// On Linux a child's peak memory starts at its parent's size, so the suites that measure it go first, and each
// suite is loaded only when its turn comes.
const SUITES = {
  speed: { about: "time and memory of a migration beside tsc --noEmit, on npm packages", run: fromModule("speed") },
  scale: { about: "the cost of ten times the input, and of --check on one file", run: fromModule("scale") },
  hook: { about: "the time that --check --staged adds to a commit, on npm packages", run: fromModule("hook") },
  conversion: { about: "how much of each package is converted, and its tests after", run: fromModule("conversion") },
  core: { about: "the core module's speed and size", run: fromScript("core") },
  lint: { about: "the lint rules' cost; takes tsconfig files in place of a pattern", run: fromScript("lint") },
};

const HELP = `Usage: npm run bench -- [suite] [name pattern] [options]

Measures the built command, so run \`npm run build\` first. Without a suite, all of them run.

Suites:
${Object.entries(SUITES)
  .map(([name, { about }]) => `  ${name.padEnd(12)}${about}`)
  .join("\n")}

The pattern is a regular expression that picks cases by name, as in \`speed xrpc\` or \`scale chain\`.

Options:
  --runs <n>  speed, scale and hook: report the median of n runs (default: 3)
  --generate  scale: only write the generated projects and print their folders, for profiling
  --help      show this text

Tables go to stdout as Markdown, and progress to stderr. npm, git and tar must be installed.
Packages are fetched once, into ${CACHE}. After \`conversion\`, \`git diff\` in a package's folder
shows its migration.`;

async function main() {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { runs: { type: "string", default: "3" }, generate: { type: "boolean" }, help: { type: "boolean" } },
  });
  if (values.help) return console.log(HELP);

  const [suite, ...words] = positionals;
  if (suite !== undefined && !Object.hasOwn(SUITES, suite)) {
    throw new Error(`There is no suite "${suite}". Choose from ${Object.keys(SUITES).join(", ")}.`);
  }
  if (words.length > 1 && suite !== "lint") throw new Error(`Give one pattern, such as "${words.join("|")}".`);
  if (!/^[1-9]\d*$/.test(values.runs)) throw new Error("--runs takes a whole number from 1 up.");
  const options = { words, pattern: words[0], runs: Number(values.runs) };

  if (values.generate) {
    if (suite !== "scale") throw new Error("--generate goes with the scale suite.");
    return (await import("./suites/scale.js")).generateOnly(options);
  }
  if (!fs.existsSync(here("../dist/cli/bundle.cjs"))) throw new Error("Nothing is built yet. Run `npm run build`.");

  console.log(describeMachine());
  for (const name of suite ? [suite] : Object.keys(SUITES)) {
    console.log(`\n## ${name}`);
    await SUITES[name].run(options);
  }
}

try {
  await main();
} catch (error) {
  console.error(error.message);
  process.exitCode = 2;
}
