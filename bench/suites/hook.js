// What `--check --staged` adds to a commit of one small file, with a site and without.
import path from "node:path";
import { measureEach, select } from "../harness/cases.js";
import { checkStaged, medianRun, typeCheck } from "../harness/measure.js";
import { git } from "../harness/processes.js";
import { restore, writeFiles } from "../harness/project.js";
import { percent, printTable } from "../harness/table.js";
import { PACKAGES } from "../packages/catalog.js";
import { fetchPackage } from "../packages/fetch.js";

const halving = (onOdd) => `export function halve(amount: number): number {
  if (amount % 2 !== 0) ${onOdd};
  return amount / 2;
}
`;

const bySeconds = ({ seconds }) => seconds;
const precisely = ({ seconds }) => `${seconds.toFixed(2)} s`;

function measureHook(entry, runs) {
  const root = fetchPackage(entry);
  const file = path.posix.join(entry.paths[0], "halve.ts");
  const commitOf = (text, status) => {
    writeFiles(root, { [file]: text });
    git(root, "add", file);
    return medianRun(runs, () => checkStaged(root, status), bySeconds);
  };
  try {
    return {
      tsc: medianRun(runs, () => typeCheck(root), bySeconds),
      withSite: commitOf(halving('throw new RangeError("odd amount")'), 1),
      withoutSite: commitOf(halving("return amount"), 0),
    };
  } finally {
    restore(root);
  }
}

export default function hook({ pattern, runs }) {
  const rows = measureEach(select(PACKAGES, pattern), (entry) => measureHook(entry, runs));
  printTable(`\`result-migrate --check --staged\` on a commit that adds one small file, the median of ${runs}:`, rows, {
    Package: ({ spec }) => spec,
    "With a throw": ({ withSite }) => precisely(withSite),
    tsc: ({ tsc }) => precisely(tsc),
    "Share of tsc": ({ withSite, tsc }) => percent(withSite.seconds, tsc.seconds),
    "Without a site": ({ withoutSite }) => precisely(withoutSite),
  });
}
