import { isUtf8 } from "node:buffer";
import type { Notice } from "../../workspace/types.js";
import type { Write } from "../disk/transaction.js";
import { errorMessage } from "../errors.js";
import { configFinder, isIgnored, optionsFor } from "./config.js";
import { formatWithoutPlugins, installedPrettier } from "./installed.js";
import { UnreadableConfig } from "./read-script.js";

export interface Formatted {
  readonly writes: Write[];
  readonly notices: Notice[];
}

const ADVICE = "run Prettier on the changed files";
const SUPPRESSED_LINE = /@ts-(?:expect-error|ignore)\b.*\r?\n\s*(.*)/g;

/** Where Prettier is configured and installed, formats the new files and those that were formatted before. */
export async function keepFormatted(writes: readonly Write[]): Promise<Formatted> {
  const formatted: Write[] = [];
  const notices = new Map<string, Notice>();
  const findConfig = configFinder();
  for (const write of writes) {
    const config = findConfig(write.path);
    const notify = (file: string, message: string): void => void notices.set(file, { file, message });
    try {
      formatted.push({ ...write, after: (config && (await format(write, config, notify))) || write.after });
    } catch (error) {
      // The migration is sound without formatting, so nothing that goes wrong here may stop it.
      const cause =
        error instanceof UnreadableConfig
          ? "cannot be read without running it"
          : `could not be applied (${errorMessage(error).split("\n")[0]})`;
      notify(config ?? write.path, `${cause}; ${ADVICE}`);
      formatted.push(write);
    }
  }
  return { writes: formatted, notices: [...notices.values()] };
}

async function format(
  { path, before, after }: Write,
  config: string,
  notify: (file: string, message: string) => void,
): Promise<Buffer | undefined> {
  // Prettier reads only UTF-8, and would mangle anything else.
  if (!isUtf8(after) || isIgnored(path)) return undefined;
  const prettier = installedPrettier(path);
  if (!prettier) return undefined;

  const options = await optionsFor(prettier, config, path);
  if (Array.isArray(options.plugins) && options.plugins.length > 0) {
    notify(config, `names plugins, which result-migrate does not run; ${ADVICE}`);
  }
  const tidy = (text: string): Promise<string> => formatWithoutPlugins(prettier, path, text, options);

  // The new text goes first: when it needs nothing, the old one need not be looked at.
  const migrated = after.toString();
  const once = await tidy(migrated);
  if (once === migrated || (before && (await tidy(before.toString())) !== before.toString())) return undefined;

  // Prettier keeps an object open once it has broken it, which can change its mind about the code around.
  const settled = openBraces(once) > openBraces(migrated) ? await tidy(once) : once;
  if (suppressedLines(settled) === suppressedLines(migrated)) return Buffer.from(settled);
  notify(path, "was not formatted, because that would move code from under a @ts-expect-error or @ts-ignore");
  return undefined;
}

function suppressedLines(text: string): string {
  return [...text.matchAll(SUPPRESSED_LINE)].map((match) => match[1]).join("\n");
}

function openBraces(text: string): number {
  return text.match(/\{$/gm)?.length ?? 0;
}
