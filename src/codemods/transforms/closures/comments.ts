import { afterTrailingComments, commentsIn } from "../../../compiler/comments.js";
import type { ts } from "../../../compiler/index.js";
import type { Lines } from "../../emit/statements.js";
import { indentAt, indentOf, shift } from "../../emit/style.js";
import type { TryPlan } from "../../plan/plan.js";
import type { Job } from "../job.js";
import { soleValue } from "./attempts.js";

/**
 * The comments of a `try` that would be lost with its keywords and braces, grouped by where they are written instead.
 */
export interface TryComments {
  readonly aboveAttempt: Lines;
  readonly behindAttempt: string;
  /** The comments between the last statement of the block and the handler's opening brace. */
  readonly aboveHandler: Lines;
}

export function tryCommentsOf(job: Job, plan: TryPlan): TryComments {
  const { node, handler, guarded, outcome } = plan;
  const { text } = node.getSourceFile();
  const { tryBlock } = node;
  const value = soleValue(job, plan, job.exits.closureOf(plan));
  const guardedEnd = (guarded.at(-1) as ts.Statement).end;
  const between = (start: number, end: number): ts.CommentRange[] =>
    commentsIn(node).filter(({ pos }) => pos >= start && pos < end);
  const linesOf = (comments: readonly ts.CommentRange[]): Lines =>
    comments.map(({ pos, end }) => shift(text.slice(pos, end), indentAt(text, pos), indentOf(node)));

  const declared = outcome.kind === "declare" ? outcome.declaration : undefined;
  const inStore = declared ? between(declared.getStart(), (declared.type ?? declared.name).end) : [];
  const before = value
    ? [...between(0, value.getStart()), ...between(value.end, guardedEnd)]
    : between(0, tryBlock.getStart());
  return {
    aboveAttempt: linesOf(before.filter(({ pos }) => !inStore.some((one) => one.pos === pos))),
    behindAttempt: value ? text.slice(guardedEnd, afterTrailingComments(text, guardedEnd)) : "",
    aboveHandler: linesOf(between(afterTrailingComments(text, tryBlock.statements.end), handler.block.getStart())),
  };
}
