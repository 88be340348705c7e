import { type NamedFunctionDeclaration, namedDeclarationOf, isFree } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import { callOf, enclosingFunction, type FunctionNode, isInlineFunction, isMethodCall } from "../../compiler/nodes.js";
import { memoizeWeakly, remembered } from "../../shared/collections.js";
import type { SignatureGroups } from "../callers/signature-groups.js";
import { attemptRunning } from "../flow/library.js";
import type { Survey } from "../flow/survey.js";
import { runnerOf } from "./callback-runners.js";
import type { Context } from "./plan.js";

/**
 * Whether the node is at the program's edge: in a test, at the top level, or in a function that the project itself
 * does not call, such as a route, a listener, `main` or the published API. That is where a bridge belongs.
 * A callback that runs during a call, as those of `map` and of a transaction do, is where that call is.
 */
export function isAtEdge(context: Pick<Context, "catalog" | "groups">, node: ts.Node): boolean {
  const { catalog, groups } = context;
  if (catalog.fileOf(node)?.isTest) return true;
  const owner = enclosingFunction(node);
  if (!owner) return true;
  const isCallback = isInlineFunction(owner) && !namedDeclarationOf(owner);
  const runner = isCallback ? (attemptRunning(catalog, owner)?.call ?? runnerOf(catalog, owner)) : undefined;
  if (runner) return isAtEdge(context, runner);
  return !remembered(calledFunctions(groups), owner, () => isCalledByProject(catalog, groups, owner));
}

const calledFunctions = memoizeWeakly<SignatureGroups, Map<FunctionNode, boolean>>(() => new Map());

function isCalledByProject(catalog: Survey, groups: SignatureGroups, owner: FunctionNode): boolean {
  const isOutsideTests = (node: ts.Node): boolean => !catalog.fileOf(node)?.isTest;
  if (ts.isAccessor(owner)) return readsOf(catalog, owner, [owner]).some(isOutsideTests);
  if (ts.isConstructorDeclaration(owner)) return constructionsOf(catalog, owner.parent).some(isOutsideTests);
  const holder = namedDeclarationOf(owner);
  if (!holder) return false;
  const { refusal, calls, passes = [], signatures } = groups.of(owner);
  // The survey stops looking for the calls of a function that it refuses.
  const uses = refusal && calls.length === 0 ? callsByName(catalog, holder, signatures) : [...calls, ...passes];
  const [first, second] = uses.filter(isOutsideTests);
  return first !== undefined && (second !== undefined || !startsProgram(first));
}

/** The calls that name the function, which for one that the survey refuses may not be all. */
export function callsByName(
  catalog: Survey,
  holder: NamedFunctionDeclaration,
  signatures: readonly ts.Node[],
): ts.Expression[] {
  const uses = isFree(holder)
    ? catalog.references.find(holder, [holder.name?.getText() ?? "default"]).uses
    : readsOf(catalog, holder, [holder, ...signatures]);
  return uses.flatMap((use) => callOf(use) ?? []);
}

function readsOf(catalog: Survey, { name }: ts.NamedDeclaration, members: readonly ts.Node[]): ts.Expression[] {
  return (catalog.names.get(name?.getText() ?? "") ?? []).flatMap((mention) => {
    const { parent } = mention;
    const isAccess = ts.isPropertyAccessExpression(parent) && parent.name === mention;
    return isAccess && catalog.declarationsAt(mention).some((one) => members.includes(one)) ? parent : [];
  });
}

function constructionsOf(catalog: Survey, owner: ts.ClassLikeDeclaration): ts.Expression[] {
  const { uses } = catalog.references.find(owner, [owner.name?.text ?? "default"]);
  return uses.filter(({ parent }) => ts.isNewExpression(parent) || ts.isExpressionWithTypeArguments(parent));
}

/** `main();`, `await main();` or `main().catch(report);` outside every function. */
function startsProgram({ parent }: ts.Node): boolean {
  if (ts.isExpressionStatement(parent)) return !enclosingFunction(parent);
  if (ts.isAwaitExpression(parent) || ts.isVoidExpression(parent)) return startsProgram(parent);
  const next = parent.parent;
  return ts.isPropertyAccessExpression(parent) && isMethodCall(next, "then", "catch", "finally") && startsProgram(next);
}
