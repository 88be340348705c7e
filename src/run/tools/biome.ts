import { execFile } from "node:child_process";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { errorCode } from "../errors.js";
import type { Formatter, Tidy } from "./formatter.js";
import type { Signs } from "./signs.js";

export interface Biome {
  readonly config: string;
  /** Undefined if it is configured but not installed. */
  readonly installed: { readonly manifest: string; readonly major: number } | undefined;
}

const PACKAGE = "@biomejs/biome";

export function findBiome(signs: Signs, file: string): Biome | undefined {
  const config = signs.config(file, /^\.?biome\.jsonc?$/) ?? signs.declaring(file, PACKAGE);
  if (config === undefined) return undefined;
  const manifest = locate(`${PACKAGE}/package.json`, file);
  if (manifest === undefined) return { config, installed: undefined };
  const { version } = JSON.parse(fs.readFileSync(manifest, "utf8")) as { version: string };
  return { config, installed: { manifest, major: Number.parseInt(version) } };
}

/** Biome's config is data, and only its linter has plugins, so with that turned off none of the user's code runs. */
export function biomeFormatter({ config, installed }: Biome, file: string, isNew: boolean): Formatter {
  return {
    name: "Biome",
    config,
    tidiers(notify) {
      if (!installed) {
        notify("Biome is not installed; run `biome check --write` on the changed files");
        return Promise.resolve([]);
      }
      const without = (...parts: string[]): Tidy => {
        const flags = ["linter", ...parts].map((part) => `--${part}-enabled=false`);
        const args = ["check", "--write", ...flags, `--stdin-file-path=${path.resolve(file)}`];
        return (text) => run(binaryOf(installed.manifest), args, path.dirname(config), text);
      };
      // Assists sort imports, and if asked also keys and members, which would be an edit of the core module.
      const formatOnly = without(installed.major < 2 ? "organize-imports" : "assist");
      return Promise.resolve(isNew ? [formatOnly] : [without(), formatOnly, without("formatter")]);
    },
  };
}

/** The package's own launcher would start a shell and a second Node for every file. */
function binaryOf(manifest: string): string {
  const { platform, arch } = process;
  const name = platform === "win32" ? "biome.exe" : "biome";
  // Where both are installed, the one for musl runs anywhere, as it is linked statically.
  const [binary] = ["-musl", ""].flatMap(
    (libc) => locate(`@biomejs/cli-${platform}-${arch}${libc}/${name}`, manifest) ?? [],
  );
  if (binary === undefined) throw new Error(`its program for ${platform}-${arch} is not installed`);
  return binary;
}

function locate(specifier: string, from: string): string | undefined {
  try {
    return createRequire(path.resolve(from)).resolve(specifier);
  } catch (error) {
    if (errorCode(error) === "MODULE_NOT_FOUND") return undefined;
    throw error;
  }
}

function run(binary: string, args: readonly string[], cwd: string, text: string): Promise<string> {
  return new Promise((resolve, reject) => {
    const options = { cwd, maxBuffer: Infinity, windowsHide: true };
    const child = execFile(binary, [...args, "--colors=off"], options, (error, stdout, stderr) => {
      if (error) reject(new Error(/^\s*× (.*)/m.exec(stderr)?.[1] ?? error.message));
      else if (beyondAscii(stdout) === beyondAscii(text)) resolve(stdout);
      else reject(new Error("this version replaces some characters in what it prints"));
    });
    // If Biome stops before it has read everything, its exit status tells why.
    child.stdin?.on("error", () => undefined).end(text);
  });
}

function beyondAscii(text: string): string {
  return [...text.replace(/[\0-\x7f]/g, "")].sort().join("");
}
