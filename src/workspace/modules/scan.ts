import type { SpecifierPattern } from "../../model/workspace.js";
import { isDeclaration, isJavaScript } from "../paths.js";

// Reading text with patterns is many times faster than parsing it, and works on files that cannot be parsed.
// Every pattern here may find too much, which costs only time, but must never find too little.

const GAP = String.raw`(?:\s|/\*[^*]*(?:\*(?!/)[^*]*)*\*/|//[^\n]*\n)*`;
const LOADER = String.raw`(?:import|quire|mock|actual|rewire|resolve)\w*(?:<[^\n]{1,200}>)?\s*\(`;
const QUOTE = "[\"'`]";
const NOT_QUOTE = "[^\"'`\\n]";

/** The closing quote is not consumed, so a quote in a comment or in markup cannot hide the next string. */
const RELATIVE = new RegExp(String.raw`(${QUOTE})(?=(\.\.?(?:/[^\n]{0,500}?)?)\1)`, "g");
const NAMED = new RegExp(String.raw`(?:\bfrom|\bimport|${LOADER})${GAP}(${QUOTE})(?!\.)(${NOT_QUOTE}{1,500})\1`, "gi");
const COMPUTED = new RegExp(
  String.raw`\b(?:import|require)\s*\((?!${GAP}(["'])${NOT_QUOTE}*\1${GAP}[,)])|\.glob\w*\s*[<(]|\brequire\.context\b|\bcreate(?:Require|Jiti)\b`,
);
/** The start of an import statement in a comment. Documentation is full of those, naming the very package. */
const PROSE = /^\s*(?:\/\/|\*)\s+(?:import|export|\})\s[^(/]*$/;

/** Every relative path in quotes, and every other string that follows an import, a require or a mock. */
export function specifiersIn(text: string): Set<string> {
  const specifiers = new Set<string>();
  for (const pattern of [RELATIVE, NAMED]) {
    for (const { 2: specifier = "", index } of text.matchAll(pattern)) {
      if (!specifiers.has(specifier) && !isInProse(text, index)) specifiers.add(specifier);
    }
  }
  return specifiers;
}

const BY_NAME = /^[ \t]*(?:import|export)\s*(?:type\s*)?\{[^{}"'`]*\}\s*from\s*(["'])[^"'\n]*\1/gm;

/** The specifiers, but for those of statements that take exports only by name. */
export const wholeSpecifiersIn = (text: string): Set<string> => specifiersIn(text.replace(BY_NAME, ""));

function isInProse(text: string, position: number): boolean {
  const recent = text.slice(Math.max(0, position - 300), position);
  const lineStart = Math.max(recent.lastIndexOf("\n"), recent.lastIndexOf("\r"));
  return (lineStart >= 0 || recent.length === position) && PROSE.test(recent.slice(lineStart + 1));
}

const LOADED = new RegExp(
  String.raw`(?:\b(?:import|require)|\.(glob\w*|context))\s*(?:<[^\n]{1,200}>)?\((?=${GAP}\[?\s*(?:(${QUOTE})(.*?)\2(\s*\+)?|[^)]))`,
  "g",
);

/** For a file that cannot be parsed: what the text tells of each specifier that is computed. */
export function computedPatternsIn(text: string): SpecifierPattern[] {
  return [...text.matchAll(LOADED)].flatMap(([, method, quote, literal = "", plus]): SpecifierPattern[] => {
    if (quote === undefined) return method ? [] : [["", ""]];
    const pieces = (method === "context" ? `${literal}/*` : literal).split(/\$?\{.*\}|\*+/);
    if (plus) pieces.push("");
    return pieces.length > 1 ? [pieces] : [];
  });
}

export const hasComputedImport = (text: string): boolean => COMPUTED.test(text);

const MODULE_SYNTAX = /^(?:import[\s{*"']|export[\s{*])/m;
const AUGMENTATION = /\bdeclare\s+(?:global|module)\b/;
const GLOBAL_SYNTAX = /^(?:declare\s+)?(?:namespace|module)\s|^\/\/\/\s*<reference|^import\s*["'][^.]/m;

/** Whether other files may depend on this one without importing it. */
export function mayDeclareGlobals(file: string, text: string): boolean {
  return mayDeclareGlobalTypes(file, text) || GLOBAL_SYNTAX.test(text);
}

/** Whether it may do so by declarations of its own, and not just by bringing in a library's. */
export function mayDeclareGlobalTypes(file: string, text: string): boolean {
  if (isDeclaration(file) || AUGMENTATION.test(text)) return true;
  return !MODULE_SYNTAX.test(text) && !(isJavaScript(file) && /\brequire\s*\(|\bexports\b/.test(text));
}

export const WORDS = /([\w$\u00c0-\uffff]+)/g;
export const CALLED_MEMBERS = /\.\s*([\w$\u00c0-\uffff]+)\s*(?:\?\.)?[(<]/g;

export function mentionsAny(text: string, names: ReadonlySet<string>, pattern = WORDS): boolean {
  if (names.size === 0) return false;
  for (const [, name = ""] of text.matchAll(pattern)) if (names.has(name)) return true;
  return false;
}

const NAME = String.raw`([\w$\u00c0-\uffff]+)(?![\w$\u00c0-\uffff])`;
const AFTER_TARGET = String.raw`(?:[-+*/%&|^?<>]*=(?![=>])|\+\+|--|(?:of|in)\b)`;
/** An assignment, also past a cast or within a pattern; an accessor; and whatever a prefix may apply to. */
const WRITTEN = [
  new RegExp(String.raw`\.\s*${NAME}(?=(?:[\s!)]{0,200}as\b[^;]{1,200}?\))?[\s!)]{0,200}${AFTER_TARGET})`, "g"),
  new RegExp(String.raw`\.\s*${NAME}(?=[\s!]*[,\]}][^;=]{0,500}?(?<=[\]}]\s*)(?:=(?![=>])|of\b))`, "g"),
  new RegExp(String.raw`\b[gs]et\s+${NAME}\s*[(<]`, "g"),
];
const MEMBERS = new RegExp(String.raw`\.\s*${NAME}`, "g");
const PREFIXED = /(?:\+\+|--|\bdelete\b)[^;\n]{1,300}/g;

/** The names of the properties that the text may write, delete or define accessors for. */
export function writtenPropertiesIn(text: string): Set<string> {
  const prefixed = text.match(PREFIXED)?.join("\n") ?? "";
  const matches = [...WRITTEN.flatMap((pattern) => [...text.matchAll(pattern)]), ...prefixed.matchAll(MEMBERS)];
  return new Set(matches.map(([, name = ""]) => name));
}
