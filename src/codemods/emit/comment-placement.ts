import type { ts } from "../../compiler/index.js";
import { directivesOnSplit, holds } from "../flow/directive-sites.js";
import { homeOf } from "../flow/directive-subjects.js";
import type { Comments } from "./comments.js";
import type { Lines } from "./statements.js";

/** Decides where a statement's comments go when hoisting splits it into several statements. */
export class CommentPlacement {
  private readonly above = new Map<ts.Node, string[]>();
  private readonly behind = new Map<ts.Node, string>();

  constructor(private readonly comments: Comments) {}

  /**
   * Moves each lint directive on `whole` to the hoisted piece that it was written for, or to the rest of `whole`.
   * `staysBehind` says that a comment at the end of the statement's line will still follow that rest.
   */
  assignDirectives(whole: ts.Node, pieces: readonly ts.Node[], staysBehind: boolean): void {
    for (const directive of directivesOnSplit(whole, pieces)) {
      const home = homeOf(directive, [...pieces, whole]);
      const isSameLine = directive.form === "same-line";
      const isBehindAlready = isSameLine && home === whole && staysBehind;
      if (!home || holds(home, directive.comment) || isBehindAlready) continue;
      const text = this.comments.take(directive.comment);
      if (isSameLine) this.putBehind(home, ` ${text}`);
      else this.above.set(home, [...(this.above.get(home) ?? []), text]);
    }
  }

  /** Adds a trailing comment to the last line that `home` becomes. */
  putBehind(home: ts.Node, text: string): void {
    this.behind.set(home, (this.behind.get(home) ?? "") + text);
  }

  /** Adds the comments that were assigned to `home` above and behind its new `lines`. */
  around(home: ts.Node, lines: Lines): Lines {
    const ended = lines.map((line, index) =>
      index === lines.length - 1 ? line + (this.behind.get(home) ?? "") : line,
    );
    return [...(this.above.get(home) ?? []), ...ended];
  }
}
