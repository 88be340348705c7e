import type { Files } from "../project.js";
import { Draft, lines, tryCatch } from "./draft.js";

const MODULES = ["main", "left", "right"];

interface Declaration {
  readonly name: string;
  readonly text: string;
}

/** Modules that import each other and call functions as they load, so that a read can come before its initialisation. */
export function modulesProgram(seed: number): Files {
  const draft = new Draft(seed);
  const { random } = draft;
  const { declarations, read } = setting(draft);
  const callers = [caller(draft, "first#", read), ...(random.chance(30) ? [caller(draft, "second#", read)] : [])];
  const wanted = [...declarations, ...callers, ...callees(draft, read)];
  const used = wanted.filter(
    (one) => callers.includes(one) || wanted.some((other) => other !== one && other.text.includes(one.name)),
  );
  const modules = MODULES.slice(0, random.pick([1, 2, 2, 2, 3]));
  const homes = new Map(used.map((declaration) => [declaration, random.pick(modules)]));
  const calls = (keyword: string) =>
    callers.map(({ name }) => `for (const n of [0, 1, 2]) ${keyword} show(() => ${name}(n));`);

  const fileOf = (module: string): string => {
    const own = used.filter((one) => homes.get(one) === module).map(({ text }) => `export ${text}`);
    const early = random.chance(70) ? calls("void") : [];
    const late = module === "main" ? ["await 0;", ...calls("await")] : [];
    const body = lines(`console.log("loading ${module}");`, ...random.shuffled([...own, ...early]), ...late);
    const imports = modules.flatMap((other) => {
      if (other === module) return [];
      const names = used.filter((one) => homes.get(one) === other && body.includes(one.name)).map(({ name }) => name);
      if (names.length > 0) return `import { ${names.join(", ")} } from "./${other}.js";`;
      return module === "main" && random.chance(60) ? `import "./${other}.js";` : [];
    });
    return draft.file(lines('import { show } from "../../show.js";', ...random.shuffled(imports), body));
  };
  return Object.fromEntries(modules.map((module) => [`${module}.ts`, fileOf(module)]));
}

/** A number that is not there until its module has run. */
function setting({ random }: Draft): { declarations: Declaration[]; read: string } {
  const [text, read] = random.pick([
    ["const limit# = 7;", "limit#"],
    ["const limit#: number = 7;", "limit#"],
    ["let limit# = 7;", "limit#"],
    ["const limit# = { most: 7 };", "limit#.most"],
    ["var limit# = { most: 7 };", "limit#.most"],
    ["enum limit# { most = 7 }", "limit#.most"],
    ["class limit# {\nstatic readonly most = 7;\n}", "limit#.most"],
    ["class limit# {\nmost = 7;\n}", "new limit#().most"],
    ["const limit# = (): number => 7;", "limit#()"],
  ] as const);
  const declarations = [
    { name: "limit#", text },
    { name: "Refused#", text: "class Refused# extends Error {}" },
  ];
  return { declarations, read };
}

function callable({ random }: Draft, name: string, returns: string, body: string): Declaration {
  const signature = `(n: number): ${returns}`;
  const isHoisted = random.chance(80);
  return {
    name,
    text: isHoisted ? `function ${name}${signature} {\n${body}\n}` : `const ${name} = ${signature} => {\n${body}\n};`,
  };
}

function callees(draft: Draft, read: string): Declaration[] {
  const { random } = draft;
  const value = () => random.pick(["n", `n * ${read}`]);
  const error = random.pick(['new Refused#("one")', 'new RangeError("one")']);
  return [
    callable(draft, "check#", "number", `if (n === 1) throw ${error};\nreturn ${value()};`),
    callable(draft, "find#", "number | undefined", `if (n === 1) return undefined;\nreturn ${value()};`),
  ];
}

function caller(draft: Draft, name: string, read: string): Declaration {
  const { random } = draft;
  const fallback = random.pick(["-1", read]);
  const guarded = random.pick(["check#(n)", "check#(n)", `check#(n) + ${read}`, read, 'JSON.parse(n ? "1" : "{")']);
  const sorting = random.pick([
    "",
    "",
    "if (error instanceof Refused#) return -2;",
    "console.log((error as Refused#).name);",
  ]);
  const body = random.pick([
    `return find#(n) ${random.pick(["??", "||"])} ${read};`,
    `const found = find#(n);\nif (found === undefined) return ${read};\nreturn found;`,
    `return ${random.pick([`${read} + check#(n)`, `Math.max(${read}, check#(n))`, `check#(n) + ${read}`])};`,
    tryCatch(`return ${guarded};`, lines(sorting, `return ${fallback};`)),
    tryCatch(`return ${guarded};`, lines(sorting, `return ${fallback};`)),
    lines("let size: number;", tryCatch(`size = ${guarded};`, `size = ${fallback};`), "return size;"),
    lines(
      "let size: number | undefined;",
      tryCatch(`size = ${guarded};`, "return peek();"),
      "return peek();\nfunction peek(): number {\nreturn size ?? -3;\n}",
    ),
  ]);
  return callable(draft, name, "number", body);
}
