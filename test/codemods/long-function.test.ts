import { expect, test } from "vitest";
import { TestProject } from "./project.js";

test("a function gets no more early returns than the compiler can follow", () => {
  const statements = Array.from({ length: 1100 }, (_, n) => `  sum += check(start + ${n});\n`).join("");
  const project = new TestProject({
    "src/total.ts": `function check(amount: number): number {
  if (amount < 0) throw new RangeError("negative");
  return amount;
}

export function total(start: number): number {
  let sum = 0;
${statements}  return sum;
}
`,
  });
  const { changes, faults } = project.migrate(["src"], { all: false });
  project.remove();

  expect(faults).toEqual([]);
  expect(changes.filter(({ path, text }) => path.endsWith("total.ts") && text.includes("isErr"))).toEqual([]);
}, 120_000);
