/**
 * Hoists one failing call: a constant for its Result, a check for an Err, and `.value` in its old place.
 *
 * ```ts before
 * function show(text: string): void {
 *   console.log(parsePort(text));
 * }
 * ```
 * ```ts after
 * function show(text: string): Result<void, RangeError> {
 *   const port = parsePort(text);
 *   if (port.isErr()) return port;
 *   console.log(port.value);
 *   return Ok();
 * }
 * ```
 */
import { commentsOutside } from "../../../compiler/comments.js";
import { branchesOf } from "../../../compiler/functions.js";
import { ts } from "../../../compiler/index.js";
import { absentLiteral, isPrimitiveLiteral, withParentheses } from "../../../compiler/nodes.js";
import type { Catalog } from "../../catalog/catalog.js";
import { LAYER } from "../../emit/composer.js";
import type { Render } from "../../emit/statements.js";
import { indentOf, shift } from "../../emit/style.js";
import { isDropped } from "../../proofs/conditionals.js";
import { readsValueProperty } from "../common/variables.js";
import { branchOn } from "../handlers/branches.js";
import type { Job } from "../job.js";
import type { Check } from "./order.js";
import { resultNames } from "./value-names.js";

export function spellCheck(job: Job, { node, mayBeMissing }: Check): Render {
  const { composer, statements, names, placement, comments } = job.writer;
  const outer = withParentheses(node);
  const candidates = resultNames(job, outer);
  // `token.value.value` would be hard to read, so the value gets a name of its own.
  const plain = !mayBeMissing && readsValueProperty(node) ? names.fresh(outer, candidates) : undefined;
  const name = names.fresh(outer, plain ? [`${plain}Result`] : candidates);
  composer.replace(outer, LAYER.result, () => plain ?? `${name}${mayBeMissing ? "?." : "."}value`);
  /** Makes a ternary give a Result on every path: `given ? parse(given) : 0` becomes `given ? parse(given) : Ok(0)`. */
  wrapOtherBranches(job, node);
  const onFailure = checkOf(job, node, name, mayBeMissing);
  return (base, rest) => [
    ...(ts.isExpressionStatement(outer.parent) ? [] : comments.left(commentsOutside(outer, node))),
    ...placement.around(node, [
      statements.line(`const ${name} = ${shift(composer.text(node, LAYER.result), indentOf(node), base)}`),
    ]),
    ...onFailure(base, [
      ...(plain && !isDropped(node) ? [statements.line(`const ${plain} = ${name}.value`)] : []),
      ...rest,
    ]),
  ];
}

/** The check after `const name = …`: a branch with the arms of the node's handler, or else an early return. */
export function checkOf(job: Job, node: ts.Node, name: string, mayBeMissing: boolean): Render {
  const handled = job.file.handledAt(node);
  if (handled) return branchOn(job, handled, name, mayBeMissing);
  return (base, rest) => [earlyReturn(job, name, mayBeMissing, base), ...rest];
}

export function wrapOtherBranches({ context: { catalog }, hoisting, writer }: Job, node: ts.Expression): void {
  if (!ts.isConditionalExpression(node)) return;
  for (const branch of branchesOf(node).filter((one) => hoisting.at(one).length === 0)) {
    writer.composer.replace(branch, LAYER.wrapInResult, (text) =>
      writer.applied(writer.spell.okName, branch, text() + (wouldWiden(catalog, branch, node) ? " as const" : "")),
    );
  }
}

/** Whether `Ok("a")` would widen the literal to `string` where the type has to stay `"a"`. */
function wouldWiden(catalog: Catalog, branch: ts.Expression, whole: ts.Expression): boolean {
  const checker = catalog.checker(branch);
  const isLiteral =
    (isPrimitiveLiteral(branch) && !absentLiteral(branch) && !ts.isRegularExpressionLiteral(branch)) ||
    ts.isTemplateExpression(branch);
  return (
    isLiteral &&
    !checker.isTypeAssignableTo(checker.getBaseTypeOfLiteralType(catalog.typeOf(branch)), catalog.typeOf(whole))
  );
}

/** `if (name.isErr()) return name;` */
export function earlyReturn(
  { writer: { statements, spell } }: Job,
  name: string,
  mayBeMissing: boolean,
  base: string,
): string {
  // `name?.isErr()` would not narrow what follows.
  return statements.guard(
    `${mayBeMissing ? `${name} && ` : ""}${name}.isErr()`,
    statements.line(`return ${spell.checkedErr(name)}`),
    base,
  );
}
