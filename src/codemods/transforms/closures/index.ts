/**
 * Turns a `try` around code that still throws into `Result.try` and a branch on its Result.
 *
 * ```ts before --all
 * function show(text: string): void {
 *   try {
 *     JSON.parse(text);
 *     console.log("valid");
 *   } catch (error) {
 *     console.error(error);
 *   }
 * }
 * ```
 * ```ts after
 * function show(text: string): void {
 *   const result = Result.try(() => JSON.parse(text));
 *   if (result.isErr()) {
 *     console.error(result.error);
 *   } else {
 *     console.log("valid");
 *   }
 * }
 * ```
 */
import { ts } from "../../../compiler/index.js";
import { enclosingFunction } from "../../../compiler/nodes.js";
import { LAYER } from "../../emit/composer.js";
import type { Lines } from "../../emit/statements.js";
import { indentOf } from "../../emit/style.js";
import { receiver } from "../../emit/writer.js";
import { valueOf } from "../../plan/handlers/closure-outcomes.js";
import type { TryPlan } from "../../plan/plan.js";
import { canReadValue, readInstead } from "../common/variables.js";
import { resultNames } from "../hoist/value-names.js";
import type { Job } from "../job.js";
import { attemptText } from "./attempts.js";
import { chainOf, isReassigned, mappedAttempt, parameterText } from "./chains.js";
import { type TryComments, tryCommentsOf } from "./comments.js";
import { canFlatten, storeOf } from "./stores.js";

/** Replaces each `try` with a Result and a branch on it. A `finally` stays around them. */
export function rewriteTries(job: Job): void {
  const { composer, statements } = job.writer;
  for (const plan of job.file.tries.values()) {
    const { node, before } = plan;
    const chain = chainOf(job, plan);
    const store = storeOf(job, plan, chain !== undefined);
    const comments = tryCommentsOf(job, plan);
    const body = chain
      ? () => [statements.line(`${store ?? "return"} ${chain()}`) + comments.behindAttempt]
      : branchOf(job, plan, store, comments);
    const leads = before.length > 0;
    const leading = (): Lines => (leads ? statements.contents(node.tryBlock, indentOf(node), 0, before.length) : []);
    const lines = (): Lines => [...leading(), ...comments.aboveAttempt, ...body()];
    const { finallyBlock } = node;
    const withFinally = (): Lines => [
      `try ${statements.block(lines(), indentOf(node))}${composer.range(node, plan.handler.end, node.end)}`,
    ];
    statements.rewrite(node, finallyBlock ? withFinally : lines, { declares: !finallyBlock && (leads || !chain) });
  }
}

function branchOf(job: Job, plan: TryPlan, store: string | undefined, comments: TryComments): () => Lines {
  const { composer, statements, names, spell } = job.writer;
  const { node, handler, outcome, after } = plan;
  const base = indentOf(node);
  const handlerEnds = !job.exits.completes(handler.block.statements);
  const isEmpty = handler.block.statements.length === 0;
  const { length } = node.tryBlock.statements;
  const rest = (): Lines =>
    after.length > 0 ? statements.contents(node.tryBlock, base, length - after.length, length) : [];

  const exitIf = (condition: string, exit: ts.Statement): string =>
    statements.guard(condition, composer.text(exit), base);
  const inHandler = (binding: Lines): Lines => [
    ...comments.aboveHandler,
    ...binding,
    ...statements.contents(handler.block, base),
  ];

  if (outcome.kind === "none" && isEmpty && after.length === 0) {
    return () => [
      ...inHandler([]),
      statements.line(`void ${receiver(attemptText(job, plan))}`) + comments.behindAttempt,
    ];
  }
  const name = names.fresh(node, namesFor(job, plan));
  // `mapErr` pays only if the new error uses the caught one. Otherwise `if (result.isErr()) return Err(…)` reads as
  // well.
  const mapped = parameterText(job, plan) ? mappedAttempt(job, plan) : undefined;
  const binding = mapped ? [] : bindError(job, plan, name);
  const handled = (): Lines => inHandler(binding);
  return () => {
    const attempt = statements.line(`const ${name} = ${mapped?.() ?? attemptText(job, plan)}`) + comments.behindAttempt;
    const success = [
      ...(store ? [statements.line(`${store} ${name}.value`)] : []),
      ...(outcome.kind === "return" ? [statements.line(`return ${returnedText(job, plan, name)}`)] : []),
      ...(outcome.kind === "test" ? [exitIf(`${name}.value`, outcome.exit)] : []),
      ...rest(),
    ];
    if (isEmpty && outcome.kind === "test")
      return [attempt, ...handled(), exitIf(`${name}.isOk() && ${name}.value`, outcome.exit)];
    if (isEmpty) {
      const [only = "", more] = success;
      const isShort = more === undefined && after.length === 0;
      return [
        attempt,
        ...handled(),
        isShort
          ? statements.guard(`${name}.isOk()`, only, base)
          : `if (${name}.isOk()) ${statements.block(success, base)}`,
      ];
    }
    if (outcome.kind === "return" && !handlerEnds && canFlatten(job, node, [handler], handler)) {
      return [attempt, statements.guard(`${name}.isOk()`, success[0] ?? "", base), ...handled()];
    }
    const test = `${name}.isErr()`;
    const inside = mapped ? [statements.line(`return ${spell.checkedErr(name)}`)] : handled();
    const failure = `if (${test}) ${statements.block(inside, base)}`;
    const [only = "", more] = inside;
    const isOneExit = more === undefined && handlerEnds && ONE_EXIT.test(only);
    if (outcome.kind === "test") return [attempt, `${failure} else ${success.join("")}`];
    const declared = outcome.kind === "declare" ? [outcome.declaration] : [];
    if (success.length === 0 || (handlerEnds && canFlatten(job, node, [...declared, ...after])))
      return [attempt, isOneExit ? statements.guard(test, only, base) : failure, ...success];
    return [attempt, `${failure} else ${statements.block(success, base)}`];
  };
}

/** Matches a handler that is short enough to follow its `if` on the same line. */
const ONE_EXIT = /^(return|continue|break)\b[^\n/]{0,60}$/;

/**
 * Returns `const error = result.error`. If the `catch` variable has a single use, that reads `result.error` instead.
 */
function bindError(job: Job, plan: TryPlan, name: string): Lines {
  const { composer, statements } = job.writer;
  const parameter = parameterText(job, plan);
  const variable = plan.handler.variableDeclaration;
  if (!parameter || !variable) return [];
  const isVariable = isReassigned(job, plan);
  const [use, other] = job.context.catalog.usesOf(variable);
  const isAlias = use?.text === parameter && !other && !isVariable;
  if (!isAlias || !canReadValue(use) || enclosingFunction(use) !== enclosingFunction(plan.node))
    return [statements.line(`${isVariable ? "let" : "const"} ${parameter} = ${name}.error`)];
  const isPassedOn = ts.isThrowStatement(use.parent) && job.file.failures.has(use.parent);
  if (isPassedOn) composer.replace(use, LAYER.statement, () => job.writer.spell.checkedErr(name));
  else readInstead(job, use, `${name}.error`);
  return [];
}

function returnedText(job: Job, plan: TryPlan, name: string): string {
  return job.exits.shapeAround(plan.node).result ? job.writer.spell.checkedOk(name) : `${name}.value`;
}

function namesFor(job: Job, { outcome, guarded }: TryPlan): (string | undefined)[] {
  if (outcome.kind === "test") return ["check", "attempt"];
  const sole = guarded.length === 1 ? valueOf(guarded[0]) : undefined;
  const value = "value" in outcome ? outcome.value : sole;
  return value ? resultNames(job, value) : ["result", "attempt", "outcome", "result"];
}
