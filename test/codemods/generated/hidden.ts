import { Draft, lines, tryCatch } from "./draft.js";

/** Declares what it needs, and gives statements that run `effect` with no plain call of it to be seen. */
type Route = (draft: Draft, effect: string) => string;

const withGetter = (draft: Draft, effect: string) =>
  draft.declare("row", (name) => `const ${name} = {\nget total#(): number {\n${effect}\nreturn 1;\n},\n};`);

const withMethod = (draft: Draft, signature: string, body: string) => {
  const type = draft.declare("Item", (name) => `class ${name} {\n${signature} {\n${body}\n}\n}`);
  return draft.declare("item", (name) => `const ${name} = new ${type}();`);
};

const ROUTES: Route[] = [
  (draft, effect) => {
    const row = withGetter(draft, effect);
    return draft.random.pick([
      `const { total# } = ${row};\nvoid total#;`,
      `let total#: number;\n({ total# } = ${row});`,
      `const { ...copy } = ${row};\nvoid copy;`,
      `void { ...${row} };`,
      `void ${row}["total#"];`,
      `for (const key of ["total#"] as const) void ${row}[key];`,
      `${draft.random.pick(["Object.values", "Object.entries", "structuredClone", "JSON.stringify"])}(${row});`,
      `Object.assign({}, ${row});`,
      `JSON.stringify({ rows: [${row}] });`,
    ]);
  },
  (draft, effect) => `${withMethod(draft, "set total#(value: number)", effect)}.total# = 1;`,
  (draft, effect) => {
    const item = withMethod(draft, "toJSON(): number", `${effect}\nreturn 1;`);
    return `JSON.stringify(${draft.random.pick([item, `[${item}]`, `{ item: ${item} }`])});`;
  },
  (draft, effect) => {
    const signature = draft.random.pick(["toString(): string", "[Symbol.toPrimitive](): string"]);
    const item = withMethod(draft, signature, `${effect}\nreturn "a";`);
    return draft.random.pick([
      `String(${item});`,
      `void \`\${${item}}\`;`,
      `void ("" + ${item});`,
      `[${item}].join();`,
    ]);
  },
  (draft, effect) => {
    const body = `${effect}\nyield 1;`;
    const source = draft.random.oneOf(
      () => withMethod(draft, "*[Symbol.iterator](): Generator<number>", body),
      () => {
        const generator = draft.declare("numbers", (name) => `function* ${name}() {\n${body}\n}`);
        const queue = draft.declare("sources", (name) => `const ${name} = [1, 2, 3, 4].map(() => ${generator}());`);
        return `${queue}[n]`;
      },
    );
    return draft.random.pick([
      `Array.from(${source});`,
      `void [...${source}];`,
      `void new Set(${source});`,
      `const [first] = ${source};\nvoid first;`,
      `for (const one of ${source}) void one;`,
    ]);
  },
  (draft, effect) => {
    const maker = draft.declare("visitor", (name) => `const ${name} = () => () => {\n${effect}\n};`);
    return draft.random.pick([`[n].forEach(${maker}());`, `[n].map(${maker}().bind(null));`, `${maker}().call(null);`]);
  },
  (draft, effect) => {
    const hook = draft.declare("hook", (name) => `const ${name} = (): void => {\n${effect}\n};`);
    return draft.random.oneOf(
      () => `${draft.callable("finish", "{ done# = () => {} } = {}", "void", "done#();")}({ done#: ${hook} });`,
      () => {
        const defaults = draft.declare("defaults", (name) => `const ${name} = { done#: (): void => {} };`);
        return `${draft.callable("finish", `options: typeof ${defaults}`, "void", "options.done#();")}({ done#: ${hook} });`;
      },
      () => `${draft.declare("hooks", (name) => `const ${name} = new Map([[1, ${hook}]]);`)}.get(1)?.();`,
    );
  },
  (draft, effect) => {
    const base = draft.declare("Base", (name) => `class ${name} {\nstatic make#() {\nreturn new this();\n}\n}`);
    const constructor = `constructor() {\nsuper();\n${effect}\n}`;
    return `${draft.declare("Derived", (name) => `class ${name} extends ${base} {\n${constructor}\n}`)}.make#();`;
  },
  (draft, effect) => {
    const listen = (name: string) => `${name}.on("tick", () => {\n${effect}\n});`;
    const make = (name: string) => `const ${name} = new (await import("node:events")).EventEmitter();`;
    return `${draft.declare("bus", (name) => lines(make(name), listen(name)))}.emit("tick");`;
  },
  (draft, effect) => {
    const trap = `{\nget() {\n${effect}\nreturn 1;\n},\n}`;
    const made = draft.random.pick([
      `new Proxy({ total#: 1 }, ${trap})`,
      `Object.defineProperty({ total#: 1 }, "total#", ${trap})`,
    ]);
    return `void ${draft.declare("view", (name) => `const ${name} = ${made};`)}.total#;`;
  },
];

const ASYNC_ROUTES: Route[] = [
  (_, effect) => `await Promise.resolve().then(() => {\n${effect}\n});`,
  (draft, effect) => {
    const start = draft.callable("start", "", "void", effect, true);
    const field = `readonly #ready = ${start}();\nasync wait#(): Promise<void> {\nawait this.#ready;\n}`;
    return `await new ${draft.declare("Client", (name) => `class ${name} {\n${field}\n}`)}().wait#();`;
  },
  (_, effect) => `await new Promise<void>((resolve) => {\n${effect}\nresolve();\n});`,
];

const HELPERS = {
  "state#": "const state# = { count#: 0 };",
  "check#": 'function check#(n: number): number {\nif (n === 1) throw new Refused#("one");\nreturn n;\n}',
};

/**
 * Code runs where no plain call shows it: in a getter, an iterator, a callback that another call made. It writes what was
 * read before, or throws what a handler takes. Or a type hides a promise, the lack of one, or a `false`.
 */
export function hiddenProgram(seed: number): string {
  const draft = new Draft(seed);
  const entry = draft.random.pick([staleRead, staleRead, localRead, lostError, lostError, lostError, hidingType])(
    draft,
  );
  return draft.program(HELPERS, `for (const n of [0, 1, 2, 3]) await show(() => ${entry}(n));`);
}

function staleRead(draft: Draft): string {
  const { random } = draft;
  const body = lines(random.pick(ROUTES)(draft, "state#.count#++;"), "return check#(n);");
  const call = `${draft.callable("step", "n: number", "number", body)}(n)`;
  const read = "state#.count#";
  const use = random.pick([`[${read}, ${call}]`, `{ before: ${read}, after: ${call} }`, `${read} * 10 + ${call}`]);
  return draft.callable("use", "n: number", "unknown", `return ${use};`);
}

function localRead(draft: Draft): string {
  const [declaration, read, write] = draft.random.pick([
    ["const queue = [n, 2, 3];", "queue.length", "queue.shift() ?? 0"],
    ["const queue = [n];", "queue.length", "queue.push(2) - 2 + n"],
    ["const cursor = { at#: n };", "cursor.at#", "cursor.at#++"],
    ["const seen = new Set([n]);", "seen.size", "seen.add(9).size - 2 + n"],
  ]);
  return draft.callable("use", "n: number", "unknown", `${declaration}\nreturn [${read}, check#(${write})];`);
}

function lostError(draft: Draft): string {
  const { random } = draft;
  const isAsync = random.chance(30);
  const effect = random.pick(["check#(state#.count#);", 'if (state#.count# === 1) throw new Refused#("hidden");']);
  const run = random.pick(isAsync ? [...ASYNC_ROUTES, random.pick(ROUTES)] : ROUTES)(draft, effect);
  const isInCallee = random.chance(70);
  const body = lines('if (n === 3) throw new Refused#("three");', isInCallee && run, "return n;");
  const call = `${isAsync ? "await " : ""}${draft.callable("step", "n: number", "number", body, isAsync)}(n)`;
  const guarded = isInCallee ? `return ${call};` : lines(`const value = ${call};`, run, "return value;");
  const handler = random.pick([
    'if (error instanceof Refused#) return "refused";\nthrow error;',
    'if (!(error instanceof Refused#)) throw error;\nreturn "refused";',
    'return "failed";',
  ]);
  return draft.callable(
    "use",
    "n: number",
    "unknown",
    lines("state#.count# = n;", tryCatch(guarded, handler)),
    isAsync,
  );
}

function hidingType(draft: Draft): string {
  const { random } = draft;
  const guard = 'if (n === 1) throw new Refused#("one");';
  const later = 'async () => {\nawait sleep#(1);\nconsole.log("worked");\n}';
  const use = (body: string) => draft.callable("use", "n: number", "unknown", body, true);
  return random.oneOf(
    () => {
      const type = random.pick(["void", "unknown"]);
      const run = draft.callable("run", `n: number, work: () => ${type}`, type, `${guard}\nreturn work();`, true);
      return use(`await ${run}(n, ${later});\nconsole.log("after");\nreturn sleep#(2);`);
    },
    () => {
      const run = draft.callable("run", "n: number, work: () => unknown", "unknown", `${guard}\nreturn work();`);
      const relay = draft.callable("relay", "n: number", "unknown", `return ${run}(n, async () => n);`, true);
      return use(`return [await ${relay}(n)];`);
    },
    () => {
      const stub = draft.declare("send", (name) => `const ${name}: () => Promise<void> = (): any => undefined;`);
      const store = draft.callable("store", "n: number", "number", `${guard}\nreturn n;`, true);
      return use(`const [id] = await Promise.all([${store}(n), ${stub}()]);\nreturn id;`);
    },
    () => {
      const [declaration, store, read] = random.pick([
        ["{ held#?: { name#: string } } = {}", ".held# = JSON.parse(text)", ".held#"],
        ["Map<number, { name#: string }> = new Map()", ".set(n, JSON.parse(text))", ".get(n)"],
        ["{ name#: string }[] = []", ".push(JSON.parse(text))", ".at(n)"],
      ]);
      const cache = draft.declare("cache", (name) => `const ${name}: ${declaration};`);
      const find = draft.callable("find", "n: number", "{ name#: string } | undefined", `return ${cache}${read};`);
      const setup = `const text = n > 1 ? "false" : '{"name#":"a"}';\n${cache}${store};`;
      return use(`${setup}\nconst found = ${find}(n);\nreturn found ? [found.name#] : "none";`);
    },
  );
}
