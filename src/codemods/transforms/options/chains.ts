/**
 * Moves the rest of an optional chain that starts at an Option into a callback.
 *
 * ```ts before
 * const name = findUser(1)?.name ?? "guest";
 * ```
 * ```ts after
 * const name = findUser(1).andThen((user) => Option.from(user.name)).unwrapOr("guest");
 * ```
 */
import { commentsIn } from "../../../compiler/comments.js";
import { ts } from "../../../compiler/index.js";
import { hasOwn, isWithin, withParentheses } from "../../../compiler/nodes.js";
import { nounOf } from "../../emit/names.js";
import { narrowedOutside } from "../../flow/narrowing.js";
import { stopsClosure } from "../common/fallbacks.js";
import type { Job } from "../job.js";

/** An optional chain `value?.a.b()`. `link` is `value?.a`. Everything after `value` can move into a callback. */
export interface Chain {
  readonly value: ts.Expression;
  readonly link: ts.PropertyAccessExpression;
  readonly whole: ts.Expression;
}

export function chainFrom({ context: { catalog }, file }: Job, value: ts.Expression): Chain | undefined {
  const start = withParentheses(value);
  const link = start.parent;
  if (!ts.isPropertyAccessExpression(link) || !link.questionDotToken) return undefined;
  let whole: ts.Expression = link;
  while (ts.isOptionalChain(whole.parent) && whole.parent.expression === whole) whole = whole.parent;
  const mustStay = (node: ts.Node): boolean =>
    !isWithin(node, start) && (file.calls.has(node) || file.failures.has(node) || stopsClosure(node));
  const hasComment = commentsIn(link).some(({ pos }) => pos >= start.end);
  return hasComment || hasOwn(whole, mustStay) || narrowedOutside(catalog, argumentsIn(whole, start))
    ? undefined
    : { value, link, whole };
}

/**
 * Replaces `value?.` with a callback's parameter. Returns a function that wraps the chain's new text in `.andThen(…)`
 * or `.mapOr(…)`.
 */
export function mappingOf(
  job: Job,
  { value, link, whole }: Chain,
  method: "andThen" | "mapOr",
): (text: string) => string {
  const { composer, imports, names } = job.writer;
  const noun = ts.isIdentifier(value) ? undefined : nounOf(value);
  const name = names.fresh(whole, [noun, "found", "present"], whole);
  composer.splice(link, link.getStart(), link.name.getStart(), () => `${name}.`);
  return (text) => {
    const callback = job.writer.arrow(name, method === "andThen" ? `${imports.value("Option")}.from(${text})` : text);
    return `.${method}(${method === "mapOr" ? "false, " : ""}${callback})`;
  };
}

function argumentsIn(chain: ts.Expression, start: ts.Expression): ts.Expression[] {
  if (chain === start || !ts.isOptionalChain(chain)) return [];
  const earlier = argumentsIn(chain.expression, start);
  if (ts.isCallExpression(chain)) return [...earlier, ...chain.arguments];
  return ts.isElementAccessExpression(chain) ? [...earlier, chain.argumentExpression] : earlier;
}
