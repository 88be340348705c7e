/**
 * A `try` around one converted call, whose arms come to one expression, as a chain.
 *
 * ```ts before
 * function half(n: number): number {
 *   if (n % 2) throw new RangeError("odd");
 *   return n / 2;
 * }
 * function halfOrZero(n: number): number {
 *   try {
 *     return half(n);
 *   } catch {
 *     return 0;
 *   }
 * }
 * ```
 * ```ts after
 * function half(n: number): Result<number, RangeError> {
 *   if (n % 2) return Err(new RangeError("odd"));
 *   return Ok(n / 2);
 * }
 * function halfOrZero(n: number): number {
 *   return half(n).unwrapOr(0);
 * }
 * ```
 */
import { ts } from "../../../compiler/index.js";
import { LAYER } from "../../emit/composer.js";
import { indentOf, shift } from "../../emit/style.js";
import { receiver } from "../../emit/writer.js";
import type { HandlerPlan } from "../../plan/handlers/forms.js";
import { fallbackCall } from "../common/fallbacks.js";
import type { Job } from "../job.js";
import { type Chain, parameterOf } from "./chain-choice.js";
import type { Copies } from "./copies.js";

export function writeChain(job: Job, plan: HandlerPlan & { node: ts.TryStatement }, chain: Chain): void {
  const { composer, statements } = job.writer;
  const { call } = chain;
  const node = call.failure.node as ts.Expression;
  if ("value" in chain) {
    const method = (): string => methodFor(job, plan, chain, indentOf(node));
    return composer.replace(node, LAYER.result, (text) => `${receiver(text())}.${method()}`);
  }
  const [run, answer] = plan.node.tryBlock.statements as unknown as [ts.Statement, ts.ReturnStatement];
  statements.omit(run);
  composer.replace(
    answer.expression as ts.Expression,
    LAYER.source,
    () => `${receiver(composer.text(node))}.${chain.kind}()`,
  );
}

/** `unwrapOr(…)`, `unwrapOrElse(…)` or `mapErr(…)`. */
export function methodFor(job: Job, plan: HandlerPlan, chain: Chain & { value: ts.Expression }, base: string): string {
  const { kind, call, value } = chain;
  const text = (job.copies.get(plan) as Copies).within({ arms: call.arms, call }, () =>
    shift(job.writer.composer.text(value, LAYER.wrapInResult), indentOf(value), base),
  );
  const parameter = parameterOf(call);
  return kind === "mapErr" ? `mapErr(${job.writer.arrow(parameter, text)})` : fallbackCall(job, value, text, parameter);
}
