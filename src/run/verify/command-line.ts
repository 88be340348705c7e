import { UserError } from "../../shared/user-error.js";

export interface Invocation {
  readonly program: string;
  readonly args: readonly string[];
  readonly env: Readonly<Record<string, string>>;
}

/** `&&`, a word with its quoted stretches, or else one stray character. */
const TOKEN = /&&|(?:"(?:\\"|[^"])*"|'[^']*'|[^\s"'&|;<>$`])+|\S/g;
const QUOTED = /"((?:\\"|[^"])*)"|'([^']*)'/g;
const ASSIGNMENT = /^(\w+)=(.*)$/s;

/** Reads a command the same way on every system, with no shell: words, quotes, `NAME=value` and `&&`. */
export function parseCommand(text: string): Invocation[] {
  const commands: string[][] = [[]];
  for (const token of text.match(TOKEN) ?? []) {
    if (/^["']$/.test(token)) throw new UserError(`--verify: a ${token} is never closed.`);
    if (/^[&|;<>$`]$/.test(token)) {
      throw new UserError(
        `--verify runs its command without a shell, and cannot use "${token}". ` +
          'Put the command in a script of package.json, and pass "npm run <name>".',
      );
    }
    if (token === "&&") commands.push([]);
    else commands.at(-1)?.push(unquoted(token));
  }
  return commands.map(invocationOf);
}

function unquoted(word: string): string {
  return word.replace(
    QUOTED,
    (_all, double?: string, single?: string) => double?.replaceAll('\\"', '"') ?? single ?? "",
  );
}

function invocationOf(words: readonly string[]): Invocation {
  const start = words.findIndex((word) => !ASSIGNMENT.test(word));
  const [program, ...args] = start < 0 ? [] : words.slice(start);
  if (!program) throw new UserError('--verify takes a command, such as "npm test".');
  const assignments = words.slice(0, start).map((word) => ASSIGNMENT.exec(word)?.slice(1) as [string, string]);
  return { program, args, env: Object.fromEntries(assignments) };
}
