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
 * Whether the node is at the program's edge, where a bridge belongs: in a test, at the top level, or in a function that
 * the project itself does not call, such as a route, a listener, `main` or the published API. A callback that runs
 * during a call, like that of `map` or of a transaction, is at the edge if that call is.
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
  const named = namedDeclarationOf(owner);
  if (!named) return false;
  const { refusal, calls, passes = [], signatures } = groups.of(owner);
  // The calls of a refused signature group may not have been collected.
  const uses = refusal && calls.length === 0 ? callsByName(catalog, named, signatures) : [...calls, ...passes];
  const [first, second] = uses.filter(isOutsideTests);
  return first !== undefined && (second !== undefined || !startsProgram(first));
}

/** The calls that name the function. If its signature group is refused, it may have other callers too. */
export function callsByName(
  catalog: Survey,
  named: NamedFunctionDeclaration,
  signatures: readonly ts.Node[],
): ts.Expression[] {
  const uses = isFree(named)
    ? catalog.references.find(named, [named.name?.getText() ?? "default"]).uses
    : readsOf(catalog, named, [named, ...signatures]);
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

/** Whether the call is `main();`, `await main();` or `main().catch(report);` at the top level. */
function startsProgram({ parent }: ts.Node): boolean {
  if (ts.isExpressionStatement(parent)) return !enclosingFunction(parent);
  if (ts.isAwaitExpression(parent) || ts.isVoidExpression(parent)) return startsProgram(parent);
  const next = parent.parent;
  return ts.isPropertyAccessExpression(parent) && isMethodCall(next, "then", "catch", "finally") && startsProgram(next);
}
