/**
 * Wraps what functions and closures return, and turns their throws into returns.
 *
 * ```ts before
 * function initialOf(name: string): string | null {
 *   if (name.length > 20) throw new RangeError("too long");
 *   if (name === "") return null;
 *   return name.charAt(0);
 * }
 * ```
 * ```ts after
 * function initialOf(name: string): Result<Option<string>, RangeError> {
 *   if (name.length > 20) return Err(new RangeError("too long"));
 *   if (name === "") return Ok(None);
 *   return Ok(Some(name.charAt(0)));
 * }
 * ```
 */
import { hasCommentOutside } from "../../../compiler/comments.js";
import { branchesOf, hasBranch } from "../../../compiler/functions.js";
import { ts } from "../../../compiler/index.js";
import { absentLiteral, dottedName, isAsync, isBinary, skipParentheses } from "../../../compiler/nodes.js";
import { builtInName } from "../../catalog/built-ins.js";
import { isVoid, mayBeAwaitable, partsOf, returnedBy } from "../../catalog/types.js";
import { LAYER } from "../../emit/composer.js";
import { indentOf, shift } from "../../emit/style.js";
import { neverReturns } from "../../flow/completion.js";
import type { Shape } from "../../plan/plan.js";
import { asAwaitable, asPromise } from "../calls/promises.js";
import { rewriteThrowerCall } from "../calls/thrower-calls.js";
import type { Job } from "../job.js";
import { mayBeFalsy } from "../options/expressions.js";
import type { Body } from "./exits.js";
import { valueTypeText } from "./type-text.js";
import { rewriteVoidReturn } from "./void-returns.js";

export function rewriteReturns(job: Job): void {
  const { composer, statements, spell } = job.writer;
  for (const body of job.exits.bodies.values()) {
    const { shape, owner, last } = body;
    if (last) returnInstead(job, last, body.values.at(-1) as ts.Expression);
    if (!shape.result && !shape.option) continue;
    for (const value of body.values) wrapValue(job, body, value, shape);
    for (const bare of body.bareReturns) {
      const end = bare.getStart() + "return".length;
      composer.splice(bare, end, end, () => ` ${nothing(job, shape)}`);
    }
    if (owner && body.fallsOffTheEnd)
      statements.append(owner.body as ts.Block, () => statements.line(`return ${nothing(job, shape)}`));
  }
  for (const failure of job.file.failures.values()) {
    if (failure.kind === "throw") {
      const { node } = failure;
      composer.splice(
        node,
        node.getStart(),
        node.expression.getStart(),
        () =>
          `return${composer.range(node.expression, node.getStart() + "throw".length, node.expression.getStart()) || " "}`,
      );
      composer.replace(node.expression, LAYER.wrapInResult, (text) =>
        job.writer.applied(spell.errName, node.expression, text()),
      );
    } else if (failure.kind === "thrower") rewriteThrowerCall(job, failure);
  }
}

/** Replaces the last statement of a body with `return value`. */
function returnInstead(
  { writer: { comments, composer, statements } }: Job,
  statement: ts.Statement,
  value: ts.Expression,
): void {
  // The name and type of a declaration are written again after the closure, and their comments go with them.
  const declaration = ts.isVariableDeclaration(value.parent) ? value.parent : undefined;
  const isInStore = ({ pos }: ts.CommentRange): boolean =>
    declaration !== undefined && pos > declaration.getStart() && pos < (declaration.type ?? declaration.name).end;
  const stray = statements.commentsBeside(statement, value).filter((comment) => !isInStore(comment));
  const moved = (): string => shift(composer.text(value), indentOf(value), indentOf(statement));
  statements.rewrite(statement, () => [...comments.left(stray), statements.line(`return ${moved()}`)]);
}

/** What a bare `return` returns in a body of this shape: `Ok()`, `None` or `Ok(None)`. */
export function nothing({ writer: { imports, spell } }: Job, { result, option }: Shape): string {
  const value = option ? imports.value("None") : undefined;
  return result ? spell.ok(value) : (value ?? "");
}

function wrapValue(job: Job, body: Body, value: ts.Expression, shape: Shape): void {
  const { catalog } = job.context;
  const { composer, spell } = job.writer;
  const node = skipParentheses(value);
  const isPassedOn = (branch: ts.Expression): boolean =>
    [job.file.failureAt(branch)].some((one) => one && job.exits.passedOn.has(one));
  const isPending = (branch: ts.Expression): boolean =>
    body.owner !== undefined && returnedBy(catalog, body.owner).isPromise && mayBeAwaitable(catalog, branch);
  const wrapInOk = (): void =>
    composer.replace(value, LAYER.wrapInResult, (text) =>
      job.writer.applied(spell.okName + typeArgument(job, body, value), value, text()),
    );

  if (isPassedOn(value)) {
    const constant = job.file.constantReturnedAt(node);
    if (constant?.type) composer.splice(constant, constant.name.end, constant.type.end, () => "");
    return;
  }
  if (ts.isConditionalExpression(node) && !job.hoisting.has(node, "conditional")) {
    const staysWhole = !hasBranch(
      value,
      (branch) => isPassedOn(branch) || job.hoisting.anchors.has(branch) || isPending(branch),
    );
    if (staysWhole && shape.result) wrapInOk();
    if (staysWhole && shape.option && isAlwaysSome(job, node)) return wrapInOption(job, value, shape);
    const rest = staysWhole ? { ...shape, result: false } : shape;
    if (rest.result || rest.option)
      for (const branch of [node.whenTrue, node.whenFalse]) wrapValue(job, body, branch, rest);
    return;
  }
  if (!job.file.calls.has(node) && !job.file.failures.has(node) && neverReturns(catalog, node)) return;
  if (rewriteVoidReturn(job, body, value)) return;
  if (isPending(value) && job.file.calls.get(node)?.timing !== "returned") return wrapPromise(job, body, value, shape);
  if (shape.option) wrapInOption(job, value, shape);
  if (shape.result) wrapInOk();
}

/** `Some(taken ? a : b)` reads better than a `Some` around each branch. */
function isAlwaysSome({ context, file }: Job, choice: ts.ConditionalExpression): boolean {
  return context.values.isPresent(choice) && !branchesOf(choice).some((branch) => file.calls.has(branch));
}

/**
 * The type argument for `Ok<Hex>(…)`. Without it, a template of a type such as `0x${string}` would widen to `string`.
 */
function typeArgument(job: Job, { owner, shape }: Body, value: ts.Expression): string {
  const { catalog } = job.context;
  const isTyped = (node: ts.Node): boolean =>
    ts.isTemplateExpression(node) && !(catalog.typeOf(node).flags & ts.TypeFlags.String);
  const type =
    owner?.type && !shape.option && branchesOf(value).some(isTyped) ? valueTypeText(job, owner, false) : undefined;
  return type && !/\bany\b/.test(type) ? `<${type}>` : "";
}

function wrapInOption(job: Job, value: ts.Expression, shape: Shape): void {
  const { composer, imports } = job.writer;
  const node = skipParentheses(value);
  const hasNeedlessDefault = isAbsentByDefault(job, node) && !hasCommentOutside(value, node.left);
  const subject = skipParentheses(hasNeedlessDefault ? node.left : node);
  job.optionReturns.set(subject, shape);
  composer.replace(value, LAYER.wrapInOption, (whole) => {
    if (absentLiteral(value)) {
      const { text } = value.getSourceFile();
      const none = imports.value("None");
      const inPlace = text.slice(value.getStart(), node.getStart()) + none + text.slice(node.end, value.end);
      return hasCommentOutside(value) ? inPlace : none;
    }
    const [expression, text] = hasNeedlessDefault ? [node.left, composer.text(node.left)] : [value, whole()];
    return job.alreadyOptions.has(subject) ? text : job.writer.applied(optionMaker(job, value), expression, text);
  });
}

/**
 * Whether the default only restates absence, so that `Option.from(found)` needs none: `found ?? null`, or `found ||
 * null` if a value that is present is never falsy.
 */
function isAbsentByDefault(job: Job, node: ts.Expression): node is ts.BinaryExpression {
  const { QuestionQuestionToken, BarBarToken } = ts.SyntaxKind;
  if (!isBinary(node, QuestionQuestionToken, BarBarToken) || !absentLiteral(node.right)) return false;
  const type = job.context.catalog.typeOf(node.left);
  // `?? undefined` removes `void` from the type. `Option.from` would keep it, and not compile.
  if (partsOf(type).some(isVoid)) return false;
  return node.operatorToken.kind === QuestionQuestionToken || !mayBeFalsy(job, node.left, type);
}

/** `Some` for a value that is proved to be present, and otherwise `Option.from`. */
export function optionMaker({ context, writer: { imports } }: Job, value: ts.Expression): string {
  return context.values.isPresent(value) ? imports.value("Some") : `${imports.value("Option")}.from`;
}

/** Wraps the value of a returned promise: `Ok(await promise)`, or `promise.then((value) => Ok(value))`. */
function wrapPromise(job: Job, body: Body, value: ts.Expression, shape: Shape): void {
  const { catalog } = job.context;
  const { composer, spell } = job.writer;
  const node = skipParentheses(value);
  if (ts.isCallExpression(node) && builtInName(catalog, node.expression) === "Promise.resolve" && !node.typeArguments) {
    const [settled] = node.arguments;
    if (!settled) return composer.splice(node, node.end - 1, node.end - 1, () => nothing(job, shape));
    if (!mayBeAwaitable(catalog, settled) && !ts.isConditionalExpression(settled) && !job.file.failureAt(settled))
      return wrapValue(job, { ...body, owner: undefined }, settled, shape);
  }
  const mayAwait = body.owner !== undefined && isAsync(body.owner) && !job.context.timing.hasCodeAfterReturn(value);
  const isBareNewPromise = ts.isNewExpression(node) && dottedName(node.expression) === "Promise" && !node.typeArguments;
  if (!mayAwait && body.owner && isBareNewPromise) {
    // With `.then` after it, `new Promise(…)` no longer infers its type from the function's return type.
    const type = valueTypeText(job, body.owner, false);
    if (type && !/\bany\b/.test(type)) composer.replace(node.expression, LAYER.source, () => `Promise<${type}>`);
  }
  if (shape.option) job.optionReturns.set(node, shape);
  composer.replace(value, LAYER.wrapInResult, (text) => {
    const needsOption = shape.option && !job.alreadyOptions.has(node);
    if (!needsOption && !shape.result) return text();
    const wrap = (settled: string): string => {
      const inner = needsOption ? `${optionMaker(job, value)}(${settled})` : settled;
      return shape.result ? spell.ok(inner) : inner;
    };
    if (mayAwait) return wrap(`await ${asAwaitable(job, value, text())}`);
    return `${asPromise(job, value, text())}.then(${job.writer.arrow("value", wrap("value"))})`;
  });
}
