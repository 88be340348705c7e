import { afterTrailingComments, endsLine } from "../../compiler/comments.js";
import { ts } from "../../compiler/index.js";
import { directivesOf } from "../../compiler/lint-directives.js";
import type { TextEdit } from "../../model/migration.js";
import { type ImportGraph, isModuleStatement, isTypeOnlyStatement } from "../catalog/imports.js";
import { compareSpecifiers, groupOf, specifierOf } from "./import-order.js";
import type { Style } from "./style.js";

export interface NewImport {
  readonly specifier: string;
  readonly text: string;
  /** Whether it is an `import type`, which loads nothing. */
  readonly isErased: boolean;
}

/** Matches comments about the whole file, such as licences and pragmas. New imports go below them. */
const FILE_COMMENT =
  /^\/\/\/|^\/\*[!=*-]{2}|^\/\*!|@(ts-(no)?check|jsx|file|module|packageDocumentation|license|preserve|generated|format|flow)|-environment|copyright|©|\s\(c\)\s|rights reserved|licen[cs]ed (under|to)|\b(MIT|BSD|Apache|GPL)\b|SPDX/i;

const BLANK_LINE = /\n\s*\n/;

/** Inserts each new import where an import sorter would put it, unless an import cycle needs it to be earlier. */
export function insertionsOf(
  added: readonly NewImport[],
  source: ts.SourceFile,
  graph: ImportGraph,
  style: Style,
): TextEdit[] {
  const sorted = added.toSorted((a, b) => compareSpecifiers(a.specifier, b.specifier));
  const places = sorted.map((one) => placeOf(one, source, graph));
  return [...new Set(places)].map((place) =>
    insertion(
      sorted.filter((_, index) => places[index] === place),
      source,
      place,
      style,
    ),
  );
}

/** The index of the statement before which the import goes. */
function placeOf({ specifier, isErased }: NewImport, source: ts.SourceFile, graph: ImportGraph): number {
  const { statements } = source;
  const end = statements.findIndex((one) => !isDirective(one) && !ts.isImportDeclaration(one));
  const head = statements.slice(0, end < 0 ? undefined : end);
  // In an import cycle, another module may call this file's functions before its later imports have loaded. So the new
  // import must come before the first one that leads back here.
  const leadsBack = (one: ts.Statement): boolean => {
    const imported =
      isModuleStatement(one) && !isTypeOnlyStatement(one) && graph.resolve(one.moduleSpecifier.text, one);
    return imported ? graph.leadsTo(imported, source) : false;
  };
  const latest = isErased ? -1 : head.findIndex(leadsBack);

  const imports = head.filter(ts.isImportDeclaration).filter((one) => one.importClause);
  const inGroup = imports.filter((one) => groupOf(specifierOf(one)) === groupOf(specifier));
  // Some projects keep their `import type` lines in a block of their own.
  const alike = inGroup.filter((one) => isTypeOnlyStatement(one) === isErased);
  const isApart = alike.length > 0 && areTypesApart(imports);
  const peers = [isApart ? alike : inGroup, imports].find((list) => list.length > 0) ?? [];
  const before = peers.findLast((one) => compareSpecifiers(specifierOf(one), specifier) <= 0);
  const [first] = peers;
  const firstPlace = first ? head.indexOf(first) : head.length;
  const place = before ? head.indexOf(before) + 1 : firstPlace;
  return latest < 0 ? place : Math.min(place, latest);
}

function areTypesApart(imports: readonly ts.ImportDeclaration[]): boolean {
  const changes = imports.filter(
    (one, index) => index > 0 && isTypeOnlyStatement(one) !== isTypeOnlyStatement(imports[index - 1] ?? one),
  );
  return changes.length === 1 && changes.every((one) => BLANK_LINE.test(one.getFullText()));
}

function insertion(added: readonly NewImport[], source: ts.SourceFile, place: number, style: Style): TextEdit {
  const { text, statements } = source;
  const { eol } = style;
  const [previous, next] = [statements[place - 1], statements[place]];
  const groupAt = (one: ts.Statement | undefined): number | undefined =>
    one && ts.isImportDeclaration(one) ? groupOf(specifierOf(one)) : undefined;
  const groups = added.map(({ specifier }) => groupOf(specifier));
  const gap = (a: number | undefined, b: number | undefined): string => {
    const bordersOnCode = a === undefined || b === undefined;
    const startsGroup = style.hasImportGroups && a !== b;
    return bordersOnCode || startsGroup ? eol + eol : eol;
  };
  const block = added.map((one, index) => (index > 0 ? gap(groups[index - 1], groups[index]) : "") + one.text).join("");
  const inFront = (at: number): TextEdit => ({ start: at, end: at, text: block + gap(groups.at(-1), groupAt(next)) });
  if (!previous) return inFront(afterHeader(source));

  const isOwnLine = text[previous.end - 1] === ";" && /\n\s*$/.test(text.slice(previous.pos, previous.end - 1));
  const at = afterTrailingComments(text, isOwnLine ? (previous.getLastToken()?.pos ?? previous.end) : previous.end);
  const joinsNext = next && groupAt(next) === groups.at(-1) && groupAt(previous) !== groups[0];
  if (joinsNext && /^\s*\n\s*$/.test(text.slice(at, next.getStart()))) return inFront(next.getStart());
  const touchesCode =
    /** A prologue such as `"use client"`, not a lint directive. */
    isDirective(previous) && next && !ts.isImportDeclaration(next) && !BLANK_LINE.test(text.slice(at, next.getStart()));
  const ending = touchesCode || !endsLine(text, at) ? eol : "";
  return { start: at, end: at, text: gap(groupAt(previous), groups[0]) + block + ending };
}

/** The position after the file's header comments, and before the comments of its first statement. */
function afterHeader(source: ts.SourceFile): number {
  const { text, statements } = source;
  const [first] = statements;
  const start = first?.getStart() ?? text.length;
  const comments = ts.getLeadingCommentRanges(text, 0) ?? [];
  const isHeader = ({ pos, end }: ts.CommentRange, index: number): boolean => {
    if (BLANK_LINE.test(text.slice(end, comments[index + 1]?.pos ?? start))) return true;
    const directive = directivesOf(source).find(({ comment }) => comment.pos === pos);
    if (directive) return directive.form === "range";
    const isPlainBlock = index === 0 && /^\/\*[^*][^]*\n/.test(text.slice(pos, end));
    return (
      isPlainBlock || (first !== undefined && ts.isImportDeclaration(first)) || FILE_COMMENT.test(text.slice(pos, end))
    );
  };
  let last = comments.findLastIndex(isHeader);
  // A header written as consecutive `//` lines runs to the last of them.
  const isLine = (comment: ts.CommentRange | undefined): boolean =>
    comment?.kind === ts.SyntaxKind.SingleLineCommentTrivia &&
    !directivesOf(source).some((directive) => directive.comment.pos === comment.pos);
  const continues = (index: number): boolean =>
    isLine(comments[index]) &&
    isLine(comments[index + 1]) &&
    !BLANK_LINE.test(text.slice(comments[index]?.end, comments[index + 1]?.pos));
  while (continues(last)) last++;
  return comments[last + 1]?.pos ?? start;
}

function isDirective(statement: ts.Statement): boolean {
  return ts.isExpressionStatement(statement) && ts.isStringLiteral(statement.expression);
}
