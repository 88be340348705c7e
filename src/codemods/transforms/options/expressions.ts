/**
 * Rewrites an expression around an Option: a test for absence, a default, or a `return`.
 *
 * ```ts before
 * const exists = findUser(1) !== undefined;
 * const user = findUser(2) ?? { name: "guest", isAdmin: false };
 * ```
 * ```ts after
 * const exists = findUser(1).isSome();
 * const user = findUser(2).unwrapOr({ name: "guest", isAdmin: false });
 * ```
 */
import { hasCommentOutside } from "../../../compiler/comments.js";
import { ts } from "../../../compiler/index.js";
import {
  type Absent,
  absentLiteral,
  isBinary,
  isMethodCall,
  isNegation,
  skipParentheses,
  withParentheses,
} from "../../../compiler/nodes.js";
import { isGlobal } from "../../catalog/built-ins.js";
import { mayHoldFalsyValue, partsOf } from "../../catalog/types.js";
import { LAYER } from "../../emit/composer.js";
import { receiver, withNeedlessParentheses } from "../../emit/writer.js";
import { absenceTestOf, isCondition } from "../../proofs/absence.js";
import { isTruthyOrAbsent } from "../../proofs/truthiness.js";
import { fallbackCall, fitsClosure } from "../common/fallbacks.js";
import type { Job } from "../job.js";
import { chainFrom, mappingOf } from "./chains.js";
import { testedCallUse, testedChainUse } from "./conditions.js";
import { optionText, type Use } from "./use.js";

const FILTER = ".filter(Boolean)";

/** What is known of the nullable value that becomes an Option. */
export interface Subject {
  readonly absent: Absent;
  /** Its type before the migration, including null or undefined. */
  readonly type: ts.Type;
  /**
   * Whether `.filter(Boolean)` has turned falsy values into None. After that, only tests of truthiness keep their
   * meaning.
   */
  readonly isFiltered?: boolean;
}

/** The rewrite of the expression around the Option, or undefined if that expression needs the nullable value. */
export function directUse(job: Job, value: ts.Expression, subject: Subject): Use | undefined {
  if (subject.isFiltered) return isCondition(value) ? testUse(job, value, subject) : undefined;
  return (
    returnedUse(job, value) ??
    rewrappedUse(job, value) ??
    /** `user !== undefined` becomes `user.isSome()`, and `!user` becomes `user.isNone()`. */
    testUse(job, value, subject) ??
    defaultUse(job, value, subject) ??
    testedCallUse(job, value) ??
    chainUse(job, value) ??
    testedChainUse(job, value)
  );
}

/**
 * The Option is returned from a function that returns an Option too, whether its None stands for null or for undefined.
 */
export function returnedUse(job: Job, value: ts.Expression): Use | undefined {
  return job.optionReturns.get(value)?.option ? () => job.alreadyOptions.add(value) : undefined;
}

/** `Option.from(find(id))`, from a time when `find` gave a nullable value, becomes `find(id)`. */
function rewrappedUse(job: Job, value: ts.Expression): Use | undefined {
  const { catalog } = job.context;
  const { composer, imports } = job.writer;
  const { parent: call } = value;
  if (!isMethodCall(call, "from") || call.arguments[0] !== value || call.typeArguments) return undefined;
  const isOfCore = catalog.declarationsAt(call.expression.name).some((one) => catalog.isCore(one));
  if (!isOfCore || hasCommentOutside(call, value)) return undefined;
  return () => {
    const isReceiver = ts.isPropertyAccessExpression(call.parent);
    composer.replace(call, LAYER.source, () => (isReceiver ? optionText(job, value) : composer.text(value)));
    imports.drop(call.expression.expression);
  };
}

function testUse(job: Job, value: ts.Expression, { absent, type, isFiltered }: Subject): Use | undefined {
  const test = absenceTestOf(value);
  const isOfOtherAbsence = test?.against !== undefined && test.against !== absent;
  if (isOfOtherAbsence || (!test && !isCondition(value))) return undefined;
  const needsFilter = !test && !isFiltered && mayBeFalsy(job, value, type);
  // A variable is filtered at its declaration instead, since `name.filter(Boolean).isSome()` would not narrow `name`.
  if (needsFilter && (ts.isIdentifier(value) || !isFilterable(job, value, type))) return undefined;
  let [node, isPresent]: [ts.Expression, boolean] = [test?.node ?? withParentheses(value), test?.isPresent ?? true];
  while (isNegation(withParentheses(node).parent))
    [node, isPresent] = [withParentheses(node).parent as ts.Expression, !isPresent];
  if (hasCommentOutside(node, value)) return undefined;
  const isWhole = node === withParentheses(value);
  const method = isPresent ? "isSome" : "isNone";
  return () =>
    job.writer.composer.replace(
      node,
      LAYER.option,
      (beneath) => `${isWhole ? receiver(beneath()) : optionText(job, value)}${needsFilter ? FILTER : ""}.${method}()`,
    );
}

/** `option ?? fallback` becomes `option.unwrapOr(fallback)`. Also handles `||`, and `option?.name ?? fallback`. */
function defaultUse(job: Job, value: ts.Expression, { type }: Subject): Use | undefined {
  const { composer } = job.writer;
  const link = chainFrom(job, value);
  const chain = link?.whole ?? withParentheses(value);
  const { parent } = chain;
  const isOr = !link && isBinary(parent, ts.SyntaxKind.BarBarToken);
  const needsFilter = isOr && mayBeFalsy(job, value, type);
  if (needsFilter && !isFilterable(job, value, type)) return undefined;
  if (!(isOr || isBinary(parent, ts.SyntaxKind.QuestionQuestionToken)) || parent.left !== chain) return undefined;
  const { right } = parent;
  if (job.hoisting.has(parent, "conditional"))
    return link || needsFilter ? undefined : () => job.optionConditionals.add(parent);
  if (hasCommentOutside(parent, chain, right) || !fitsClosure(job, right)) return undefined;
  if (absentLiteral(right)) return link || needsFilter ? undefined : needlessDefaultUse(job, value, parent);

  return () => {
    const mapped = link && mappingOf(job, link, "andThen");
    composer.replace(withNeedlessParentheses(parent), LAYER.source, () => {
      const mapping = mapped?.(composer.text(chain)) ?? "";
      const isEmptyString =
        ts.isStringLiteral(right) &&
        right.text === "" &&
        !job.context.values.mayHideFalsyValue(value) &&
        partsOf(type).every(({ flags }) => !(flags & ts.TypeFlags.Number));
      return `${optionText(job, value)}${needsFilter && !isEmptyString ? FILTER : mapping}.${fallbackCall(job, right, composer.text(right), "")}`;
    });
  };
}

/** `return option || null` becomes `return option`, in a function that now returns an Option. */
function needlessDefaultUse(job: Job, value: ts.Expression, whole: ts.Expression): Use | undefined {
  if (!job.optionReturns.has(whole)) return undefined;
  return () => {
    job.alreadyOptions.add(whole);
    job.writer.composer.replace(whole, LAYER.source, () => job.writer.composer.text(value));
  };
}

/** `return option?.name` becomes `return option.andThen((found) => Option.from(found.name))`. */
function chainUse(job: Job, value: ts.Expression): Use | undefined {
  const chain = chainFrom(job, value);
  const asOption = chain && returnedUse(job, chain.whole);
  if (!asOption) return undefined;
  return () => {
    asOption();
    const mapped = mappingOf(job, chain, "andThen");
    job.writer.composer.replace(chain.whole, LAYER.source, (text) => optionText(job, value) + mapped(text()));
  };
}

/** Whether the value may be present and yet falsy, as `""` and `0` are. */
export function mayBeFalsy({ context }: Job, value: ts.Expression, type: ts.Type): boolean {
  const { catalog, values } = context;
  const isPossible = mayHoldFalsyValue(type, catalog.checker(value)) || values.mayHideFalsyValue(value);
  return isPossible && !isTruthyOrAbsent(context, value);
}

/**
 * Whether `.filter(Boolean)` can replace a test of truthiness. It does not narrow as the test did (`boolean` to
 * `true`), so the type must be one that such a test leaves alone: a string, a number, or one that is never falsy.
 */
export function isFilterable({ context: { catalog } }: Job, place: ts.Node, type: ts.Type): boolean {
  const { String, Number, Null, Undefined } = ts.TypeFlags;
  const isUnchanged =
    partsOf(type).every(({ flags }) => flags & (String | Number | Null | Undefined)) ||
    !mayHoldFalsyValue(type, catalog.checker(place));
  return isUnchanged && isGlobal(catalog, "Boolean", place);
}

/**
 * What None stands for, if the expression gives an Option without a promise: a converted call, or a removable bridge.
 */
export function absenceOfOption({ context, file, earlierBridges }: Job, expression: ts.Expression): Absent | undefined {
  const node = skipParentheses(expression);
  const call = file.calls.get(node);
  if (!call) return isMethodCall(node) ? earlierBridges.get(node) : undefined;
  const isPlain = call.timing === "now" && !ts.isOptionalChain(call.node) && !context.withdrawn.has(call.value);
  return isPlain ? file.shapeOf(call).option : undefined;
}

export function filterOption({ writer: { composer } }: Job, option: ts.Expression): void {
  composer.replace(option, LAYER.option, (text) => receiver(text()) + FILTER);
}
