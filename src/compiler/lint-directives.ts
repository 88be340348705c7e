import { memoizeWeakly } from "../shared/collections.js";
import { commentAround, startsLine } from "./comments.js";
import type { ts } from "./index.js";

/** A comment that tells another tool to leave some code alone. */
export interface LintDirective {
  readonly comment: ts.CommentRange;
  readonly tool: "linter" | "compiler" | "formatter" | "coverage";
  /** What it applies to: the following lines, its own line or the next node. A `range` opens or closes a region. */
  readonly form: "next-line" | "same-line" | "node" | "range";
  /** The code that it applies to, starting at the first token. Empty for the form `range`. */
  readonly covers: ts.TextRange;
  /** The lint rules that it names, without plugin prefixes. For `istanbul ignore if` or `else`, that last word. */
  readonly rules: readonly string[];
}

const COVERAGE = "(?:istanbul|c8|v8|node:coverage)";

/** The first pattern that matches wins. Its capture group, if any, is the list of rules. */
const FORMS: readonly (readonly [RegExp, LintDirective["tool"], LintDirective["form"]])[] = [
  [/^(?:es|ox)lint-disable-next-line\b([^]*)/, "linter", "next-line"],
  [/^(?:es|ox)lint-disable-line\b([^]*)/, "linter", "same-line"],
  [/^(?:es|ox)lint-(?:dis|en)able\b/, "linter", "range"],
  [/^(?:biome|prettier)-ignore-(?:start|end|all)\b/, "linter", "range"],
  [/^(?:biome-ignore format|(?:prettier|oxfmt|dprint|deno-fmt)-ignore)\b/, "formatter", "node"],
  [/^(?:biome|deno-lint)-ignore\b([^:]*)/, "linter", "next-line"],
  [/^NOSONAR\b/, "linter", "same-line"],
  [/^@ts-(?:ignore|expect-error)\b/, "compiler", "next-line"],
  [new RegExp(`^${COVERAGE} (?:ignore (?:start|stop|file)|disable|enable)\\b`), "coverage", "range"],
  [new RegExp(`^${COVERAGE} ignore (if|else)\\b`), "coverage", "node"],
  [/^istanbul ignore next\b/, "coverage", "node"],
  [new RegExp(`^${COVERAGE} ignore next\\b`), "coverage", "next-line"],
];

const TELLTALE = /lint-(?:dis|en)able|-ignore\b| ignore (?:next|if|else|st|file)|@ts-expect|NOSONAR|node:coverage/g;

export const directivesOf: (source: ts.SourceFile) => readonly LintDirective[] = memoizeWeakly(findDirectives);

/** The lint directives that apply to any of this range, or whose comment lies in it. */
export function directivesOn(source: ts.SourceFile, { pos, end }: ts.TextRange): LintDirective[] {
  return directivesOf(source).filter(({ comment, covers }) =>
    [comment, covers].some((range) => range.pos < end && range.end > pos),
  );
}

/** The lint directives that apply to the node's first token. */
export function directivesAt(node: ts.Node): LintDirective[] {
  const pos = node.getStart();
  return directivesOn(node.getSourceFile(), { pos, end: pos + 1 });
}

function findDirectives(source: ts.SourceFile): LintDirective[] {
  const found = new Map<number, LintDirective>();
  for (const { index } of source.text.matchAll(TELLTALE)) {
    const around = commentAround(source, index);
    const directive = around && readDirective(around.comment, around.next);
    if (directive) found.set(directive.comment.pos, directive);
  }
  return [...found.values()];
}

function readDirective(comment: ts.CommentRange, next: ts.Node): LintDirective | undefined {
  const source = next.getSourceFile();
  const words = source.text.slice(comment.pos, comment.end).replace(/^\/[/*]+[\s*]*|\s*\*+\/$/g, "");
  const [pattern, tool, written] = FORMS.find(([one]) => one.test(words)) ?? [];
  if (!pattern || !tool || !written) return undefined;
  const [list = ""] = (pattern.exec(words)?.[1] ?? "").split(/\s--/);
  const rules = list.match(/[^\s,]+/g)?.map((rule) => rule.replace(/\(.*|^.*\//g, "")) ?? [];
  const count = Number(/ignore next (\d+)/.exec(words)?.[1] ?? 1);
  // When `c8 ignore next` follows code on the same line, it applies to that line.
  const isInline = tool === "coverage" && written === "next-line" && !startsLine(source.text, comment.pos);
  const form = isInline && count === 1 ? "same-line" : written;
  return { comment, tool, form, rules, covers: coveredBy(comment, form, next, count) };
}

function coveredBy(comment: ts.CommentRange, form: LintDirective["form"], next: ts.Node, count: number): ts.TextRange {
  const source = next.getSourceFile();
  if (form === "range") return { pos: comment.end, end: comment.end };
  if (form === "node") return { pos: next.getStart(), end: next.end };
  const lineOf = (position: number): number => source.getLineAndCharacterOfPosition(position).line;
  const own = lineOf(comment.end);
  const first = form === "same-line" ? own : Math.max(own + 1, lineOf(next.getStart()));
  const startOf = (line: number): number => source.getLineStarts()[line] ?? source.end;
  const [pos, end] = [startOf(first), startOf(first + count)];
  return { pos: pos + Math.max(0, source.text.slice(pos, end).search(/[^\s;]/)), end };
}
