// One function of any size, which exposes work that is repeated for each failing call of a function or an expression.

const CHECK = `function check(amount: number): number {
  if (amount < 0) throw new RangeError("negative");
  return amount;
}
`;

const calls = (count) => Array.from({ length: count }, (_, n) => `check(start + ${n})`);

/** A function with that many statements, each of which can fail. With 3,000 the compiler itself gives up on it. */
export function manyStatements(count) {
  const statements = calls(count).map((call) => `  total += ${call};\n`);
  const total = `export function total(start: number): number {\n  let total = 0;\n${statements.join("")}  return total;\n}\n`;
  return { "src/total.ts": `${CHECK}\n${total}` };
}

/** A function that returns one sum of that many failing calls. */
export function longSum(count) {
  const total = `export function total(start: number): number {\n  return ${calls(count).join(" +\n    ")};\n}\n`;
  return { "src/total.ts": `${CHECK}\n${total}` };
}
