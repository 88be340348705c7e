import type { Draft, Helpers } from "./draft.js";

export const LIE_HELPERS: Helpers = {
  "Row#": "interface Row# { name#: string }",
  "RAW#": `const RAW# = ['{"name#":"ab"}', '{}', '{"name#":null}', '{"name#":""}', 'null'];`,
  "ODD#": `const ODD# = ['{"name#":"ab"}', '{"name#":5}', '{"name#":{"a":1}}', '{}', '{'];`,
  "words#": 'const words# = ["ab", ""];',
  "same#": "function same#<T>(value: T): T {\nreturn value;\n}",
};

/** Writes expressions in `n` whose type says that they are there, which for some `n` they are not. */
export class LyingValues {
  /** The statements that have to run first. */
  readonly setup: string[] = [];

  constructor(
    private readonly draft: Draft,
    private readonly isAsync: boolean,
  ) {}

  /** Typed `string`. */
  text(): string {
    return this.carried(this.textSource(), "string", '"kept"');
  }

  /** Typed `Row`. */
  row(): string {
    return this.carried(this.rowSource(), "Row#", '{ name#: "kept" }');
  }

  private local(statementsOf: (name: string) => string): string {
    const name = this.draft.fresh("v");
    this.setup.push(statementsOf(name));
    return name;
  }

  private rowSource(): string {
    const { draft } = this;
    const json = `JSON.parse(${draft.random.chance(80) ? "RAW#" : "ODD#"}[n])`;
    const spoil = (row: string) =>
      draft.random.pick([
        `Object.assign(${row}, { name#: undefined })`,
        `Reflect.deleteProperty(${row}, "name#")`,
        `delete (${row} as Partial<Row#>).name#`,
        `${row}.name# = words#[n]`,
      ]);
    return draft.random.oneOf(
      () => `(${json} as Row#)`,
      () => this.local((name) => `const ${name}: Row# = ${json};`),
      () => '((n > 1 ? {} : { name#: "ab" }) as Row#)',
      () => `${draft.declare("rows", (name) => `const ${name}: Row#[] = [{ name#: "ab" }, { name#: "" }];`)}[n]`,
      () => this.local((name) => `const ${name}: Row# = { name#: "ab" };\nif (n > 1) ${spoil(name)};`),
      () => this.local((name) => `const ${name} = { name#: "ab", ...(n > 1 ? { name#: undefined } : {}) } as Row#;`),
      () => `new ${draft.declare("Late", (name) => `class ${name} {\nname#!: string;\n}`)}()`,
      () => this.local((name) => `const ${name}: Row# = { name#: ${this.textSource()} };`),
    );
  }

  private textSource(): string {
    const { draft } = this;
    const { random } = draft;
    const field = () => `${this.row()}.name#`;
    return random.oneOf(
      field,
      field,
      () => this.local((name) => `const { name#: ${name} } = ${this.row()};`),
      () => random.pick(["words#[n]", '"ab"[n]', '"a:b".split(":")[n]', "words#.at(n)!", "words#.slice(n).pop()!"]),
      () => random.pick(["(process.env.UNSET# as string)", "JSON.stringify(words#.at(n))", "`honest ${n}`"]),
      () => this.local((name) => `const [${name}] = words#.slice(n);`),
      () => `${draft.declare("table", (name) => `const ${name}: Record<string, string> = { k0: "ab" };`)}["k" + n]`,
      () => {
        const match = this.local((name) => `const ${name} = /(?<part>a)?b/.exec(n > 1 ? "b" : "ab")!;`);
        return random.oneOf(
          () => random.pick([`${match}[1]`, `${match}.groups!.part`]),
          () => this.local((name) => `const { part: ${name} } = ${match}.groups!;`),
        );
      },
      () => this.local((name) => `let ${name}!: string;\nif (n < 2) ${name} = "ab";`),
      () => {
        const variable = draft.declare("unset", (name) => `let ${name}: string;`);
        this.setup.push(`if (n === 3) ${variable} = "late";`);
        return variable;
      },
      () => this.narrowedInVain(),
      () => {
        const body = 'switch (kind) {\ncase 0: return "ab";\ncase 1: return "";\n}';
        return `${draft.callable("label", "kind: 0 | 1", "string", body)}(n as 0 | 1)`;
      },
      () => {
        const guard = draft.callable("isText", "value: unknown", "value is string", "return value !== 0;");
        const value = this.local((name) => `const ${name}: unknown = words#[n];`);
        return `(${guard}(${value}) ? ${value} : "other")`;
      },
    );
  }

  /** A check after which the value changes behind the compiler's back. */
  private narrowedInVain(): string {
    const { draft } = this;
    const { random } = draft;
    const getter = 'reads: 0, get name#(): string | undefined { return this.reads++ % 3 ? undefined : "ab"; }';
    const isGetter = random.chance(50);
    const holder = draft.declare("holder", (name) =>
      isGetter ? `const ${name} = { ${getter} };` : `const ${name}: { name#?: string } = { name#: "ab" };`,
    );
    const read = `${holder}.name#`;
    const isThere = random.pick([read, `${read} !== undefined`, `typeof ${read} === "string"`]);
    if (isGetter && random.chance(50)) return `(${isThere} ? ${read} : "other")`;
    this.setup.push(`if (!(${isThere})) throw new Refused#("gone");`);
    if (!isGetter) this.setup.push(`if (n > 1) ${draft.callable("clear", "", "void", `${read} = undefined;`)}();`);
    return read;
  }

  private carried(value: string, type: string, honest: string): string {
    const { draft } = this;
    const { random } = draft;
    if (random.chance(50)) return value;
    const carried = random.oneOf(
      () => this.local((name) => `const ${name} = ${value};`),
      () => this.local((name) => `let ${name}: ${type} = ${honest};\nif (n > 0) ${name} = ${value};`),
      () => this.local((name) => `let ${name}: ${type} = ${honest};\n[${value}].forEach((one) => (${name} = one));`),
      () => `${this.local((name) => `const ${name} = { held#: ${value} };`)}.held#`,
      () => `${this.local((name) => `const ${name} = ((held: ${type}) => () => held)(${value});`)}()`,
      () => `same#(${value})`,
      () => {
        const pass = draft.callable("pass", `value: ${type}`, type, "return value;");
        return random.chance(50) ? `${pass}(${value})` : `(n === 0 ? ${pass}(${honest}) : ${pass}(${value}))`;
      },
      () => {
        const replace = `if (n > 0) value = ${type === "string" ? "words#[n]" : "JSON.parse(RAW#[n])"};\nreturn value;`;
        return `${draft.callable("replace", `n: number, value: ${type}`, type, replace)}(n, ${honest})`;
      },
      () => this.local((name) => `let ${name}: ${type} = ${honest};\nif (n > 0) [${name}] = [${value}];`),
      () => this.local((name) => `let ${name}: ${type} = ${honest};\nfor (${name} of [${value}]);`),
      () => `(n === 0 ? ${honest} : ${value})`,
      () => `(${value} satisfies ${type})`,
      this.isAsync && (() => `(await Promise.resolve(${value}))`),
    );
    return this.carried(carried, type, honest);
  }
}
