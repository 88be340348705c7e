import { ancestorsInFunction, declaresUsing } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import { findOwn, type FunctionNode, hasOwn, skipTransparent } from "../../compiler/nodes.js";
import type { Refusal } from "../../model/reasons.js";
import type { Catalog } from "../catalog/catalog.js";
import { isBuiltInCollection } from "../catalog/types.js";
import type { Context } from "./plan.js";

/**
 * Refuses a throw that triggers cleanup, since a `return` behaves differently if the cleanup throws too. `using`
 * combines two exceptions in a `SuppressedError`. A `for...of` that is left by a throw ignores an error from closing
 * its iterator.
 */
export function cleanupRefusal(context: Context, node: ts.Node): Refusal | undefined {
  for (const [parent, child] of ancestorsInFunction(node)) {
    const leavesLoop = ts.isForOfStatement(parent) && parent.statement === child;
    if (declaresUsing(parent) || (leavesLoop && mayFailToClose(context, parent.expression)))
      return { reason: "cleanup", because: parent };
  }
  return undefined;
}

/**
 * Whether closing the iterator may throw. One of unknown origin may be any of the project's. Those of libraries are
 * assumed to close without throwing.
 */
function mayFailToClose(context: Context, start: ts.Expression): boolean {
  const { catalog, calls, graph } = context;
  // The set grows while it is read.
  const iterated = new Set([start]);
  for (const items of iterated) {
    if (isBuiltInCollection(catalog, items)) continue;
    const source = skipTransparent(items);
    const bodies = ts.isCallExpression(source) ? calls.bodiesOf(source) : undefined;
    if (!bodies?.every(({ asteriskToken }) => asteriskToken))
      return iteratorsWithCleanup(catalog).some((one) => graph.mayMeet(one.getSourceFile(), start.getSourceFile()));
    if (bodies.some(cleansUp)) return true;
    for (const inner of bodies.flatMap(iteratedBy)) iterated.add(inner);
  }
  return false;
}

/** What the generator loops over or delegates to. Closing it closes these too. */
function iteratedBy({ body }: FunctionNode): ts.Expression[] {
  const delegations = findOwn(body, ts.isYieldExpression).filter(({ asteriskToken }) => asteriskToken);
  return [...findOwn(body, ts.isForOfStatement), ...delegations].flatMap(({ expression }) => expression ?? []);
}

function cleansUp({ body }: FunctionNode): boolean {
  return hasOwn(body, (one) => declaresUsing(one) || (ts.isTryStatement(one) && one.finallyBlock !== undefined));
}

function iteratorsWithCleanup(catalog: Catalog): ts.Node[] {
  const closers = (catalog.names.get("return") ?? []).filter(
    ({ parent }) => ts.isObjectLiteralElement(parent) || ts.isClassElement(parent),
  );
  return [...catalog.generators.filter(cleansUp), ...closers].filter((one) => !catalog.fileOf(one)?.isTest);
}
