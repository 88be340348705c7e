import { append, reachable } from "../../collections.js";
import { builtInName } from "../analysis/built-ins.js";
import { calleeOf, classNamedBy, functionNamedBy } from "../analysis/callees.js";
import { isUnreachable, neverReturns } from "../analysis/flow.js";
import { isBridge, isGivenToAttempt, performs, RUNS_CALLBACK } from "../analysis/library.js";
import { libraryOfResult, returnedBy } from "../analysis/types.js";
import { ts } from "../compiler.js";
import type { Catalog } from "../survey/catalog.js";
import type { Family } from "../survey/families.js";
import { baseClassOf } from "../survey/members.js";
import { arityAt } from "../survey/passes.js";
import { COLLECTION_HELPERS } from "../syntax/callbacks.js";
import { catchingTry, holderOf, runningFunction } from "../syntax/functions.js";
import {
  findOwn,
  type FunctionNode,
  isFunctionNode,
  isInlineFunction,
  isMethodCall,
  isWritten,
} from "../syntax/nodes.js";
import { saysBug } from "../worth/defects.js";
import { rethrowsOf } from "./handlers.js";
import type { Call, Context, Plan } from "./plan.js";

/** A function that returns a Result, and a throw of the project's own that can still come out of it. */
export interface Leak {
  readonly body: FunctionNode;
  readonly family: Family;
  readonly because: ts.Node;
}

/** Finds the Result functions whose signature would not be whole. Defects and rethrows of unknown values do not count. */
export function leaksOf(context: Context, plan: Plan, others: readonly Family[] = []): Leak[] {
  const converted = [...plan.shapes].flatMap(([family, { result }]) => (result ? family : []));
  const families = [...new Set([...converted, ...plan.widened, ...others])];
  const escapes = escapesFrom(
    context,
    plan,
    families.flatMap(({ bodies }) => bodies),
  );
  return families.flatMap((family) =>
    family.bodies.flatMap((body) => {
      const because = escapes.get(body);
      return because ? { body, family, because } : [];
    }),
  );
}

/** The functions that return a Result as they are, and into which these bridges go. */
export function resultsAround({ catalog, families }: Context, bridges: readonly ts.Node[]): Family[] {
  const owners = new Set(bridges.filter((one) => catalog.isSelected(one)).flatMap((one) => runningFunction(one) ?? []));
  const returnsResult = (owner: FunctionNode): boolean =>
    holderOf(owner) !== undefined && libraryOfResult(catalog, returnedBy(catalog, owner).type) !== undefined;
  return [...owners].filter(returnsResult).map((owner) => families.of(owner));
}

/** For each function that these run, one cause of an exception that can leave it. */
function escapesFrom({ catalog, choices }: Context, plan: Plan, roots: readonly FunctionNode[]): Map<ts.Node, ts.Node> {
  const failing = new Set<ts.Node>(plan.failures.map(({ node }) => node));
  const returned = new Set([
    ...failing,
    ...plan.failures.flatMap((one) => ("call" in one ? callNodeOf(one.call) : [])),
  ]);
  const isBridged = ({ node, value, family, timing }: Call): boolean =>
    !!plan.shapes.get(family)?.result && !(timing === "passed" ? failing.has(value) : returned.has(node));
  const bridged = new Set<ts.Node>(plan.calls.filter(isBridged).map(({ node }) => node));
  const wrapped = new Set<ts.Node>(plan.failures.flatMap((one) => (one.kind === "thrower" ? one.call : [])));
  const givesValue = (node: ts.Node): boolean => !ts.isCallExpression(node) || !neverReturns(catalog, node);
  const isCause = (node: ts.Node): boolean => {
    if (bridged.has(node)) return true;
    if (returned.has(node)) return false;
    if (ts.isThrowStatement(node)) return choices.isFailure(node) !== false && isOwnFailure(catalog, node);
    return isBridge(node);
  };
  const implementations = new Map<ts.Node, readonly ts.Node[]>(
    plan.calls.filter(({ timing }) => timing !== "passed").map(({ node, family }) => [node, family.bodies]),
  );
  const escapes = new Map<ts.Node, ts.Node>();
  const callers = new Map<ts.Node, ts.Node[]>();
  reachable<ts.Node>(roots, (owner) => {
    const runs: ts.Node[] = [];
    for (const node of isAssertion(owner) ? [] : actionsIn(owner)) {
      if (isStopped(catalog, plan, node)) continue;
      if (isCause(node) && !escapes.has(owner)) escapes.set(owner, node);
      const callees = implementations.get(node) ?? runBy(catalog, node);
      // A thrower's own failures are caught by their classes, where they are returned.
      runs.push(
        ...(wrapped.has(node)
          ? callees
              .flatMap(actionsIn)
              .filter(givesValue)
              .flatMap((one) => runBy(catalog, one))
          : callees),
      );
    }
    for (const callee of runs) append(callers, callee, owner);
    return runs;
  });
  // The map grows while it is read.
  for (const [callee, cause] of escapes)
    for (const caller of callers.get(callee) ?? []) if (!escapes.has(caller)) escapes.set(caller, cause);
  return escapes;
}

function callNodeOf(call: Call | ts.CallExpression): ts.Node {
  return "family" in call ? call.node : call;
}

const actionsIn = (owner: ts.Node): ts.Node[] =>
  (isFunctionNode(owner) ? [...owner.parameters, owner.body] : [owner]).flatMap((part) =>
    findOwn(
      part,
      (one) => ts.isThrowStatement(one) || ts.isCallOrNewExpression(one) || ts.isPropertyAccessExpression(one),
    ),
  );

function isOwnFailure(catalog: Catalog, node: ts.ThrowStatement): boolean {
  const handler = ts.findAncestor(node, ts.isCatchClause);
  const isRethrow = handler !== undefined && rethrowsOf(catalog, handler).includes(node);
  return !isRethrow && !saysBug(node) && !isUnreachable(catalog, node);
}

function isAssertion(node: ts.Node): boolean {
  if (!isFunctionNode(node)) return false;
  const asserts =
    node.type !== undefined && ts.isTypePredicateNode(node.type) && node.type.assertsModifier !== undefined;
  return asserts || node.parameters.some(({ type }) => type?.kind === ts.SyntaxKind.NeverKeyword);
}

/** Whether an exception from the node ends in a handler of its own function. */
function isStopped(catalog: Catalog, plan: Plan, node: ts.Node): boolean {
  if (isChainedToCatch(node) || isGivenToAttempt(catalog, node)) return true;
  const around = catchingTry(node);
  if (!around?.catchClause) return false;
  const isReturned = (rethrow: ts.Node): boolean => plan.sites.has(rethrow) && !plan.sites.get(rethrow);
  const letsThrough = plan.tries.get(around)?.direct || !rethrowsOf(catalog, around.catchClause).every(isReturned);
  return !letsThrough || isStopped(catalog, plan, around);
}

function isChainedToCatch({ parent }: ts.Node): boolean {
  const call = parent.parent;
  if (!call || !isMethodCall(call, "then", "catch", "finally") || call.expression !== parent) return false;
  return call.expression.name.text === "catch" || isChainedToCatch(call);
}

/** The project's code that runs as part of the node: its callee, and the callbacks whose exceptions it passes on. */
function runBy(catalog: Catalog, node: ts.Node): readonly ts.Node[] {
  if (ts.isPropertyAccessExpression(node)) {
    const mayBeAccessor = catalog.accessorNames.has(node.name.text);
    const isRun = isWritten(node) ? ts.isSetAccessor : ts.isGetAccessor;
    return mayBeAccessor ? catalog.declarationsAt(node.name).filter((one) => isRun(one) && isFunctionNode(one)) : [];
  }
  if (!ts.isCallOrNewExpression(node)) return [];
  const isSuper = node.expression.kind === ts.SyntaxKind.SuperKeyword;
  if (ts.isNewExpression(node) || isSuper) {
    const owner = isSuper ? ts.findAncestor(node, ts.isClassLike) : undefined;
    const name = owner ? baseClassOf(owner)?.expression : node.expression;
    return name ? constructionOf(catalog, name) : [];
  }
  const callee = calleeOf(catalog, node);
  // What a function does nothing with but call is taken to run during that function.
  const called = node.arguments.filter((one) => arityAt(catalog, one) !== undefined);
  if (callee) return [callee, ...called.flatMap((one) => functionNamedBy(catalog, one) ?? [])];
  const passesOn =
    /^(Array|Map|Set|Promise)#/.test(builtInName(catalog, node.expression) ?? "") ||
    isMethodCall(node, ...COLLECTION_HELPERS.values(), "andThen") ||
    performs(catalog, node.expression, RUNS_CALLBACK);
  return passesOn ? node.arguments.flatMap((one) => functionNamedBy(catalog, one) ?? []) : [];
}

function constructionOf(catalog: Catalog, name: ts.Expression): ts.Node[] {
  const node = classNamedBy(catalog, name);
  if (!node) return [];
  const constructor = node.members.find((one) => ts.isConstructorDeclaration(one) && one.body);
  const fields = node.members.filter(ts.isPropertyDeclaration).flatMap(({ initializer }) => initializer ?? []);
  const base = baseClassOf(node)?.expression;
  const inherited = base && !constructor && classNamedBy(catalog, base) !== node ? constructionOf(catalog, base) : [];
  return [...fields.filter((one) => !isInlineFunction(one)), ...(constructor ? [constructor] : inherited)];
}
