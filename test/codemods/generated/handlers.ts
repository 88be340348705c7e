import { Random } from "./random.js";

/** `Legacy` loses its prototype to its base class, and `Leaf` is a kind of `Missing`. */
const PRELUDE = `import { show } from "../show.js";

class Missing extends Error {
  readonly code = "missing";
}
class Leaf extends Missing {
  readonly depth = 1;
}
class Locked extends Error {
  readonly code = "locked";
}
class Mapped extends Error {
  readonly status = 409;
}
class Old extends Error {
  readonly age = 1;
  constructor(message: string) {
    super(message);
    Object.setPrototypeOf(this, Old.prototype);
  }
}
class Legacy extends Old {
  readonly era = 2;
}
const isLocked = (value: unknown): value is Locked => value instanceof Locked;
const lock = (text: string): Locked => new Locked(text);
let total = 0;
const log = (n: number): number => (console.log("log", n, total++), n);
const risky = (n: number): number => "x".repeat(n % 5 === 4 ? -1 : 1).length + n;
class Strict {
  constructor(readonly size: number) {
    if (size === 3) throw new Missing("constructor");
  }
}
function* counted(): Generator<number> {
  try {
    yield* [0, 1, 2];
  } finally {
    console.log("closed");
  }
}
console.log(isLocked(lock("unused")), Leaf.name, Mapped.name, Legacy.name, Strict.name, counted.name, risky(0));
`;

const THROWN = ["Missing", "Missing", "Leaf", "Locked", "Locked", "Legacy", "RangeError"];
const TESTED = ["Missing", "Missing", "Leaf", "Locked", "Locked", "Mapped", "Legacy", "Old", "RangeError", "Error"];

interface Place {
  readonly random: Random;
  readonly callees: readonly { name: string; isAsync: boolean }[];
  readonly isAsync: boolean;
  readonly returnsNumber: boolean;
  readonly isInLoop: boolean;
  readonly depth: number;
  readonly fresh: () => string;
}

/** Handlers of every shape around calls that fail with known classes, beside code that throws the same ones. */
export function handlersProgram(seed: number): string {
  const random = new Random(seed);
  let count = 0;
  const fresh = () => `v${++count}`;
  const callees: { name: string; isAsync: boolean }[] = [];
  const lines: string[] = [];
  for (let index = 0; index < 5; index++) {
    const isAsync = random.chance(30);
    const returnsNumber = index < 4 || random.chance(40);
    const place: Place = { random, callees: [...callees], isAsync, returnsNumber, isInLoop: false, depth: 0, fresh };
    const body = index < 2 ? throwing(random) : [...guarded(place), ...(random.chance(30) ? ["log(7);"] : [])];
    const type = returnsNumber ? "number" : "void";
    const head = `${isAsync ? "async " : ""}function f${index}(n: number): ${isAsync ? `Promise<${type}>` : type}`;
    lines.push(...block(head, [...body, ...(returnsNumber ? [`return n + ${index};`] : [])]));
    callees.push({ name: `f${index}`, isAsync });
  }
  const runs = callees.slice(2).map(({ name }) => `for (const n of [0, 1, 2, 3, 4, 5]) await show(() => ${name}(n));`);
  const text = [PRELUDE, ...lines, ...runs, ""].join("\n");
  return random.chance(20) ? text.replaceAll(/;$/gm, "") : text;
}

const block = (head: string, body: string[]) => [`${head} {`, ...body.map((line) => `  ${line}`), "}"];
const joined = (first: string[], [head, ...rest]: string[]) => [...first.slice(0, -1), `} ${head}`, ...rest];

function throwing(random: Random): string[] {
  const made = (n: number) => (random.chance(15) ? `lock("${n}")` : `new ${random.pick(THROWN)}("${n}")`);
  const values = random.shuffled([0, 1, 2, 3]).slice(0, 1 + random.below(3));
  return [...values.map((n) => `if (n === ${n}) throw ${made(n)};`), ...(random.chance(25) ? ["risky(n);"] : [])];
}

function call({ random, callees, isAsync }: Place): string {
  const callee = random.pick(callees.filter((one) => isAsync || !one.isAsync));
  if (!callee) return "log(n)";
  return `${callee.isAsync ? "await " : ""}${callee.name}(${random.pick(["n", "n", "n + 1", "3 - n"])})`;
}

function guarded(place: Place): string[] {
  const { random } = place;
  const promised = place.isAsync ? place.callees.filter(({ isAsync }) => isAsync) : [];
  if (promised.length > 0 && random.chance(35)) {
    const inner = { ...place, isAsync: false, returnsNumber: true, isInLoop: false, depth: 2 };
    const [head, ...rest] = block(`await ${random.pick(promised).name}(n).catch((error: unknown) =>`, handler(inner));
    return [`console.log(${head}`, ...rest.slice(0, -1), "}));"];
  }
  if (!place.isInLoop && random.chance(25)) {
    const body = [...guarded({ ...place, isInLoop: true }), ...(random.chance(40) ? ["log(i);"] : [])];
    return block("for (const i of [0, 1])", ["log(i);", ...body]);
  }
  const inner = { ...place, depth: place.depth + 1 };
  const caught = joined(block("try", statements(inner)), block("catch (error)", handler(inner)));
  return random.chance(15) ? joined(caught, block("finally", ["log(9);"])) : caught;
}

function statements(place: Place): string[] {
  const { random, fresh, depth } = place;
  const inner = { ...place, depth: depth + 1 };
  const one = (): string[] =>
    random.oneOf<string[]>(
      () => [`log(${call(place)});`],
      () => [`${call(place)};`],
      () => [`total += ${call(place)};`],
      () => {
        const name = fresh();
        return [`const ${name} = ${call(place)};`, `console.log(${name});`];
      },
      () => [`log(${call(place)} + ${call(place)});`],
      () => [random.pick([`log(n > 1 ? ${call(place)} : 0);`, `log(n && ${call(place)});`])],
      () => [random.pick(["risky(n);", "new Strict(n);", "log(1);", 'if (n === 5) throw new Locked("own");'])],
      depth < 3 &&
        (() =>
          random.oneOf<string[]>(
            () => block("if (n < 3)", statements(inner)),
            () => block(`for (const ${fresh()} of ${random.pick(["[0, 1]", "counted()"])})`, statements(inner)),
            () => joined(block("try", statements(inner)), block("finally", ["log(8);"])),
            () => block("if (n !== 5)", ["const total = 50;", `log(total + ${call(place)});`]),
            () => guarded(inner),
          )),
    );
  const body = Array.from({ length: 1 + random.below(2) }, one).flat();
  if (depth > 1 || !place.returnsNumber || random.chance(70)) return body;
  return [...(random.chance(50) ? body : []), `return ${call(place)};`];
}

function action(place: Place, isNarrowed: boolean): string[] {
  const { random, isInLoop, returnsNumber } = place;
  const report = isNarrowed ? "console.log(error.message, total);" : "console.log(String(error), total);";
  const ending = random.oneOf<string[]>(
    () => [],
    () => [returnsNumber ? `return ${random.below(9)};` : "return;"],
    () => [returnsNumber ? "return log(-1);" : "return;"],
    () => [random.pick(['throw new Mapped("mapped", { cause: error });', 'throw new Missing("again");'])],
    () => [random.pick(["throw error;", `log(${call(place)});`])],
    isInLoop && (() => [random.pick(["continue;", "break;"])]),
  );
  return ending.length === 0 || random.chance(40) ? [report, ...ending] : ending;
}

function handler(place: Place): string[] {
  const { random } = place;
  // A class that is tested after its base class would be `never` even in the program as it was.
  const classes = [...new Set(random.shuffled(TESTED).slice(0, 1 + random.below(3)))].sort(
    (a, b) => rank(a) - rank(b),
  );
  const test = (name: string) => (name === "Locked" && random.chance(30) ? "isLocked(error)" : `error instanceof ${name}`);
  const [first = "Missing"] = classes;
  const rest = () => (random.chance(65) ? ["throw error;"] : action(place, false));
  return random.oneOf<string[]>(
    () => action(place, false),
    () => [...classes.flatMap((name) => block(`if (${test(name)})`, action(place, true))), ...rest()],
    () => [...classes.map((name) => `if (${test(name)}) ${place.returnsNumber ? "return 1" : "return"};`), ...rest()],
    () =>
      [
        ...classes.map((name, index) => block(`${index ? "else " : ""}if (${test(name)})`, action(place, true))),
        block("else", rest()),
      ].reduce(joined),
    () => [`if (!(${classes.map(test).join(" || ")})) throw error;`, ...action(place, true)],
    () => [...block(`if (${test(first)} && error.message !== "1")`, action(place, true)), ...rest()],
    () => [`console.log(${test(first)} ? error.message : "other");`, ...rest()],
    () => {
      const exit = place.returnsNumber ? "return 2;" : "return;";
      const cases = classes.flatMap((name) => [`case ${test(name)}:`, "  log(2);", `  ${random.pick([exit, "break;"])}`]);
      return block("switch (true)", [...cases, "default:", "  throw error;"]);
    },
    () => {
      const cases = ['case "missing":', "  log(3);", "  break;", "default:", "  throw error;"];
      return ["if (!(error instanceof Missing || error instanceof Locked)) throw error;", ...block("switch (error.code)", cases)];
    },
  );
}

function rank(name: string): number {
  return ["Missing", "Old", "Error"].indexOf(name);
}
