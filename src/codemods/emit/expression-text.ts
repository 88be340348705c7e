import { hasCommentOutside } from "../../compiler/comments.js";
import { ts } from "../../compiler/index.js";
import { isBinary, isNegation, skipParentheses } from "../../compiler/nodes.js";

const PREFIX = "async () => (";
/** The private-use characters of `Marks`. They are replaced with `_` so that the text parses. */
const MARKS = /[\ue000-\uf8ff]/g;

/**
 * Parses the new text of an expression, to add or drop parentheses as its next place requires. The original node cannot
 * tell, since a rewrite may have turned `find(id)` into `a.isSome() && a.value.ok`.
 */
export class ExpressionText {
  private readonly node: ts.Expression;

  constructor(
    readonly text: string,
    source: ts.SourceFile,
  ) {
    const code = `${PREFIX}${text.replace(MARKS, "_")})`;
    const [statement] = ts.createSourceFile(source.fileName, code, ts.ScriptTarget.Latest, true).statements;
    const { body } = (statement as ts.ExpressionStatement).expression as ts.ArrowFunction;
    this.node = (body as ts.ParenthesizedExpression).expression;
  }

  /** The text without outer parentheses, for use inside `if (…)` or after `=`. */
  bare(): string {
    return this.bareOf(this.node);
  }

  /** The text, in parentheses if it needs them next to an operator or before a dot. */
  operand(): string {
    const isTight = ts.isLeftHandSideExpression(this.node) || ts.isPostfixUnaryExpression(this.node);
    return isTight ? this.text : `(${this.text})`;
  }

  /** The text as a statement, in parentheses if it would otherwise parse as a block or a declaration. */
  statement(): string {
    return /^(\{|function\b|class\b|async\b|let\b)/.test(this.bare()) ? `(${this.bare()})` : this.bare();
  }

  /** The opposite condition, as a person would write it: `a !== b` for `a === b`, `a` for `!a`. */
  negated(): string {
    const node = skipParentheses(this.node);
    if (hasCommentOutside(this.node, node)) return `!${this.text}`;
    if (isNegation(node) && !hasCommentOutside(node, node.operand)) return this.bareOf(node.operand);
    if (ts.isBinaryExpression(node) && /^[!=]==?$/.test(node.operatorToken.getText())) {
      const at = node.operatorToken.getStart();
      const sign = this.slice(at, at + 1) === "!" ? "=" : "!";
      return this.slice(node.getStart(), at) + sign + this.slice(at + 1, node.end);
    }
    if (ts.isCallExpression(node) && !ts.isOptionalChain(node) && /\.is(Some|None)\(\)$/.test(this.text))
      return this.text.replace(/\w+\(\)$/, (test) => (test === "isSome()" ? "isNone()" : "isSome()"));
    return `!${this.operand()}`;
  }

  private bareOf(node: ts.Expression): string {
    const inner = skipParentheses(node);
    const kept = isBinary(inner, ts.SyntaxKind.CommaToken) || hasCommentOutside(node, inner) ? node : inner;
    return this.slice(kept.getStart(), kept.end);
  }

  private slice(start: number, end: number): string {
    return this.text.slice(start - PREFIX.length, end - PREFIX.length);
  }
}
