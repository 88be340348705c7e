import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
import { ts } from "../compiler/index.js";
import { AST_NODE_TYPES, isNodeOfTypes } from "../rules/syntax/estree.js";
import { firstIndexWhere } from "../shared/collections.js";

/** The range of these includes a type annotation, which the compiler's tree keeps beside the name or the pattern. */
const isAnnotatable = isNodeOfTypes([
  AST_NODE_TYPES.ArrayPattern,
  AST_NODE_TYPES.Identifier,
  AST_NODE_TYPES.ObjectPattern,
]);

/** Matches the nodes of oxlint's tree with those of the compiler's tree of the same text, by their positions. */
export class NodeMap {
  /** Rules ask about nodes that lie close together, so each search starts where the last one ended. */
  private last: ts.Node;

  constructor(
    private readonly source: ts.SourceFile,
    private readonly sourceCode: TSESLint.SourceCode,
  ) {
    this.last = source;
  }

  /**
   * The innermost compiler node that covers `node`. That also settles where the trees differ: a method's function
   * gives the method, and an exported function gives the declaration with its `export`.
   */
  readonly compilerNode = (node: TSESTree.Node): ts.Node => {
    const [start] = node.range;
    const end = isAnnotatable(node) ? start + 1 : node.range[1];
    const covers = (candidate: ts.Node | undefined): ts.Node | undefined =>
      candidate && candidate.pos <= start && end <= candidate.end ? candidate : undefined;
    const coveringItem = (list: readonly ts.Node[]): ts.Node | undefined =>
      covers(list[firstIndexWhere(list, (item) => item.end >= end)]);
    let inner = ts.findAncestor(this.last, (ancestor) => covers(ancestor) !== undefined);
    for (this.last = this.source; inner; inner = ts.forEachChild(inner, covers, coveringItem)) this.last = inner;
    return this.last;
  };

  /** The node of oxlint's tree for a declaration. Nothing if that is in another file. */
  readonly linterNode = (declaration: ts.Node): TSESTree.Node | undefined => {
    if (declaration.getSourceFile() !== this.source) return undefined;
    const innermost = this.sourceCode.getNodeByRangeIndex(declaration.end - 1);
    const ancestry = innermost ? [...this.sourceCode.getAncestors(innermost), innermost] : [];
    return ancestry.find((node) => !isWrapper(node) && this.compilerNode(node) === declaration);
  };
}

/** These may cover the same text as the declaration inside them. */
const isWrapper = isNodeOfTypes([
  AST_NODE_TYPES.ExportDefaultDeclaration,
  AST_NODE_TYPES.ExportNamedDeclaration,
  AST_NODE_TYPES.Program,
]);
