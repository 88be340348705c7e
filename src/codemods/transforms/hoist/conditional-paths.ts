// A path is an operand of a conditional that may not run: a branch of `?:`, or the right side of `&&`, `||` or `??`.
import type { ts } from "../../../compiler/index.js";
import type { Lines } from "../../emit/statements.js";
import type { Conditional } from "../../proofs/conditionals.js";
import type { Job } from "../job.js";
import { effectLines } from "./temporaries.js";

export type Binary = Conditional & { readonly node: ts.BinaryExpression };
export type Block = (base: string) => Lines;

/** An existing variable that takes the conditional's value, such as `port` in `const port = given ?? parse(text)`. */
export interface Sink {
  readonly name: string;
  readonly isDeclared: boolean;
}

/** Whether the path calls a helper that always throws, and so becomes a `return`. */
export function isExit({ file }: Job, path: ts.Expression): boolean {
  return file.failureAt(path)?.kind === "thrower";
}

/** The statements of one path: its hoists, and then its value, which is stored, returned or only evaluated. */
export function pathOf(job: Job, path: ts.Expression, store?: (value: string) => string): Block {
  const { statements } = job.writer;
  const before = job.hoistAll(job.hoisting.at(path));
  const ending: Block = (base) => {
    const value = job.writer.moved(path, base).bare();
    if (isExit(job, path)) return [statements.line(`return ${value}`)];
    return store ? [statements.line(store(value))] : effectLines(job, path, base);
  };
  return (base) => before(base, ending(base));
}

/** The condition under which the right operand runs, given the text of the left one. */
export function rightRunsIf({ optionConditionals, writer }: Job, { node }: Binary, left: string): string {
  const subject = writer.parsed(left);
  if (optionConditionals.has(node)) return `${subject.operand()}.isNone()`;
  const operator = node.operatorToken.getText();
  if (operator.startsWith("??")) return `${subject.operand()} == null`;
  return operator.startsWith("&&") ? subject.bare() : subject.negated();
}
