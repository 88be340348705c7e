import { Draft, type Helpers, lines, tryCatch } from "./draft.js";

const HELPERS: Helpers = {
  "total#": "let total# = 0;",
  "log#": 'const log# = (n: number): number => (console.log("log", n, total#++), n);',
  "sum#": "const sum# = (...parts: number[]): number => parts.reduce((a, b) => a * 2 + b, 0) % 7;",
  "state#": "const state#: { count: number; spare?: number; list: number[] } = { count: 0, list: [1, 2] };",
  "swap#": "const swap# = (): number => (state#.list = [total#++, 5]).length;",
  "fail#": "function fail#(n: number): never {\nthrow new Refused#(`never ${n}`);\n}",
  "check#": lines(
    "function check#(n: number): number {",
    'console.log("check", n, total#++);\nif (n % 4 === 3) throw new Refused#(`check ${n}`);\nreturn n;\n}',
  ),
  "scale#": lines(
    "function scale#(n: number, by = 1): number {",
    'if (n === 3) throw new RangeError("scale");\nreturn n * by;\n}',
  ),
  "find#": "function find#(n: number): number | undefined {\nif (n % 3 === 2) return undefined;\nreturn n + 1;\n}",
  "Meter#": lines(
    "class Meter# {\nstep = 1;\nread#(n: number): number {",
    'if (n === 2) throw new Refused#("meter");\nreturn n + this.step;\n}\n}',
  ),
  "meter#": "const meter# = (n: number): Meter# | undefined => [new Meter#()][n % 2];",
  "noisy#": "const noisy#: any = { toString: () => String(log#(7)) };",
  "patch#": "function patch#<T extends object>(on: T, changes: Partial<T>): void {\nObject.assign(on, changes);\n}",
  "apply#": lines(
    "function apply#<T>(run: (n: number, by?: number) => T, n: number): T {",
    "return n > 1 ? run(n, 2) : run.call(undefined, n);\n}",
  ),
  "lease#": "function* lease#(): Generator<number> {\ntry {\nyield 1;\n} finally {\nlog#(8);\n}\n}",
  // Each call wakes from a timer of its own, in an order that the count of microtask ticks cannot change.
  "load#": lines(
    "async function load#(n: number): Promise<number> {",
    'await sleep#(20 - (Math.abs(n) % 5));\nconsole.log("loaded", n);',
    "if (n % 3 === 2) throw new Refused#(`load ${n}`);\nreturn n;\n}",
  ),
};

/** Calls that may fail, in the positions from which an early return is hard to spell. */
export function positionsProgram(seed: number): string {
  const draft = new Draft(seed);
  const { random } = draft;
  const isAsync = random.chance(25);
  const positions = new Positions(draft);
  const core = isAsync ? positions.asyncStatement() : positions.statement();
  const body = lines(
    random.chance(50) && 'if (n === 4) throw new RangeError("four");',
    "let acc = n;",
    random.chance(15) ? tryCatch(core, "console.log(String(error));") : core,
    "return acc;",
  );
  const entry = draft.callable("run", "n: number", "number", body, isAsync);
  const main = lines(
    "for (const n of [0, 1, 2, 3, 4]) {",
    `await show(() => ${entry}(n));`,
    isAsync && "await sleep#(500);",
    "}",
  );
  return draft.program(HELPERS, lines(main, "console.log(total#);", body.includes("state#") && "console.log(state#);"));
}

class Positions {
  constructor(private readonly draft: Draft) {}

  private value(depth: number, variable = "n"): string {
    const { random } = this.draft;
    const plain = () => random.pick([variable, variable, `${variable} + 1`, "acc", "total#"]);
    const failing = () => `check#(${plain()})`;
    if (depth === 0)
      return random.oneOf(
        failing,
        failing,
        () => `log#(${plain()})`,
        () => random.pick([variable, "acc", "total#"]),
      );
    const inner = () => this.value(depth - random.pick([1, depth]), variable);
    return random.oneOf(
      failing,
      () => `(${inner()} ${random.pick(["&&", "||", "+"])} ${inner()})`,
      () => `(${inner()} ${random.pick(["&&", "||"])} (${inner()} ${random.pick(["&&", "||"])} ${inner()}))`,
      () => `(${inner()} > 1 ? ${inner()} : ${inner()})`,
      () => `(find#(${inner()}) ?? ${random.chance(50) ? inner() : `fail#(${plain()})`})`,
      () => random.pick([`(${inner()} || fail#(${variable}))`, `(${inner()} > 2 ? fail#(${variable}) : ${inner()})`]),
      () => `(${this.assignment(inner)})`,
      () => `(meter#(${plain()})?.read#(${inner()}) ?? ${inner()})`,
      () => `([log#][${variable} % 2]?.(${inner()}) ?? -1)`,
      () => `sum#(...state#.list, ${random.pick(["swap#(), ", ""])}${inner()}, ...[${inner()}])`,
      () => `({ ...state#, first: ${inner()}, [${inner()}]: 0 }).count`,
      () => this.overCollection(variable),
      () => this.staleRead(variable),
    );
  }

  /** A read before a failing call that changes what was read, with no assignment to show for it. */
  private staleRead(variable: string): string {
    const { draft } = this;
    const [initial, read, change] = draft.random.pick([
      ["{ stage#: 0 }", "@.stage#", "Object.assign(@, { stage#: n + 1 });"],
      ["{ stage#: 0 }", "@.stage#", "patch#(@, { stage#: n + 1 });"],
      ["{ stage#: 0 }", "@.stage#", 'patch#(@, JSON.parse(`{"stage#":${n}}`));'],
      ["{ stage#: 0 }", "@.stage#", 'Reflect.set(@, "stage#", n + 1);'],
      ["{ stage#: 0 }", "@.stage#", "for (const key in @) (@ as Record<string, number>)[key]++;"],
      ["{ get stage#() { return total#; } }", "@.stage#", "total#++;"],
      ["[0]", "@.length", "@.push(n);"],
      ["[0, 1]", "@[0]", "@.reverse();"],
      ["new Set<number>()", "@.size", "@.add(n);"],
    ] as const);
    const ticket = draft.declare("ticket", (name) => `const ${name} = ${initial};`);
    const body = lines(change.replaceAll("@", ticket), 'if (n === 2) throw new Refused#("stage");', "return n;");
    return `sum#(${read.replace("@", ticket)}, ${draft.callable("advance", "n: number", "number", body)}(${variable}))`;
  }

  private assignment(value: () => string): string {
    const { random } = this.draft;
    const target = random.oneOf(
      () => random.pick(["acc", "total#", "state#.count"]),
      () => random.pick(["acc", "total#", "state#.count"]),
      () => `state#.list[${value()} & 1]`,
    );
    if (random.chance(15)) return `state#.spare ??= ${value()}`;
    return `${target} ${random.pick(["+=", "-=", "||=", "&&=", "="])} ${value()}`;
  }

  private array(variable: string): string {
    return this.draft.random.pick([
      `[${variable}, 1, ${variable} + 1]`,
      `([0, , ${variable}] as number[])`,
      `Object.assign(new Array<number>(3), { 1: ${variable} })`,
      `[...new Set([${variable}, 2])]`,
      "state#.list",
    ]);
  }

  /** A callback that returns a number. Some read their index, or change the array under the loop. */
  private callback(): string {
    const { random } = this.draft;
    const item = this.draft.fresh("item");
    const value = this.value(random.below(2), item);
    const change = random.pick(["list.length < 4 && list.push(0)", "list.pop()", "delete list[index + 1]"]);
    return random.oneOf(
      () => `(${item}) => ${value}`,
      () => `(${item}) => ${value}`,
      () => `(${item}, index) => {\nif (index === 1) return 0;\nreturn ${value};\n}`,
      () => `(${item}, index, list) => {\n${change};\nreturn ${value};\n}`,
      () => random.pick(["check#", "scale#"]),
    );
  }

  private overCollection(variable: string): string {
    const { random } = this.draft;
    const array = this.array(variable);
    const item = this.draft.fresh("item");
    return random.oneOf(
      () => `Object.entries(${array}.${random.pick(["map", "filter"])}(${this.callback()})).join().length`,
      () => `sum#(...${array}.flatMap((${item}) => ${item} ? [${this.value(0, item)}, 1] : ${this.value(0, item)}))`,
      () => `${array}.reduce((sum, ${item}) => sum + ${this.value(0, item)}${random.pick([", 0", ", 0", ""])})`,
      () => `(${array}.${random.pick(["find", "findIndex"])}(${this.callback()}) ?? -1)`,
      () => `Number(${array}.${random.pick(["some", "every"])}(${this.callback()}))`,
    );
  }

  statement(): string {
    const { random } = this.draft;
    const value = (variable?: string) => this.value(random.pick([0, 1, 1, 2]), variable);
    const body = () =>
      lines(
        "if (++turns > 3) break;",
        random.chance(50) && "if (turns === 2) continue;",
        `acc += ${this.value(0, "turns")};`,
      );
    const loop = (text: string) => `let turns = 0;\n${text}`;
    const collection = () => random.pick([this.array("n"), "new Set([n, 1])", "new Map([[5, n], [6, 1]])"]);
    return random.oneOf(
      () => `acc = ${this.value(2)};`,
      () => `acc = ${this.overCollection("n")};`,
      () =>
        `const found = ${this.array("n")}.${random.pick(["map", "filter", "find"])}(${this.callback()});\nconsole.log(found);`,
      () => `${this.assignment(value)};`,
      () => `if (${value()} > 2) acc++;\nelse if (${value()} > 1) return ${value()};`,
      () =>
        `const first = ${value()}, second = ${value("first")}, { third = ${value("second")} } = { third: find#(n) };\nacc = third;`,
      () => loop(`while (${value("turns")} < 5) {\n${body()}\n}`),
      () => loop(`do {\n${body()}\n} while (${value("turns")} < 5);`),
      () => loop(`for (let at = ${this.value(0)}; ${value("at")} < 5; at += ${value("at")}) {\n${body()}\n}`),
      () =>
        lines(
          "const later: (() => number)[] = [];",
          `outer: for (let at = 0; at < 3 && ${value("at")} < 9; acc += ${this.value(0, "at")}, at++) {`,
          `later.push(() => at);\nfor (const one of [${this.value(0)}, 1]) if (one === at) continue outer;\nacc++;\n}`,
          "console.log(later.map((read) => read()));",
        ),
      () =>
        `switch (${this.value(0)}) {\ncase ${value()}: acc++;\ndefault: acc += 2; break;\ncase ${value()}: return ${value()};\n}`,
      () =>
        `${collection()}.forEach((item: number, key: number) => {\nif (key === 1) return;\nacc += ${value("item")};\n});`,
      () => `${this.array("n")}.forEach(${this.callback()});`,
      () => `acc += apply#(${random.pick(["check#", "scale#"])}, ${value()});`,
      () => `console.log(${this.array("n")}.${random.pick(["findLast", "findLastIndex"])}(scale#));`,
      () => `if (${value()} > 1 ${random.pick(["&&", "||"])} ${value()} > 2) ${random.pick(["return -3;", "acc++;"])}`,
      () => `${value()} > 1 ? ${value()} : ${random.pick([value(), "fail#(n)"])};\nacc < 3 && ${value()};`,
      () => `meter#(n)?.read#?.(${value()});\nacc = new Meter#().read#?.(${value()}) ?? 0;`,
      () => `if (n > 1) ${value()} ${random.pick(["&&", "||"])} ${random.pick([value(), "fail#(n)"])};\nelse acc += 3;`,
      () => `return ${value()} ${random.pick(["||", "&&"])} ${value()};`,
      () => `meter#(n)?.read#(${value()});\nconsole.log(\`\${noisy#} \${${value()}}\`);`,
      () => loop(`while (acc < 9 && ${value("turns")} < 5) if (++turns > 2) break;`),
      () =>
        loop(
          `for (let at${random.pick([" = find#(n)", ": number | undefined = n"])}; at !== undefined; at = find#(${this.value(0, "at")})) {\n${body()}\n}`,
        ),
      () =>
        lines(
          "let found = find#(n);",
          random.pick([
            "for (let turns = 0; found !== undefined && turns < 3; turns++) found = find#((acc += found));",
            `if (found === undefined) found = find#(${this.value(0)});`,
            `found ${random.pick(["??=", "||=", "&&="])} find#(${this.value(0)});`,
            `if (n > 2) found = ${random.pick(["undefined", "0", "state#.spare"])};`,
            "[1].forEach((one) => (found = find#(n + one)));",
          ]),
          `acc += found ${random.pick(["??", "||"])} -1;`,
        ),
    );
  }

  /** A promise that may fail, with any `then`, `catch` and `finally` after it. */
  private promise(variable: string): string {
    const { random } = this.draft;
    let promise = `load#(${variable}${random.pick(["", " + 1"])})`;
    while (random.chance(35))
      promise += random.oneOf(
        () => `.then((got) => ${this.value(0, "got")})`,
        () => `.then(${random.pick(["check#", "load#", "(got) => load#(got + 1)"])})`,
        () => `.then((got) => check#(got), () => -2)`,
        () => `.catch(() => ${this.value(0)})`,
        () => ".catch((error) => {\nif (error instanceof Refused#) return -1;\nthrow error;\n})",
        () => ".finally(() => log#(9))",
      );
    return promise;
  }

  asyncStatement(): string {
    const { random } = this.draft;
    const promise = (variable = "n") => this.promise(variable);
    const mapper = () =>
      random.oneOf(
        () => "load#",
        () => `(item) => ${promise("item")}`,
        () => `async (item) => (await ${promise("item")}) + check#(item)`,
      );
    return random.oneOf(
      () => `acc = ${this.value(0)} + (await ${promise()});`,
      () => `if (n > 0) return ${promise()};`,
      () => `const rows = lease#();\nfor (const row of rows) if (n > row) return ${promise()};`,
      () =>
        `const pending = ${promise()};\n${random.pick(["log#(n);", "check#(n);", "await sleep#(50);"])}\nacc = await pending;`,
      () => `const one = ${promise()}, other = ${promise()};\nacc = (await one) + (await other);`,
      () => `const pending = ${promise()};\nif (n !== 1) acc = (await pending) + (await pending);`,
      () => `console.log(await Promise.${random.pick(["all", "all", "race"])}(${this.array("n")}.map(${mapper()})));`,
      () => `console.log(await Promise.all([${promise()}, ${this.value(0)}, sleep#(40), ${promise()}]));`,
      () => `const one = ${promise()};\nconst other = ${promise()};\nconsole.log(await Promise.all([one, other]));`,
      () => `const pending = ${this.array("n")}.map(${mapper()});\nconsole.log(await Promise.all(pending));`,
      () => `acc = await ${promise()};`,
      () => `acc = await apply#(load#, ${this.value(0)});`,
      () =>
        `console.log(await Promise.all([...${this.array("n")}.map(async (item) => ${promise("item")}), ${promise()}, ...[n].map(async (item) => item)]));`,
      () => `while (acc < 4 && (await ${promise("acc")}) < 9) acc++;`,
      () => `acc ${random.pick(["+=", "||=", "&&="])} await ${promise()};`,
    );
  }
}
