/**
 * Spells a short circuit whose right operand leaves the function, by being returned or by always throwing.
 *
 * ```ts before
 * function portOf(given: number | undefined, text: string): number {
 *   return given ?? parsePort(text);
 * }
 * ```
 * ```ts after
 * function portOf(given: number | undefined, text: string): Result<number, RangeError> {
 *   if (given != null) return Ok(given);
 *   return parsePort(text);
 * }
 * ```
 */
import { ts } from "../../../compiler/index.js";
import { isBinary, isWritten, skipParentheses, withParentheses } from "../../../compiler/nodes.js";
import { mayBeAwaitable } from "../../catalog/types.js";
import { LAYER } from "../../emit/composer.js";
import { nounOf } from "../../emit/names.js";
import type { Render } from "../../emit/statements.js";
import type { Job } from "../job.js";
import { type Binary, type Block, rightRunsIf, pathOf, type Sink } from "./conditional-paths.js";
import { conditionalNames } from "./conditional-variables.js";
import type { Hoist } from "./order.js";

/** A name for the left operand, and the `const` that declares it. A variable that is never reassigned needs none. */
export function namedLeft(
  job: Job,
  { node: { left } }: Binary,
  nameOf: () => string,
): { name: () => string; lines: Block } {
  const { catalog } = job.context;
  const { writer } = job;
  const [variable] = ts.isIdentifier(left) ? catalog.declarationsAt(left) : [];
  if (variable?.getSourceFile() === writer.source && !catalog.usesOf(variable).some(isWritten))
    return { name: () => writer.composer.text(left), lines: () => [] };
  const name = nameOf();
  return {
    name: () => name,
    lines: (base) => [writer.statements.line(`const ${name} = ${writer.moved(left, base).bare()}`)],
  };
}

export function optionName({ writer }: Job, { node }: Binary, sink: Sink | undefined): string {
  const noun = sink?.name ?? nounOf(node.left);
  return writer.names.fresh(node, sink ? [`${noun}Option`] : [noun, noun && `${noun}Option`, "found"]);
}

/** `return cached ?? load()` becomes two returns, where the Result of `load` can be passed on as it is. */
export function spellReturnedDefault(job: Job, hoist: Hoist | undefined, value: ts.Expression): Block | undefined {
  if (
    hoist?.kind !== "conditional" ||
    hoist.conditional.kind !== "shortCircuit" ||
    hoist.node !== skipParentheses(value)
  )
    return undefined;
  const { conditional } = hoist;
  const { spell, names, statements } = job.writer;
  const hoists = job.hoisting.at(conditional.node.right);
  const last = hoists.at(-1);
  const failure = job.file.failureAt(conditional.node.right);
  const isPassedOn =
    failure &&
    last?.kind === "check" &&
    last.node === failure.node &&
    !last.mayBeMissing &&
    !job.file.handled.has(failure) &&
    !job.file.absenceOf(failure);
  const isPlain = !job.exits.shapeAround(value).option && !mayBeAwaitable(job.context.catalog, value);
  if (!isPassedOn || !isPlain || isBinary(conditional.node, ts.SyntaxKind.AmpersandAmpersandToken)) return undefined;

  const isOption = job.optionConditionals.has(conditional.node);
  const subject = namedLeft(job, conditional, () =>
    isOption
      ? optionName(job, conditional, undefined)
      : names.fresh(conditional.node, conditionalNames(job, conditional)),
  );
  const before = job.hoistAll(hoists.slice(0, -1));
  return (base) => {
    const found = `return ${spell.ok(subject.name() + (isOption ? ".value" : ""))}`;
    const isFound = job.writer.parsed(rightRunsIf(job, conditional, subject.name())).negated();
    const fallback = statements.line(`return ${job.writer.moved(conditional.node.right, base).bare()}`);
    return [
      ...subject.lines(base),
      statements.guard(isFound, statements.line(found), base),
      ...before(base, [fallback]),
    ];
  };
}

/** Spells `found ?? fail()`, where `fail` always throws, as an `if` that returns the error. */
export function spellGuard(job: Job, conditional: Binary, sink: Sink | undefined): Render {
  const { composer, names, statements } = job.writer;
  const isOption = job.optionConditionals.has(conditional.node);
  const subject = namedLeft(job, conditional, () =>
    isOption
      ? optionName(job, conditional, sink)
      : (sink?.name ?? names.fresh(conditional.node, conditionalNames(job, conditional))),
  );
  const value = (): string => subject.name() + (isOption ? ".value" : "");
  composer.replace(withParentheses(conditional.node), LAYER.conditional, value);
  const exit = pathOf(job, conditional.node.right);
  return (base, rest) => [
    ...subject.lines(base),
    statements.branch(rightRunsIf(job, conditional, subject.name()), exit(base), base),
    ...(sink && sink.name !== value() ? [statements.line(`const ${sink.name} = ${value()}`)] : []),
    ...rest,
  ];
}
