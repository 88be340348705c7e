import { isUtf8 } from "node:buffer";
import os from "node:os";
import type { Notice } from "../../workspace/types.js";
import type { Write } from "../disk/transaction.js";
import { errorMessage } from "../errors.js";
import { biomeFormatter, findBiome } from "./biome.js";
import { type Formatter, type Tidy, UnreadableConfig } from "./formatter.js";
import { configFinder } from "./prettier/config.js";
import { prettierFormatter } from "./prettier/index.js";
import { quoteIn } from "./prettier/quotes.js";
import { Signs } from "./signs.js";

export interface Formatted {
  readonly writes: Write[];
  readonly notices: Notice[];
}

type Notify = (file: string, message: string) => void;

/** Formatters that are left to the user, known by a config's name or by a dependency. */
const OTHER_FORMATTERS: readonly { command: string; config?: RegExp; packages: readonly string[] }[] = [
  { command: "npx dprint fmt", config: /^\.?dprint\.jsonc?$/, packages: ["dprint"] },
  { command: "npx oxfmt", config: /^(?:\.oxfmtrc\.jsonc?|oxfmt\.config\.\w+)$/, packages: ["oxfmt"] },
  { command: "npx rome format --write .", config: /^rome\.json$/, packages: ["rome"] },
  { command: "npx xo --fix", packages: ["xo"] },
  { command: "npx ts-standard --fix", packages: ["ts-standard"] },
  { command: "npx eslint --fix", packages: ["@stylistic/eslint-plugin", "@antfu/eslint-config", "neostandard"] },
];
const DENO_CONFIG = /^deno\.jsonc?$/;
const SUPPRESSED_LINE = /@ts-(?:expect-error|ignore)\b.*\r?\n\s*(.*)/g;

/** Has the project's Prettier or Biome format the new files and those that were formatted before. */
export async function keepFormatted(writes: readonly Write[]): Promise<Formatted> {
  const notices = new Map<string, Notice>();
  const notify: Notify = (file, message) => void notices.set(`${file}\n${message}`, { file, message });
  const formattersOf = formatterFinder(writes, notify);
  const formatted = [...writes];
  const queue = writes.entries();
  const work = async (): Promise<void> => {
    for (const [index, write] of queue) {
      let { after } = write;
      for (const formatter of formattersOf(write)) after = await format({ ...write, after }, formatter, notify);
      formatted[index] = { ...write, after };
    }
  };
  // Biome takes a process for each text.
  await Promise.all(Array.from({ length: os.availableParallelism() }, work));
  return { writes: formatted, notices: [...notices].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, notice]) => notice) };
}

/** Gives a file's formatters, the one that has the last word last. */
function formatterFinder(writes: readonly Write[], notify: Notify): (write: Write) => Formatter[] {
  const signs = new Signs();
  const findConfig = configFinder();
  // A dependency may be there for another purpose, which all the files together show.
  const presumed = { isConfigured: false, quotes: new Set(writes.map(({ before }) => quoteIn(before))) };
  return ({ path, before }) => {
    const biome = findBiome(signs, path);
    const [config, manifest] = [findConfig(path), signs.declaring(path, "prettier")];
    const formatters = biome ? [biomeFormatter(biome, path, before === null)] : [];
    const configured = { isConfigured: true, quotes: new Set([quoteIn(before)]) };
    if (config !== undefined) formatters.push(prettierFormatter(config, path, configured));
    else if (manifest !== undefined) formatters.unshift(prettierFormatter(manifest, path, presumed));

    for (const { command, config: name, packages } of OTHER_FORMATTERS) {
      const sign = (name && signs.config(path, name)) ?? signs.declaring(path, ...packages);
      if (sign !== undefined) notify(sign, `run \`${command}\` to format the changed files`);
    }
    // Many packages have this file only to publish to JSR.
    const deno = formatters.length === 0 ? signs.config(path, DENO_CONFIG) : undefined;
    if (deno !== undefined) notify(deno, "run `deno fmt` to format the changed files");
    return formatters;
  };
}

async function format({ path, before, after }: Write, formatter: Formatter, notify: Notify): Promise<Buffer> {
  // Formatters read only UTF-8, and would mangle anything else.
  if (!isUtf8(after)) return after;
  const { name, config } = formatter;
  const migrated = after.toString();
  try {
    const tidiers = await formatter.tidiers((message) => notify(config, message));
    const tidied = await applyFirstThatHeld(tidiers, before?.toString(), migrated);
    if (suppressedLines(tidied) === suppressedLines(migrated)) return Buffer.from(tidied);
    notify(path, "was not formatted, because that would move code from under a @ts-expect-error or @ts-ignore");
  } catch (error) {
    // The migration is sound without formatting, so nothing that goes wrong here may stop it.
    const cause =
      error instanceof UnreadableConfig
        ? "cannot be read without running it"
        : `could not be applied (${errorMessage(error).split("\n")[0]})`;
    notify(config, `${cause}; run ${name} on the changed files`);
  }
  return after;
}

/** Only what the old text already satisfied is applied, so that the lines which the migration left alone stay. */
async function applyFirstThatHeld(
  tidiers: readonly Tidy[],
  old: string | undefined,
  migrated: string,
): Promise<string> {
  for (const tidy of tidiers) {
    // The new text goes first: when it needs nothing, the old one need not be looked at.
    const once = await tidy(migrated);
    if (once === migrated) break;
    if (old !== undefined && (await tidy(old)) !== old) continue;
    // A formatter keeps an object open once it has broken it, which can change its mind about the code around.
    return openBraces(once) > openBraces(migrated) ? tidy(once) : once;
  }
  return migrated;
}

function suppressedLines(text: string): string {
  return [...text.matchAll(SUPPRESSED_LINE)].map((match) => match[1]).join("\n");
}

function openBraces(text: string): number {
  return text.match(/\{$/gm)?.length ?? 0;
}
