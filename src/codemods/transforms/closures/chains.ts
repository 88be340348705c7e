/**
 * Writes a `try` whose block and handler are one expression each as one chain of calls.
 *
 * ```ts before --all
 * function decode(text: string): string {
 *   try {
 *     return decodeURI(text);
 *   } catch {
 *     return text;
 *   }
 * }
 * ```
 * ```ts after
 * function decode(text: string): string {
 *   return Result.try(() => decodeURI(text)).unwrapOr(text);
 * }
 * ```
 */
import { afterTrailingComments, hasCommentOutside } from "../../../compiler/comments.js";
import { branchesOf, runningFunction } from "../../../compiler/functions.js";
import { ts } from "../../../compiler/index.js";
import { directivesOn } from "../../../compiler/lint-directives.js";
import { hasOwn, isAsync, isBinary, isWritten } from "../../../compiler/nodes.js";
import { mayBeAwaitable } from "../../catalog/types.js";
import { LAYER } from "../../emit/composer.js";
import { indentOf, shift } from "../../emit/style.js";
import { receiver } from "../../emit/writer.js";
import { valueOf } from "../../plan/handlers/closure-outcomes.js";
import type { TryPlan } from "../../plan/plan.js";
import { fallbackCall, fitsClosure, isEager } from "../common/fallbacks.js";
import type { Job } from "../job.js";
import { attemptText, MAX_LINE_LENGTH, soleValue } from "./attempts.js";

/**
 * Returns a function that renders the chain, which the caller returns or assigns. Undefined if the `try` needs a
 * branch.
 */
export function chainOf(job: Job, plan: TryPlan): (() => string) | undefined {
  const { composer, spell } = job.writer;
  const { node, handler, outcome, after } = plan;
  const shape = job.exits.shapeAround(node);
  const chain = (call: () => string) => () => `${receiver(attemptText(job, plan))}.${call()}`;
  const inOk = (text: () => string) => () => (shape.result && outcome.kind !== "assign" ? spell.ok(text()) : text());
  if (job.exits.isOkOrNone(plan)) return inOk(chain(() => "ok()"));

  const mapped = outcome.kind === "return" ? mappedAttempt(job, plan) : undefined;
  if (mapped) return mapped;

  const value = soleValue(job, plan, job.exits.closureOf(plan));
  const only = soleHandlerOf(plan);
  const fallback = valueOf(only);
  if (!value || !only || !fallback || hasCommentOutside(handler, fallback)) return undefined;
  const length =
    indentOf(node).length +
    value.getText().length +
    fallback.getText().length +
    "return Result.try(() => ).unwrapOr()".length;
  const fitsOneLine = length <= MAX_LINE_LENGTH && !/\n/.test(value.getText() + fallback.getText());
  if (!fitsOneLine || !isMovable(job, plan, fallback)) return undefined;

  const parameter = parameterText(job, plan);
  const text = (): string => shift(composer.text(fallback, LAYER.wrapInResult), indentOf(only), indentOf(node));
  const [next, more] = after;
  if (next) {
    const answers = [next, only].map((one) => ts.isReturnStatement(one) && one.expression?.getText()).join();
    const method = { "true,false": "isOk()", "false,true": "isErr()" }[answers];
    const isBare = !hasCommentOutside(node.tryBlock, value);
    const isOnlyTest = isBare && !more && outcome.kind === "none" && !shape.option;
    return method && isOnlyTest ? inOk(chain(() => method)) : undefined;
  }
  if (!spell.target.methods.unwrapOrElse && !isEager(job, fallback, parameter)) return undefined;
  if (outcome.kind === "assign") {
    const isSameTarget =
      ts.isExpressionStatement(only) &&
      isBinary(only.expression, ts.SyntaxKind.EqualsToken) &&
      only.expression.left.getText() === outcome.target.getText();
    return isSameTarget && fallback === only.expression.right
      ? chain(() => fallbackCall(job, fallback, text(), parameter))
      : undefined;
  }
  if (outcome.kind !== "return") return undefined;
  return ts.isReturnStatement(only) ? inOk(chain(() => fallbackCall(job, fallback, text(), parameter))) : undefined;
}

/** `Result.try(…).mapErr(…)`, for a handler that does nothing but throw an error that is now returned. */
export function mappedAttempt(job: Job, plan: TryPlan): (() => string) | undefined {
  const { composer, spell } = job.writer;
  const { node, handler } = plan;
  const only = soleHandlerOf(plan);
  if (!only || !ts.isThrowStatement(only) || !job.file.failures.has(only)) return undefined;
  const error = only.expression;
  if (hasCommentOutside(handler, error) || !isMovable(job, plan, error)) return undefined;
  const parameter = parameterText(job, plan);
  if (parameter === error.getText()) return () => attemptText(job, plan);
  const isMappedInAttempt = spell.target.mapsErrorInAttempt && !job.exits.closureOf(plan).shape.result;
  return () => {
    const base = indentOf(node);
    const callback = job.writer.arrow(parameter, shift(composer.text(error, LAYER.wrapInResult), indentOf(only), base));
    if (isMappedInAttempt) return attemptText(job, plan, callback);
    const head = `${receiver(attemptText(job, plan))}.mapErr`;
    const width = `${base}return ${head.slice(head.lastIndexOf("\n") + 1)}(${callback});`.length;
    const staysInLine = width <= MAX_LINE_LENGTH || callback.includes("\n");
    return head + (staysInLine ? `(${callback})` : job.writer.brokenArguments([callback], base));
  };
}

/**
 * The handler's only statement. Undefined if there are more, or if a chain would displace a comment or a lint
 * directive.
 */
function soleHandlerOf({ node, handler }: TryPlan): ts.Statement | undefined {
  const [only, other] = handler.block.statements;
  const source = node.getSourceFile();
  const blockEnd = afterTrailingComments(source.text, node.tryBlock.statements.end);
  const isBare = /^\s*\}\s*$/.test(source.text.slice(blockEnd, handler.getStart()));
  return !other && isBare && directivesOn(source, { pos: node.getStart(), end: handler.end }).length === 0
    ? only
    : undefined;
}

/** Whether the handler's expression can move into the callback of `unwrapOrElse` or `mapErr`. */
function isMovable(job: Job, { node }: TryPlan, fallback: ts.Expression): boolean {
  const { catalog } = job.context;
  const owner = runningFunction(node);
  const mayWait =
    owner !== undefined && isAsync(owner) && !ts.isThrowStatement(fallback.parent) && mayBeAwaitable(catalog, fallback);
  const isNeverCall = (catalog.typeOf(fallback).flags & ts.TypeFlags.Never) !== 0;
  const isPlain = branchesOf(fallback).length === 1 && !hasOwn(fallback, (one) => job.file.failures.has(one));
  const failsIfThrown = job.file.failures.has(fallback.parent) === ts.isThrowStatement(fallback.parent);
  return isPlain && failsIfThrown && !mayWait && !isNeverCall && fitsClosure(job, fallback);
}

/** The `catch` variable as a parameter, or an empty string if it is unused. */
export function parameterText({ context }: Job, plan: TryPlan): string {
  const variable = plan.handler.variableDeclaration;
  if (!variable || (ts.isIdentifier(variable.name) && context.catalog.usesOf(variable).length === 0)) return "";
  if (variable.type?.kind === ts.SyntaxKind.AnyKeyword) return variable.getText();
  return variable.name.getText();
}

export function isReassigned({ context: { catalog } }: Job, { handler: { variableDeclaration } }: TryPlan): boolean {
  return variableDeclaration !== undefined && catalog.usesOf(variableDeclaration).some(isWritten);
}
