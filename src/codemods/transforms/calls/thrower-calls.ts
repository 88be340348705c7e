/**
 * Returns the error of a "thrower": a helper that always throws. The helper itself stays as it is.
 *
 * ```ts before
 * function fail(message: string): never {
 *   throw new SyntaxError(message);
 * }
 * function checked(name: string): string {
 *   if (name.length > 20) fail("too long");
 *   return name;
 * }
 * ```
 * ```ts after
 * function fail(message: string): never {
 *   throw new SyntaxError(message);
 * }
 * function checked(name: string): Result<string, SyntaxError> {
 *   if (name.length > 20) return Result.wrap(fail, SyntaxError)("too long");
 *   return Ok(name);
 * }
 * ```
 */
import { ts } from "../../../compiler/index.js";
import { hasOwn } from "../../../compiler/nodes.js";
import { LAYER } from "../../emit/composer.js";
import type { Failure } from "../../plan/failures.js";
import { fitsClosure } from "../common/fallbacks.js";
import type { Job } from "../job.js";

type ThrowerCall = Failure & { readonly kind: "thrower" };

export function rewriteThrowerCall(job: Job, failure: ThrowerCall): void {
  const { writer } = job;
  const { composer, spell } = writer;
  const { node, call, callee, classes, needsThis } = failure;
  const keyword = ts.isExpressionStatement(node) ? "return " : "";
  const names = classes.map(({ text }) => text);
  if (ts.isThrowStatement(node))
    composer.splice(node, node.getStart(), node.getStart() + "throw".length, () => "return");
  if (needsThis && canMoveIntoClosure(job, call)) {
    const catching = spell.callee(spell.target.catching);
    composer.replace(
      call,
      LAYER.source,
      (text) => `${keyword}${catching}([${names.join(", ")}], ${writer.arrow("", text())})`,
    );
    return;
  }
  const binding = needsThis && ts.isPropertyAccessExpression(callee) ? `.bind(${callee.expression.getText()})` : "";
  composer.replace(callee, LAYER.result, (name) => keyword + spell.wrapped(name() + binding, names));
}

/**
 * Whether the call fits in `Result.catching(…)`. Not if an argument calls anything: the closure would catch that call's
 * errors too.
 */
function canMoveIntoClosure(job: Job, call: ts.CallExpression): boolean {
  const { source, spell } = job.writer;
  const isPlain = (argument: ts.Expression): boolean =>
    !hasOwn(argument, ts.isCallLikeExpression) && fitsClosure(job, argument);
  const core = job.context.catalog.workspace.coreFor(source.fileName);
  return core?.has(spell.target.catching) === true && call.arguments.every(isPlain);
}
