import type { ts } from "../../../compiler/index.js";
import type { Lines } from "../../emit/statements.js";
import type { Conditional } from "../../proofs/conditionals.js";
import type { Job } from "../job.js";
import { effectLines } from "./temporaries.js";

export type Binary = Conditional & { readonly node: ts.BinaryExpression };
export type Block = (base: string) => Lines;

/** Where a conditional leaves its value, if not in a variable of its own. */
export interface Sink {
  readonly name: string;
  readonly isDeclared: boolean;
}

export function isExit({ file }: Job, path: ts.Expression): boolean {
  return file.failureAt(path)?.kind === "thrower";
}

/** The statements of one path, which end by storing its value, by dropping it, or by leaving. */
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
export function goesOn({ optionConditionals, writer }: Job, { node }: Binary, left: string): string {
  const subject = writer.parsed(left);
  if (optionConditionals.has(node)) return `${subject.operand()}.isNone()`;
  const operator = node.operatorToken.getText();
  if (operator.startsWith("??")) return `${subject.operand()} == null`;
  return operator.startsWith("&&") ? subject.bare() : subject.negated();
}
