import { printType } from "../analysis/printing.js";
import { mayBeAwaitable } from "../analysis/types.js";
import { ts } from "../compiler.js";
import type { TryPlan } from "../plan/plan.js";
import type { Catalog } from "../survey/catalog.js";
import { branchesOf, isAwaiting, runningFunction } from "../syntax/functions.js";
import { hasOwn, isAssignment, isBinary, isInlineFunction, isWithin, skipParentheses } from "../syntax/nodes.js";
import { LAYER } from "./composer.js";
import type { Body } from "./exits.js";
import type { Job } from "./job.js";
import { nothing } from "./returns.js";
import { indentOf, shift } from "./style.js";
import { valueTypeText, wrappedTypeText } from "./type-text.js";
import { arrowBody, receiver } from "./writer.js";

/** The expression that gives the Result of a `try` block's guarded statements. */
export function attemptText(job: Job, plan: TryPlan): string {
  const { composer, imports, statements } = job.writer;
  const base = indentOf(plan.node);
  const moved = (node: ts.Expression): string => shift(composer.text(node), indentOf(node), base);
  const body = job.exits.bodies.get(plan);
  if (!body) return moved(plan.direct?.node as ts.Expression);

  const value = soleValue(job, plan, body);
  const unshifted = closureType(job, plan, body);
  const type = unshifted && shift(unshifted, indentOf(runningFunction(plan.node) ?? plan.node), base);
  const awaited = value && !type && plan.isAsync && solePromise(job, value);
  const head = `${plan.isAsync && !awaited ? "async " : ""}()${type ? `: ${plan.isAsync ? `Promise<${type}>` : type}` : ""} =>`;
  const ending =
    body.fallsOffTheEnd && (body.shape.result || body.shape.option)
      ? [statements.line(`return ${nothing(job, body.shape)}`)]
      : [];
  const [start, end] = [plan.before.length, plan.before.length + plan.guarded.length];
  const text = value
    ? arrowBody(moved(awaited || value))
    : statements.block([...statements.contents(plan.node.tryBlock, base, start, end), ...ending], base);
  const attempt = plan.isAsync
    ? `await ${imports.value("Result")}.tryAsync(${head} ${text})`
    : `${imports.value("Result")}.try(${head} ${text})`;
  return body.shape.result ? `${receiver(attempt)}.flatten()` : attempt;
}

/** The expression that is all there is to the closure, if there is one. */
export function soleValue(
  job: Job,
  { guarded: [only, other], outcome, node, isAsync }: TryPlan,
  body: Body,
): ts.Expression | undefined {
  const own = only && (ts.isExpressionStatement(only) || ts.isReturnStatement(only)) ? only.expression : undefined;
  const value = "value" in outcome ? outcome.value : own;
  if (!only || other || !value) return undefined;
  const isLifted = (job.file.failuresByTarget.get(node) ?? []).some(
    (failure) => !job.exits.passedOn.has(failure) && isWithin(failure.node, only),
  );
  const isStatementLike =
    isAssignment(value) ||
    isBinary(value, ts.SyntaxKind.CommaToken) ||
    (value.getText().includes("\n") && !isCallOrAwaitedCall(value));
  const isDropped = !body.values.includes(value) && outcome.kind !== "return";
  const isUnfit = isDropped
    ? body.shape.result || (isAsync && mayBeAwaitable(job.context.catalog, value))
    : body.fallsOffTheEnd;
  return isLifted || isUnfit || isStatementLike ? undefined : value;
}

function isCallOrAwaitedCall(value: ts.Expression): boolean {
  const call = ts.isAwaitExpression(value) ? value.expression : value;
  return ts.isCallOrNewExpression(call) && !call.expression.getText().includes("\n");
}

/** In `await promise`, the promise, if the closure can simply return it. */
function solePromise({ writer: { composer } }: Job, value: ts.Expression): ts.Expression | undefined {
  if (!ts.isAwaitExpression(value) || hasOwn(value.expression, isAwaiting)) return undefined;
  return composer.text(value) === composer.text(value, LAYER.source) ? value.expression : undefined;
}

/** A return type for the closure, where its values took their types from the place that they went to. */
function closureType(job: Job, plan: TryPlan, { values, shape }: Body): string | undefined {
  const { node, outcome } = plan;
  const dropsAbsence = shape.option !== undefined || job.exits.isOkOrNone(plan);
  if (outcome.kind === "none" || !values.flatMap(branchesOf).some((value) => needsContext(job.context.catalog, value)))
    return undefined;
  const { catalog } = job.context;
  const owner = runningFunction(node);
  const variable =
    outcome.kind === "declare"
      ? outcome.declaration
      : outcome.kind === "assign"
        ? catalog.declarationsAt(outcome.target)[0]
        : undefined;
  const [first] = values;
  const expected = first && catalog.checker(node).getContextualType(first);
  const text = variable
    ? (variable as ts.VariableDeclaration).type?.getText()
    : owner?.type && !ts.isTypePredicateNode(owner.type) && !owner.asteriskToken
      ? valueTypeText(job, owner, dropsAbsence)
      : undefined;
  const awaited = expected && catalog.checker(node).getAwaitedType(expected);
  const value =
    text ?? (awaited && !dropsAbsence ? printType(catalog, awaited, node, job.writer.style.quote) : undefined);
  return value === undefined || /\bany\b|^unknown$/.test(value)
    ? undefined
    : wrappedTypeText(job, value, shape, "unknown");
}

function needsContext(catalog: Catalog, expression: ts.Expression): boolean {
  let node = skipParentheses(expression);
  while (ts.isAwaitExpression(node)) node = skipParentheses(node.expression);
  if (
    ts.isObjectLiteralExpression(node) ||
    ts.isArrayLiteralExpression(node) ||
    isInlineFunction(node) ||
    ts.isTemplateExpression(node)
  ) {
    return !ts.isTemplateExpression(node) || !(catalog.typeOf(node).flags & ts.TypeFlags.String);
  }
  if (ts.isBinaryExpression(node))
    return (
      /^(\?\?|\|\||&&)$/.test(node.operatorToken.getText()) &&
      [node.left, node.right].some((one) => needsContext(catalog, one))
    );
  const checker = catalog.checker(node);
  if (ts.isCallExpression(node) || ts.isNewExpression(node)) {
    const generic = checker.getResolvedSignature(node)?.declaration;
    return (
      !node.typeArguments &&
      generic !== undefined &&
      (generic.typeParameters !== undefined ||
        (ts.isClassLike(generic.parent) && ts.isNewExpression(node) && generic.parent.typeParameters !== undefined))
    );
  }
  const expected = checker.getContextualType(expression);
  return (
    expected !== undefined &&
    !checker.isTypeAssignableTo(checker.getBaseTypeOfLiteralType(catalog.typeOf(node)), expected)
  );
}
