import { hasCommentOutside } from "../../compiler/comments.js";
import { ts } from "../../compiler/index.js";
import { directivesOn } from "../../compiler/lint-directives.js";
import { isBinary, skipParentheses, withParentheses } from "../../compiler/nodes.js";
import type { Context } from "../plan/plan.js";
import { CommentPlacement } from "./comment-placement.js";
import { Comments } from "./comments.js";
import { Composer, LAYER } from "./composer.js";
import { ExpressionText } from "./expression-text.js";
import type { FilePlan } from "./file-plan.js";
import { Imports } from "./imports.js";
import { type Marks, marksFor } from "./marks.js";
import { Names } from "./names.js";
import { type BridgeText, Spelling } from "./spelling.js";
import { Statements } from "./statements.js";
import { arrowHead, indentOf, shift, type Style, styleOf } from "./style.js";

/** Everything needed to write new code into one file. */
export class Writer {
  readonly marks: Marks;
  readonly style: Style;
  readonly composer: Composer;
  readonly comments: Comments;
  readonly placement: CommentPlacement;
  readonly statements: Statements;
  readonly imports: Imports;
  readonly names: Names;
  readonly spell: Spelling;
  readonly isLintedWithTypes: boolean;

  constructor(
    context: Context,
    readonly source: ts.SourceFile,
    file: FilePlan,
  ) {
    this.marks = marksFor(source.text);
    this.style = styleOf(context.catalog, source);
    this.composer = new Composer(source, this.marks);
    this.comments = new Comments(source, this.composer);
    this.placement = new CommentPlacement(this.comments);
    this.statements = new Statements(this.composer, this.comments, this.style, this.marks);
    this.imports = new Imports(context, source, this.style, this.marks, file);
    this.spell = new Spelling(context.catalog, source, this.imports, this.style);
    const { ok, err, aliases } = this.spell.target;
    this.names = new Names(context.catalog, [ok, err, ...Object.values(aliases)], (node) => file.handlers.has(node));
    this.isLintedWithTypes = context.catalog.fileOf(source)?.isLintedWithTypes ?? false;
  }

  /** `callee(expression)`, reusing the parentheses that the expression has. */
  applied(callee: string, expression: ts.Expression, text: string): string {
    const isReusable =
      ts.isParenthesizedExpression(expression) && !isBinary(skipParentheses(expression), ts.SyntaxKind.CommaToken);
    if (isReusable && isEnclosed(text)) return callee + text;
    if (isBinary(expression, ts.SyntaxKind.CommaToken)) return `${callee}((${text}))`;
    if (!hasHangingLines(expression, text)) return `${callee}(${text})`;
    return callee + this.brokenArguments([text], indentOf(expression));
  }

  /** Replaces the expression with a name, and shortens `{ name: name }` to `{ name }`. */
  nameInPlaceOf(node: ts.Expression, layer: number, name: string): void {
    const { parent } = node;
    this.composer.replace(node, layer, () => name);
    if (ts.isPropertyAssignment(parent) && parent.name.getText() === name && !hasCommentOutside(parent, node))
      this.composer.replace(parent, LAYER.source, (text) => (this.composer.text(node) === name ? name : text()));
  }

  parsed(text: string): ExpressionText {
    return new ExpressionText(text, this.source);
  }

  /** The expression's new text, indented for a line that starts at `base`. */
  moved(node: ts.Expression, base: string, layer?: number): ExpressionText {
    return this.parsed(shift(this.composer.text(node, layer), indentOf(node), base));
  }

  arrow(parameter: string, body: string): string {
    return `${this.arrowHead(parameter)} ${arrowBody(body)}`;
  }

  arrowHead(parameter: string): string {
    return arrowHead(this.style, parameter);
  }

  /** A list of arguments with its parentheses, each on a line of its own. */
  brokenArguments(texts: readonly string[], base: string): string {
    const { eol, indent, trailingComma } = this.style;
    const lines = texts.map((text) => `${eol}${base}${indent}${shift(text, base, base + indent)}`);
    return `(${lines.join(",")}${trailingComma}${eol}${base})`;
  }
}

/** Whether this is a returned ternary over several lines. It reads best with `Ok(` and `)` on lines of their own. */
function hasHangingLines(expression: ts.Expression, text: string): boolean {
  const isHanging =
    ts.isConditionalExpression(expression) && ts.isReturnStatement(expression.parent) && text.includes("\n");
  return isHanging && directivesOn(expression.getSourceFile(), expression.parent).length === 0;
}

export function arrowBody(text: string): string {
  return text.startsWith("{") ? `(${text})` : text;
}

/**
 * Puts `await x` in parentheses, so that `.method()` can follow. For calls and names only: `operand` takes any
 * expression.
 */
export function receiver(text: string): string {
  return /^await\b/.test(text) ? `(${text})` : text;
}

/** The text of a call, or of an `await` of one, with each bridge applied in turn. */
export function bridged(text: string, bridges: readonly BridgeText[], isOptional = false): string {
  return bridges.reduce((inner, bridge) => {
    if ("callee" in bridge) return `${bridge.callee}(${inner})`;
    // The parentheses around an `await` end the optional chain.
    return `${receiver(inner)}${isOptional && inner !== receiver(inner) ? "?." : "."}${bridge.method}`;
  }, text);
}

/** Adds the parentheses that the expression needs before a dot or after `await`. */
export function operand(expression: ts.Expression, text: string): string {
  return ts.isLeftHandSideExpression(expression) ? receiver(text) : `(${text})`;
}

/** The node to replace when the expression becomes a method call: with its outer parentheses, if those can then go. */
export function withNeedlessParentheses(expression: ts.Expression): ts.Expression {
  const outer = withParentheses(expression);
  const { parent } = outer;
  const areNeeded = ts.isNewExpression(parent) || ts.isExpressionWithTypeArguments(parent) || ts.isDecorator(parent);
  return areNeeded || hasCommentOutside(outer, expression) ? expression : outer;
}

/** Whether the first parenthesis closes at the very end. */
function isEnclosed(text: string): boolean {
  const [statement] = ts.createSourceFile("text.tsx", `async () => ${text}`, ts.ScriptTarget.Latest).statements;
  const arrow = statement && ts.isExpressionStatement(statement) ? statement.expression : undefined;
  return arrow !== undefined && ts.isArrowFunction(arrow) && ts.isParenthesizedExpression(arrow.body);
}
