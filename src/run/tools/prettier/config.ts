// Prettier's own search would run a JavaScript config, or the package that a data config names, so it is never used.
import fs from "node:fs";
import path from "node:path";
import ignore from "ignore";
import { minimatch } from "minimatch";
import { firstOf, memoize } from "../../../shared/collections.js";
import { isCode, relative, upwards } from "../../../workspace/paths.js";
import { MANIFEST_PATH } from "../../manifest.js";
import { UnreadableConfig } from "../formatter.js";
import type { Prettier, PrettierOptions } from "./installed.js";
import { isRecord, readExport } from "./read-script.js";

const scripts = (...extensions: string[]): string[] =>
  extensions.flatMap((extension) => [`.prettierrc.${extension}`, `prettier.config.${extension}`]);

/** In Prettier's order of precedence. */
const CONFIG_NAMES = [
  "package.json",
  "package.yaml",
  ...["", ".json", ".yaml", ".yml", ".json5"].map((extension) => `.prettierrc${extension}`),
  ...scripts("js", "ts", "mjs", "mts", "cjs", "cts"),
  ".prettierrc.toml",
];

const YAML_PREAMBLE = /^(\s|#[^\r\n]*|---)*/;
const YAML_FIELD = /^["']?prettier["']?:(.*(?:[\r\n]+[ \t#].*)*)/m;
const JSON5_PREAMBLE = /^(\s|\/\/.*|\/\*[^]*?\*\/)*/;
const EMPTY_OR_MAPPING = /^($|\{|(\$?\w+|"\$?\w+"|'\$?\w+')\s*:\s)/;

/** Gives the config of a file, looking into each folder once. */
export function configFinder(): (file: string) => string | undefined {
  const configIn = memoize((folder: string) =>
    CONFIG_NAMES.map((name) => path.join(folder, name)).find((config) => fs.existsSync(config) && setsOptions(config)),
  );
  return (file) => firstOf(upwards(path.dirname(file)), configIn);
}

export function isIgnored(file: string): boolean {
  return [...upwards(path.dirname(file))].some((folder) => {
    const list = path.join(folder, ".prettierignore");
    return fs.existsSync(list) && ignore().add(readText(list)).ignores(relative(folder, file));
  });
}

/** The options that `config` and .editorconfig give `file`. Throws `UnreadableConfig` if only running code could tell. */
export async function optionsFor(prettier: Prettier, config: string, file: string): Promise<PrettierOptions> {
  const shared = isCode(config) ? `./${path.basename(config)}` : sharedConfigName(config);
  if (shared === undefined) return resolve(prettier, config, file);

  const exported = readExport(shared, config);
  if (!isRecord(exported)) throw new UnreadableConfig();
  const { overrides, ...options } = exported;
  const resolved = { ...(await defaultOptions(prettier, file)), ...options };
  const name = relative(path.dirname(config), file);
  for (const override of [overrides].flat().filter(isRecord)) {
    const applies = matches(name, override.files) && !matches(name, override.excludeFiles);
    if (applies) Object.assign(resolved, override.options);
  }
  return resolved;
}

/** This package's manifest sets no options, so through it Prettier reads .editorconfig alone. */
export function defaultOptions(prettier: Prettier, file: string): Promise<PrettierOptions> {
  return resolve(prettier, MANIFEST_PATH, file);
}

async function resolve(prettier: Prettier, config: string, file: string): Promise<PrettierOptions> {
  return (await prettier.resolveConfig(file, { config, editorconfig: true })) ?? {};
}

/** The module that a data config names in place of giving options. */
function sharedConfigName(config: string): string | undefined {
  if (config.endsWith(".toml")) return undefined;
  if (isManifest(config)) {
    const value = manifestConfig(config);
    return typeof value === "string" ? value : undefined;
  }
  const content = (yamlManifestConfig(config) ?? readText(config)).replace(
    config.endsWith(".json5") ? JSON5_PREAMBLE : YAML_PREAMBLE,
    "",
  );
  return EMPTY_OR_MAPPING.test(content) ? undefined : content.trim().replace(/^(["'])(.*)\1$/, "$2");
}

function matches(name: string, patterns: unknown): boolean {
  return [patterns]
    .flat()
    .filter((pattern) => typeof pattern === "string")
    .some((pattern) => minimatch(name, pattern.replace(/^\.\//, ""), { dot: true, matchBase: !pattern.includes("/") }));
}

/** A manifest counts only if it has a `prettier` key. */
function setsOptions(config: string): boolean {
  if (isManifest(config)) return Boolean(manifestConfig(config));
  return path.basename(config) !== "package.yaml" || yamlManifestConfig(config) !== undefined;
}

/** The text under the `prettier` key of a package.yaml. */
function yamlManifestConfig(config: string): string | undefined {
  return path.basename(config) === "package.yaml" ? YAML_FIELD.exec(readText(config))?.[1] : undefined;
}

function isManifest(config: string): boolean {
  return path.basename(config) === "package.json";
}

function manifestConfig(manifest: string): unknown {
  try {
    return (JSON.parse(readText(manifest)) as { prettier?: unknown }).prettier;
  } catch {
    return undefined;
  }
}

function readText(file: string): string {
  return new TextDecoder().decode(fs.readFileSync(file));
}
