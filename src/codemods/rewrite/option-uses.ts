import { absenceTestOf, isCondition } from "../analysis/absence.js";
import { canComplete } from "../analysis/flow.js";
import { narrowedOutside } from "../analysis/narrowing.js";
import { absencesIn, hidesAbsence, isNever, mayHoldFalsyValue, partsOf } from "../analysis/types.js";
import { ts } from "../compiler.js";
import { placeRefusal } from "../survey/signatures.js";
import { hasCommentOutside } from "../syntax/comments.js";
import { branchesOf, catchingTry, isAwaiting, wholeConditional } from "../syntax/functions.js";
import {
  type Absent,
  absentLiteral,
  enclosingFunction,
  hasOwn,
  isAssignment,
  isBinary,
  isNegation,
  isPrimitiveLiteral,
  isWithin,
  isWritten,
  skipParentheses,
  withParentheses,
} from "../syntax/nodes.js";
import { LAYER } from "./composer.js";
import type { Job } from "./job.js";
import { canReadValue, FEW_USES, isPlainConstant, readValue } from "./lifts.js";
import { nounOf } from "./names.js";
import { siblingsOf } from "./statements.js";
import { receiver, withNeedlessParentheses } from "./writer.js";

/** Registers the rewrite of one use. Nothing is registered until every use of a variable is known to have one. */
type Use = () => void;

const FILTER = ".filter(Boolean)";

interface Subject {
  readonly absent: Absent;
  /** With its absence, as it was before migration. */
  readonly type: ts.Type;
  /** Whether falsy values have been filtered out, so that only truthiness can still be asked about. */
  readonly isFiltered?: boolean;
}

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
  if (placeRefusal(catalog, value) || withdrawn.has(value) || !catalog.fileOf(value)?.project.options.strictNullChecks)
    return false;
  const subject = { absent, type: catalog.typeOf(value) };
  if (hidesAbsence(subject.type, catalog.checker(value)) || (isBridged && absencesIn(subject.type).size > 1))
    return false;
  const isHandedOn = job.exits.bodies
    .get(job.file.closureAround(value) as never)
    ?.values.includes(withParentheses(value));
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
    const isStored = isPlainConstant(withParentheses(whole).parent);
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

function directUse(job: Job, value: ts.Expression, subject: Subject): Use | undefined {
  if (subject.isFiltered) return isCondition(value) ? testUse(job, value, subject) : undefined;
  return returnedUse(job, value, subject.absent) ?? testUse(job, value, subject) ?? defaultUse(job, value, subject);
}

function returnedUse(job: Job, value: ts.Expression, absent: Absent): Use | undefined {
  const hasDefault = isBinary(withParentheses(value).parent, ts.SyntaxKind.QuestionQuestionToken);
  const option = job.optionReturns.get(value)?.option;
  return option && (option === absent || hasDefault) ? () => job.alreadyOptions.add(value) : undefined;
}

/** The Option's own text, fit to stand before a dot. */
function optionText({ writer: { composer } }: Job, value: ts.Expression): string {
  return receiver(composer.text(withParentheses(value)));
}

function testUse(job: Job, value: ts.Expression, { absent, type, isFiltered }: Subject): Use | undefined {
  const test = absenceTestOf(value);
  if (
    test
      ? test.against && test.against !== absent
      : !isCondition(value) || (!isFiltered && mayHoldFalsyValue(type, job.context.catalog.checker(value)))
  )
    return undefined;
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
      (beneath) => `${isWhole ? receiver(beneath()) : optionText(job, value)}.${method}()`,
    );
}

/** `option ?? fallback`, and `option?.chain ?? fallback`. */
function defaultUse(job: Job, value: ts.Expression, { type }: Subject): Use | undefined {
  const { catalog } = job.context;
  const { composer, imports } = job.writer;
  const start = withParentheses(value);
  const link = ts.isPropertyAccessExpression(start.parent) && start.parent.questionDotToken ? start.parent : undefined;
  let chain: ts.Expression = link ?? start;
  while (link && ts.isOptionalChain(chain.parent) && chain.parent.expression === chain) chain = chain.parent;
  const { parent } = chain;
  const isOr = !link && isBinary(parent, ts.SyntaxKind.BarBarToken);
  const mayBeFalsy = isOr && mayHoldFalsyValue(type, catalog.checker(value));
  if (mayBeFalsy && !isFilterable(type)) return undefined;
  if (!(isOr || isBinary(parent, ts.SyntaxKind.QuestionQuestionToken)) || parent.left !== chain) return undefined;
  const { right } = parent;
  if (absentLiteral(right) || hasCommentOutside(parent, chain, right) || !fitsClosure(job, right)) return undefined;
  const isAnotherSite = (node: ts.Node): boolean =>
    !isWithin(node, start) && (job.file.calls.has(node) || job.file.failures.has(node));
  if (
    link &&
    (hasOwn(chain, (node) => isAnotherSite(node) || (!isWithin(node, start) && stopsClosure(node))) ||
      narrowedOutside(catalog, argumentsIn(chain, start)))
  )
    return undefined;

  return () => {
    const name =
      link && job.writer.names.fresh(chain, [ts.isIdentifier(value) ? undefined : nounOf(value), "found"], chain);
    if (link && name) composer.splice(link, start.getStart(), link.name.getStart(), () => `${name}.`);
    composer.replace(withNeedlessParentheses(parent), LAYER.source, () => {
      const rest = composer.text(chain);
      const mapping = !name
        ? ""
        : endsPresent(job, chain, link)
          ? `.map(${job.writer.arrow(name, rest)})`
          : `.andThen(${job.writer.arrow(name, `${imports.value("Option")}.from(${rest})`)})`;
      const isEmptyString =
        ts.isStringLiteral(right) &&
        right.text === "" &&
        partsOf(type).every(({ flags }) => !(flags & ts.TypeFlags.Number));
      return `${optionText(job, value)}${mayBeFalsy && !isEmptyString ? FILTER : mapping}.${fallbackCall(job, right, composer.text(right), "")}`;
    });
  };
}

function argumentsIn(chain: ts.Expression, start: ts.Expression): ts.Expression[] {
  if (chain === start || !ts.isOptionalChain(chain)) return [];
  const own = ts.isCallExpression(chain)
    ? chain.arguments
    : ts.isElementAccessExpression(chain)
      ? [chain.argumentExpression]
      : [];
  return [...argumentsIn(chain.expression, start), ...own];
}

/** Whether the chain gives a value whenever its start is present. */
function endsPresent({ context: { catalog } }: Job, chain: ts.Expression, link: ts.Node): boolean {
  const checker = catalog.checker(chain);
  for (let node: ts.Node = chain; node !== link && ts.isOptionalChain(node); node = node.expression) {
    if ("questionDotToken" in node && node.questionDotToken) return false;
  }
  const symbol = checker.getSymbolAtLocation(ts.isCallExpression(chain) ? chain.expression : chain);
  if (!symbol?.declarations?.every((one) => !ts.isIndexSignatureDeclaration(one))) return false;
  const member = checker.getTypeOfSymbol(symbol);
  const types = ts.isCallExpression(chain) ? member.getCallSignatures().map((one) => one.getReturnType()) : [member];
  return types.length > 0 && types.every((type) => absencesIn(type).size === 0 && !hidesAbsence(type, checker));
}

function stopsClosure(node: ts.Node): boolean {
  return (
    isAwaiting(node) || ts.isYieldExpression(node) || isAssignment(node) || (ts.isIdentifier(node) && isWritten(node))
  );
}

export function fitsClosure({ context: { catalog } }: Job, expression: ts.Expression): boolean {
  return isInert(expression) || (!hasOwn(expression, stopsClosure) && !narrowedOutside(catalog, [expression]));
}

function isInert(expression: ts.Expression): boolean {
  const node = skipParentheses(expression);
  if (ts.isArrayLiteralExpression(node)) return node.elements.every(isPrimitiveLiteral);
  if (ts.isObjectLiteralExpression(node))
    return node.properties.every(
      (one) => ts.isPropertyAssignment(one) && ts.isIdentifier(one.name) && isPrimitiveLiteral(one.initializer),
    );
  return isPrimitiveLiteral(node) || ts.isIdentifier(node);
}

/** `unwrapOr(fallback)`, or `unwrapOrElse` for one that does work or needs the error. */
export function fallbackCall(
  { context: { catalog }, writer }: Job,
  fallback: ts.Expression,
  text: string,
  parameter: string,
): string {
  const node = skipParentheses(fallback);
  // A module's variable may not be initialised yet, and an ambient one may not exist.
  const isReady =
    !ts.isIdentifier(node) ||
    absentLiteral(node) ||
    catalog
      .declarationsAt(node)
      .every(
        (one) =>
          catalog.fileOf(one) &&
          (one.getSourceFile() !== node.getSourceFile() || one.end <= node.pos) &&
          !(ts.getCombinedModifierFlags(one) & ts.ModifierFlags.Ambient),
      );
  return isInert(node) && isReady && !parameter
    ? `unwrapOr(${text})`
    : `unwrapOrElse(${writer.arrow(parameter, text)})`;
}

function variableUse(job: Job, variable: ts.VariableDeclaration, subject: Subject): Use | undefined {
  const { catalog } = job.context;
  const present = catalog.checker(variable).getNonNullableType(subject.type);
  const reads: ts.Identifier[] = [];
  const others: [ts.Identifier, Use][] = [];
  for (const use of catalog.usesOf(variable)) {
    const type = catalog.typeOf(use);
    const isPresent = absencesIn(type).size === 0 && !isNever(type);
    const rewrite = isPresent ? returnedUse(job, use, subject.absent) : directUse(job, use, subject);
    // Narrowing of a property does not reach into a closure, as that of a constant does.
    const isInClosure =
      enclosingFunction(use) !== enclosingFunction(variable) || catchingTry(use) !== catchingTry(variable);
    if (rewrite) others.push([use, rewrite]);
    else if (isPresent && canReadValue(use) && (!isInClosure || type === present)) reads.push(use);
    else return undefined;
  }
  const guard = reads.length > FEW_USES ? guardAfter(job, variable) : undefined;
  const isSplit =
    guard &&
    others.every(([use]) => isWithin(use, guard) || job.optionReturns.has(use)) &&
    !reads.some((use) => isWithin(use, guard));
  return () => {
    for (const [use, rewrite] of others) if (!isSplit || isWithin(use, guard)) rewrite();
    if (isSplit) splitVariable(job, variable, guard);
    else for (const use of reads) readValue(job, use);
  };
}

/** Where a string or number is only ever tested for truthiness, an empty one counts as None. */
function filteredVariableUse(job: Job, variable: ts.VariableDeclaration, subject: Subject): Use | undefined {
  const isCall = !ts.isConditionalExpression(variable.initializer as ts.Expression);
  const use =
    isCall && isFilterable(subject.type) ? variableUse(job, variable, { ...subject, isFiltered: true }) : undefined;
  return (
    use &&
    (() => {
      job.writer.composer.replace(
        variable.initializer as ts.Expression,
        LAYER.option,
        (text) => receiver(text()) + FILTER,
      );
      use();
    })
  );
}

/** Filtering does not narrow, which makes no difference to these types. */
function isFilterable(type: ts.Type): boolean {
  const { String, Number, Null, Undefined } = ts.TypeFlags;
  return partsOf(type).every(({ flags }) => flags & (String | Number | Null | Undefined));
}

function guardAfter({ context: { catalog } }: Job, variable: ts.VariableDeclaration): ts.IfStatement | undefined {
  const statement = variable.parent.parent as ts.Statement;
  const siblings = siblingsOf(statement);
  const next = siblings?.[siblings.indexOf(statement) + 1];
  if (!next || !ts.isIfStatement(next) || next.elseStatement || canComplete(catalog, [next.thenStatement]))
    return undefined;
  const [tested, other] = catalog.usesOf(variable).filter((use) => isWithin(use, next.expression));
  return tested && !other && (isNegation(next.expression) || absenceTestOf(tested)?.node === next.expression)
    ? next
    : undefined;
}

/** Names the Option `userOption`, so that `user` is still the value after the guard. */
function splitVariable(
  { context: { catalog }, writer: { composer, names, statements } }: Job,
  variable: ts.VariableDeclaration,
  guard: ts.IfStatement,
): void {
  const name = variable.name.getText();
  const option = names.fresh(variable, [`${name}Option`]);
  for (const node of [variable.name, ...catalog.usesOf(variable).filter((use) => isWithin(use, guard))])
    composer.replace(node, LAYER.source, () => option);
  statements.rewrite(guard, (own) => [...own(), statements.line(`const ${name} = ${option}.value`)]);
}
