// What a whole verified migration costs, with one type check of the same project as the yardstick.
import { measureEach, select } from "../harness/cases.js";
import { measurePair, medianRun } from "../harness/measure.js";
import { countLines } from "../harness/project.js";
import { count, PAIR_COLUMNS, printTable } from "../harness/table.js";
import { PACKAGES } from "../packages/catalog.js";
import { fetchPackage } from "../packages/fetch.js";

const timeRatio = ({ migration, tsc }) => migration.seconds / tsc.seconds;
const memoryRatio = ({ migration, tsc }) => migration.mebibytes / tsc.mebibytes;

function summarise(ratios) {
  const geometricMean = ratios.reduce((product, ratio) => product * ratio) ** (1 / ratios.length);
  return `${geometricMean.toFixed(2)} times tsc's (geometric mean), at worst ${Math.max(...ratios).toFixed(2)}`;
}

export default function speed({ pattern, runs }) {
  const rows = measureEach(select(PACKAGES, pattern), (entry) => {
    const root = fetchPackage(entry);
    const lines = countLines(root, entry.paths);
    return { lines, ...medianRun(runs, () => measurePair(root, [...entry.paths, "--include-public"]), timeRatio) };
  });
  if (rows.length === 0) return;

  const caption = `\`result-migrate <paths> --include-public\` beside \`tsc --noEmit\`, the median pair of ${runs}:`;
  printTable(caption, rows, {
    Package: ({ spec }) => spec,
    Licence: ({ licence }) => licence,
    Lines: ({ lines }) => count(lines),
    ...PAIR_COLUMNS,
  });
  console.log(`\n- Time: ${summarise(rows.map(timeRatio))}\n- Peak memory: ${summarise(rows.map(memoryRatio))}`);
}
