import type { Formatter } from "../formatter.js";
import { defaultOptions, isIgnored, optionsFor } from "./config.js";
import { formatWithoutPlugins, installedPrettier } from "./installed.js";
import { haveOtherQuotes } from "./quotes.js";

interface Usage {
  /** If not, `config` is the package.json that depends on Prettier. */
  readonly isConfigured: boolean;
  /** Those of the old texts that show whether Prettier is used on the file. */
  readonly quotes: ReadonlySet<string | undefined>;
}

export function prettierFormatter(config: string, file: string, { isConfigured, quotes }: Usage): Formatter {
  return {
    name: "Prettier",
    config,
    async tidiers(notify) {
      const prettier = isIgnored(file) ? undefined : installedPrettier(file);
      if (!prettier) return [];
      const options = await (isConfigured ? optionsFor(prettier, config, file) : defaultOptions(prettier, file));
      if (haveOtherQuotes(quotes, options)) return [];
      if (Array.isArray(options.plugins) && options.plugins.length > 0)
        notify("names plugins, which result-migrate does not run; run Prettier on the changed files");
      return [(text) => formatWithoutPlugins(prettier, file, text, options)];
    },
  };
}
