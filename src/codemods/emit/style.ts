import { ts } from "../../compiler/index.js";
import { walk } from "../../compiler/nodes.js";
import type { Project } from "../../model/workspace.js";
import { memoize, memoizeWeakly } from "../../shared/collections.js";
import type { Catalog } from "../catalog/catalog.js";
import { isRelative } from "./import-order.js";

/** The formatting habits of a file that new code has to follow. */
export interface Style {
  readonly eol: string;
  readonly indent: string;
  readonly quote: string;
  readonly semicolon: string;
  /** What follows the last argument of a call that is broken over lines. */
  readonly trailingComma: string;
  /** Whether an `if` with one statement has braces. */
  readonly isCurly: boolean;
  /** Whether it writes `x => x` rather than `(x) => x`. */
  readonly hasBareParameters: boolean;
  /** The padding inside braces: a space for `{ a }`, nothing for `{a}`. */
  readonly braceSpace: string;
  /** Whether a blank line comes between other imports and relative ones. */
  readonly hasImportGroups: boolean;
}

type Question =
  "singleQuote" | "noSemicolon" | "noComma" | "bareParameter" | "tightBraces" | "curly" | "block" | "importGroups";

/** For each question, the number of places that answer yes minus the number that answer no. */
type Votes = Map<Question, number>;

/** Detects the file's style by majority. Where the file has no example, the rest of its project decides. */
export function styleOf(catalog: Catalog, source: ts.SourceFile): Style {
  const { text } = source;
  const own = votesIn(source);
  const habit = (question: Question): number => habitsOf(catalog)(catalog.fileOf(source)?.project).get(question) ?? 0;
  const isUsual = (question: Question): boolean => (own.get(question) ?? habit(question)) > 0;
  const quoteLead = own.get("singleQuote") ?? 0;
  // A majority of one string may be an accident. It still counts if the file has imports, which a new one has to match.
  const showsQuotes = Math.abs(quoteLead) > 1 || (quoteLead !== 0 && source.statements.some(ts.isImportDeclaration));
  const count = (pattern: RegExp): number => text.match(pattern)?.length ?? 0;
  return {
    eol: count(/\r\n/g) * 2 > count(/\n/g) ? "\r\n" : "\n",
    indent: indentUnitOf(source),
    quote: (showsQuotes ? quoteLead : habit("singleQuote")) > 0 ? "'" : '"',
    semicolon: isUsual("noSemicolon") ? "" : ";",
    trailingComma: isUsual("noComma") ? "" : ",",
    isCurly: (own.has("block") && !own.has("curly")) || isUsual("curly"),
    hasBareParameters: isUsual("bareParameter"),
    braceSpace: isUsual("tightBraces") ? "" : " ",
    hasImportGroups: isUsual("importGroups"),
  };
}

/** More files than this would cost time and tell nothing new. */
const SAMPLE_SIZE = 200;

const habitsOf = memoizeWeakly((catalog: Catalog) =>
  memoize((project: Project | undefined): Votes => {
    const sources = catalog.sources.filter(
      (one) => catalog.fileOf(one)?.project === project && catalog.isEditable(one),
    );
    return votesOf(sources.slice(0, SAMPLE_SIZE));
  }),
);

function votesOf(sources: readonly ts.SourceFile[]): Votes {
  const votes: Votes = new Map();
  for (const [question, lead] of sources.flatMap((source) => [...votesIn(source)])) cast(votes, question, lead);
  return votes;
}

/** Memoized, since a file may be rewritten many times in one run. */
const votesIn = memoizeWeakly((source: ts.SourceFile): Votes => {
  const votes: Votes = new Map();
  walk(source, (node) => {
    const vote = voteOf(node, source);
    if (vote) cast(votes, vote[0], vote[1] ? 1 : -1);
  });
  return votes;
});

function cast(votes: Votes, question: Question, lead: number): void {
  votes.set(question, (votes.get(question) ?? 0) + lead);
}

function voteOf(node: ts.Node, { text, statements }: ts.SourceFile): [Question, boolean] | undefined {
  if (ts.isStringLiteral(node)) {
    // Formatters choose other quotes for a JSX attribute, and for a string that contains a quote, so those tell
    // nothing.
    const isChoice = !/["']/.test(node.text) && !ts.isJsxAttribute(node.parent);
    return isChoice ? ["singleQuote", text[node.end - 1] === "'"] : undefined;
  }
  if (ENDED_BY_SEMICOLON.has(node.kind)) return ["noSemicolon", text[node.end - 1] !== ";"];
  if (ts.isNamedImports(node)) return ["tightBraces", /\w/.test(text[node.end - 2] ?? "")];
  if (ts.isIfStatement(node)) {
    const branch = node.thenStatement;
    // Several statements need braces in any style, so they count only if the file has no `if` with one statement.
    return [ts.isBlock(branch) && branch.statements.length > 1 ? "block" : "curly", ts.isBlock(branch)];
  }
  if (ts.isArrowFunction(node)) {
    const [only, other] = node.parameters;
    const isChoice = only && !other && only.end === only.name.end && ts.isIdentifier(only.name);
    return isChoice ? ["bareParameter", text[only.end] !== ")"] : undefined;
  }
  if (ts.isCallOrNewExpression(node) && node.arguments?.length) {
    const isBroken = text.slice(node.arguments.end, node.end).includes("\n");
    return isBroken ? ["noComma", !node.arguments.hasTrailingComma] : undefined;
  }
  if (!ts.isImportDeclaration(node) || !isRelative(node)) return undefined;
  const previous = statements[statements.indexOf(node) - 1];
  const isFirstRelative = previous && ts.isImportDeclaration(previous) && !isRelative(previous);
  return isFirstRelative ? ["importGroups", /\n\s*\n/.test(text.slice(node.pos, node.getStart()))] : undefined;
}

const ENDED_BY_SEMICOLON = new Set([
  ts.SyntaxKind.VariableStatement,
  ts.SyntaxKind.ExpressionStatement,
  ts.SyntaxKind.ReturnStatement,
  ts.SyntaxKind.ThrowStatement,
]);

function indentUnitOf(source: ts.SourceFile): string {
  let unit = "";
  walk(source, (node) => {
    const first = ts.isBlock(node) ? node.statements[0] : undefined;
    if (first) unit ||= indentOf(first).slice(indentAt(source.text, node.end - 1).length);
    return unit === "";
  });
  return unit || "  ";
}

/** `(error) =>`, or `error =>` in a file that leaves the parentheses out. */
export function arrowHead({ hasBareParameters }: Style, parameter: string): string {
  return hasBareParameters && /^\w+$/.test(parameter) ? `${parameter} =>` : `(${parameter}) =>`;
}

/** The indentation of the line on which the node starts. */
export function indentOf(node: ts.Node): string {
  return indentAt(node.getSourceFile().text, node.getStart());
}

export function indentAt(text: string, position: number): string {
  const blanks = /[ \t]*/y;
  blanks.lastIndex = text.lastIndexOf("\n", position - 1) + 1;
  return blanks.exec(text)?.[0] ?? "";
}

/** Changes the indentation of every line but the first from `from` to `to`. */
export function shift(text: string, from: string, to: string): string {
  if (from === to) return text;
  return text.replace(/\n([ \t]*)(?=[^\s])/g, (line, blanks: string) =>
    blanks.startsWith(from) ? `\n${to}${blanks.slice(from.length)}` : line,
  );
}
