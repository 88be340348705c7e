import { commentsAt, endsLine, startsLine } from "../../compiler/comments.js";
import { ts } from "../../compiler/index.js";
import type { Composer } from "./composer.js";

/**
 * Removes comments from the source so that new code can write them elsewhere, and sees to it that none is written
 * twice.
 */
export class Comments {
  private readonly taken = new Set<number>();

  constructor(
    private readonly source: ts.SourceFile,
    private readonly composer: Composer,
  ) {}

  /** Removes the comment, with its line if nothing else is on it, and returns its text. */
  take(comment: ts.CommentRange): string {
    const { text } = this.source;
    const { pos, end } = comment;
    if (!this.taken.has(pos)) {
      const isTrailing = !startsLine(text, pos) && endsLine(text, end);
      const gap = /\s*/y;
      gap.lastIndex = end;
      if (isTrailing) this.replace({ pos: text.slice(0, pos).trimEnd().length, end }, "");
      else this.replace({ pos, end: end + (gap.exec(text)?.[0].length ?? 0) }, "");
    }
    this.taken.add(pos);
    return text.slice(pos, end);
  }

  /** Removes the comments behind the statement, and returns them as text to append to another line. */
  takeTrailing({ end }: ts.Statement): string {
    const { text } = this.source;
    const comments = ts.getTrailingCommentRanges(text, end) ?? [];
    const last = comments.at(-1);
    const isMovable = last && endsLine(text, last.end) && !comments.some(({ pos }) => this.taken.has(pos));
    if (!isMovable) return "";
    this.replace({ pos: end, end: last.end }, "");
    for (const { pos } of comments) this.taken.add(pos);
    return text.slice(end, last.end);
  }

  /** The text of each of these comments that has not been taken. */
  left(comments: readonly ts.CommentRange[]): string[] {
    return comments.filter(({ pos }) => !this.taken.has(pos)).map(({ pos, end }) => this.source.text.slice(pos, end));
  }

  /** The text of each comment before the node that has not been taken. */
  leftBefore({ pos }: ts.Node): string[] {
    return this.left(commentsAt(this.source.text, pos));
  }

  /** Replaces a range that holds only comments and white space. */
  replace({ pos, end }: ts.TextRange, text: string): void {
    const childAround = (node: ts.Node): ts.Node | undefined =>
      node.forEachChild((child) => (child.end >= end && child.getStart() < pos ? child : undefined));
    let parent: ts.Node = this.source;
    for (let child = childAround(parent); child; child = childAround(child)) parent = child;
    this.composer.splice(parent, pos, end, () => text);
  }
}
