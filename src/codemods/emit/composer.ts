import { ts } from "../../compiler/index.js";
import { walk } from "../../compiler/nodes.js";
import type { TextEdit } from "../../model/migration.js";
import { append, memoize, once } from "../../shared/collections.js";
import type { Marks } from "./marks.js";

/** Several rules may apply to one node. Each gets the text that the layers before it produced. */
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

/** Composes nested rewrites of one file into flat edits. Rules are registered first, and rendered on demand. */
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

  replace(node: ts.Node, layer: number, render: Rule["render"]): void {
    append(this.rules, node, { layer, render });
    this.rules.get(node)?.sort((a, b) => a.layer - b.layer);
    this.touch(node);
  }

  /** Replaces a stretch of `parent`'s text, along with any children that lie wholly in it. */
  splice(parent: ts.Node, start: number, end: number, render: () => string): void {
    append(this.splices, parent, { start, end, render });
    this.touch(parent);
  }

  /** Takes a stretch of `parent` out of its place, and gives its new text to be written elsewhere. */
  take(parent: ts.Node, start: number, end: number): () => string {
    const gap: Splice = { start, end, render: () => "" };
    append(this.splices, parent, gap);
    this.touch(parent);
    return () => this.range(parent, start, end, gap);
  }

  /** Renders without the texts that rules have given so far, for rules that read differently from place to place. */
  afresh<Text>(render: () => Text): Text {
    const known = this.rendered;
    this.rendered = new Map();
    const text = render();
    this.rendered = known;
    return text;
  }

  /** The node's new text, with those of its own rules applied that come before `layer`. */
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

  /** The new text of a stretch of `parent` that cuts through none of its children. */
  range(parent: ts.Node, start: number, end: number, ignored?: Splice): string {
    let [text, position] = ["", start];
    for (const piece of this.piecesOf(parent)) {
      if (piece.start < position || piece.end > end || piece === ignored) continue;
      text += this.original(position, piece.start) + piece.render();
      position = piece.end;
    }
    return text + this.original(position, end);
  }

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

  private readonly fixedBreaks = once(() => {
    const found = new Set<number>();
    walk(this.source, (node) => {
      if (!ts.isTemplateLiteralToken(node) && !ts.isStringLiteral(node)) return;
      for (const { index } of node.getText().matchAll(/\n/g)) found.add(node.getStart() + index);
    });
    return found;
  });
}
