import { Random } from "./random.js";

/** Declarations by name. A program gets those that it mentions; each may mention the ones above it. */
export type Helpers = Record<string, string>;

const COMMON: Helpers = {
  "Refused#": "class Refused# extends Error {}",
  "sleep#": "const sleep# = (ms: number): Promise<void> => new Promise((done) => setTimeout(done, ms));",
};

/**
 * A program being written. `#` after a word stands for the seed: many programs share a project, and equal names would
 * let one program's dangers protect another's code.
 */
export class Draft {
  readonly random: Random;
  private readonly declarations: string[] = [];
  private count = 0;

  constructor(private readonly seed: number) {
    this.random = new Random(seed);
  }

  fresh(prefix: string): string {
    return `${prefix}${++this.count}x#`;
  }

  /** Adds a top-level declaration, and returns its name. */
  declare(prefix: string, textOf: (name: string) => string): string {
    const name = this.fresh(prefix);
    this.declarations.push(textOf(name));
    return name;
  }

  /** Declares a function in one of the usual forms, and returns what calls it. */
  callable(prefix: string, parameters: string, returns: string, body: string, isAsync = false): string {
    const [modifier, type] = isAsync ? ["async ", `Promise<${returns}>`] : ["", returns];
    const signature = `(${parameters}): ${type}`;
    const plain = () => this.declare(prefix, (name) => `${modifier}function ${name}${signature} {\n${body}\n}`);
    return this.random.oneOf(
      plain,
      plain,
      () => this.declare(prefix, (name) => `const ${name} = ${modifier}${signature} => {\n${body}\n};`),
      () => {
        const [owner, method] = [this.fresh("Owner"), this.fresh(prefix)];
        const type = `class ${owner} {\n${modifier}${method}${signature} {\n${body}\n}\n}`;
        return `${this.declare("owner", (name) => `${type}\nconst ${name} = new ${owner}();`)}.${method}`;
      },
    );
  }

  /** The whole of a one-file program that ends in `main`. */
  program(helpers: Helpers, main: string): string {
    let text = lines(...this.declarations, main);
    for (const [name, declaration] of Object.entries({ ...COMMON, ...helpers }).reverse())
      if (text.includes(name)) text = lines(declaration, text);
    return this.file(lines('import { show } from "../show.js";', text));
  }

  /** Indents the text and fills in the seed. */
  file(text: string): string {
    let depth = 0;
    const indented = text.split("\n").map((line) => {
      if (line.startsWith("}")) depth--;
      const result = `${"  ".repeat(depth)}${line}\n`;
      if (line.endsWith("{")) depth++;
      return result;
    });
    return indented.join("").replace(/(?<=\w)#/g, String(this.seed));
  }
}

export function lines(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join("\n");
}

export function tryCatch(guarded: string, handler: string, cleanup?: string | false): string {
  const binding = /\berror\b/.test(handler) ? "(error) " : "";
  return lines("try {", guarded, `} catch ${binding}{`, handler, cleanup && `} finally {\n${cleanup}`, "}");
}
