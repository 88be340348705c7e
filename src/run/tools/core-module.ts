import fs from "node:fs";
import type { Linter } from "../../libraries/exemptions.js";
import { inspectVendored, vendoredSource, type VendoredState } from "../../libraries/vendoring.js";
import type { ModuleContents, Notice } from "../../workspace/types.js";
import type { Write } from "../disk/transaction.js";
import { findBiome } from "./biome.js";
import { Signs } from "./signs.js";

/** Writes a library's module, exempt from the project's linters, with CRLF line ends if all of `neighbours` have them. */
export function coreWrite({ path, target, parts }: ModuleContents, neighbours: readonly Buffer[]): Write {
  const usesCrlf = neighbours.length > 0 && neighbours.every((bytes) => bytes.includes("\r\n"));
  const source = vendoredSource(lintersOf(path), target, parts);
  return { path, before: null, after: Buffer.from(source.replace(/\r?\n/g, usesCrlf ? "\r\n" : "\n")) };
}

export function inspectCore(path: string, text: string): VendoredState {
  return inspectVendored(text, lintersOf(path));
}

/** What the user has to do where no comment can exempt the module. */
export function exemptionNotices(path: string): Notice[] {
  const { config, installed } = findBiome(new Signs(), path) ?? {};
  if (config === undefined || !installed || installed.major >= 2) return [];
  return [{ file: path, message: 'cannot exempt itself from Biome 1; add it to "linter.ignore" in biome.json' }];
}

function lintersOf(path: string): Linter[] {
  const signs = new Signs();
  const biome = findBiome(signs, path);
  const oxlintConfig = signs.config(path, /^(?:\.oxlintrc\.jsonc?|oxlint\.config\.\w+)$/);
  const found: Record<Linter, unknown> = {
    eslint:
      signs.config(path, /^(?:eslint\.config\.\w+|\.eslintrc(?:\.\w+)?)$/) ??
      signs.declaring(path, "eslint", "xo", "ts-standard", "react-scripts"),
    oxlint: oxlintConfig ?? signs.declaring(path, "oxlint"),
    "oxlint-no-blanket": oxlintConfig && forbidsBlankets(fs.readFileSync(oxlintConfig, "utf8")),
    // Version 1 takes a comment for a whole file for a mistake.
    biome: biome && (biome.installed?.major ?? 2) >= 2,
    deno: signs.config(path, /^deno\.jsonc?$/),
  };
  return (Object.keys(found) as Linter[]).filter((linter) => found[linter]);
}

function forbidsBlankets(oxlintConfig: string): boolean {
  const settingOf = (name: string): string | undefined =>
    new RegExp(String.raw`\b${name}["']?\s*:[\s["']*(\w+)`).exec(oxlintConfig)?.[1];
  return /^(?:warn|error|deny|1|2)$/.test(settingOf("no-abusive-eslint-disable") ?? settingOf("restriction") ?? "");
}
