import { ts } from "./index.js";

/** The comments inside the node, not counting those before its first token. */
export function commentsIn(node: ts.Node): ts.CommentRange[] {
  const { text } = node.getSourceFile();
  const start = node.getStart();
  if (!/\/[/*]/.test(text.slice(start, node.end))) return [];
  const found = new Map<number, ts.CommentRange>();
  const visit = (part: ts.Node): void => {
    if (ts.isJSDoc(part) || ts.isJsxText(part)) return;
    if (!ts.isToken(part)) return part.getChildren().forEach(visit);
    for (const comment of commentsAt(text, part.pos)) if (comment.pos > start) found.set(comment.pos, comment);
  };
  visit(node);
  return [...found.values()];
}

/** The comments in the trivia that starts at `position`. */
export function commentsAt(text: string, position: number): ts.CommentRange[] {
  const trailing = position === 0 ? [] : (ts.getTrailingCommentRanges(text, position) ?? []);
  return [...trailing, ...(ts.getLeadingCommentRanges(text, position) ?? [])];
}

/** Where the comments that follow `position` on its line end, or `position` if there are none. */
export function afterTrailingComments(text: string, position: number): number {
  return ts.getTrailingCommentRanges(text, position)?.at(-1)?.end ?? position;
}

/** The comments of `node` that lie in none of `parts`, and would be lost if only those were kept. */
export function commentsOutside(node: ts.Node, ...parts: ts.Node[]): ts.CommentRange[] {
  return commentsIn(node).filter(({ pos }) => !parts.some((part) => pos > part.getStart() && pos < part.end));
}

export function hasCommentOutside(node: ts.Node, ...parts: ts.Node[]): boolean {
  return commentsOutside(node, ...parts).length > 0;
}

export function hasLeadingComment(node: ts.Node, pattern: RegExp): boolean {
  const { text } = node.getSourceFile();
  return (
    ts.getLeadingCommentRanges(text, node.pos)?.some(({ pos, end }) => pattern.test(text.slice(pos, end))) ?? false
  );
}

/** The comment in which `position` lies, with the largest node or the token that follows it. */
export function commentAround(
  source: ts.SourceFile,
  position: number,
): { comment: ts.CommentRange; next: ts.Node } | undefined {
  const childAt = (node: ts.Node): ts.Node | undefined =>
    node.getChildren().find((child) => !ts.isJSDoc(child) && child.end > position);
  for (let next = childAt(source); next; next = childAt(next)) {
    if (next.kind === ts.SyntaxKind.SyntaxList || next.getStart() <= position) continue;
    const comment = commentsAt(source.text, next.pos).find(({ pos, end }) => pos <= position && position < end);
    return comment && { comment, next };
  }
  return undefined;
}

export function startsLine(text: string, position: number): boolean {
  return text.slice(text.lastIndexOf("\n", position - 1) + 1, position).trim() === "";
}

export function endsLine(text: string, position: number): boolean {
  const rest = /[ \t]*(\r?\n|$)/y;
  rest.lastIndex = position;
  return rest.test(text);
}

/** The `;` that starts a later line, as in `;[a, b] = pair`. The parser counts it as the end of the statement above. */
export function detachedSemicolon(statement: ts.Statement): ts.Node | undefined {
  const { text } = statement.getSourceFile();
  if (text[statement.end - 1] !== ";" || !/\s/.test(text[statement.end - 2] ?? "")) return undefined;
  const semicolon = statement.getLastToken();
  return semicolon?.getFullText().includes("\n") ? semicolon : undefined;
}
