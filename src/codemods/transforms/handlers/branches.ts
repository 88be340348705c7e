/**
 * The branch that follows a hoisted call inside a `try`.
 *
 * ```ts before
 * function divide(a: number, b: number): number {
 *   if (b === 0) throw new RangeError("division by zero");
 *   return a / b;
 * }
 * try {
 *   console.log(divide(10, 2));
 * } catch (error) {
 *   console.error(error);
 * }
 * ```
 * ```ts after
 * function divide(a: number, b: number): Result<number, RangeError> {
 *   if (b === 0) return Err(new RangeError("division by zero"));
 *   return Ok(a / b);
 * }
 * const result = divide(10, 2);
 * if (result.isErr()) console.error(result.error);
 * else console.log(result.value);
 * ```
 */
import { commentsIn } from "../../../compiler/comments.js";
import { ts } from "../../../compiler/index.js";
import { enclosingFunction, withParentheses } from "../../../compiler/nodes.js";
import { LAYER } from "../../emit/composer.js";
import type { Lines } from "../../emit/statements.js";
import { indentAt, shift } from "../../emit/style.js";
import { allSteps } from "../../plan/handlers/arms.js";
import type { HandledCall, HandlerPlan } from "../../plan/handlers/forms.js";
import { isEmpty, statementOf } from "../../plan/handlers/moves.js";
import { canReadValue } from "../common/variables.js";
import { nothing } from "../functions/returns.js";
import type { Job } from "../job.js";
import { type Copies, usesBesideResult } from "./copies.js";

/** A statement that can follow its `if` on the same line: no block, no declaration, no comment. */
const SHORT_STATEMENT = /^(?!(?:if|const|let|for|while|do|switch|try|class)\b|[{;/])(?!.*\/[/*])[^\n]{1,72}$/;

/**
 * Returns a function that writes `if (name.isErr()) …` with the handler's arms, and then `rest`, which needs the value.
 */
export function branchOn(
  job: Job,
  call: HandledCall,
  name: string,
  mayBeMissing: boolean,
): (base: string, rest: Lines) => Lines {
  const { statements, style } = job.writer;
  const plan = job.file.handlers.get(call.handler.node) as HandlerPlan;
  const followers = followersOf(job, plan, call);
  returnResultItself(job, call, name, mayBeMissing);
  // `name?.isErr()` would not narrow what follows.
  const failed = `${mayBeMissing ? `${name} && ` : ""}${name}.isErr()`;
  const guarded = (condition: string, lines: Lines, base: string): string =>
    isShort(lines)
      ? statements.guard(condition, lines.join(""), base)
      : `if (${condition}) ${statements.block(lines, base)}`;

  return (base, rest) => {
    const arms = armLines(job, plan, call, name, base);
    if (call.continuation !== "else") return [guarded(failed, arms, base), ...rest];
    const success = followers(rest);
    if (success.length === 0) return [guarded(failed, arms, base)];
    if (isEmpty(call.arms))
      return [...arms, guarded(`${mayBeMissing ? `!${name} || ` : ""}${name}.isOk()`, success, base)];
    const areOneLiners = !style.isCurly && isShort(arms) && isShort(success);
    return areOneLiners
      ? [`if (${failed}) ${arms.join("")}${style.eol}${base}else ${success.join("")}`]
      : [`if (${failed}) ${statements.block(arms, base)} else ${statements.block(success, base)}`];
  };
}

function isShort([only = "", other]: Lines): boolean {
  return other === undefined && SHORT_STATEMENT.test(only);
}

function armLines(job: Job, plan: HandlerPlan, call: HandledCall, result: string, base: string): Lines {
  const { statements } = job.writer;
  const { handler, arms, continuation } = call;
  const binding = bindingOf(job, call, result);
  const error = binding ? undefined : `${result}.error`;
  const original = plan.form === "net" ? plan.net : undefined;
  const { result: isResult, option } = job.exits.shapeAround(handler.node);
  const exit = isResult || option ? `return ${nothing(job, { result: isResult, option })}` : "return";
  const ending = { none: [], else: [], return: [exit], continue: ["continue"] }[continuation];
  return [
    ...(plan.form === "branches" && call === plan.calls[0] ? commentsBeforeHandler(plan.node, base) : []),
    ...(binding ? [statements.line(binding)] : []),
    ...(job.copies.get(plan) as Copies).lines({ arms, error, result, call, original }, base),
    ...ending.map((line) => statements.line(line)),
  ];
}

/** `const error = result.error`. Undefined if the caught value is unused, or its single use can read `result.error`. */
function bindingOf({ writer: { style } }: Job, call: HandledCall, result: string): string | undefined {
  const { handler, arms } = call;
  const name = handler.variable?.name;
  if (!name) return undefined;
  const [use, other] = usesBesideResult(call);
  const isChecked = allSteps(arms.steps).some(({ kind }) => kind === "exhausted");
  const isInlined = !use || (canReadValue(use) && enclosingFunction(use) === enclosingFunction(handler.node));
  if (ts.isIdentifier(name) && !other && !isChecked && isInlined) return undefined;
  return name.getText() === "error"
    ? `const {${style.braceSpace}error${style.braceSpace}} = ${result}`
    : `const ${name.getText()} = ${result}.error`;
}

function commentsBeforeHandler(node: ts.TryStatement, base: string): Lines {
  const { text } = node.getSourceFile();
  const end = node.catchClause?.block.getStart() ?? 0;
  return commentsIn(node)
    .filter(({ pos }) => pos >= node.tryBlock.end && pos < end)
    .map(({ pos, end }) => shift(text.slice(pos, end), indentAt(text, pos), base));
}

/**
 * Returns a function that moves the rest of the `try` block into the call's `else`. If one statement has two such
 * calls, the `else` of the one that runs later takes the rest.
 */
function followersOf(job: Job, plan: HandlerPlan, call: HandledCall): (rest: Lines) => Lines {
  const statement = call.continuation === "else" ? statementOf(call.failure) : undefined;
  const isLater = ({ failure, continuation }: HandledCall): boolean => {
    const { end, pos } = call.failure.node;
    const runsLater = failure.node.end > end || (failure.node.end === end && failure.node.pos < pos);
    return continuation === "else" && statementOf(failure) === statement && runsLater;
  };
  return statement && !plan.calls.some(isLater) ? job.writer.statements.takeFollowers(statement) : (rest) => rest;
}

/** Shortens `return Ok(user.value)` to `return user`. */
function returnResultItself(job: Job, { failure, handler }: HandledCall, name: string, mayBeMissing: boolean): void {
  const value = withParentheses(failure.node as ts.Expression);
  const { result, option } = job.exits.shapeAround(handler.node);
  if (!result || option || mayBeMissing || job.file.absenceOf(failure)) return;
  const { parent } = value;
  const keepsVariable = ts.isVariableDeclaration(parent) && parent.name.getText() === name;
  for (const use of keepsVariable ? job.context.catalog.usesOf(parent) : [value])
    if (ts.isReturnStatement(use.parent))
      job.writer.composer.replace(use, LAYER.statement, () => job.writer.spell.checkedOk(name));
}
