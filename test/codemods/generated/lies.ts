import { Draft, lines, tryCatch } from "./draft.js";
import { LIE_HELPERS, LyingValues } from "./lying-values.js";

/**
 * A value that contradicts its type meets a defence: a nullable return or a `try`. Null and undefined may be taken for
 * each other here, so nothing computes with the difference.
 */
export function liesProgram(seed: number): string {
  const draft = new Draft(seed);
  const entry = draft.random.chance(55) ? nullableReturn(draft) : guardedUse(draft);
  return draft.program(LIE_HELPERS, `for (const n of [0, 1, 2, 3, 4]) await show(() => ${entry}(n));`);
}

function nullableReturn(draft: Draft): string {
  const { random } = draft;
  const [isAsync, isRow, absent] = [random.chance(20), random.chance(35), random.pick(["null", "undefined"])];
  const values = new LyingValues(draft, isAsync);
  const value = isRow ? values.row() : values.text();
  const returns = `${isRow ? "Row#" : "string"} | ${absent}`;
  const ending = random.pick([
    `if (n === 1) return ${absent};\nreturn ${value};`,
    `return n === 1 ? ${absent} : ${value};`,
    `if (n !== 1) {\nreturn ${value};\n}\nreturn ${absent};`,
    `const kind = (n % 3) as 0 | 1;\nswitch (kind) {\ncase 0: return ${value};\ncase 1: return ${absent};\n}`,
    tryCatch(`return ${value};`, `return ${absent};`),
  ]);
  const callOf = (callee: string) => (isAsync ? `(await ${callee}(n))` : `${callee}(n)`);
  let call = callOf(draft.callable("find", "n: number", returns, lines(...values.setup, ending), isAsync));
  if (random.chance(25)) {
    const relay = random.pick([`return ${call};`, `const found = ${call};\nreturn found ? found : ${absent};`]);
    call = callOf(draft.callable("relay", "n: number", returns, relay, isAsync));
  }
  return draft.callable("use", "n: number", "unknown", nullableUse(draft, call, isRow, absent), isAsync);
}

function nullableUse({ random }: Draft, call: string, isRow: boolean, absent: string): string {
  const member = isRow ? random.pick(["name#", "name#", "name#?.length", "name#.length"]) : "length";
  const next = call.replace("(n)", "((n + 1) % 5)");
  const promise = /^\(await (.*)\)$/.exec(call)?.[1];
  const fallback = `${random.pick(["??", "??", "||"])} "default"`;
  const isAbsent = random.pick(["!found", "found == null", "found === null || found === undefined"]);
  return random.pick([
    `return ${call} ${fallback};`,
    `return ${call}?.${member} ${fallback};`,
    `return ${call}?.${member};`,
    `const found = ${call};\nif (${isAbsent}) return "default";\nreturn [found.${member}];`,
    `const found = ${call};\nreturn found?.${member} ${fallback};`,
    `return ${call} ? "there" : "default";`,
    `const found = ${call};\nif (found?.${member}) return [found.${member}];\nreturn "default";`,
    `const found = ${call};\nif (n > 0 && !found?.${member}) return "default";\nreturn "there";`,
    `const found = ${call};\nreturn [found?.${member} ${random.pick(["===", "!=="])} ${member === "name#" ? '"ab"' : 2}];`,
    `return ${call}?.${member} ? "there" : "default";`,
    `const found = n > 0 ? ${call} : ${absent};\nreturn found ? [found.${member}] : "default";`,
    `return ${call} ?? ${next} ?? "default";`,
    `let found = ${call};\nif (!found) found = ${next};\nreturn found ? [found.${member}] : "default";`,
    ...(promise ? [`return ${promise}.then((found) => (found == null ? "default" : [found.${member}]));`] : []),
  ]);
}

function guardedUse(draft: Draft): string {
  const { random } = draft;
  const [isAsync, isRow] = [random.chance(15), random.chance(35)];
  const values = new LyingValues(draft, isAsync);
  const value = isRow ? values.row() : values.text();
  const type = isRow ? "Row#" : "string";
  const onRow = ["value.name#.length", "Object.keys(value).length", 'Number("name#" in value)', "+!value.name#"];
  const onText = ["value.length", "value.trim().length", "[...value].length", 'value.indexOf("b")', "+!`${value}`"];
  // A plain read looks the most harmless, so it comes up the most.
  const sizes = isRow ? onRow : onText;
  const size = random.pick(random.chance(50) ? sizes : sizes.slice(0, 1));
  const refusal = 'throw new Refused#("size");';
  const checker = (body: string) => draft.callable("check", `value: ${type}`, "number", body);
  const guarded = random.oneOf(
    () => size,
    () => `${checker(`if (${size} === 0) ${refusal}\nreturn 1;`)}(value)`,
    () => `${checker(`const size = ${size};\nif (size === 0) ${refusal}\nreturn size;`)}(value)`,
    () => `${checker(`if ((value as unknown) === "") ${refusal}\nreturn 1;`)}(value) + ${size}`,
    !isRow && (() => `${checker(`const { length } = value;\nif (!length) ${refusal}\nreturn length;`)}(value)`),
  );
  const handler = random.pick(["", "", "console.log(error instanceof Refused#);"]);
  const body = random.pick([
    tryCatch(`return ${guarded};`, lines(handler, "return -1;")),
    tryCatch(`console.log(${guarded});\nreturn 1;`, lines(handler, "return -1;")),
    tryCatch(`const size = ${guarded};\nreturn size;`, lines(handler, "return -1;")),
    lines("let size: number;", tryCatch(`size = ${guarded};`, lines(handler, "size = -1;")), "return size;"),
  ]);
  const use = random.chance(40) ? `const value = ${value};\n${body}` : passed(draft, value, isRow, body);
  return draft.callable("use", "n: number", "number", lines(...values.setup, use), isAsync);
}

/** Hands the value to a function with this body, at times beside an honest call that must not speak for both. */
function passed(draft: Draft, value: string, isRow: boolean, body: string): string {
  const { random } = draft;
  const [type, honest] = isRow ? ["Row#", '{ name#: "ab" }'] : ["string", '"ab"'];
  const accept = draft.callable("accept", `value: ${type}`, "number", body);
  const call = random.pick([
    `${accept}(${value})`,
    `${accept}(${value})`,
    `[${value}].map(${accept})[0]`,
    `${accept}(...([${value}] as [${type}]))`,
    `${accept}.call(undefined, ${value})`,
  ]);
  return lines(random.chance(50) && `if (n === 0) return ${accept}(${honest});`, `return ${call};`);
}
