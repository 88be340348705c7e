import { commentsOutside } from "../../../compiler/comments.js";
import { branchesOf } from "../../../compiler/functions.js";
import { ts } from "../../../compiler/index.js";
import { absentLiteral, isPrimitiveLiteral, withParentheses } from "../../../compiler/nodes.js";
import type { Catalog } from "../../catalog/catalog.js";
import { LAYER } from "../../emit/composer.js";
import { subjectOf } from "../../emit/names.js";
import type { Lines } from "../../emit/statements.js";
import { indentOf, shift } from "../../emit/style.js";
import { isDropped } from "../../proofs/conditionals.js";
import { branchOn } from "../handlers/branches.js";
import type { Job } from "../job.js";
import { readsValueProperty } from "../variables.js";
import { spellConditional } from "./conditionals.js";
import type { Check, Hoist } from "./order.js";
import { resultNames, temporaryNames } from "./value-names.js";

/** Writes some statements, indented for `base`, and then `rest`, which they may enclose. */
export type Render = (base: string, rest: Lines) => Lines;

/** Gives each expression its statements, and puts a name in its place. */
export function hoistAll(job: Job, hoists: readonly Hoist[]): Render {
  const renders = hoists.map((hoist) => {
    if (hoist.kind === "conditional") return spellConditional(job, hoist.conditional);
    return hoist.kind === "check" ? check(job, hoist) : temporary(job, hoist);
  });
  return (base, rest) => renders.reduceRight((lines, render) => render(base, lines), rest);
}

/** What is left to run of an expression whose value is dropped. */
export function effectLines({ hoisting, writer }: Job, node: ts.Expression, base: string): Lines {
  const isIdle = hoisting.isSpent(node) || isPrimitiveLiteral(node);
  return isIdle ? [] : [writer.statements.line(writer.moved(node, base).statement())];
}

function check(job: Job, { node, mayBeMissing }: Check): Render {
  const { composer, statements, names, placement, comments } = job.writer;
  const outer = withParentheses(node);
  const candidates = resultNames(job, outer);
  // `token.value.value` would be hard to read, so the value gets a name of its own.
  const plain = !mayBeMissing && readsValueProperty(node) ? names.fresh(outer, candidates) : undefined;
  const name = names.fresh(outer, plain ? [`${plain}Result`] : candidates);
  composer.replace(outer, LAYER.result, () => plain ?? `${name}${mayBeMissing ? "?." : "."}value`);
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

/** What follows the constant that holds the node's Result: the arms of its handler, or else an early return. */
export function checkOf(job: Job, node: ts.Node, name: string, mayBeMissing: boolean): Render {
  const handled = job.file.handledAt(node);
  if (handled) return branchOn(job, handled, name, mayBeMissing);
  return (base, rest) => [earlyReturn(job, name, mayBeMissing, base), ...rest];
}

function temporary(job: Job, { node, keeps }: Hoist & { kind: "temporary" }): Render {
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
    // An Option's bridge sits on the parentheses, if there are any.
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

export function wrapOtherBranches({ context: { catalog }, hoisting, writer }: Job, node: ts.Expression): void {
  if (!ts.isConditionalExpression(node)) return;
  for (const branch of branchesOf(node).filter((one) => hoisting.at(one).length === 0)) {
    writer.composer.replace(branch, LAYER.wrapInResult, (text) =>
      writer.applied(writer.spell.okName, branch, text() + (wouldWiden(catalog, branch, node) ? " as const" : "")),
    );
  }
}

/** Whether `Ok("a")` would make a string of what has to stay `"a"`. */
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
