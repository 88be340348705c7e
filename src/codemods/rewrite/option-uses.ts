import { absencesIn, hidesAbsence } from "../analysis/types.js";
import { ts } from "../compiler.js";
import { placeRefusal } from "../survey/signatures.js";
import { branchesOf, wholeConditional } from "../syntax/functions.js";
import { type Absent, absentLiteral, skipParentheses, withParentheses } from "../syntax/nodes.js";
import { LAYER } from "./composer.js";
import type { Job } from "./job.js";
import { directUse, returnedUse, type Use } from "./option-expressions.js";
import { reassignedVariableUse, variableAssigned } from "./option-reassignments.js";
import { filteredVariableUse, variableUse } from "./option-variables.js";
import { isPlainConstant } from "./variables.js";

/** Rewrites the code around a value that is now an Option. False if that code needs the nullable value back. */
export function rewriteOptionUse(
  job: Job,
  value: ts.Expression,
  absent: Absent,
  { isPending = false, isBridged = false },
): boolean {
  const { catalog, withdrawn } = job.context;
  const { parent } = withParentheses(value);
  if (isPending) return applied(returnedUse(job, value, absent));
  if (ts.isExpressionStatement(parent)) return true;
  const whole = skipParentheses(wholeConditional(value));
  if (whole !== value && !isBridged && !job.optionReturns.has(value)) return rewriteChoiceUse(job, whole, absent);
  if (job.context.declined.nodes.get(value)) return false;
  if (placeRefusal(catalog, value) || withdrawn.has(value) || !catalog.fileOf(value)?.project.options.strictNullChecks)
    return false;
  const subject = { absent, type: catalog.typeOf(value) };
  if (hidesAbsence(subject.type, catalog.checker(value)) || (isBridged && absencesIn(subject.type).size > 1))
    return false;
  const variable = isBridged ? undefined : variableAssigned(job, value);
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

/** `const user = id ? find(id) : null` is an Option if every branch is. */
function rewriteChoiceUse(job: Job, whole: ts.Expression, absent: Absent): boolean {
  const { file, writer, optionChoices } = job;
  if (!optionChoices.has(whole)) {
    const branches = branchesOf(whole);
    const isOption = (branch: ts.Expression): boolean => {
      const call = file.calls.get(skipParentheses(branch));
      const isPlain =
        call?.timing === "now" && !ts.isOptionalChain(call.node) && !job.context.withdrawn.has(call.value);
      return isPlain ? file.shapeOf(call).option === absent : absentLiteral(branch) === absent;
    };
    const isStored = isPlainConstant(withParentheses(whole).parent) && !job.hoisting.has(whole, "fork");
    const isUsed = isStored && branches.every(isOption) && rewriteOptionUse(job, whole, absent, {});
    for (const branch of isUsed ? branches.filter(absentLiteral) : [])
      writer.composer.replace(branch, LAYER.option, () => writer.imports.value("None"));
    optionChoices.set(whole, isUsed);
  }
  return optionChoices.get(whole) ?? false;
}

function applied(use: Use | undefined): boolean {
  use?.();
  return use !== undefined;
}
