/**
 * The callback of a promise's `.catch` gets the Result's error, where nothing else that it acts on can reject.
 *
 * ```ts before
 * class Missing extends Error {}
 * async function load(id: string): Promise<string> {
 *   if (id === "") throw new Missing();
 *   return id;
 * }
 * async function nameOf(id: string): Promise<string> {
 *   const name = await load(id).catch((error) => {
 *     if (error instanceof Missing) return "guest";
 *     throw error;
 *   });
 *   return name;
 * }
 * ```
 * ```ts after
 * class Missing extends Error {}
 * async function load(id: string): Promise<Result<string, Missing>> {
 *   if (id === "") return Err(new Missing());
 *   return Ok(id);
 * }
 * async function nameOf(id: string): Promise<string> {
 *   const name = (await load(id)).unwrapOr("guest");
 *   return name;
 * }
 * ```
 */
import { returnedExpressions } from "../../../compiler/functions.js";
import { ts } from "../../../compiler/index.js";
import { hasOwn } from "../../../compiler/nodes.js";
import { mayBeAwaitable } from "../../catalog/types.js";
import { LAYER } from "../../emit/composer.js";
import { indentOf } from "../../emit/style.js";
import type { HandledCall, HandlerPlan } from "../../plan/handlers/forms.js";
import { isEager } from "../common/fallbacks.js";
import { nothing } from "../functions/returns.js";
import type { Job } from "../job.js";
import { parameterOf } from "./chain-choice.js";
import { methodFor } from "./chains.js";
import type { Copies } from "./copies.js";

export function rewritePromiseCatch(job: Job, plan: HandlerPlan & { form: "callback" }): void {
  const { catalog } = job.context;
  const { composer, names, statements } = job.writer;
  const { node, handler } = plan;
  const [call] = plan.calls as [HandledCall];
  const promise = call.failure.node;
  const { parent } = node;
  const base = indentOf(node);
  const givesPromise = returnedExpressions(handler.scope as ts.ArrowFunction).some((one) =>
    mayBeAwaitable(catalog, one),
  );
  if (!ts.isAwaitExpression(parent) || givesPromise) {
    const name = names.fresh(handler.scope, ["result", "outcome"], handler.scope);
    const callback = (): string => job.writer.arrow(name, `${name}.${methodOf(job, plan, call, base)}`);
    return composer.replace(node, LAYER.source, () => `${composer.text(promise)}.then(${callback()})`);
  }
  composer.replace(parent, LAYER.source, () => `(await ${composer.text(promise)}).${methodOf(job, plan, call, base)}`);
  // The statement may now start with `(`. Registering a rewrite adds a semicolon before it where one is needed.
  const statement = ts.findAncestor(node, ts.isStatement);
  if (statement?.getStart() === parent.getStart()) statements.rewrite(statement, (own) => own());
}

function methodOf(job: Job, plan: HandlerPlan, call: HandledCall, base: string): string {
  const { file, writer } = job;
  const { arms, handler } = call;
  const { unwrapOrElse } = writer.spell.target.methods;
  const shape = file.bodies.get(handler.scope as ts.ArrowFunction);
  const [step, other] = arms.steps;
  const isBare = step?.kind === "code" && !other && !ts.getTrailingCommentRanges(writer.source.text, step.node.end);
  const only = isBare ? step.node : undefined;
  const isPlain = (value: ts.Node): boolean => !hasOwn(value, (one) => file.failures.has(one));
  if (only && ts.isThrowStatement(only) && file.failures.has(only) && isPlain(only.expression))
    return methodFor(job, plan, { kind: "mapErr", call, value: only.expression }, base);
  const returned = only && ts.isReturnStatement(only) ? only.expression : undefined;
  const value = only && ts.isExpression(only) ? only : returned;
  if (value && !shape && (unwrapOrElse !== undefined || isEager(job, value, parameterOf(call))))
    return methodFor(job, plan, { kind: "fallback", call, value }, base);

  const lines = (job.copies.get(plan) as Copies).lines({ arms, call }, base);
  const ending = shape && arms.completes ? [writer.statements.line(`return ${nothing(job, shape)}`)] : [];
  const body = ts.isBlock(handler.body) ? writer.statements.block([...lines, ...ending], base) : lines.join("");
  const callback = `${writer.arrowHead(parameterOf(call))} ${body}`;
  if (shape) return `orElse(${callback})`;
  return unwrapOrElse ? `${unwrapOrElse}(${callback})` : `match(${writer.arrow("value", "value")}, ${callback})`;
}
