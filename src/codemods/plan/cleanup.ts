import { isBuiltInCollection } from "../analysis/types.js";
import { ts } from "../compiler.js";
import type { Refusal } from "../reasons.js";
import type { Catalog } from "../survey/catalog.js";
import { ancestorsInFunction, declaresUsing } from "../syntax/functions.js";
import { type FunctionNode, hasOwn, skipTransparent } from "../syntax/nodes.js";
import type { Context } from "./plan.js";

/** If cleanup fails too, a throw is wrapped by `using` and wins over an iterator's `return`, but a return does neither. */
export function cleanupRefusal(context: Context, node: ts.Node): Refusal | undefined {
  for (const [parent, child] of ancestorsInFunction(node)) {
    const leavesLoop = ts.isForOfStatement(parent) && parent.statement === child;
    if (declaresUsing(parent) || (leavesLoop && mayFailToClose(context, parent.expression)))
      return { reason: "cleanup", because: parent };
  }
  return undefined;
}

/** An iterator that cannot be traced to its source may be any of the project's. A library's are taken to close well. */
function mayFailToClose(context: Context, items: ts.Expression): boolean {
  const { catalog, calls, graph } = context;
  if (isBuiltInCollection(catalog, items)) return false;
  const source = skipTransparent(items);
  const bodies = ts.isCallExpression(source) ? calls.bodiesOf(source) : undefined;
  const delegates = (node: ts.Node): boolean =>
    ts.isForOfStatement(node) || (ts.isYieldExpression(node) && !!node.asteriskToken);
  if (bodies?.every(({ asteriskToken, body }) => asteriskToken && !hasOwn(body, delegates)))
    return bodies.some(cleansUp);
  return iteratorsWithCleanup(catalog).some((one) => graph.mayMeet(one.getSourceFile(), items.getSourceFile()));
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
