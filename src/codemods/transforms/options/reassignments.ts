/**
 * Lets a `let` that is assigned again hold an Option.
 *
 * ```ts before
 * function greet(id: number): void {
 *   let user = findUser(id);
 *   if (!user) user = findUser(1);
 *   if (user) console.log(user.name);
 * }
 * ```
 * ```ts after
 * function greet(id: number): void {
 *   let user = findUser(id);
 *   if (user.isNone()) user = findUser(1);
 *   if (user.isSome()) console.log(user.value.name);
 * }
 * ```
 */
import { hasCommentOutside } from "../../../compiler/comments.js";
import { runningFunction } from "../../../compiler/functions.js";
import { ts } from "../../../compiler/index.js";
import {
  type Absent,
  absentLiteral,
  dottedName,
  enclosingFunction,
  isBinary,
  isWritten,
  skipParentheses,
  withParentheses,
} from "../../../compiler/nodes.js";
import { absencesIn, hidesAbsence, isNever, mayBeAwaitable } from "../../catalog/types.js";
import { LAYER } from "../../emit/composer.js";
import { isEvolving } from "../../flow/narrowing.js";
import { isAbsentType } from "../../plan/options.js";
import { absenceTestOf, isCondition, possibleAbsences } from "../../proofs/absence.js";
import { isDropped } from "../../proofs/conditionals.js";
import { canReadValue, readsValueProperty, readValue } from "../common/variables.js";
import { optionMaker } from "../functions/returns.js";
import type { Job } from "../job.js";
import { absenceOfOption, directUse, filterOption, isFilterable, mayBeFalsy } from "./expressions.js";
import type { Use } from "./use.js";

/** The local `let` that the value initialises, or to which a statement assigns it. */
export function variableAssigned(
  { context: { catalog } }: Job,
  value: ts.Expression,
): ts.VariableDeclaration | undefined {
  const { parent } = withParentheses(value);
  const isAssigned = isBinary(parent, ts.SyntaxKind.EqualsToken) && ts.isIdentifier(parent.left);
  const [variable] = isAssigned ? catalog.declarationsAt(parent.left) : [parent];
  const isLet =
    variable &&
    ts.isVariableDeclaration(variable) &&
    ts.isIdentifier(variable.name) &&
    variable.parent.flags & ts.NodeFlags.Let;
  return isLet && runningFunction(variable) ? variable : undefined;
}

/** Undefined unless every value assigned to the variable can be made an Option, and every read can take one. */
export function reassignedVariableUse(job: Job, variable: ts.VariableDeclaration, absent: Absent): Use | undefined {
  const { catalog } = job.context;
  const { initializer } = variable;
  const uses = catalog.usesOf(variable);
  const type = catalog.typeOf(variable);
  const absences = absencesIn(type);
  // Narrowing of a `let` does not reach into a closure, including one that a `try` becomes.
  const isNearby = (node: ts.Node): boolean =>
    enclosingFunction(node) === enclosingFunction(variable) && !job.file.closureAround(node);
  const isOfOneKind = absences.size === 1 && absences.has(absent) && !hidesAbsence(type, catalog.checker(variable));
  if (!initializer || !isOfOneKind || isEvolving(variable) || ![variable, ...uses].every(isNearby)) return undefined;

  // If the variable is tested for truthiness, each assignment gets `.filter(Boolean)`, so that `""` and `0` become
  // None.
  const isFiltered = uses.some(isCondition) && mayBeFalsy(job, initializer, type);
  if (isFiltered && !isFilterable(job, variable, type)) return undefined;
  const source = (value: ts.Expression): Use | undefined =>
    isFiltered ? filteredSourceUse(job, value, absent) : sourceUse(job, value, absent, uses);
  const assigned = ({ parent }: ts.Node): Use | undefined =>
    isBinary(parent, ts.SyntaxKind.EqualsToken) && isDropped(parent) ? source(parent.right) : undefined;
  const read = (use: ts.Identifier): Use | undefined => {
    const direct = directUse(job, use, { absent, type, isFiltered });
    if (direct || isTested(use)) return direct;
    const narrowed = catalog.typeOf(use);
    const isPresent = absencesIn(narrowed).size === 0 && !isNever(narrowed);
    return isPresent && canReadValue(use) && !readsValueProperty(use) ? () => readValue(job, use) : undefined;
  };
  const rewrites = [
    annotationUse(job, variable.type),
    source(initializer),
    ...uses.map((use) => (isWritten(use) ? assigned(use) : read(use))),
  ];
  return rewrites.every((one) => one !== undefined) ? () => rewrites.forEach((rewrite) => rewrite()) : undefined;
}

function isTested(use: ts.Identifier): boolean {
  return isCondition(use) || absenceTestOf(use) !== undefined;
}

function annotationUse({ writer: { composer, imports } }: Job, annotation: ts.TypeNode | undefined): Use | undefined {
  if (!annotation) return () => undefined;
  if (!ts.isUnionTypeNode(annotation) || !annotation.types.some(isAbsentType) || hasCommentOutside(annotation))
    return undefined;
  const present = annotation.types.filter((one) => !isAbsentType(one)).map((one) => one.getText());
  return () => composer.replace(annotation, LAYER.source, () => `${imports.type("Option")}<${present.join(" | ")}>`);
}

/** Turns a value that is assigned to the variable into an Option. */
function sourceUse(job: Job, value: ts.Expression, absent: Absent, uses: readonly ts.Identifier[]): Use | undefined {
  const { context, file, writer } = job;
  const call = file.calls.get(skipParentheses(value));
  const ofOption = absenceOfOption(job, value);
  if (ofOption || (call && file.shapeOf(call).option)) return ofOption === absent ? () => undefined : undefined;
  if (absentLiteral(value) === absent)
    return () => writer.composer.replace(value, LAYER.option, () => writer.imports.value("None"));
  // Assigning a non-null value narrows the variable, but assigning `Option.from(value)` does not. So the next use must
  // not rely on it.
  const next = uses.find(({ pos }) => pos >= value.end);
  const isChecked = context.values.isPresent(value) || !next || isWritten(next) || isTested(next);
  const isAlike = [...possibleAbsences(context, value)].every((kind) => kind === absent);
  const isPlain = dottedName(value) !== undefined || isArithmetic(value);
  const isItself = uses.includes(value as ts.Identifier);
  const canBeWrapped = isChecked && isAlike && isPlain && !isItself;
  if (!canBeWrapped || mayBeAwaitable(context.catalog, value)) return undefined;
  return () =>
    writer.composer.replace(value, LAYER.wrapInOption, (text) =>
      writer.applied(optionMaker(job, value), value, text()),
    );
}

function filteredSourceUse(job: Job, value: ts.Expression, absent: Absent): Use | undefined {
  if (absentLiteral(value)) return sourceUse(job, value, absent, []);
  return absenceOfOption(job, value) === absent ? () => filterOption(job, value) : undefined;
}

function isArithmetic(node: ts.Expression): boolean {
  return ts.isBinaryExpression(node) && /^[-+*/%]$/.test(node.operatorToken.getText());
}
