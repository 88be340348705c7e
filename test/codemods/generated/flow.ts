import type { Callee, Returns } from "./expressions.js";
import { Random } from "./random.js";
import { block, type Place } from "./statements.js";

const RETURNS: Returns[] = ["number", "number", "number", "void", "number | undefined", "string | null", "Box | null"];

/** `risky` and `later` throw where the codemods cannot follow, as a library would. */
const PRELUDE = `import { show } from "../show.js";

interface Box { size: number }
class Refused extends Error {
  readonly code: number;
  constructor(code: number) {
    super(\`refused \${code}\`);
    this.code = code;
  }
}
const sentinel = new Error("sentinel");
let total = 0;
const state: { count: number; list: number[]; spare?: number } = { count: 0, list: [0] };
const log = (n: number): number => (console.log("log", n, total, state.count++), n);
const sum = (list: number[]): number => list.reduce((a, b) => a + b, 0) % 5;
const risky = (n: number): number => "x".repeat(n % 4 === 3 ? -1 : 1).length + n;
const later = (n: number): Promise<number> => Promise.resolve(n).then(risky);
`;

/** A small well-typed program that logs its side effects, and how each of its functions ends for a few arguments. */
export function flowProgram(seed: number): string {
  const random = new Random(seed);
  const semicolon = random.chance(75) ? ";" : "";
  const callees: Callee[] = [];
  const lines: string[] = [];
  let count = 0;
  const fresh = (prefix: string): string => `${prefix}${++count}`;

  for (let index = 0, size = 3 + random.below(3); index < size; index++) {
    const [returns, isAsync] = [random.pick(RETURNS), random.chance(30)];
    const place: Place = {
      random,
      callees: [...callees],
      isAsync,
      returns,
      semicolon,
      fresh,
      isInLoop: false,
      numbers: ["n"],
      mutables: ["total", "state.count"],
    };
    const opening = random.chance(60) ? [`if (n === ${random.below(4)}) throw new Refused(${index})${semicolon}`] : [];
    const body = (): string[] =>
      [...opening, ...block(place, index === 0 ? 0 : 2, returns === "void" ? 20 : 100)].map(
        (line) => `  ${line.replace("n === ", "n % 5 === ")}`,
      );
    const name = `step${seed}x${index}`;
    const [prefix, signature] = isAsync
      ? ["async ", `(n: number): Promise<${returns}>`]
      : ["", `(n: number): ${returns}`];
    const method = (): string[] => [`${prefix}${name}${signature} {`, ...body(), "}"].map((line) => `  ${line}`);
    const call = random.oneOf(
      () => (lines.push(`${prefix}function ${name}${signature} {`, ...body(), "}"), name),
      () => (lines.push(`${prefix}function ${name}${signature} {`, ...body(), "}"), name),
      () => (lines.push(`const ${name} = ${prefix}${signature} => {`, ...body(), `}${semicolon}`), name),
      () => {
        const [type, variable] = [`Worker${index}`, `worker${index}`];
        lines.push(
          `interface ${type} { ${name}${signature} }`,
          `class Own${type} implements ${type} {`,
          ...method(),
          "}",
        );
        lines.push(`const ${variable}: ${type} = total > 0 ? {`, ...method(), `} : new Own${type}()${semicolon}`);
        return `${variable}.${name}`;
      },
    );
    callees.push({ call, returns, isAsync });
  }

  for (const { call, isAsync } of callees) {
    const started = `{ const pending = ${call}(n); console.log("started"); return pending }`;
    lines.push(
      `for (const n of [0, 1, 2, 3, 4]) await show(() => ${isAsync && random.chance(30) ? started : `${call}(n)`})${semicolon}`,
    );
  }
  return `${semicolon ? PRELUDE : PRELUDE.replaceAll(";\n", "\n")}\n${lines.join("\n")}\n`;
}
