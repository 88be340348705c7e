import { expect, test } from "vitest";
import { TestProject } from "./project.js";

const DEPTH = 300;

test("a function that an import cycle runs early is kept, however many calls lead to it", () => {
  const steps = Array.from({ length: DEPTH }, (_, n) => `function step${n}(): number {\n  return step${n + 1}();\n}\n`);
  const project = new TestProject({
    "src/main.ts": `import { early } from "./early.js";
import { find } from "./find.js";
${steps.join("")}function step${DEPTH}(): number {
  return find(1) ?? 0;
}
export function start(): number {
  return step0();
}
console.log(early);
`,
    "src/early.ts": `import { start } from "./main.js";
export const early: number = start();
`,
    "src/find.ts": `export function find(n: number): number | undefined {
  return n > 0 ? n : undefined;
}
`,
  });
  const { sites } = project.migrate(["src"], { all: true });
  project.remove();

  expect(sites.map(({ reason }) => reason)).toEqual(["import-cycle"]);
});
