import { ts } from "../compiler.js";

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

/** Whether `node` holds a comment that lies in none of `parts`, and would be lost if only those were kept. */
export function hasCommentOutside(node: ts.Node, ...parts: ts.Node[]): boolean {
  return commentsIn(node).some(({ pos }) => !parts.some((part) => pos > part.getStart() && pos < part.end));
}

export function hasLeadingComment(node: ts.Node, pattern: RegExp): boolean {
  const { text } = node.getSourceFile();
  return (
    ts.getLeadingCommentRanges(text, node.pos)?.some(({ pos, end }) => pattern.test(text.slice(pos, end))) ?? false
  );
}
