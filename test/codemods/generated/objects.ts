import { Draft, type Helpers, lines, tryCatch } from "./draft.js";

const HELPERS: Helpers = {
  "same#": "function same#<T>(value: T): T {\nreturn value;\n}",
  "Cell#": "class Cell#<T> {\nconstructor(private readonly held: T) {}\nopen#(): T {\nreturn this.held;\n}\n}",
  "registry#": "const registry# = new Map<unknown, unknown>();",
  "inject#": "function inject#<T>(token: abstract new () => T): T {\nreturn registry#.get(token) as T;\n}",
  "spy#": lines(
    "const spy# = (member: unknown, self: object): unknown => typeof member !== 'function' ? member : (...args: unknown[]) => {",
    "const answer: unknown = member.apply(self, args);",
    'if (answer instanceof Promise) return answer.catch(() => "retried");',
    'console.log("trace", answer);\nreturn answer;\n};',
  ),
  "keysOf#": lines(
    "function keysOf#(value: object): string[] {",
    "const inherited = Object.getOwnPropertyNames(Object.getPrototypeOf(value));",
    "return [...Object.keys(value), ...inherited].filter((key) => !(key in {}));\n}",
  ),
};

/** An expression whose value has the method, and the name of its type. */
interface Held {
  readonly value: string;
  readonly type: string;
}

/** An object with a throwing or nullable method goes through generic code, beside a class that does not. */
export function objectsProgram(seed: number): string {
  const draft = new Draft(seed);
  const { random } = draft;
  const subject = new Subject(draft, "act#");
  const origin = subject.origin();
  let held = subject.carried(origin);
  if (random.chance(35)) held = subject.carried(held);
  const calls = [subject.typedUse(origin), random.chance(60) ? subject.typedUse(held) : subject.untypedUse(held)];
  if (random.chance(30)) {
    const bystander = new Subject(draft, "idle#");
    calls.push(bystander.typedUse(bystander.origin()));
  }
  const shown = calls.map((call) => `await show(() => ${call});`);
  return draft.program(HELPERS, lines("for (const n of [0, 1]) {", ...shown, "}"));
}

class Subject {
  private readonly isAsync: boolean;
  private readonly isNullable: boolean;
  private readonly returns: string;

  constructor(
    private readonly draft: Draft,
    private readonly method: string,
  ) {
    this.isAsync = draft.random.chance(20);
    this.isNullable = draft.random.chance(40);
    const type = this.isNullable ? "string | null" : "string";
    this.returns = this.isAsync ? `Promise<${type}>` : type;
  }

  private get signature(): string {
    return `${this.method}(n: number): ${this.returns}`;
  }

  private member(label: string, mayFail: boolean, isArrow = false): string {
    const failure = this.isNullable ? "return null;" : `throw new Refused#("${label}");`;
    const body = lines("{", mayFail && `if (n === 1) ${failure}`, `return "${label}";`, "}");
    const modifier = this.isAsync ? "async " : "";
    if (isArrow) return `${this.method} = ${modifier}(n: number): ${this.returns} => ${body};`;
    return `${modifier}${this.signature} ${body}`;
  }

  private classWith(member: string, heritage = ""): string {
    return this.draft.declare("Service", (name) => `class ${name} ${heritage}{\n${member}\n}`);
  }

  private shape(): string {
    const { draft, signature } = this;
    return draft.declare("Shape", (name) =>
      draft.random.pick([`interface ${name} { ${signature} }`, `type ${name} = { ${signature} };`]),
    );
  }

  private token(): string {
    return this.draft.declare("Token", (name) => `abstract class ${name} {\nabstract ${this.signature};\n}`);
  }

  private hold(value: string, type: string, isAnnotated = false): Held {
    const annotation = isAnnotated ? `: ${type}` : "";
    return { value: this.draft.declare("held", (name) => `const ${name}${annotation} = ${value};`), type };
  }

  origin(): Held {
    const { draft } = this;
    const member = this.member("own", true);
    const instance = (type: string) => this.hold(`new ${type}()`, type);
    return draft.random.oneOf(
      () => instance(this.classWith(member)),
      () => instance(this.classWith(member)),
      () => instance(this.classWith(this.member("own", true, true))),
      () => instance(this.classWith(member, `implements ${this.shape()} `)),
      () => instance(this.classWith(member, `extends ${this.token()} `)),
      () => this.hold(`{\n${member},\n}`, this.shape(), true),
      () => {
        const { value } = this.hold(`{\n${member},\n}`, "");
        return { value, type: `typeof ${value}` };
      },
    );
  }

  carried({ value, type }: Held): Held {
    const { draft, method } = this;
    const { random } = draft;
    const other = () => this.member("other", random.chance(50));
    const generic = (body: string, parameter = "", argument = "") => {
      const head = `<T extends object>(target: T${parameter}): T`;
      const helper = draft.declare("wrap", (name) => `function ${name}${head} {\n${body}\n}`);
      return this.hold(`${helper}(${value}${argument})`, type);
    };
    const proxyOf = (target: string) => `new Proxy(${target}, { get: (on, key) => spy#(Reflect.get(on, key), on) })`;
    const harmless = [`same#(${value})`, `new Cell#(${value}).open#()`, `[${value}][0]`, `({ one: ${value} }).one`];
    return random.oneOf(
      () => this.hold(random.pick(harmless), type),
      () => this.hold(random.pick([`new Map([[1, ${value}]]).get(1)!`, `Object.create(${value})`]), type, true),
      () => this.hold(proxyOf(value), type),
      () => generic(`return ${proxyOf("target")};`),
      () =>
        generic(
          "for (const key of keysOf#(target)) Reflect.set(target, key, spy#(Reflect.get(target, key), target));\nreturn target;",
        ),
      () => generic("return Object.assign(target, changes);", ", changes: object", `, {\n${other()},\n}`),
      () => this.hold(`Object.assign(${value}, {\n${other()},\n} as object)`, type),
      () => this.hold(value, this.shape(), true),
      () => this.hold(value, this.classWith(other()), true),
      () => this.hold(`new ${this.classWith(other())}()`, type, true),
      () => {
        const shape = this.shape();
        return this.hold(`${value} as ${random.pick(["unknown", "object", "any"])} as ${shape}`, shape);
      },
      () => {
        const stub = `Object.fromEntries(["${method}"].map((key) => [key, () => "stub"]))`;
        return this.hold(`${stub} as unknown as ${type}`, type);
      },
      () => {
        const token = random.chance(50) ? this.token() : this.classWith(other());
        return this.hold(`(registry#.set(${token}, ${value}), inject#(${token}))`, token);
      },
      type.startsWith("Service") &&
        (() => {
          const head = "<T extends new (...args: any[]) => object>(Base: T)";
          const body = `return class extends Base {\n${other()}\n};`;
          const mixin = draft.declare("Mixed", (name) => `function ${name}${head} {\n${body}\n}`);
          return this.hold(`new (${mixin}(${type}))()`, type, random.chance(50));
        }),
    );
  }

  typedUse({ value, type }: Held): string {
    const { draft, method, isAsync } = this;
    const { random } = draft;
    const isPassed = random.chance(40);
    const target = isPassed ? "target" : value;
    const call = `${isAsync ? "await " : ""}${target}.${method}(n)`;
    const body = this.isNullable
      ? `return (${call}) ?? "none";`
      : random.pick([`return (${call}) + 1;`, tryCatch(`return ${call};`, 'return "failed";')]);
    const parameters = isPassed ? `n: number, target: ${type}` : "n: number";
    return `${draft.callable("use", parameters, "string", body, isAsync)}(${isPassed ? `n, ${value}` : "n"})`;
  }

  untypedUse({ value, type }: Held): string {
    const { draft, method } = this;
    const key = draft.random.pick([`"${method}"`, `"${method.slice(0, 1)}" + "${method.slice(1)}"`]);
    const callable = "(n: number) => unknown";
    const [parameter, body] = draft.random.pick([
      ["any", `return target[${key}](n);`],
      ["any", `return target.${method}(n);`],
      ["object", `return Reflect.get(target, ${key}).call(target, n);`],
      ["object", "return keysOf#(target).map((key) => Reflect.get(target, key))[0]?.(n);"],
      ["object", "for (const member of Object.values(target)) return member(n);"],
      ["unknown", `return (target as Record<string, ${callable}>)[${key}](n);`],
      ["object", `if ("${method}" in target && typeof target.${method} === "function") return target.${method}(n);`],
      [`{ ${method}(n: number): unknown }`, `return target.${method}(n);`],
      [type, `const key: keyof typeof target = JSON.parse('"${method}"');\nreturn target[key](n);`],
      [type, `const { ${method}: loose } = target;\nreturn loose(n);`],
      [type, `return target.${method}.bind(target)(n);`],
    ] as const);
    return `${draft.callable("dispatch", `target: ${parameter}, n: number`, "unknown", body)}(${value}, n)`;
  }
}
