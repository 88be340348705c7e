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
import { commentsIn } from "../../../compiler/comments.js";
import { ts } from "../../../compiler/index.js";
import { hasOwn, isBinary, skipParentheses } from "../../../compiler/nodes.js";
import { mayBeAwaitable } from "../../catalog/types.js";
import { LAYER } from "../../emit/composer.js";
import type { FilePlan } from "../../emit/file-plan.js";
import { indentOf, shift } from "../../emit/style.js";
import { receiver } from "../../emit/writer.js";
import { valueOf } from "../../plan/handlers/closure-outcomes.js";
import type { HandledCall, HandlerPlan } from "../../plan/handlers/forms.js";
import type { Context } from "../../plan/plan.js";
import { fallbackCall, fitsClosure, isEager } from "../fallbacks.js";
import type { Job } from "../job.js";
import { type Copies, usesIn } from "./copies.js";

export type Chain =
  /** `unwrapOr(value)` and `mapErr((error) => value)`. */
  | { readonly kind: "fallback" | "mapErr"; readonly call: HandledCall; readonly value: ts.Expression }
  /** `check(); return true` against `return false`. */
  | { readonly kind: "isOk" | "isErr"; readonly call: HandledCall };

const MAX_CHAIN_LENGTH = 90;

export function chainOf(context: Context, file: FilePlan, plan: HandlerPlan): Chain | undefined {
  const [call, otherCall] = plan.calls;
  if (plan.form !== "branches" || !call || otherCall || commentsIn(plan.node).length > 0) return undefined;
  const [first, second, third] = plan.node.tryBlock.statements;
  const [step, otherStep] = call.arms.steps;
  const { failure } = call;
  const guarded = valueOf(first);
  const isWholeValue = guarded !== undefined && skipParentheses(guarded) === failure.node && !failure.hoistPlan?.outer;
  const hasOption = file.absenceOf(failure) ?? file.functionShapeAround(plan.node).option;
  const isOptional = failure.kind === "call" && ts.isOptionalChain(failure.call.node);
  if (!first || third || !isWholeValue || hasOption || isOptional || otherStep || step?.kind !== "code")
    return undefined;
  const { node: arm } = step;

  if (second) {
    const answers = [second, arm].map((one) => ts.isReturnStatement(one) && one.expression?.getText()).join();
    const kind = ({ "true,false": "isOk", "false,true": "isErr" } as const)[answers];
    const isOnlyRun = ts.isExpressionStatement(first) && first.expression === guarded;
    const hasOtherFailure = hasOwn(first, (one) => one !== failure.node && file.failures.has(one));
    return kind && isOnlyRun && !hasOtherFailure ? { kind, call } : undefined;
  }
  const isTranslated = ts.isThrowStatement(arm) && file.failures.has(arm) && ts.isReturnStatement(first);
  const value = isTranslated ? arm.expression : fallbackIn(first, arm);
  const isOneLine =
    value && !value.getText().includes("\n") && value.getWidth() + guarded.getWidth() < MAX_CHAIN_LENGTH;
  if (!value || !(isOneLine || isTranslated) || !canBeCallback(context, file, value)) return undefined;
  if (isTranslated) return { kind: "mapErr", call, value };
  const hasMethod = context.catalog.targetAt(value).methods.unwrapOrElse !== undefined;
  const isSpelled = hasMethod || isEager({ context }, value, parameterOf(call));
  return isSpelled && !mayBeAwaitable(context.catalog, value) ? { kind: "fallback", call, value } : undefined;
}

/** The value that the arm returns where the block returns, or assigns to the variable that the block assigns. */
function fallbackIn(guarded: ts.Statement, arm: ts.Node): ts.Expression | undefined {
  if (ts.isReturnStatement(guarded)) return ts.isReturnStatement(arm) ? arm.expression : undefined;
  const [one, other] = [guarded, arm].map((statement) => {
    const action = ts.isExpressionStatement(statement) ? statement.expression : statement;
    return isBinary(action, ts.SyntaxKind.EqualsToken) && ts.isIdentifier(action.left) ? action : undefined;
  });
  return one && one.left.getText() === other?.left.getText() ? other.right : undefined;
}

function canBeCallback(context: Context, file: FilePlan, value: ts.Expression): boolean {
  const isRewritten = (node: ts.Node): boolean => file.failures.has(node) || file.calls.has(node);
  const isNever = (context.catalog.typeOf(value).flags & ts.TypeFlags.Never) !== 0;
  return !isNever && !hasOwn(value, isRewritten) && !file.failureAt(value) && fitsClosure({ context }, value);
}

/** The parameter of a callback that stands for the arms, or nothing if they do not read the error. */
export function parameterOf({ handler, arms }: HandledCall): string {
  const name = handler.variable?.name;
  return name && (!ts.isIdentifier(name) || usesIn(handler, arms).length > 0) ? name.getText() : "";
}

export function writeChain(job: Job, plan: HandlerPlan & { form: "branches" }, chain: Chain): void {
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
