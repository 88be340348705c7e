/**
 * Writes the new return types, and adds errors to those that are a Result already.
 *
 * ```ts before
 * async function half(n: number) {
 *   if (n % 2) throw new RangeError("odd");
 *   return n / 2;
 * }
 * ```
 * ```ts after
 * async function half(n: number): Promise<Result<number, RangeError>> {
 *   if (n % 2) return Err(new RangeError("odd"));
 *   return Ok(n / 2);
 * }
 * ```
 */
import { branchesOf, returnedExpressions } from "../../../compiler/functions.js";
import { ts } from "../../../compiler/index.js";
import { isFunctionNode } from "../../../compiler/nodes.js";
import { returnedBy } from "../../catalog/types.js";
import { LAYER } from "../../emit/composer.js";
import { namesRule } from "../../flow/directive-sites.js";
import {
  describeErrors,
  type ErrorType,
  isSameError,
  isSubtypeOf,
  namingOf,
  UNKNOWN,
  wouldMerge,
} from "../../plan/error-types.js";
import type { Shape } from "../../plan/plan.js";
import { errorAnnotation } from "../../plan/widening.js";
import type { Job } from "../job.js";
import type { Aliases } from "./aliases.js";
import { valueTypeText, wrappedTypeText } from "./type-text.js";

/**
 * Lint rules that demand a return type. Where a directive disables one, adding the type would leave that directive
 * unused.
 */
const ASKS_FOR_RETURN_TYPE = /^explicit-(function-return|module-boundary)-type|^useExplicit(Return)?Type/;

/**
 * The longest return type, in characters, that is written for `returnsUnlikeLiterals`. A longer one is left to
 * inference, which compiles unless a caller reads a property that only some of the objects have.
 */
const ROOM_FOR_LITERALS = 200;

/** Returns true if some function's new return type is not written out, and is left to inference. */
export function rewriteSignatures(job: Job, aliases: Aliases): boolean {
  let isAllWritten = true;
  for (const [signature, group] of job.file.signatures) {
    const errors = job.file.whole.errors.get(group) ?? [];
    const shape = job.file.whole.shapes.get(group);
    const alias = shape?.result ? aliases.fitting(group) : undefined;
    if (!shape) widenErrors(job, signature, errors);
    else if (!wrapReturnType(job, signature, shape, errors, alias)) isAllWritten = false;
  }
  return !isAllWritten;
}

function wrapReturnType(
  job: Job,
  signature: ts.SignatureDeclaration,
  shape: Shape,
  errors: readonly ErrorType[],
  alias: ErrorType | undefined,
): boolean {
  const { composer } = job.writer;
  const { annotation, isPromise } = returnedBy(job.context.catalog, signature);
  const room = annotation ? undefined : roomForType(job, signature, errors);
  const value = valueTypeText(job, signature, shape.option !== undefined, room);
  if (value === undefined || (!annotation && namesRule(signature, ASKS_FOR_RETURN_TYPE))) return false;
  const text = alias
    ? `${unionText(job, signature, [alias])}<${wrappedTypeText(job, value, { ...shape, result: false }, "")}>`
    : wrappedTypeText(job, value, shape, shape.result ? unionText(job, signature, errors) : "");

  const type = `: ${isPromise ? `Promise<${text}>` : text}`;
  const close = signature.getChildren().find(({ kind }) => kind === ts.SyntaxKind.CloseParenToken);
  const [bare] = signature.parameters;
  if (annotation) composer.replace(annotation, LAYER.source, () => text);
  else if (close) composer.splice(signature, close.end, close.end, () => type);
  else if (bare) composer.replace(bare, LAYER.source, (name) => `(${name()})${type}`);
  return true;
}

/**
 * A higher limit on the length of the new return type, where inference would give the wrong type. Undefined for the
 * usual limit.
 */
function roomForType(job: Job, signature: ts.SignatureDeclaration, errors: readonly ErrorType[]): number | undefined {
  if (wouldMerge(job.context.catalog, errors, signature)) return Infinity;
  return returnsUnlikeLiterals(signature) ? ROOM_FOR_LITERALS : undefined;
}

/**
 * For `return { ext }` and `return { file, ext }` the compiler infers that `file` can be read from both. It does not
 * once each object is inside an `Ok` or a `Some`.
 */
function returnsUnlikeLiterals(signature: ts.SignatureDeclaration): boolean {
  const returned = isFunctionNode(signature) ? returnedExpressions(signature).flatMap(branchesOf) : [];
  const keysOf = ({ properties }: ts.ObjectLiteralExpression): string =>
    properties
      .map(({ name }) => name?.getText())
      .sort()
      .join();
  return new Set(returned.filter(ts.isObjectLiteralExpression).map(keysOf)).size > 1;
}

function widenErrors(job: Job, signature: ts.SignatureDeclaration, errors: readonly ErrorType[]): void {
  const { catalog } = job.context;
  const annotation = errorAnnotation(catalog, signature);
  if (!annotation) return;
  const known = describeErrors(catalog, catalog.typeOf(annotation), signature);
  const isOpen = /^(unknown|any)$/.test(annotation.getText());
  const added = errors.filter(
    (error) => !isOpen && !known.some((one) => one !== UNKNOWN && (isSameError(one, error) || isSubtypeOf(error, one))),
  );
  if (added.length === 0) return;
  const text = unionText(job, signature, added);
  const isReplaced = added.includes(UNKNOWN) || known.length === 0;
  job.writer.composer.replace(annotation, LAYER.source, (old) => (isReplaced ? text : `${old()} | ${text}`));
}

function unionText(
  { context: { catalog }, writer: { imports } }: Job,
  place: ts.Node,
  errors: readonly ErrorType[],
): string {
  for (const error of errors) {
    const from = namingOf(catalog, error, place)?.from;
    if (from) imports.addType(error.text, from);
  }
  return errors.map(({ text }) => text).join(" | ") || "never";
}
