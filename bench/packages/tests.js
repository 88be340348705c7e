import fs from "node:fs";
import path from "node:path";
import { run } from "../harness/processes.js";
import { emptyFolder, readText } from "../harness/project.js";

/** Runs a fetched package's own tests. `isClean` also covers errors outside any test, such as a stray rejection. */
export function runTests(root) {
  const modules = path.join(root, "node_modules");
  // Some tests save settings in the home folder.
  const home = path.join(modules, ".bench-home");
  const reportFile = path.join(home, "report.json");
  emptyFolder(home);

  const pathName = Object.keys(process.env).find((name) => name.toUpperCase() === "PATH") ?? "PATH";
  const env = {
    CI: "true",
    HOME: home,
    USERPROFILE: home,
    XDG_CONFIG_HOME: home,
    [pathName]: `${path.join(modules, ".bin")}${path.delimiter}${process.env[pathName]}`,
  };
  // A few tests race against timers. A fault of the migration fails every attempt.
  const flags = ["--retry=2", "--reporter=json", `--outputFile=${reportFile}`];
  const args = [path.join(modules, "vitest", "vitest.mjs"), "run", ...flags];
  const { status } = run(process.execPath, args, { cwd: root, env, accepted: [0, 1] });
  if (!fs.existsSync(reportFile)) throw new Error(`vitest did not start. Run it in ${root} to see why.`);

  const realRoot = fs.realpathSync(root);
  const passed = [];
  for (const { name, assertionResults } of JSON.parse(readText(reportFile)).testResults) {
    for (const test of assertionResults) {
      if (test.status === "passed") passed.push(`${path.relative(realRoot, name)} > ${test.fullName}`);
    }
  }
  return { passed, isClean: status === 0 };
}
