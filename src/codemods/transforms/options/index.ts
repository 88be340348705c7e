import { hasCommentOutside } from "../../../compiler/comments.js";
import { branchesOf, wholeTernary } from "../../../compiler/functions.js";
import { ts } from "../../../compiler/index.js";
import {
  type Absent,
  absentLiteral,
  isBinary,
  isWritten,
  skipParentheses,
  withParentheses,
} from "../../../compiler/nodes.js";
import { hidesAbsence } from "../../catalog/types.js";
import { LAYER } from "../../emit/composer.js";
import { receiver } from "../../emit/writer.js";
import { continuationOf } from "../../plan/collectors.js";
import { fitsClosure } from "../common/fallbacks.js";
import { isPlainConstant } from "../common/variables.js";
import type { Job } from "../job.js";
import { mayRewriteUse } from "./bridges.js";
import { absenceOfOption, directUse, returnedUse } from "./expressions.js";
import { reassignedVariableUse, variableAssigned } from "./reassignments.js";
import type { Use } from "./use.js";
import { filteredVariableUse, variableUse } from "./variables.js";

/**
 * Rewrites the code around a value that is now an Option. Returns false if that code needs a bridge to the nullable
 * value.
 */
export function rewriteOptionUse(job: Job, value: ts.Expression, absent: Absent, { isPending = false } = {}): boolean {
  const { catalog } = job.context;
  const { parent } = withParentheses(value);
  if (isPending) return applied(returnedUse(job, value) ?? settledUse(job, value, absent));
  if (ts.isExpressionStatement(parent)) return true;
  const whole = skipParentheses(wholeTernary(value));
  if (whole !== value && !job.optionReturns.has(value)) return rewriteChoiceUse(job, whole, absent);
  if (rewriteAlternativesUse(job, value)) return true;
  if (!mayRewriteUse(job.context, value)) return false;
  const subject = { absent, type: catalog.typeOf(value) };
  if (hidesAbsence(subject.type, catalog.checker(value))) return false;
  const variable = variableAssigned(job, value);
  if (variable) {
    const { optionChoices } = job;
    const name = variable.name as ts.Identifier;
    if (!optionChoices.has(name)) optionChoices.set(name, applied(reassignedVariableUse(job, variable, absent)));
    return optionChoices.get(name) ?? false;
  }
  const isHandedOn = job.exits.closureAround(value)?.values.includes(withParentheses(value));
  return applied(
    isPlainConstant(parent) && !isHandedOn
      ? (variableUse(job, parent, subject) ?? filteredVariableUse(job, parent, subject))
      : directUse(job, value, subject),
  );
}

/** Lets `const user = id ? find(id) : null` hold an Option, if every branch is an Option or the same absent literal. */
function rewriteChoiceUse(job: Job, whole: ts.Expression, absent: Absent): boolean {
  const { writer, optionChoices } = job;
  if (!optionChoices.has(whole)) {
    const branches = branchesOf(whole);
    const isOption = (branch: ts.Expression): boolean =>
      (absenceOfOption(job, branch) ?? absentLiteral(branch)) === absent;
    const isStored = isPlainConstant(withParentheses(whole).parent);
    const isUsed = isStored && branches.every(isOption) && rewriteOptionUse(job, whole, absent);
    for (const branch of isUsed ? branches.filter(absentLiteral) : [])
      writer.composer.replace(branch, LAYER.option, () => writer.imports.value("None"));
    optionChoices.set(whole, isUsed);
  }
  return optionChoices.get(whole) ?? false;
}

/** `fromFlag() ?? fromFile()` becomes `fromFlag().orElse(() => fromFile())`, if what follows can use an Option. */
function rewriteAlternativesUse(job: Job, value: ts.Expression): boolean {
  const { writer, optionChoices } = job;
  const { parent: pair } = withParentheses(value);
  if (!isBinary(pair, ts.SyntaxKind.QuestionQuestionToken)) return false;
  if (!optionChoices.has(pair)) {
    const absent = absenceOfAlternatives(job, pair);
    const isUsed = absent !== undefined && rewriteOptionUse(job, pair, absent);
    const { composer } = writer;
    const recover = (): string => writer.arrow("", composer.text(pair.right));
    if (isUsed)
      composer.replace(pair, LAYER.source, () => `${receiver(composer.text(pair.left))}.orElse(${recover()})`);
    optionChoices.set(pair, isUsed);
  }
  return optionChoices.get(pair) ?? false;
}

/** What None stands for in `a() ?? b() ?? c()`. Undefined unless every call gives an Option. */
function absenceOfAlternatives(job: Job, node: ts.Expression): Absent | undefined {
  if (!isBinary(node, ts.SyntaxKind.QuestionQuestionToken)) return absenceOfOption(job, node);
  const { left, right } = node;
  const isFit =
    !job.hoisting.has(node, "conditional") && fitsClosure(job, right) && !hasCommentOutside(node, left, right);
  return isFit && absenceOfAlternatives(job, left) ? absenceOfOption(job, right) : undefined;
}

/** Lets `user` in `find(id).then((user) => …)` hold the Option, by the same rules as a constant. */
function settledUse(job: Job, promise: ts.Expression, absent: Absent): Use | undefined {
  const { catalog } = job.context;
  const callback = job.file.calls.get(promise)?.node === promise ? continuationOf(promise) : undefined;
  const [parameter] = callback?.parameters ?? [];
  if (!callback || !parameter || parameter.type || !ts.isIdentifier(parameter.name)) return undefined;
  const type = catalog.typeOf(parameter);
  const isFixed = !catalog.usesOf(parameter).some(isWritten) && !job.file.bodies.has(callback);
  const isOpen = mayRewriteUse(job.context, promise) && !hidesAbsence(type, catalog.checker(promise));
  return isFixed && isOpen ? variableUse(job, parameter, { absent, type }) : undefined;
}

function applied(use: Use | undefined): boolean {
  use?.();
  return use !== undefined;
}
