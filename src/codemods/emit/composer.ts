import { ts } from "../../compiler/index.js";
import { walk } from "../../compiler/nodes.js";
import type { TextEdit } from "../../model/migration.js";
import { append, memoize, once } from "../../shared/collections.js";
import type { Marks } from "./marks.js";

/**
 * The order of the rules that rewrite one node. Each rule wraps the text of the layers before it, so `user` can become
 * `Some(user)` in `wrapInOption`, and then `Ok(Some(user))` in `wrapInResult`, whichever was registered first.
 */
export const LAYER = {
  source: 0,
  result: 1,
  option: 2,
  conditional: 3,
  temporary: 4,
  wrapInOption: 5,
  wrapInResult: 6,
  statement: 7,
  all: 8,
} as const;

interface Rule {
  readonly layer: number;
  readonly render: (beneath: () => string) => string;
}

interface Splice {
  readonly start: number;
  readonly end: number;
  readonly render: () => string;
}

/**
 * Combines the nested rewrites of one file into edits that do not overlap. Transforms first register their rules as
 * callbacks. Text is rendered only afterwards, so a rule for `f(g())` sees the new text of `g()`.
 */
export class Composer {
  private readonly rules = new Map<ts.Node, Rule[]>();
  private readonly splices = new Map<ts.Node, Splice[]>();
  private readonly touchedChildren = new Map<ts.Node, ts.Node[]>();
  private readonly touched = new Set<ts.Node>();
  private rendered = new Map<Rule, string>();

  constructor(
    private readonly source: ts.SourceFile,
    private readonly marks: Marks,
  ) {}

  /** Registers a rule for the node. `render` gets a function that returns the node's text from the earlier layers. */
  replace(node: ts.Node, layer: number, render: Rule["render"]): void {
    append(this.rules, node, { layer, render });
    this.rules.get(node)?.sort((a, b) => a.layer - b.layer);
    this.touch(node);
  }

  /** Replaces a range of `parent`'s text, with any children that lie wholly in it. */
  splice(parent: ts.Node, start: number, end: number, render: () => string): void {
    append(this.splices, parent, { start, end, render });
    this.touch(parent);
  }

  /** Removes a range of `parent`, and returns a function that renders it for another place. */
  take(parent: ts.Node, start: number, end: number): () => string {
    const gap: Splice = { start, end, render: () => "" };
    append(this.splices, parent, gap);
    this.touch(parent);
    return () => this.range(parent, start, end, gap);
  }

  /** Renders with an empty cache. A handler needs this, since each copy of it spells the same nodes differently. */
  afresh<Text>(render: () => Text): Text {
    const known = this.rendered;
    this.rendered = new Map();
    const text = render();
    this.rendered = known;
    return text;
  }

  /**
   * The node's new text. Of its own rules, only those in layers before `layer` apply. Its children get all of theirs.
   */
  text(node: ts.Node, layer: number = LAYER.all): string {
    const rules = this.rules.get(node)?.filter((rule) => rule.layer < layer) ?? [];
    const apply = (index: number): string => {
      const rule = rules[index];
      if (!rule) return this.range(node, node.getStart(), node.end);
      const text = this.rendered.get(rule) ?? rule.render(() => apply(index - 1));
      this.rendered.set(rule, text);
      return text;
    };
    return apply(rules.length - 1);
  }

  /** The new text of a range of `parent`. The range must not start or end inside a child. */
  range(parent: ts.Node, start: number, end: number, ignored?: Splice): string {
    let [text, position] = ["", start];
    for (const piece of this.piecesOf(parent)) {
      if (piece.start < position || piece.end > end || piece === ignored) continue;
      text += this.original(position, piece.start) + piece.render();
      position = piece.end;
    }
    return text + this.original(position, end);
  }

  /** Renders all rules, as edits in the order of the source. */
  edits(parent: ts.Node = this.source): TextEdit[] {
    let position = 0;
    return this.piecesOf(parent).flatMap(({ start, end, render, node }) => {
      if (start < position) return [];
      position = end;
      return node && !this.rules.has(node) ? this.edits(node) : [{ start, end, text: render() }];
    });
  }

  private touch(start: ts.Node): void {
    for (let node = start; node.parent && !this.touched.has(node); node = node.parent) {
      this.touched.add(node);
      append(this.touchedChildren, node.parent, node);
    }
  }

  private readonly piecesOf = memoize((parent: ts.Node): (Splice & { node?: ts.Node })[] => {
    const children = (this.touchedChildren.get(parent) ?? []).map((node) => ({
      node,
      start: node.getStart(),
      end: node.end,
      render: () => this.text(node),
    }));
    const isInsertion = ({ start, end }: Splice): number => Number(start === end);
    return [...(this.splices.get(parent) ?? []), ...children].sort(
      (a, b) => a.start - b.start || isInsertion(b) - isInsertion(a) || b.end - a.end,
    );
  });

  private original(start: number, end: number): string {
    const text = this.source.text.slice(start, end);
    return text.replaceAll("\n", (_, at: number) =>
      this.fixedBreaks().has(start + at) ? this.marks.fixedBreak : "\n",
    );
  }

  /** The positions of the line breaks inside strings and templates. Indenting after one would change the value. */
  private readonly fixedBreaks = once(() => {
    const found = new Set<number>();
    walk(this.source, (node) => {
      if (!ts.isTemplateLiteralToken(node) && !ts.isStringLiteral(node)) return;
      for (const { index } of node.getText().matchAll(/\n/g)) found.add(node.getStart() + index);
    });
    return found;
  });
}
