import { commentsIn } from "../../../compiler/comments.js";
import { branchesOf, declaresUsing, isAwaiting, runningFunction } from "../../../compiler/functions.js";
import { ts } from "../../../compiler/index.js";
import {
  dottedName,
  enclosingFunction,
  findAll,
  findOwn,
  hasOwn,
  isAsync,
  isBinary,
  isConstant,
  isHoistedVariable,
  isInlineFunction,
  isPropertyName,
  isVariable,
  isWithin,
  isWritten,
} from "../../../compiler/nodes.js";
import { isHookCall } from "../../../compiler/react.js";
import type { Refusal } from "../../../model/reasons.js";
import { placeRefusal } from "../../callers/signatures.js";
import type { Catalog } from "../../catalog/catalog.js";
import { isThenable, isUntyped, mayBeAwaitable } from "../../catalog/types.js";
import { isEvolving, narrowedOutside } from "../../flow/narrowing.js";
import { ThrowProof } from "../../proofs/throwing.js";
import type { Failure } from "../failures.js";
import type { Context, TryPlan } from "../plan.js";
import { declineOfClosure } from "./closure-limits.js";
import { outcomeOf } from "./closure-outcomes.js";

/** Decides how a `try` becomes a `Result.try` and a branch. `failures` are those that its closure could return. */
export function planClosure(
  context: Context,
  throwProof: ThrowProof,
  node: ts.TryStatement,
  failures: readonly Failure[],
): TryPlan | Refusal {
  const { catalog } = context;
  const handler = node.catchClause as ts.CatchClause;
  const refusal = placeRefusal(catalog, node) ?? untypedErrorUse(catalog, handler) ?? redeclaredError(handler);
  if (refusal) return refusal;
  const { statements } = node.tryBlock;
  // What `using` declares is disposed of at the very end of the block, which may throw too.
  const loudCount = declaresUsing(node.tryBlock)
    ? statements.length
    : statements.findLastIndex((statement) => !throwProof.cannotThrow(statement)) + 1;
  if (loudCount === 0) return { reason: "nothing-to-catch" };

  const timingRefusal = ({ isAsync, before, guarded, after, outcome }: TryPlan): Refusal | undefined => {
    const rest = outcome.kind === "test" ? guarded.slice(-1) : after;
    const isDisturbed = isAsync && context.timing.isDisturbedByClosure(node, [...before, ...guarded], rest, throwProof);
    return isDisturbed ? { reason: "timing" } : undefined;
  };
  const splitAt = (start: number, end: number): TryPlan | Refusal => {
    const [before, guarded, after] = [statements.slice(0, start), statements.slice(start, end), statements.slice(end)];
    const outcome = outcomeOf(context, node, guarded, after, failures);
    if ("reason" in outcome)
      return context.choices.takesAll(node) || guarded.length === 1 ? outcome : { reason: "boundary" };
    const isAsync = guarded.some((statement) => hasOwn(statement, isAwaiting));
    const plan: TryPlan = { node, handler, before, guarded, after, outcome, isAsync };
    const decline = context.choices.takesAll(node) ? undefined : declineOfClosure(context, plan);
    return decline ?? closureRefusal(context, plan) ?? timingRefusal(plan) ?? plan;
  };
  const leading = statements.slice(0, loudCount - 1);
  const canLead =
    leading.length > 0 && leading.every((one) => throwProof.cannotThrow(one)) && canStandBefore(catalog, node, leading);
  const narrowest = canLead ? splitAt(leading.length, loudCount) : undefined;
  const narrow = narrowest && !("reason" in narrowest) ? narrowest : splitAt(0, loudCount);
  // If the closure has several statements anyway, it is simpler to take the whole block than to return a variable.
  const isSplitInVain = (one: TryPlan): boolean => one.outcome.kind === "declare" && one.guarded.length > 1;
  const whole = loudCount < statements.length ? splitAt(0, statements.length) : narrow;
  const plan = "reason" in narrow || (isSplitInVain(narrow) && !("reason" in whole)) ? whole : narrow;
  if ("reason" in plan) return plan;
  if (context.withdrawn.has(node)) return { reason: "withdrawn" };
  return { ...plan, rejectingCall: rejectingCallOf(context, plan) };
}

/** Only the project's own async functions count. A test may put anything in the place of `fetch` or `readFile`. */
function rejectingCallOf(context: Context, { node, guarded, outcome }: TryPlan): ts.CallExpression | undefined {
  const [only, other] = guarded;
  if (!only || other || !context.catalog.targetAt(node).fromPromise) return undefined;
  const own = ts.isExpressionStatement(only) || ts.isReturnStatement(only) ? only.expression : undefined;
  const value = "value" in outcome ? outcome.value : own;
  const call = value && ts.isAwaitExpression(value) ? value.expression : undefined;
  if (!call || !ts.isCallExpression(call) || ts.isOptionalChain(call)) return undefined;
  const givesPromise = context.calls.bodiesOf(call)?.every((one) => isAsync(one) && !one.asteriskToken) === true;
  return givesPromise && new ThrowProof(context, () => false).failsOnlyByRejecting(call) ? call : undefined;
}

/** Whether these are constants that can move in front of the `try`, without a clash of names or a misplaced comment. */
function canStandBefore(catalog: Catalog, node: ts.TryStatement, statements: readonly ts.Statement[]): boolean {
  const scope = enclosingFunction(node) ?? node.getSourceFile();
  const isOwnConstant = (one: ts.VariableDeclaration): boolean =>
    isConstant(one) && catalog.mentions(one.name.getText(), scope).every((use) => isWithin(use, node.tryBlock));
  const isMovable = (one: ts.Statement): boolean =>
    ts.isVariableStatement(one) &&
    one.declarationList.declarations.every(isOwnConstant) &&
    findAll(one, isInlineFunction).length === 0;
  return !node.finallyBlock && commentsIn(node).length === 0 && statements.every(isMovable);
}

function closureRefusal({ catalog }: Context, plan: TryPlan): Refusal | undefined {
  const { node, guarded, outcome } = plan;
  const find = (test: (one: ts.Node) => boolean): ts.Node | undefined =>
    guarded.flatMap((one) => findOwn(one, test))[0];
  if (find(ts.isYieldExpression)) return { reason: "generator" };
  const hook = find(isHookCall);
  if (hook) return { reason: "component", because: hook };
  if (find((one) => ts.isCallExpression(one) && one.expression.kind === ts.SyntaxKind.SuperKeyword))
    return { reason: "constructor" };
  const handedOn = outcome.kind === "assign" ? outcome.target : undefined;
  const assigned = find((one) => isHoisted(one) || (one !== handedOn && isOpaqueWrite(catalog, one, node)));
  if (assigned) return { reason: "assigns-outer-variable", because: assigned };
  const promise = unawaitedValue(catalog, plan);
  if (promise) return { reason: "unawaited-promise", because: promise };
  const narrowed = narrowedOutside(catalog, guarded);
  return narrowed && { reason: "loses-narrowing", because: narrowed };
}

function isHoisted(node: ts.Node): boolean {
  return ts.isVariableDeclarationList(node) && !(node.flags & ts.NodeFlags.BlockScoped);
}

/**
 * Whether this is an assignment that narrows or initialises something for the code after the `try`. The compiler would
 * not see it inside a closure.
 */
function isOpaqueWrite(catalog: Catalog, target: ts.Node, node: ts.TryStatement): boolean {
  if (!dottedName(target) || isPropertyName(target) || !isWritten(target)) return false;
  const owner = enclosingFunction(node);
  if (!ts.isIdentifier(target))
    return owner !== undefined && ts.isConstructorDeclaration(owner) && /^this\.#?\w+$/.test(target.getText());
  const [variable] = catalog.declarationsAt(target);
  if (!variable || !catalog.fileOf(variable) || isWithin(variable, node) || enclosingFunction(variable) !== owner)
    return false;
  const isUnset = ts.isVariableDeclaration(variable) && !variable.initializer;
  const type = catalog.typeOf(variable);
  return isEvolving(variable) || type.isUnion() || (isUnset && !isUntyped(type));
}

/** A promise that the `try` does not await, so that its rejection bypasses the `catch`. The closure might await it. */
function unawaitedValue(catalog: Catalog, { node, guarded, outcome, isAsync: awaits }: TryPlan): ts.Node | undefined {
  if ("value" in outcome)
    return awaits ? branchesOf(outcome.value).find((one) => mayBeAwaitable(catalog, one)) : undefined;
  const owner = runningFunction(node);
  return guarded
    .flatMap((statement) => findOwn(statement, ts.isReturnStatement))
    .flatMap(({ expression }) => (expression ? branchesOf(expression) : []))
    .find((one) =>
      owner && isAsync(owner) ? mayBeAwaitable(catalog, one) : isThenable(catalog.typeOf(one), catalog.checker(one)),
    );
}

/** `catch (error) { var error = … }` is legal, but would not be once `error` is a constant. */
function redeclaredError({ variableDeclaration, block }: ts.CatchClause): Refusal | undefined {
  const name = variableDeclaration?.name.getText();
  const [because] = findOwn(block, (one) => isVariable(one) && one.name.getText() === name && isHoistedVariable(one));
  return because && { reason: "assigns-outer-variable", because };
}

/**
 * A use of the caught value that needs it to be `any`. The error of a `Result.try` is `unknown`, and no cast is added.
 */
function untypedErrorUse(catalog: Catalog, { variableDeclaration: variable }: ts.CatchClause): Refusal | undefined {
  if (!variable || variable.type || catalog.fileOf(variable)?.project.options.useUnknownInCatchVariables)
    return undefined;
  const checker = catalog.checker(variable);
  if (!ts.isIdentifier(variable.name)) return { reason: "untyped-error" };
  const needsAny = (use: ts.Identifier): boolean => {
    const { parent } = use;
    if (!(catalog.typeOf(use).flags & ts.TypeFlags.Any)) return false;
    if (ts.isPropertyAccessExpression(parent) || ts.isElementAccessExpression(parent) || ts.isSpreadAssignment(parent))
      return true;
    if (ts.isVariableDeclaration(parent) || isBinary(parent, ts.SyntaxKind.InKeyword)) return true;
    const expected = ts.isAssertionExpression(parent) ? undefined : checker.getContextualType(use);
    return expected !== undefined && !isUntyped(expected);
  };
  const because = catalog.usesOf(variable).find(needsAny);
  return because && { reason: "untyped-error", because };
}
