// A single file of any size, which exposes work that is repeated for each function of a file.

const lineOf = (n) =>
  `export function check${n}(amount: number): number { if (amount < ${n}) throw new RangeError("too small"); return amount; }\n`;

/** That many functions, each on one line and with a throw. 40,000 come to 4.9 MB, just under the limit for a file. */
export function oneFile(functions) {
  return { "src/checks.ts": Array.from({ length: functions }, (_, n) => lineOf(n)).join("") };
}
