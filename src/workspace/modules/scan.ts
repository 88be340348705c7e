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
  String.raw`\b(?:import|require)\s*\((?!${GAP}(["'])${NOT_QUOTE}*\1${GAP}[,)])|\.glob\w*\s*[<(]|\brequire\.context\b`,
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

function isInProse(text: string, position: number): boolean {
  const recent = text.slice(Math.max(0, position - 300), position);
  const lineStart = Math.max(recent.lastIndexOf("\n"), recent.lastIndexOf("\r"));
  return (lineStart >= 0 || recent.length === position) && PROSE.test(recent.slice(lineStart + 1));
}

export const hasComputedImport = (text: string): boolean => COMPUTED.test(text);

const MODULE_SYNTAX = /^(?:import[\s{*"']|export[\s{*])/m;
const GLOBAL_SYNTAX =
  /\bdeclare\s+(?:global|module)\b|^(?:declare\s+)?(?:namespace|module)\s|^\/\/\/\s*<reference|^import\s*["'][^.]/m;

/** Whether other files may depend on this one without importing it. */
export function mayDeclareGlobals(file: string, text: string): boolean {
  if (isDeclaration(file) || GLOBAL_SYNTAX.test(text)) return true;
  return !MODULE_SYNTAX.test(text) && !(isJavaScript(file) && /\brequire\s*\(|\bexports\b/.test(text));
}

export const WORDS = /([\w$\u00c0-\uffff]+)/g;
export const CALLED_MEMBERS = /\.\s*([\w$\u00c0-\uffff]+)\s*(?:\?\.)?[(<]/g;

export function mentionsAny(text: string, names: ReadonlySet<string>, pattern = WORDS): boolean {
  if (names.size === 0) return false;
  for (const [, name = ""] of text.matchAll(pattern)) if (names.has(name)) return true;
  return false;
}
