import type { Random } from "./random.js";

export type Returns = "number" | "void" | "number | undefined" | "string | null" | "Box | null";

export interface Callee {
  readonly call: string;
  readonly returns: Returns;
  readonly isAsync: boolean;
}

export interface Scope {
  readonly random: Random;
  readonly callees: readonly Callee[];
  readonly isAsync: boolean;
  /** Variables that hold a number, and those of them that may be assigned. */
  readonly numbers: readonly string[];
  readonly mutables: readonly string[];
  fresh(prefix: string): string;
}

/** A call to an earlier function with one of these return types, if there is one. */
export function callTo(scope: Scope, depth: number, ...types: Returns[]): (() => string) | undefined {
  const offered = scope.callees.filter(
    ({ returns, isAsync }) => types.includes(returns) && (scope.isAsync || !isAsync),
  );
  if (offered.length === 0) return undefined;
  return () => {
    const { call, isAsync } = scope.random.pick(offered);
    const text = `${call}(${number(scope, depth - 1)})`;
    return isAsync ? `(await ${text})` : text;
  };
}

export function number(scope: Scope, depth: number): string {
  const { random } = scope;
  if (depth <= 0)
    return random.pick([...scope.numbers, ...scope.numbers, "n", "total", "state.count", String(random.below(4))]);
  const inner = (): string => number(scope, depth - 1);
  const call = callTo(scope, depth, "number");
  const maybe = callTo(scope, depth, "number | undefined");
  const box = callTo(scope, depth, "Box | null");
  const text = callTo(scope, depth, "string | null");
  return random.oneOf(
    () => number(scope, 0),
    call,
    call,
    call,
    () => `log(${inner()})`,
    () => `risky(${inner()})`,
    () => `(${inner()} ${random.pick(["+", "-", "*"])} ${inner()})`,
    () => `(${condition(scope, depth - 1)} ? ${inner()} : ${inner()})`,
    () => `(${random.pick(scope.numbers)} ${random.pick(["&&", "||"])} ${inner()})`,
    () => `(state.spare ?? ${inner()})`,
    () => `(Number(${condition(scope, depth)}) + ${inner()})`,
    () => `Math.max(${inner()}, ${inner()})`,
    () =>
      random.oneOf(
        () => `\`\${${inner()}}:\${${inner()}}\`.length`,
        () => `sum([${inner()}, ...state.list, ${inner()}])`,
        () => `({ first: ${inner()}, size: ${inner()} }).size`,
        () => `${random.pick(scope.mutables)}++`,
        () => `(${random.pick(scope.mutables)} += ${inner()})`,
        () => `state.list.push(${inner()})`,
      ),
    () => {
      const item = scope.fresh("item");
      return `sum([1, ${inner()}].map((${item}) => ${number({ ...scope, isAsync: false, numbers: [item, ...scope.numbers] }, depth - 1)}))`;
    },
    scope.isAsync && (() => `(await later(${inner()}))`),
    scope.isAsync && (() => `sum(await Promise.all([1].map(async () => ${inner()})))`),
    maybe && (() => `(${maybe()} ${random.pick(["??", "||"])} ${inner()})`),
    box && (() => `(${box()}?.size ?? ${inner()})`),
    text && (() => `(${text()} ${random.pick(["??", "||"])} ${random.pick(['"none"', '""'])}).length`),
  );
}

export function condition(scope: Scope, depth: number): string {
  const { random } = scope;
  const nullable = depth > 0 ? callTo(scope, depth, "number | undefined", "string | null", "Box | null") : undefined;
  return random.oneOf(
    () => `${number(scope, depth)} > ${random.below(3)}`,
    () => `${number(scope, depth)} % 2 === 0`,
    depth > 0 && (() => `(${condition(scope, depth - 1)} ${random.pick(["&&", "||"])} ${condition(scope, depth - 1)})`),
    nullable && (() => absenceTest(random, nullable())),
  );
}

export function absenceTest(random: Random, value: string): string {
  return random.pick([
    `!${value}`,
    `!!${value}`,
    `${value} == null`,
    `${value} != null`,
    `${value} === null`,
    `${value} !== undefined`,
  ]);
}

export function valueOf(scope: Scope, returns: Returns, depth: number): string {
  const { random } = scope;
  const amount = (): string => number(scope, depth);
  if (returns === "number" || returns === "void") return amount();
  const absent = returns === "number | undefined" ? "undefined" : "null";
  const present = (): string =>
    returns === "Box | null"
      ? `{ size: ${amount()} }`
      : returns === "string | null"
        ? `"ab".slice(${amount()})`
        : amount();
  return random.oneOf(
    present,
    present,
    () => absent,
    () => `${condition(scope, depth - 1)} ? ${present()} : ${absent}`,
    callTo(scope, depth, returns),
    returns === "number | undefined" && (() => `state.list[${amount()}]`),
  );
}
