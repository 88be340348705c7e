/**
 * Writes the "attempt": the call of `Result.try` or `Result.tryAsync`, with the block's statements as its closure.
 *
 * ```ts before --all
 * async function ping(url: string): Promise<void> {
 *   try {
 *     await fetch(url);
 *   } catch (error) {
 *     console.error(error);
 *   }
 * }
 * ```
 * ```ts after
 * async function ping(url: string): Promise<void> {
 *   const result = await Result.tryAsync(() => fetch(url));
 *   if (result.isErr()) {
 *     console.error(result.error);
 *   }
 * }
 * ```
 */
import { branchesOf, isAwaiting, runningFunction } from "../../../compiler/functions.js";
import { ts } from "../../../compiler/index.js";
import {
  hasOwn,
  isAssignment,
  isBinary,
  isInlineFunction,
  isWithin,
  skipParentheses,
} from "../../../compiler/nodes.js";
import type { Attempt } from "../../../libraries/target.js";
import type { Catalog } from "../../catalog/catalog.js";
import { isPromise, mayBeAwaitable } from "../../catalog/types.js";
import { LAYER } from "../../emit/composer.js";
import { indentOf, shift } from "../../emit/style.js";
import { arrowBody, receiver } from "../../emit/writer.js";
import { printType } from "../../flow/printing.js";
import type { TryPlan } from "../../plan/plan.js";
import type { Body } from "../functions/exits.js";
import { nothing } from "../functions/returns.js";
import { valueTypeText, wrappedTypeText } from "../functions/type-text.js";
import type { Job } from "../job.js";

/** The length beyond which a new line is broken, or a longer form is chosen. */
export const MAX_LINE_LENGTH = 120;

/** The text of `Result.try(() => …)` for the guarded statements. `toError` is a callback that maps what they throw. */
export function attemptText(job: Job, plan: TryPlan, toError?: string): string {
  const { spell } = job.writer;
  const base = indentOf(plan.node);
  const body = job.exits.closureOf(plan);
  const { callee, args, isCurried } = attemptOf(job, plan, body, toError);
  const head = `${plan.isAsync ? "await " : ""}${spell.callee(callee)}`;
  const list = `(${args.join(", ")})`;
  const isCrowded = args.length > 1 && (list.includes("\n") || `${base}return ${head}${list}`.length > MAX_LINE_LENGTH);
  const attempt = `${head}${isCrowded ? job.writer.brokenArguments(args, base) : list}${isCurried ? "()" : ""}`;
  return body.shape.result ? `${receiver(attempt)}.${spell.flatten()}` : attempt;
}

function attemptOf(job: Job, plan: TryPlan, body: Body, toError: string | undefined): Attempt & { args: string[] } {
  const { spell, statements } = job.writer;
  const base = indentOf(plan.node);
  const attempt = spell.attempt(plan.isAsync);
  const value = soleValue(job, plan, body);
  const unshifted = closureType(job, plan, body);
  const type = unshifted && shift(unshifted, indentOf(runningFunction(plan.node) ?? plan.node), base);
  const promise = value && !type && plan.isAsync ? solePromise(job, value, attempt) : undefined;

  const { fromPromise } = spell.target;
  if (promise && fromPromise && promise === plan.rejectingCall && !body.shape.result)
    return { callee: fromPromise, args: [movedTo(job, plan, promise), toError ?? job.writer.arrow("error", "error")] };

  const returnType = plan.isAsync ? `Promise<${type}>` : type;
  const head = `${plan.isAsync && !promise ? "async " : ""}()${type ? `: ${returnType}` : ""} =>`;
  const isWrapped = body.shape.result || body.shape.option;
  const ending = body.fallsOffTheEnd && isWrapped ? [statements.line(`return ${nothing(job, body.shape)}`)] : [];
  const [start, end] = [plan.before.length, plan.before.length + plan.guarded.length];
  const text = value
    ? arrowBody(movedTo(job, plan, promise ?? value))
    : statements.block([...statements.contents(plan.node.tryBlock, base, start, end), ...ending], base);
  return { ...attempt, args: [`${head} ${text}`, ...(toError ? [toError] : [])] };
}

function movedTo({ writer }: Job, plan: TryPlan, node: ts.Expression): string {
  return shift(writer.composer.text(node), indentOf(node), indentOf(plan.node));
}

/** The closure's only expression, if it can be written as `() => value` without a block. */
export function soleValue(
  job: Job,
  { guarded: [only, other], outcome, node, isAsync: awaits }: TryPlan,
  body: Body,
): ts.Expression | undefined {
  const own = only && (ts.isExpressionStatement(only) || ts.isReturnStatement(only)) ? only.expression : undefined;
  const value = "value" in outcome ? outcome.value : own;
  if (!only || other || !value) return undefined;
  const isHoisted = (job.file.failuresByTarget.get(node) ?? []).some(
    (failure) => !job.exits.passedOn.has(failure) && isWithin(failure.node, only),
  );
  const isStatementLike =
    isAssignment(value) ||
    isBinary(value, ts.SyntaxKind.CommaToken) ||
    (value.getText().includes("\n") && !isCallOrAwaitedCall(value));
  const isDropped = !body.values.includes(value) && outcome.kind !== "return";
  const isUnfit = isDropped
    ? body.shape.result || (awaits && mayBeAwaitable(job.context.catalog, value))
    : body.fallsOffTheEnd;
  return isHoisted || isUnfit || isStatementLike ? undefined : value;
}

function isCallOrAwaitedCall(value: ts.Expression): boolean {
  return ts.isCallOrNewExpression(ts.isAwaitExpression(value) ? value.expression : value);
}

/** For `await promise`, the promise, if the closure can be `() => promise` rather than `async () => await promise`. */
function solePromise(job: Job, value: ts.Expression, { needsPromise }: Attempt): ts.Expression | undefined {
  const { composer } = job.writer;
  if (!ts.isAwaitExpression(value) || hasOwn(value.expression, isAwaiting)) return undefined;
  if (needsPromise && !isPromise(job.context.catalog.typeOf(value.expression))) return undefined;
  return composer.text(value) === composer.text(value, LAYER.source) ? value.expression : undefined;
}

/** A return type for the closure, if one of its values relied on a contextual type that it loses by moving there. */
function closureType(job: Job, plan: TryPlan, { values, shape }: Body): string | undefined {
  const { node, outcome } = plan;
  const dropsAbsence = shape.option !== undefined || job.exits.isOkOrNone(plan);
  const goesNowhere = outcome.kind === "none" || outcome.kind === "test";
  if (goesNowhere || !values.flatMap(branchesOf).some((value) => needsContext(job.context.catalog, value)))
    return undefined;
  const { catalog } = job.context;
  const [first] = values;
  const expected = first && catalog.checker(node).getContextualType(first);
  const text = writtenType(job, plan, dropsAbsence);
  const awaited = expected && catalog.checker(node).getAwaitedType(expected);
  const value =
    text ?? (awaited && !dropsAbsence ? printType(catalog, awaited, node, job.writer.style.quote) : undefined);
  return value === undefined || /\bany\b|^unknown$/.test(value)
    ? undefined
    : wrappedTypeText(job, value, shape, "unknown");
}

/** The annotation of the variable that gets the closure's value, or else of the function that returns it. */
function writtenType(job: Job, { node, outcome }: TryPlan, dropsAbsence: boolean): string | undefined {
  if (outcome.kind === "declare") return outcome.declaration.type?.getText();
  const [variable] = outcome.kind === "assign" ? job.context.catalog.declarationsAt(outcome.target) : [];
  if (variable) return (variable as ts.VariableDeclaration).type?.getText();
  const owner = runningFunction(node);
  const isOrdinary = owner?.type !== undefined && !ts.isTypePredicateNode(owner.type) && !owner.asteriskToken;
  return isOrdinary ? valueTypeText(job, owner, dropsAbsence) : undefined;
}

/** Whether the expression's type may depend on the type expected of it, as that of a literal or a generic call does. */
function needsContext(catalog: Catalog, expression: ts.Expression): boolean {
  let node = skipParentheses(expression);
  while (ts.isAwaitExpression(node)) node = skipParentheses(node.expression);
  if (ts.isObjectLiteralExpression(node) || ts.isArrayLiteralExpression(node) || isInlineFunction(node)) return true;
  if (ts.isTemplateExpression(node)) return !(catalog.typeOf(node).flags & ts.TypeFlags.String);
  if (ts.isBinaryExpression(node))
    return (
      /^(\?\?|\|\||&&)$/.test(node.operatorToken.getText()) &&
      [node.left, node.right].some((one) => needsContext(catalog, one))
    );
  const checker = catalog.checker(node);
  if (ts.isCallExpression(node) || ts.isNewExpression(node)) {
    const callee = checker.getResolvedSignature(node)?.declaration;
    const made = callee && ts.isNewExpression(node) && ts.isClassLike(callee.parent) ? callee.parent : undefined;
    const isGeneric = (callee?.typeParameters ?? made?.typeParameters) !== undefined;
    return isGeneric && !node.typeArguments;
  }
  const expected = checker.getContextualType(expression);
  return (
    expected !== undefined &&
    !checker.isTypeAssignableTo(checker.getBaseTypeOfLiteralType(catalog.typeOf(node)), expected)
  );
}
