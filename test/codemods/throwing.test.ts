// Each case is the block of a `try` that catches everything. The `catch` goes only if nothing but `half` can fail in it.
import { afterAll, expect, it } from "vitest";
import { TestProject } from "./project.js";

const program = (block: string) => `import { useState } from "react";
interface User { name: string; tags: string[] }
class Odd extends Error {
  readonly status = 400;
  constructor(readonly given: number, options?: ErrorOptions) {
    super(\`\${given} is odd\`, options);
    this.name = new.target.name;
    Object.setPrototypeOf(this, new.target.prototype);
    Error.captureStackTrace(this, Odd);
  }
}
const seen = new Map<number, number>();
function half(n: number): number {
  if (n % 2 !== 0) throw new Odd(n);
  return n / 2;
}
export async function subject(n: number, big: bigint, user: User, users: User[], data: any, later: () => void) {
  const [, setCount] = useState(0);
  try {
    const value = half(n);
    ${block}
    return value;
  } catch {
    return 0;
  }
}
`;

const NEVER_THROW = [
  "console.log(`${n} / 2`, Math.round(n * 1.5), String(n), user);",
  "for (const one of [1, 2]) seen.set(one, n);",
  "const point = { x: n }; console.log(point.x, [n].map((one) => one + 1), user?.name);",
  "await Promise.resolve(n);",
  "setCount(value);",
  "try { later(); } catch {}",
];
const THROW_IF_A_TYPE_LIES = [
  "console.log(user.name.trim());",
  "for (const { name } of users) console.log(name);",
  "console.log(user.tags.includes('a'));",
];
const CAN_THROW = [
  "later();",
  "console.log(data.name);",
  "console.log(big / 0n);",
  "console.log(users[0].name);",
  "const [first] = users; console.log(first.name);",
  "console.log(decodeURIComponent(user.name));",
  "console.log(n.toFixed(n));",
  "await data;",
];

const blocks = [...NEVER_THROW, ...THROW_IF_A_TYPE_LIES, ...CAN_THROW];
const OPTION = `export function nameOf(user: { name: string }, isKnown: boolean): string | null {
  return isKnown ? user.name : null;
}
export function firstOf(names: string[], isKnown: boolean): string | null {
  return isKnown ? names[0] : null;
}
export const both = [nameOf(JSON.parse("{}"), true) ?? "", firstOf([], true) ?? ""];
`;

function migrated(trustTypes: boolean) {
  const project = new TestProject({
    "package.json": JSON.stringify({ private: true, type: "module", "result-migrate": { trustTypes } }),
    ...Object.fromEntries(blocks.map((block, index) => [`src/case${index}.ts`, program(block)])),
    "node_modules/@types/react/index.d.ts": "export function useState<T>(first: T): [T, (next: T) => void];\n",
    "node_modules/@types/react/package.json": JSON.stringify({ name: "@types/react", types: "index.d.ts" }),
    "src/option.ts": OPTION,
  });
  afterAll(() => project.remove());
  const { trusted } = project.migrate();
  const dropped = blocks.filter((_, index) => !/catch \{\s+return 0/.test(project.read(`src/case${index}.ts`)));
  return { project, dropped, trusted: trusted.map(({ file, name }) => `${project.name(file)} ${name}`).sort() };
}
const [doubting, trusting] = [migrated(false), migrated(true)];

it("drops a catch only where the code shows that nothing else can throw", () => {
  expect(doubting.dropped).toEqual(NEVER_THROW);
  expect(doubting.project.read("src/option.ts")).toContain("Option.from(user.name)");
  expect(doubting.trusted).toEqual([]);
});

it("with trustTypes, also drops a defence that only a wrong type could need, and lists it", () => {
  expect(trusting.dropped).toEqual([...NEVER_THROW, ...THROW_IF_A_TYPE_LIES]);
  expect(trusting.project.read("src/option.ts")).toMatch(/Some\(user\.name\)[^]*Option\.from\(names\[0\]\)/);
  const tries = THROW_IF_A_TYPE_LIES.map((block) => `src/case${blocks.indexOf(block)}.ts subject`);
  expect(trusting.trusted).toEqual([...tries, "src/option.ts nameOf"]);
});
