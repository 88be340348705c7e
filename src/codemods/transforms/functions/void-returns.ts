/**
 * Splits the `return` of a `void` call in two, since `Ok(console.log(name))` would read as if there were a value.
 *
 * ```ts before --all
 * function greet(name: string): void {
 *   if (name === "") throw new RangeError("no name");
 *   return console.log(name);
 * }
 * greet("Ada");
 * ```
 * ```ts after
 * function greet(name: string): Result<void, RangeError> {
 *   if (name === "") return Err(new RangeError("no name"));
 *   console.log(name);
 *   return Ok();
 * }
 * greet("Ada").unwrapOrThrow();
 * ```
 */
import { hasCommentOutside } from "../../../compiler/comments.js";
import { ts } from "../../../compiler/index.js";
import { directivesOn } from "../../../compiler/lint-directives.js";
import { isAsync, withParentheses } from "../../../compiler/nodes.js";
import { isOnly, UNDEFINED } from "../../catalog/kinds.js";
import { isVoid, mayBeAwaitable, returnedBy } from "../../catalog/types.js";
import { LAYER } from "../../emit/composer.js";
import type { Lines } from "../../emit/statements.js";
import { asAwaitable } from "../calls/promises.js";
import type { Job } from "../job.js";
import type { Body } from "./exits.js";

/** Turns `return voidCall()` into the call and `return Ok()`, and tells whether it could. */
export function rewriteVoidReturn(job: Job, { owner, shape }: Body, value: ts.Expression): boolean {
  const { catalog, timing } = job.context;
  const { composer, statements } = job.writer;
  const { parent } = value;
  const call = ts.isAwaitExpression(value) ? value.expression : value;
  const isOwnCall = ts.isCallExpression(call) && !job.file.calls.has(value) && !job.file.failures.has(value);
  if (!owner || shape.option || !isOwnCall || !ts.isReturnStatement(parent)) return false;
  const hasDirective = directivesOn(parent.getSourceFile(), { pos: parent.getStart(), end: parent.end }).length > 0;
  const startsLikeDeclaration = /^(\{|function\b|class\b|async\b)/.test(value.getText());
  if (hasDirective || startsLikeDeclaration || hasCommentOutside(parent, value)) return false;
  const returned = returnedBy(catalog, owner);
  if (!isVoid(returned.type) || !isNeverSeen(job, owner, value)) return false;

  const mustAwait = returned.isPromise && mayBeAwaitable(catalog, value);
  const wouldBeNoticed = !isAsync(owner) || (mustAwait && timing.hasCodeAfterReturn(value));
  if (returned.isPromise && wouldBeNoticed) return false;
  if (mustAwait) composer.replace(value, LAYER.wrapInResult, (text) => `await ${asAwaitable(job, value, text())}`);
  job.voidReturns.add(value);
  statements.rewrite(parent, () => returnLines(job, value, composer.text(value)), { declares: true });
  return true;
}

/** The statements that return this value, given its new text. */
export function returnLines({ voidReturns, writer }: Job, value: ts.Expression, text: string): Lines {
  const lines = voidReturns.has(value) ? [text, `return ${writer.spell.ok()}`] : [`return ${text}`];
  return lines.map((line) => writer.statements.line(line));
}

/**
 * Whether the returned value can be dropped. A call typed `void` may return something, so it must be proved undefined
 * or unused.
 */
function isNeverSeen(
  { context: { values }, file }: Job,
  owner: ts.SignatureDeclaration,
  value: ts.Expression,
): boolean {
  const isDropped = (call: ts.Expression): boolean => {
    const { parent } = withParentheses(call);
    return ts.isAwaitExpression(parent)
      ? isDropped(parent)
      : ts.isExpressionStatement(parent) || ts.isVoidExpression(parent);
  };
  const group = file.signatures.get(owner);
  const isUnused = group !== undefined && !group.passes?.length && group.calls.every(isDropped);
  return isUnused || isOnly(isAsync(owner) ? values.settledKindsOf(value) : values.kindsOf(value), UNDEFINED);
}
