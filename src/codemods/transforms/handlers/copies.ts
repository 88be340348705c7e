/**
 * Copies a handler's arms to each converted call in its `try`. Each copy reads the error of its own Result.
 *
 * ```ts before
 * function span(from: string, to: string): number {
 *   try {
 *     const low = parsePort(from);
 *     const high = parsePort(to);
 *     return high - low;
 *   } catch (error) {
 *     console.error(error);
 *     return 0;
 *   }
 * }
 * ```
 * ```ts after
 * function span(from: string, to: string): number {
 *   const low = parsePort(from);
 *   if (low.isErr()) {
 *     console.error(low.error);
 *     return 0;
 *   }
 *   const high = parsePort(to);
 *   if (high.isErr()) {
 *     console.error(high.error);
 *     return 0;
 *   }
 *   return high.value - low.value;
 * }
 * ```
 */
import { hasCommentOutside } from "../../../compiler/comments.js";
import { ts } from "../../../compiler/index.js";
import { withParentheses } from "../../../compiler/nodes.js";
import { LAYER } from "../../emit/composer.js";
import type { Lines } from "../../emit/statements.js";
import { indentAt, indentOf, shift } from "../../emit/style.js";
import type { Writer } from "../../emit/writer.js";
import type { Handler } from "../../flow/handler.js";
import { allSteps, type Arms, isPartOf, type Step } from "../../plan/handlers/arms.js";
import type { HandledCall } from "../../plan/handlers/forms.js";

/** One place where a handler's arms are written, and how the caught value is spelled there. */
export interface Copy {
  readonly arms: Arms;
  /** What each use of the caught value becomes, such as `user.error`. Undefined where it keeps its name. */
  readonly error?: string | undefined;
  /** The Result that holds the error, if there is one in scope. */
  readonly result?: string | undefined;
  readonly call?: HandledCall;
  /** The arms that stay in the `catch`. They keep their comments, which this copy leaves out. */
  readonly original?: Arms | undefined;
}

/** Writes a handler's arms. The same nodes may be written several times, and differently each time. */
export class Copies {
  private current: Copy | undefined;

  constructor(
    private readonly writer: Writer,
    private readonly handler: Handler,
    all: readonly Arms[],
    casts: readonly ts.AssertionExpression[],
  ) {
    const { composer } = writer;
    for (const use of handler.uses) {
      const key = ts.isShorthandPropertyAssignment(use.parent) ? `${use.text}: ` : "";
      composer.replace(use, LAYER.source, (name) => (this.current?.error ? key + this.current.error : name()));
    }
    for (const cast of new Set(casts)) {
      const outer = withParentheses(cast);
      if (hasCommentOutside(outer)) continue;
      composer.replace(outer, LAYER.source, (text) =>
        this.current?.call?.needlessCasts.includes(cast) ? composer.text(cast.expression) : text(),
      );
    }
    for (const choice of new Set(all.flatMap(({ choices }) => [...choices.keys()])))
      composer.replace(choice, LAYER.source, (text) => {
        const branch = this.current?.arms.choices.get(choice);
        return branch ? shift(composer.text(branch), indentOf(branch), indentOf(choice)) : text();
      });
    for (const rethrow of handler.rethrows)
      composer.replace(rethrow, LAYER.source, (text) => {
        const passed = this.passedUp(rethrow);
        return passed ? `return ${passed}${composer.range(rethrow, rethrow.expression.end, rethrow.end)}` : text();
      });
  }

  lines(copy: Copy, base: string): Lines {
    return this.within(copy, () => this.linesOf(copy.arms.steps, base));
  }

  /** Renders any text of the handler as it reads in this copy. */
  within<Text>(copy: Copy, render: () => Text): Text {
    const outer = this.current;
    this.current = copy;
    const text = this.writer.composer.afresh(render);
    this.current = outer;
    return text;
  }

  /** What to return in place of a rethrow: the whole Result, or `Err(error)`. Undefined if the `throw` stays. */
  private passedUp(rethrow: ts.ThrowStatement): string | undefined {
    const { call, result } = this.current ?? {};
    const { composer, spell } = this.writer;
    if (!call?.passesUp) return undefined;
    const isWhole = result !== undefined && passesWholeResult(call, rethrow);
    return isWhole ? spell.checkedErr(result) : `${spell.errName}(${composer.text(rethrow.expression)})`;
  }

  private linesOf(steps: readonly Step[], base: string): Lines {
    const { source, style } = this.writer;
    return steps.flatMap((step, index) => {
      const [first, ...others] = this.stepLines(step, base);
      if (first === undefined) return [];
      const followsBlankLine =
        index > 0 && /\n\s*\n[ \t]*$/.test(source.text.slice(steps[0] && startOf(steps[0]), startOf(step)));
      return [followsBlankLine ? style.eol + base + first : first, ...others];
    });
  }

  private stepLines(step: Step, base: string): Lines {
    const { comments, composer, source, statements } = this.writer;
    switch (step.kind) {
      case "code": {
        const { node } = step;
        const trailing = comments.left(ts.getTrailingCommentRanges(source.text, node.end) ?? []);
        const lines = ts.isStatement(node) ? statements.linesOf(node) : [composer.text(node)];
        const moved = lines.map((line) => shift(line, indentOf(node), base));
        return [...moved.slice(0, -1), [moved.at(-1), ...trailing].join(" ")];
      }
      case "comment": {
        const isElsewhere = allSteps(this.current?.original?.steps ?? []).some(
          (other) => other.kind === "comment" && other.range.pos === step.range.pos,
        );
        const texts = isElsewhere ? [] : comments.left([step.range]);
        return texts.map((text) => shift(text, indentAt(source.text, step.range.pos), base));
      }
      case "block":
        return [statements.block(this.linesOf(step.steps, base), base)];
      case "if":
        return [this.ifText(step, base)];
      case "switch":
        return [this.switchText(step, base)];
      case "exhausted":
        return this.exhaustedLines();
    }
  }

  private ifText({ node, then, otherwise }: Step & { kind: "if" }, base: string): string {
    const { composer, statements, style } = this.writer;
    const head = shift(composer.range(node, node.getStart(), node.thenStatement.pos), indentOf(node), base);
    const [body, alternative] = [this.linesOf(then, base), this.linesOf(otherwise, base)];
    const [first = "", second] = alternative;
    // A branch that the author wrote without braces stays so, if it is still one plain statement.
    const isBare = (lines: Lines, written: ts.Statement): boolean =>
      !ts.isBlock(written) && lines.length === 1 && !lines[0]?.startsWith("if (");
    const isThenBare = isBare(body, node.thenStatement);
    const opening = `${head} ${isThenBare ? body.join("") : statements.block(body, base)}`;
    if (alternative.length === 0) return opening;
    const isElseIf = second === undefined && first.startsWith("if (");
    const isElseBare = isElseIf || (isThenBare && isBare(alternative, node.elseStatement ?? node.thenStatement));
    return `${opening}${isThenBare ? style.eol + base : " "}else ${isElseBare ? first : statements.block(alternative, base)}`;
  }

  private switchText({ node, clauses }: Step & { kind: "switch" }, base: string): string {
    const { composer, statements, style } = this.writer;
    const inner = base + style.indent;
    const texts = clauses.map(({ label, steps }) => {
      const head = label ? `case ${composer.text(label)}:` : "default:";
      if (steps.length === 1 && steps[0]?.kind === "block") return `${head} ${this.linesOf(steps, base).join("")}`;
      return statements.join([head, ...this.linesOf(steps, inner)], inner);
    });
    return `switch (${composer.text(node.expression)}) ${statements.block(texts, base)}`;
  }

  /** The ending for arms that cover every error. `satisfies never` stops compiling once the callee gains another. */
  private exhaustedLines(): Lines {
    const { statements, isLintedWithTypes } = this.writer;
    const name = this.handler.variable?.name.getText();
    const result = this.current?.result;
    // The lint rule `only-throw-error` does not count `never` as an Error.
    const lines =
      isLintedWithTypes && result
        ? [`${name} satisfies never`, `throw ${result}.error`]
        : [`throw ${name} satisfies never`];
    return lines.map((line) => statements.line(line));
  }
}

function startOf(step: Step): number {
  if (step.kind === "comment") return step.range.pos;
  return "node" in step ? step.node.getStart() : 0;
}

function passesWholeResult({ arms, errorCount, passesUp }: HandledCall, rethrow: ts.ThrowStatement): boolean {
  return passesUp && arms.rethrows.get(rethrow)?.length === errorCount;
}

/** The uses of the caught value that are written as part of these arms. */
export function usesIn(handler: Handler, arms: Arms): ts.Identifier[] {
  return handler.uses.filter((use) => isPartOf(arms, use));
}

/** The same uses, except those in a rethrow that becomes `return result`. */
export function usesBesideResult(call: HandledCall): ts.Identifier[] {
  const isPassed = (use: ts.Node): boolean =>
    call.handler.rethrows.some((one) => one === ts.findAncestor(use, ts.isStatement) && passesWholeResult(call, one));
  return usesIn(call.handler, call.arms).filter((use) => !isPassed(use));
}
