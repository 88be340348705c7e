/**
 * Saves an earlier operand in a constant, so that it is still evaluated before the call that is hoisted past it.
 *
 * ```ts before
 * function total(queue: number[], text: string): number {
 *   return queue.push(1) + parsePort(text);
 * }
 * ```
 * ```ts after
 * function total(queue: number[], text: string): Result<number, RangeError> {
 *   const pushValue = queue.push(1);
 *   const port = parsePort(text);
 *   if (port.isErr()) return port;
 *   return Ok(pushValue + port.value);
 * }
 * ```
 */
import { ts } from "../../../compiler/index.js";
import { isPrimitiveLiteral, withParentheses } from "../../../compiler/nodes.js";
import { LAYER } from "../../emit/composer.js";
import { subjectOf } from "../../emit/names.js";
import type { Lines, Render } from "../../emit/statements.js";
import { indentOf } from "../../emit/style.js";
import type { Job } from "../job.js";
import type { Hoist } from "./order.js";
import { temporaryNames } from "./value-names.js";

export function spellTemporary(job: Job, { node, keeps }: Hoist & { kind: "temporary" }): Render {
  const { composer, statements, names, placement, style } = job.writer;
  const outer = withParentheses(node);
  const { parent } = outer;
  if (keeps === "nothing") {
    composer.replace(parent, LAYER.source, () => composer.text((parent as ts.BinaryExpression).right));
    return (base, rest) => [...placement.around(node, effectLines(job, outer, base)), ...rest];
  }
  const suffix = { copy: "Copy", text: "Text", value: undefined, method: undefined, target: undefined }[keeps];
  const name = names.fresh(node, suffix ? [(subjectOf(node) ?? "earlier") + suffix] : temporaryNames(job, node));
  if (keeps === "target") {
    const { right, operatorToken } = parent as ts.BinaryExpression;
    composer.replace(parent, LAYER.source, () => {
      const operand = job.writer.moved(right, indentOf(right)).operand();
      return `${composer.text(node)} = ${name} ${operatorToken.getText().slice(0, -1)} ${operand}`;
    });
  } else job.writer.nameInPlaceOf(outer, LAYER.temporary, name);

  const kept = (base: string): string => {
    // Render `outer`, since the rule for an Option's bridge is registered on the parentheses, if there are any.
    const value = job.writer.moved(outer, base, LAYER.temporary);
    if (keeps === "text") return `\`\${${value.bare()}}\``;
    if (keeps === "method")
      return `${value.text}?.bind(${composer.text((node as ts.PropertyAccessExpression).expression)})`;
    if (keeps !== "copy") return value.bare();
    return ts.isSpreadElement(parent)
      ? `[...${value.text}]`
      : `{${style.braceSpace}...${value.text}${style.braceSpace}}`;
  };
  return (base, rest) => [...placement.around(node, [statements.line(`const ${name} = ${kept(base)}`)]), ...rest];
}

/** The statement for an expression whose value is unused, or nothing if its hoists have done all its work. */
export function effectLines({ hoisting, writer }: Job, node: ts.Expression, base: string): Lines {
  const isIdle = hoisting.isSpent(node) || isPrimitiveLiteral(node);
  return isIdle ? [] : [writer.statements.line(writer.moved(node, base).statement())];
}
