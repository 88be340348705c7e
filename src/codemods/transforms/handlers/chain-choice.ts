// Decides whether a `try` reads better as one method call on a Result. chains.ts writes it.
import { commentsIn } from "../../../compiler/comments.js";
import { ts } from "../../../compiler/index.js";
import { hasOwn, isBinary, skipParentheses } from "../../../compiler/nodes.js";
import { mayBeAwaitable } from "../../catalog/types.js";
import type { FilePlan } from "../../emit/file-plan.js";
import { valueOf } from "../../plan/handlers/closure-outcomes.js";
import type { HandledCall, HandlerPlan } from "../../plan/handlers/forms.js";
import type { Context } from "../../plan/plan.js";
import { fitsClosure, isEager } from "../common/fallbacks.js";
import { usesIn } from "./copies.js";

export type Chain =
  /** `load().unwrapOr(value)` or `load().mapErr((error) => value)`. */
  | { readonly kind: "fallback" | "mapErr"; readonly call: HandledCall; readonly value: ts.Expression }
  /**
   * `try { check(); return true } catch { return false }` becomes `return check().isOk()`, and its opposite `isErr()`.
   */
  | { readonly kind: "isOk" | "isErr"; readonly call: HandledCall };

const MAX_CHAIN_LENGTH = 90;

export function chainOf(context: Context, file: FilePlan, plan: HandlerPlan): Chain | undefined {
  const [call, otherCall] = plan.calls;
  if (plan.form === "callback" || !call || otherCall || commentsIn(plan.node).length > 0) return undefined;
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

/** The arm's value, if the block and the arm both return, or both assign to the same variable. */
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

/** The parameter for a callback made from the arms: the `catch` variable, or an empty string if they do not use it. */
export function parameterOf({ handler, arms }: HandledCall): string {
  const name = handler.variable?.name;
  return name && (!ts.isIdentifier(name) || usesIn(handler, arms).length > 0) ? name.getText() : "";
}
