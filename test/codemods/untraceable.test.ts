import { expect, it, onTestFinished } from "vitest";
import { TestProject } from "./project.js";

const METHOD = 'check(n: number): number { if (n < 0) throw new RangeError("negative"); return n; }';
const SERVICE = `class Service { ${METHOD} }
export const service = new Service();
export const use = (n: number) => service.check(n);
`;

function outcomeOfCheck(files: Record<string, string>) {
  const project = new TestProject(files);
  onTestFinished(() => project.remove());
  const site = project.migrate().sites.find(({ name }) => name === "check");
  return site?.reason ?? site?.status;
}

const LOADS = {
  require: 'require("./plugins/service.js")',
  "a computed import": "(await import(`./plugins/${name}.js`))",
};

it.each(
  Object.entries(LOADS).flatMap(([how, load]) => [
    { how, call: `${load}.service.check(1)`, outcome: "reflection" },
    { how, call: `${load}.service[name](1)`, outcome: "reflection" },
    { how, call: `${load}.service.other(1)`, outcome: "migrated" },
  ]),
)("an object that is had by $how: $call", ({ call, outcome }) => {
  const main = `declare const require: (path: string) => any;\nexport const run = async (name: string) => ${call};\n`;
  expect(outcomeOfCheck({ "src/plugins/service.ts": SERVICE, "src/main.ts": main })).toBe(outcome);
});

/** Each kind of box holds the service, and is handed down the whole chain without a type. */
function relay(kinds: number) {
  const steps = Array.from(
    { length: 100 },
    (_, at) => `function step${at}(box: unknown): void { step${at + 1}(box); }`,
  );
  const boxes = Array.from({ length: kinds }, (_, at) => `class Box${at} { held = service; }\nstep0(new Box${at}());`);
  return [SERVICE, ...steps, "function step100(box: unknown): void {}", ...boxes].join("\n");
}

it("keeps a method whose object has too many ways to follow, and converts it where they are few", () => {
  expect(outcomeOfCheck({ "src/main.ts": relay(3) })).toBe("migrated");
  expect(outcomeOfCheck({ "src/main.ts": relay(150) })).toBe("untraceable");
});
