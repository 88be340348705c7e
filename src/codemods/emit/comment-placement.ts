import type { ts } from "../../compiler/index.js";
import { directivesOnSplit, holds } from "../flow/directive-sites.js";
import { homeOf } from "../flow/directive-subjects.js";
import type { Comments } from "./comments.js";
import type { Lines } from "./statements.js";

/** Where the comments of a statement go once some of its expressions have lines of their own. */
export class CommentPlacement {
  private readonly above = new Map<ts.Node, string[]>();
  private readonly behind = new Map<ts.Node, string>();

  constructor(private readonly comments: Comments) {}

  /** Gives each lint directive to the piece that it was written for, or to what is left of `whole`. */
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

  putBehind(home: ts.Node, text: string): void {
    this.behind.set(home, (this.behind.get(home) ?? "") + text);
  }

  /** The lines that `home` became, with its comments. */
  around(home: ts.Node, lines: Lines): Lines {
    const ended = lines.map((line, index) =>
      index === lines.length - 1 ? line + (this.behind.get(home) ?? "") : line,
    );
    return [...(this.above.get(home) ?? []), ...ended];
  }
}
