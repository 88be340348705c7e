import { ts } from "../compiler.js";
import { walk } from "../syntax/nodes.js";

/** How a file is written, as far as new code has to follow it. */
export interface Style {
  readonly eol: string;
  readonly indent: string;
  readonly quote: string;
  readonly semicolon: string;
  /** Whether every `if` has braces. */
  readonly isCurly: boolean;
  readonly hasBareParameters: boolean;
  readonly braceSpace: string;
}

/** Fewer `if` statements than this say nothing about a rule for braces. */
const TELLING_COUNT = 3;

export function styleOf(source: ts.SourceFile): Style {
  const { text } = source;
  const votes = { singleQuote: 0, noSemicolon: 0, bareParameter: 0, tightBraces: 0 };
  const vote = (question: keyof typeof votes, answer: boolean): void => void (votes[question] += answer ? 1 : -1);
  const ifs = { braced: 0, bare: 0 };
  let indent: string | undefined;
  walk(source, (node) => {
    if (ts.isStringLiteral(node)) {
      if (!ts.isJsxAttribute(node.parent)) vote("singleQuote", text[node.end - 1] === "'");
    } else if (
      ts.isVariableStatement(node) ||
      ts.isExpressionStatement(node) ||
      ts.isReturnStatement(node) ||
      ts.isThrowStatement(node)
    ) {
      vote("noSemicolon", text[node.end - 1] !== ";");
    } else if (ts.isIfStatement(node)) ifs[ts.isBlock(node.thenStatement) ? "braced" : "bare"]++;
    else if (ts.isNamedImports(node)) vote("tightBraces", /\w/.test(text[node.end - 2] ?? ""));
    else if (ts.isArrowFunction(node)) {
      const [only, other] = node.parameters;
      if (only && !other && only.end === only.name.end && ts.isIdentifier(only.name))
        vote("bareParameter", text[only.end] !== ")");
    } else if (ts.isBlock(node) && node.statements[0])
      indent ??= indentOf(node.statements[0]).slice(indentAt(text, node.end - 1).length) || undefined;
  });
  const count = (pattern: RegExp): number => text.match(pattern)?.length ?? 0;
  return {
    eol: count(/\r\n/g) * 2 > count(/\n/g) ? "\r\n" : "\n",
    indent: indent ?? "  ",
    quote: votes.singleQuote > 0 ? "'" : '"',
    semicolon: votes.noSemicolon > 0 ? "" : ";",
    isCurly: ifs.bare === 0 && ifs.braced >= TELLING_COUNT,
    hasBareParameters: votes.bareParameter > 0,
    braceSpace: votes.tightBraces > 0 ? "" : " ",
  };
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
