// Code in files whose names do not tell of it: Markdown pages, and scripts with no extension.
import { isMarkdown, mayBeScript } from "../paths.js";
import type { Disk } from "./disk.js";

const SHEBANG = /^#!.*\b(?:(node(?:js)?|zx)|bun|deno|tsx|ts-node|vite-node|jiti|esno)\b/;
const LOADS_MODULE = /\b(?:require|import)\s*\(\s*\\?["'`]|\bfrom\s*\\?["'][.@#]/;

const FENCE = /^[ \t>]*(?<fence>`{3,}|~{3,})[^]*?(?:^[ \t>]*\k<fence>|(?![^]))/;
const SCRIPT = /^ {0,3}<script\b[^]*?<\/script>/;
/** As in MDX, which some site generators take every page for, it goes on to the next blank line. */
const STATEMENT = /^(?:import\s[^]{0,500}?["']|export\s+(?:const|function|default|\{|\*)).*(?:\r?\n.+)*/;
const INLINE_CODE = /(?<inline>`+)[^`]*\k<inline>/;
const MARKUP = /\{[^{}]*\}|<[a-z][^<>]*>/;
const PARTS = new RegExp(
  [FENCE.source, `(?<module>${SCRIPT.source}|${STATEMENT.source})`, INLINE_CODE.source, MARKUP.source].join("|"),
  "gim",
);

/** The language of a script that a JavaScript runtime starts. */
export function scriptLanguage(text: string): "js" | "ts" | undefined {
  const match = SHEBANG.exec(text);
  if (!match) return undefined;
  return match[1] && !/\b(?:tsx|ts-node|strip-types)\b/.test(/.*/.exec(text)?.[0] ?? "") ? "js" : "ts";
}

/** What may run of a file's text. Of a Markdown page that leaves out the prose and the examples. */
export function codeIn(disk: Disk, file: string): string {
  const text = disk.text(file) ?? "";
  return isMarkdown(file) ? codeInMarkdown(text) : text;
}

export function holdsEmbeddedCode(disk: Disk, file: string): boolean {
  if (isMarkdown(file)) return codeIn(disk, file) !== "";
  if (!mayBeScript(file)) return false;
  const start = disk.start(file);
  // A private key has no extension either, and need not be readable.
  if (start === undefined) return /\/(?:bin|scripts?)\/[^/]+$/.test(file);
  return !start.includes("\0") && (SHEBANG.test(start) || LOADS_MODULE.test(start));
}

function codeInMarkdown(text: string): string {
  if (!/^ {0,3}<script\b|^(?:import|export)\s/im.test(text)) return "";
  const parts = [...text.matchAll(PARTS)].filter(({ groups }) => !groups?.fence && !groups?.inline);
  return parts.some(({ groups }) => groups?.module) ? parts.map(([part]) => part).join("\n") : "";
}
