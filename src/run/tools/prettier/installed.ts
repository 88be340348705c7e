import { createRequire } from "node:module";
import path from "node:path";
import { errorCode } from "../../errors.js";

export type PrettierOptions = Record<string, unknown>;

/** The part of the API that Prettier 2 and 3 share. */
export interface Prettier {
  readonly version: string;
  format(text: string, options: PrettierOptions): string | Promise<string>;
  resolveConfig(file: string, options: { config: string; editorconfig: true }): Promise<PrettierOptions | null>;
}

/** The project's own Prettier, since each version formats a little differently. */
export function installedPrettier(file: string): Prettier | undefined {
  const require = createRequire(path.resolve(file));
  try {
    return require("prettier") as Prettier;
  } catch (error) {
    if (errorCode(error) === "MODULE_NOT_FOUND") return undefined;
    throw error;
  }
}

/** Formats with the built-in parsers alone, because a plugin is the user's code. */
export async function formatWithoutPlugins(
  prettier: Prettier,
  file: string,
  text: string,
  options: PrettierOptions,
): Promise<string> {
  // Before version 3, a parser could be a module's path, and plugins were loaded from node_modules unasked.
  const isOld = Number.parseInt(prettier.version) < 3;
  const parser = ["typescript", "babel", "babel-ts"].find((name) => name === options.parser);
  return prettier.format(text, {
    ...options,
    ...(isOld && { pluginSearchDirs: [import.meta.dirname] }),
    plugins: [],
    parser,
    filepath: file,
  });
}
