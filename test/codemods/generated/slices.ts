import { Draft, type Helpers, lines, tryCatch } from "./draft.js";

const HELPERS: Helpers = {
  "Missing#": "class Missing# extends Refused# {}",
  "Invalid#": "class Invalid# extends Error {\nreadonly status = 422;\n}",
  "rows#": "const rows#: string[] = [];",
  // Made from text, so that it is a library's as far as the migration can see.
  "db#": lines(
    "const db#: { transaction<T>(work: () => Promise<T>): Promise<T> } = new Function(",
    '"rows",',
    '"return { async transaction(work) { const mark = rows.length; try { return await work(); } catch (e) { rows.length = mark; throw e; } } }",',
    ")(rows#);",
  ),
  "locked#": lines(
    "function locked#<T>(work: () => T): T {",
    'console.log("lock");',
    'try {\nreturn work();\n} finally {\nconsole.log("unlock");\n}',
    "}",
  ),
  "retry#": lines(
    "async function retry#<T>(work: () => Promise<T>): Promise<T> {",
    "let last: unknown;",
    "for (let attempt = 0; attempt < 2; attempt++) {",
    tryCatch("return await work();", 'console.log("again");\nlast = error;'),
    "}",
    "throw last;",
    "}",
  ),
};

/** Failures that have to stay exceptions, under a service that can list them by class. */
export function slicesProgram(seed: number): string {
  const draft = new Draft(seed);
  const { random } = draft;
  const isAsync = random.chance(60);
  const steps = Array.from({ length: random.pick([1, 2, 3]) }, () => statement(draft, isAsync));
  const ending = random.chance(50) ? `return ${expression(draft, isAsync, true)};` : "return n;";
  const body = lines(random.chance(70) && failure(draft), ...steps, ending);
  const service = draft.callable("service", "n: number", "unknown", body, isAsync);
  const call = `${isAsync ? "await " : ""}${service}(n)`;
  const handler = 'if (error instanceof Refused#) return "refused";\nthrow error;';
  const route = random.pick([`return [${call}];`, tryCatch(`return ${call};`, handler)]);
  const entry = draft.callable("route", "n: number", "unknown", route, isAsync);
  return draft.program(
    HELPERS,
    `for (const n of [0, 1, 2, 3, 4, 5]) await show(() => ${entry}(n));\nconsole.log(rows#);`,
  );
}

function failure({ random }: Draft): string {
  const thrown = random.pick(["Refused#", "Missing#", "Invalid#", "Invalid#", "Refused#", "RangeError"]);
  return `if (n === ${random.pick([1, 2, 3, 4])}) throw new ${thrown}(\`at \${n}\`);`;
}

function statement(draft: Draft, isAsync: boolean): string {
  const { random } = draft;
  const value = () => expression(draft, isAsync);
  return random.oneOf(
    () => `${value()};`,
    () => `console.log(rows#.push("step"), ${value()}, rows#.length);`,
    () => `console.log(n > 2 && ${value()});`,
    () => `for (const _ of [1, 2]) console.log(${value()});`,
    () => `try {\n${value()};\n} finally {\nconsole.log("cleanup");\n}`,
    () => `${holder(draft, `set size(n: number) {\n${failure(draft)}\nrows#.push("set");\n}`)}.size = n;`,
    () => validation(draft),
  );
}

function validation(draft: Draft): string {
  const body = lines(
    "const n = Number(input);",
    failure(draft),
    'if (typeof input !== "number") throw new Invalid#();',
  );
  const validate = draft.declare(
    "validate",
    (name) => `function ${name}(input: unknown): asserts input is number {\n${body}\n}`,
  );
  const input = draft.fresh("input");
  const use = draft.random.pick([`${input}.toFixed(1)`, `{ ${input} }`, '"valid"', `[1].map((one) => one + ${input})`]);
  return lines(`const ${input}: unknown = n > 4 ? "5" : n;`, `${validate}(${input});`, `console.log(${use});`);
}

function holder(draft: Draft, member: string): string {
  const type = draft.declare("Box", (name) => `class ${name} {\n${member}\n}`);
  return draft.declare("box", (name) => `const ${name} = new ${type}();`);
}

function expression(draft: Draft, isAsync: boolean, isReturned = false): string {
  const { random } = draft;
  const step = (awaits: boolean) =>
    draft.callable("step", "n: number", "number", lines('rows#.push("work");', failure(draft), "return n;"), awaits);
  const built = () => {
    const member = `constructor(readonly n: number) {\nconsole.log("made", n);\n${failure(draft)}\n}`;
    return draft.declare("Made", (name) => `class ${name} {\n${member}\n}`);
  };
  const plain = () =>
    random.oneOf(
      () => `new ${built()}(n).n`,
      () => `new ${built()}(${step(false)}(n)).n`,
      () => `new ${built()}(new ${built()}(n).n + ${step(false)}(n)).n`,
      () => `[n, 0].map((one) => new ${built()}(one).n)`,
      () => `[n, 0].map((one) => new ${built()}(${step(false)}(one)).n)`,
      () => `locked#(() => ${step(false)}(n))`,
      () =>
        `${holder(draft, `get size(): number {\nconst n = rows#.length % 5;\n${failure(draft)}\nreturn n;\n}`)}.size`,
    );
  if (!isAsync || random.chance(30)) return plain();
  const work = () =>
    random.oneOf(
      () => `() => ${step(true)}(n)`,
      () => `async () => {\nrows#.push("begin");\n${failure(draft)}\nreturn await ${step(true)}(n);\n}`,
      () => `async () => ${plain()}`,
    );
  const promise = random.oneOf(
    () => `db#.transaction(${work()})`,
    () => `retry#(${work()})`,
    () => `retry#(() => db#.transaction(${work()}))`,
    () => `db#.transaction(${work()}).then((value) => [value])`,
    () => `Promise.all([db#.transaction(${work()})])`,
  );
  return isReturned && random.chance(50) ? promise : `(await ${promise})`;
}
