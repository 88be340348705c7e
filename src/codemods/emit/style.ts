import { ts } from "../../compiler/index.js";
import { walk } from "../../compiler/nodes.js";
import type { Project } from "../../model/workspace.js";
import { memoize, memoizeWeakly } from "../../shared/collections.js";
import type { Catalog } from "../catalog/catalog.js";
import { isRelative } from "./import-order.js";

/** How a file is written, as far as new code has to follow it. */
export interface Style {
  readonly eol: string;
  readonly indent: string;
  readonly quote: string;
  readonly semicolon: string;
  /** What follows the last argument of a call that is broken over lines. */
  readonly trailingComma: string;
  /** Whether an `if` with one statement has braces. */
  readonly isCurly: boolean;
  readonly hasBareParameters: boolean;
  readonly braceSpace: string;
  /** Whether a blank line comes between other imports and relative ones. */
  readonly hasImportGroups: boolean;
}

type Question =
  "singleQuote" | "noSemicolon" | "noComma" | "bareParameter" | "tightBraces" | "curly" | "block" | "importGroups";

/** For each question that some code answers, by how much yes leads. */
type Votes = Map<Question, number>;

/** What the file does not show is taken from the rest of its project. */
export function styleOf(catalog: Catalog, source: ts.SourceFile): Style {
  const { text } = source;
  const own = votesIn(source);
  const habit = (question: Question): number => habitsOf(catalog)(catalog.fileOf(source)?.project).get(question) ?? 0;
  const isUsual = (question: Question): boolean => (own.get(question) ?? habit(question)) > 0;
  const quoteLead = own.get("singleQuote") ?? 0;
  // A lead of one string may be a slip, but a new import has to match the imports beside it.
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

/** Every draft of every pass asks again. */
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
    // Formatters switch the quotes of a string that holds one, and treat JSX apart.
    const isChoice = !/["']/.test(node.text) && !ts.isJsxAttribute(node.parent);
    return isChoice ? ["singleQuote", text[node.end - 1] === "'"] : undefined;
  }
  if (ENDED_BY_SEMICOLON.has(node.kind)) return ["noSemicolon", text[node.end - 1] !== ";"];
  if (ts.isNamedImports(node)) return ["tightBraces", /\w/.test(text[node.end - 2] ?? "")];
  if (ts.isIfStatement(node)) {
    const branch = node.thenStatement;
    // Braces around several statements were no choice, so they count only where nothing else does.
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

/** Moves every line but the first from one depth to another. */
export function shift(text: string, from: string, to: string): string {
  if (from === to) return text;
  return text.replace(/\n([ \t]*)(?=[^\s])/g, (line, blanks: string) =>
    blanks.startsWith(from) ? `\n${to}${blanks.slice(from.length)}` : line,
  );
}
