export const count = (value) => Math.round(value).toLocaleString("en-US");
export const seconds = (value) => `${value.toFixed(1)} s`;
export const mebibytes = (value) => `${count(value)} MiB`;
export const ratio = (part, whole) => (whole > 0 ? (part / whole).toFixed(2) : "n/a");
export const percent = (part, whole) => (whole > 0 ? `${((100 * part) / whole).toFixed(1)}%` : "n/a");

/** Prints Markdown. `columns` maps each heading to a function from a row to its cell; figures align right. */
export function printTable(caption, rows, columns) {
  if (rows.length === 0) return;
  const padded = Object.entries(columns).map(([heading, cellOf]) => {
    const cells = rows.map((row) => String(cellOf(row)));
    const width = Math.max(3, heading.length, ...cells.map((cell) => cell.length));
    const isFigure = cells.every((cell) => /^(-?\d|n\/a)/.test(cell));
    const pad = (cell) => (isFigure ? cell.padStart(width) : cell.padEnd(width));
    return [pad(heading), (isFigure ? ":" : "").padStart(width, "-"), ...cells.map(pad)];
  });
  const lines = padded[0].map((_, line) => `| ${padded.map((column) => column[line]).join(" | ")} |`);
  console.log(`\n${caption}\n\n${lines.join("\n")}`);
}

/** The columns for a row that holds a `migration` and its `tsc`. */
export const PAIR_COLUMNS = {
  Migration: ({ migration }) => seconds(migration.seconds),
  tsc: ({ tsc }) => seconds(tsc.seconds),
  "Time ratio": ({ migration, tsc }) => ratio(migration.seconds, tsc.seconds),
  "Migration peak": ({ migration }) => mebibytes(migration.mebibytes),
  "tsc peak": ({ tsc }) => mebibytes(tsc.mebibytes),
  "Memory ratio": ({ migration, tsc }) => ratio(migration.mebibytes, tsc.mebibytes),
};
