import { absenceTest, callTo, condition, number, type Returns, type Scope, valueOf } from "./expressions.js";

export interface Place extends Scope {
  readonly returns: Returns;
  readonly isInLoop: boolean;
  readonly semicolon: string;
}

interface Piece {
  readonly lines: string[];
  readonly declares?: string;
  readonly isMutable?: boolean;
}

const indent = (lines: string[]): string[] => lines.map((line) => `  ${line}`);

/** Nothing follows an exit, since the compiler does not narrow in code that it knows to be unreachable. */
export function block(start: Place, depth: number, exitChance = 30): string[] {
  let place = start;
  const lines: string[] = [];
  for (let count = 1 + place.random.below(3); count > 0; count--) {
    const { lines: more, declares, isMutable } = statement(place, depth);
    if (place.random.chance(10)) lines.push(`// ${place.fresh("note")}`);
    lines.push(...more);
    if (declares)
      place = {
        ...place,
        numbers: [...place.numbers, declares],
        mutables: isMutable ? [...place.mutables, declares] : place.mutables,
      };
  }
  return place.random.chance(exitChance) ? [...lines, exit(place)] : lines;
}

export function exit(place: Place): string {
  const { random, returns, semicolon } = place;
  const promises = place.callees.filter((callee) => callee.isAsync && callee.returns === returns);
  const leave = (): string => (returns === "void" ? "return" : `return ${valueOf(place, returns, 2)}`);
  const error = random.pick(["new Error(`plain ${n}`)", "new Refused(n)", 'new RangeError("range")', "sentinel"]);
  const text = random.oneOf(
    leave,
    leave,
    () => `throw ${error}`,
    place.isInLoop && (() => random.pick(["break", "continue"])),
    place.isAsync && promises.length > 0 && (() => `return ${random.pick(promises).call}(${number(place, 0)})`),
  );
  return text + semicolon;
}

function action(place: Place): string {
  const { random } = place;
  const call = callTo(place, 2, "void", "number", "Box | null");
  const text = random.oneOf(
    () => `log(${number(place, 2)})`,
    () => `${random.pick(place.mutables)} ${random.pick(["=", "=", "+="])} ${number(place, 2)}`,
    () => `state.spare ??= ${number(place, 1)}`,
    call && (() => call().replace(/^\((await .*)\)$/, "$1")),
    call && (() => `n > 1 && ${call()}`),
  );
  return text + place.semicolon;
}

function statement(place: Place, depth: number): Piece {
  const { random, semicolon } = place;
  const name = place.fresh("v");
  const body = (inner: Place = place): string[] => indent(block(inner, depth - 1));
  const loop = { ...place, isInLoop: true, numbers: [...place.numbers, name] };
  const nullable = callTo(place, 1, "number | undefined", "string | null", "Box | null");
  const isNested = depth > 0;
  return random.oneOf<Piece>(
    () => ({ lines: [action(place)] }),
    () => ({ lines: [`const ${name} = ${number(place, 2)}${semicolon}`], declares: name }),
    () => ({ lines: [`let ${name}: number = ${number(place, 2)}${semicolon}`], declares: name, isMutable: true }),
    () => ({ lines: [`if (${condition(place, 1)}) ${random.chance(70) ? exit(place) : action(place)}`] }),
    nullable &&
      (() => ({
        lines: [
          `const ${name} = ${random.chance(80) ? nullable() : `${condition(place, 0)} ? ${nullable()} : null`}${semicolon}`,
          `if (${absenceTest(random, name)}) ${random.chance(70) ? exit(place) : action(place)}`,
          ...Array(random.below(4)).fill(`console.log({ ${name} })${semicolon}`),
        ],
      })),
    isNested &&
      (() => ({
        lines: [`if (${condition(place, 1)}) {`, ...body(), `} else if (${condition(place, 1)}) {`, ...body(), "}"],
      })),
    isNested &&
      (() =>
        random.oneOf<Piece>(
          () => ({ lines: [`for (const ${name} of [0, ${number(place, 1)}]) {`, ...body(loop), "}"] }),
          () => ({
            lines: [`for (let ${name} = 0; ${name} < 2 && ${condition(place, 1)}; ${name}++)`, `  ${action(loop)}`],
          }),
          () => ({
            lines: [
              `switch (${number(place, 1)} % 3) {`,
              ...indent(["case 0:", ...body(), `case 1: ${action(place)}`, "default:", ...indent([action(place)])]),
              "}",
            ],
          }),
        )),
    isNested && (() => attempt(place, depth)),
    isNested && (() => attempt(place, depth)),
  );
}

function attempt(place: Place, depth: number): Piece {
  const { random, semicolon } = place;
  const [name, error] = [place.fresh("v"), place.fresh("error")];
  const assigns = random.chance(30);
  const assignment = (): string => `${name} = ${number(place, 2)}${semicolon}`;
  const returns = { ...place, isInLoop: false };
  const guarded = assigns
    ? [assignment()]
    : random.chance(25)
      ? [action(place)]
      : random.chance(20)
        ? [exit(returns)]
        : block(place, depth - 1);
  if (!assigns && random.chance(15) && !/^(return|throw|break|continue)/.test(guarded.at(-1) ?? "")) {
    const leave = place.returns === "number" ? `return n${semicolon}` : exit(place);
    guarded.push(`if (${number(place, 1)} > 1) ${place.isInLoop && random.chance(50) ? `break${semicolon}` : leave}`);
  }
  const rethrow = `if (${random.pick(["", "!"])}(${error} instanceof Refused)) throw ${error}${semicolon}`;
  const opening = random.oneOf<string[]>(
    () => [],
    () => [],
    () => [`console.log(String(${error}))${semicolon}`],
    () => [rethrow],
  );
  // One of the two parts goes on, unless the whole is made conditional below.
  const ending = assigns
    ? [random.chance(50) ? assignment() : exit(place)]
    : random.oneOf<string[]>(
        () => [],
        () => [exit(place)],
        () => block(place, depth - 1),
      );
  const cleanup = random.chance(20)
    ? ["} finally {", ...indent([random.chance(80) ? action(place) : `if (n > 2) ${exit(place)}`])]
    : [];
  const lines = [
    "try {",
    ...indent(guarded),
    `} catch ${opening.length > 0 ? `(${error}) ` : ""}{`,
    ...indent([...opening, ...ending]),
    ...cleanup,
    "}",
  ];
  if (assigns)
    return { lines: [`let ${name}: number${semicolon}`, ...lines], declares: name, isMutable: random.chance(30) };
  const mayNotGoOn = [guarded, ending].every((part) => /^(return|throw|break|continue)/.test(part.at(-1) ?? ""));
  return { lines: mayNotGoOn ? ["if (n < 3) {", ...indent(lines), "}"] : lines };
}
