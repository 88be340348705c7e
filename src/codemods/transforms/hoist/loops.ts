/**
 * Moves a loop's condition or update into its body, where a failing call can be hoisted and still runs on every turn.
 *
 * ```ts before
 * function drain(queue: string[]): void {
 *   while (parsePort(queue.join("")) > 0) {
 *     queue.pop();
 *   }
 * }
 * ```
 * ```ts after
 * function drain(queue: string[]): Result<void, RangeError> {
 *   for (;;) {
 *     const port = parsePort(queue.join(""));
 *     if (port.isErr()) return port;
 *     if (!(port.value > 0)) break;
 *     queue.pop();
 *   }
 *   return Ok();
 * }
 * ```
 */
import { ts } from "../../../compiler/index.js";
import { LAYER } from "../../emit/composer.js";
import type { Lines } from "../../emit/statements.js";
import { indentOf } from "../../emit/style.js";
import { continuesOf, endsTurn, type Loop } from "../../flow/loop-heads.js";
import type { Job } from "../job.js";
import { effectLines } from "./temporaries.js";

/**
 * `heads` are the loop's condition, its update, or both. One that runs at the end of a turn is also written before each
 * `continue`.
 */
export function moveIntoBody(job: Job, loop: Loop, heads: readonly ts.Expression[]): void {
  const { composer, statements } = job.writer;
  const { statement: body } = loop;
  const linesOf = (head: ts.Expression | undefined): ((base: string) => Lines) => {
    if (!head) return () => [];
    const before = job.hoistAll(job.hoisting.at(head));
    if (ts.isForStatement(loop) && head === loop.incrementor)
      return (base) => before(base, effectLines(job, head, base));
    return (base) =>
      before(base, [statements.guard(job.writer.moved(head, base).negated(), statements.line("break"), base)]);
  };
  const opening = linesOf(heads.find((head) => !endsTurn(loop, head)));
  const closing = linesOf(heads.find((head) => endsTurn(loop, head)));

  if (ts.isForStatement(loop)) for (const head of heads) composer.splice(loop, head.getStart(), head.end, () => "");
  else composer.splice(loop, loop.getStart(), body.pos, () => "for (;;)");
  if (ts.isDoStatement(loop)) composer.splice(loop, body.end, loop.end, () => "");
  for (const jump of heads.some((head) => endsTurn(loop, head)) ? continuesOf(loop) : [])
    statements.rewrite(jump, (own) => [...closing(indentOf(jump)), ...own()], { declares: true });

  const base = indentOf(ts.isBlock(body) ? loop : body);
  const around = (lines: Lines): Lines => [...opening(base), ...lines, ...closing(base)];
  if (ts.isBlock(body))
    composer.replace(body, LAYER.statement, () => statements.block(around(statements.contents(body, base)), base));
  else statements.rewrite(body, (own) => around(ts.isEmptyStatement(body) ? [] : own()));
}
