/**
 * Lets a constant or a parameter hold an Option, if each of its uses can take one or comes after a test.
 *
 * ```ts before
 * function greet(id: number): void {
 *   const user = findUser(id);
 *   if (!user) return;
 *   console.log(user.name);
 * }
 * ```
 * ```ts after
 * function greet(id: number): void {
 *   const user = findUser(id);
 *   if (user.isNone()) return;
 *   console.log(user.value.name);
 * }
 * ```
 */
import { branchesOf, catchingTry } from "../../../compiler/functions.js";
import { ts } from "../../../compiler/index.js";
import {
  absentLiteral,
  enclosingFunction,
  isBinary,
  isNegation,
  isWithin,
  skipParentheses,
} from "../../../compiler/nodes.js";
import { absencesIn, isNever } from "../../catalog/types.js";
import { LAYER } from "../../emit/composer.js";
import { siblingsOf } from "../../emit/statements.js";
import { indentOf } from "../../emit/style.js";
import { canComplete } from "../../flow/completion.js";
import { absenceTestOf } from "../../proofs/absence.js";
import {
  canReadValue,
  FEW_USES,
  mayRunEarly,
  readInstead,
  readsValueProperty,
  readValue,
} from "../common/variables.js";
import type { Job } from "../job.js";
import { directUse, filterOption, isFilterable, returnedUse, type Subject } from "./expressions.js";
import type { Use } from "./use.js";

export function variableUse(
  job: Job,
  variable: ts.VariableDeclaration | ts.ParameterDeclaration,
  subject: Subject,
): Use | undefined {
  const { catalog } = job.context;
  const present = catalog.checker(variable).getNonNullableType(subject.type);
  const reads: ts.Identifier[] = [];
  const others: [ts.Identifier, Use][] = [];
  for (const use of catalog.usesOf(variable)) {
    const type = catalog.typeOf(use);
    const isPresent = absencesIn(type).size === 0 && !isNever(type);
    const rewrite = isPresent ? returnedUse(job, use) : directUse(job, use, subject);
    // Inside a closure, a constant stays narrowed but `user.value` does not, so a further narrowing would be lost.
    const isInClosure =
      enclosingFunction(use) !== enclosingFunction(variable) || catchingTry(use) !== catchingTry(variable);
    const keepsItsType = !isInClosure || type === present;
    if (rewrite) others.push([use, rewrite]);
    else if (isPresent && canReadValue(use) && keepsItsType) reads.push(use);
    else return undefined;
  }
  const needsName = reads.length > FEW_USES || reads.some(readsValueProperty);
  const guard = needsName && ts.isVariableDeclaration(variable) ? guardAfter(job, variable) : undefined;
  const canSplitAt = (test: ts.IfStatement): boolean => {
    const onlyGuardNeedsOption = others.every(([use]) => isWithin(use, test) || job.optionReturns.has(use));
    const mayReadEarly = catalog.usesOf(variable).some((use) => use.pos < variable.end || mayRunEarly(use, variable));
    const later = reads.filter((use) => !isWithin(use, test));
    const isReadEnough = later.length > FEW_USES || later.some(readsValueProperty);
    const losesNarrowing = later.some((use) => isNarrowedBy(job, test, use, present));
    const readsOddly = reads.some((use) => isWithin(use, test) && readsValueProperty(use));
    return onlyGuardNeedsOption && isReadEnough && !mayReadEarly && !losesNarrowing && !readsOddly;
  };
  const isSplit = guard && canSplitAt(guard);
  // A bridge reads better than `token.value.value`.
  if (!isSplit && reads.some(readsValueProperty)) return undefined;
  return () => {
    for (const [use, rewrite] of others) if (!isSplit || isWithin(use, guard)) rewrite();
    if (isSplit) splitVariable(job, variable, guard, reads);
    else for (const use of reads) readValue(job, use);
  };
}

/**
 * Whether a use after the guard may rely on what the guard found out about the value, as `user.role.id` does after
 * `if (!user || !user.role) return`. The compiler would not carry that over to a new constant.
 */
function isNarrowedBy(
  { context: { catalog } }: Job,
  guard: ts.IfStatement,
  use: ts.Identifier,
  present: ts.Type,
): boolean {
  const inGuard = catalog.mentions(use.text, guard.expression);
  const looksInside = inGuard.length > 1 || inGuard.some(({ parent }) => ts.isPropertyAccessExpression(parent));
  if (!looksInside) return false;
  const tested = inGuard.flatMap(({ parent }) => (ts.isPropertyAccessExpression(parent) ? parent.name.text : []));
  const { parent } = use;
  const readsTested = ts.isPropertyAccessExpression(parent)
    ? tested.includes(parent.name.text)
    : ts.isVariableDeclaration(parent) || ts.isElementAccessExpression(parent);
  return readsTested || catalog.typeOf(use) !== present;
}

/**
 * For a string or number that is only tested for truthiness, adds `.filter(Boolean)`, so that `""` and `0` become None.
 */
export function filteredVariableUse(job: Job, variable: ts.VariableDeclaration, subject: Subject): Use | undefined {
  const use = isFilterable(job, variable, subject.type)
    ? variableUse(job, variable, { ...subject, isFiltered: true })
    : undefined;
  return (
    use &&
    (() => {
      for (const branch of branchesOf(variable.initializer as ts.Expression))
        if (!absentLiteral(branch)) filterOption(job, branch);
      use();
    })
  );
}

/** The `if (!user) return` that directly follows the declaration, if there is one. */
function guardAfter(
  { context: { catalog }, hoisting }: Job,
  variable: ts.VariableDeclaration,
): ts.IfStatement | undefined {
  const statement = variable.parent.parent as ts.Statement;
  // A hoisted conditional assigns to the variable by its old name, so the variable cannot be renamed.
  if (variable.initializer && hoisting.has(skipParentheses(variable.initializer), "conditional")) return undefined;
  const siblings = siblingsOf(statement);
  const next = siblings?.[siblings.indexOf(statement) + 1];
  if (!next || !ts.isIfStatement(next) || next.elseStatement || canComplete(catalog, [next.thenStatement]))
    return undefined;
  let first = next.expression;
  while (isBinary(first, ts.SyntaxKind.BarBarToken)) first = first.left;
  const [tested, other] = catalog.usesOf(variable).filter((use) => isWithin(use, first));
  if (!tested || other) return undefined;
  const testsAbsence = isNegation(first) || absenceTestOf(tested)?.node === first;
  return testsAbsence ? next : undefined;
}

/** Names the Option `userOption`, so that `user` is still the value after the guard. */
function splitVariable(
  job: Job,
  variable: ts.VariableDeclaration | ts.ParameterDeclaration,
  guard: ts.IfStatement,
  reads: readonly ts.Identifier[],
): void {
  const { catalog } = job.context;
  const { comments, composer, names, statements } = job.writer;
  const name = variable.name.getText();
  const option = names.fresh(variable, [`${name}Option`]);
  for (const node of [variable.name, ...catalog.usesOf(variable).filter((use) => isWithin(use, guard))])
    composer.replace(node, LAYER.source, () => option);
  for (const use of reads) if (isWithin(use, guard)) readInstead(job, use, `${option}.value`);
  const trailing = comments.takeTrailing(guard);
  statements.rewrite(guard, (own) => [
    statements.join(own(), indentOf(guard)) + trailing,
    statements.line(`const ${name} = ${option}.value`),
  ]);
}
