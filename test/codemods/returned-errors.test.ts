import { expect, it } from "vitest";
import { TestProject } from "./project.js";

const RELAYS = 150;

const relay = (n: number) => `export function step${n}(key: string): Result<string, Error> {
  const result = step${n - 1}(key);
  if (result.isErr()) return result;
  return ok(result.value);
}
`;

const program = (ending: string) => `import { err, ok, type Result } from "neverthrow";

class Missing extends Error {
  hint(width: number): string {
    if (width < 0) throw new RangeError("negative width");
    return this.message.slice(0, width);
  }
}

function find(key: string): Result<string, Missing> {
  return key ? ok(key) : err(new Missing("no key"));
}

function step0(key: string): Result<string, Error> {
  return find(key);
}
${Array.from({ length: RELAYS }, (_, n) => relay(n + 1)).join("")}
console.log(new Missing("sample").hint(3));
${ending}`;

it("an error that many functions pass up keeps its methods only if untyped code may call them", () => {
  const blindCall = `step${RELAYS}("").mapErr((error) => (error as any)[process.argv[2]!](1));`;
  const project = new TestProject({ "src/plain.ts": program(""), "src/blind.ts": program(blindCall) }, "neverthrow");
  const { sites } = project.migrate(["src"], { all: true });
  project.remove();
  expect(sites.map(({ file, reason, status }) => [project.name(file), reason ?? status])).toEqual([
    ["src/blind.ts", "reflection"],
    ["src/plain.ts", "migrated"],
  ]);
}, 120_000);
