import { earlierBridges, isBridge, performs } from "../analysis/library.js";
import { isThenable } from "../analysis/types.js";
import { ts } from "../compiler.js";
import type { Catalog } from "../survey/catalog.js";
import { runningFunction } from "../syntax/functions.js";
import { findAll, hasModifier, isBinary, isMethodCall } from "../syntax/nodes.js";
import type { Context, Outlook } from "./plan.js";

/**
 * Whether an instance of one of these classes can come out of the call only as its Err: each is made just to be
 * returned, and nothing that the call runs turns a Result back into an exception.
 */
export function givesOnlyAsErr(
  context: Context,
  outlook: Outlook,
  call: ts.CallExpression,
  classes: readonly ts.ClassDeclaration[],
): boolean {
  const { catalog, effects, graph } = context;
  const { returned, converted } = outlook;
  const { runs, libraries, flags } = effects.of([call]);
  if (flags.has("calls-unknown") || [...libraries].some((name) => name !== "@types/node/fs")) return false;
  if (!classes.every((one) => isOnlyMadeToBeReturned(catalog, outlook, one))) return false;
  const mayThrowOne = (node: ts.Node): node is ts.Node => {
    if (node === call || returned.has(node)) return false;
    if (ts.isThrowStatement(node)) return !ts.isNewExpression(node.expression);
    return converted.has(node) || isBridge(node) || isStoredPromise(catalog, node);
  };
  // The language runs these with no call to show for it.
  const runsUnseen = (bridge: ts.Node): boolean => {
    const owner = runningFunction(bridge);
    const isImplicit = owner && (owner.asteriskToken ?? context.families.of(owner).refusal?.reason === "protocol");
    return !!isImplicit && graph.mayMeet(bridge.getSourceFile(), call.getSourceFile());
  };
  return (
    [call, ...runs].every((root) => findAll(root, mayThrowOne).length === 0) &&
    ![...converted, ...earlierBridges(catalog)].some(
      (one) => !returned.has(one) && !catalog.fileOf(one)?.isTest && runsUnseen(one),
    )
  );
}

function isOnlyMadeToBeReturned(catalog: Catalog, outlook: Outlook, node: ts.ClassDeclaration): boolean {
  const isHarmless = (name: ts.Node): boolean => {
    const { parent } = name;
    if (ts.isNewExpression(parent)) return outlook.returned.has(parent.parent) || isErrOf(catalog, parent.parent);
    if (ts.isExpressionWithTypeArguments(parent) && ts.isClassDeclaration(parent.parent.parent))
      return isOnlyMadeToBeReturned(catalog, outlook, parent.parent.parent);
    if (ts.isImportOrExportSpecifier(parent)) return !parent.propertyName;
    if (ts.isPropertyAccessExpression(parent)) return parent.name.text === "prototype";
    return name === node.name || ts.isPartOfTypeNode(name) || isBinary(parent, ts.SyntaxKind.InstanceOfKeyword);
  };
  const mentions = (catalog.names.get(node.name?.text ?? "") ?? []).filter(
    // A test's mock may throw one.
    (name) => !catalog.fileOf(name)?.isTest || ts.isNewExpression(name.parent),
  );
  return (
    !hasModifier(node, ts.SyntaxKind.DefaultKeyword) &&
    mentions.every((name) => !catalog.declarationsAt(name).includes(node) || isHarmless(name))
  );
}

function isErrOf(catalog: Catalog, node: ts.Node): boolean {
  return ts.isCallExpression(node) && performs(catalog, node.expression, ({ err }) => [err]);
}

/** It may have been rejected with anything. */
function isStoredPromise(catalog: Catalog, node: ts.Node): boolean {
  const isRead =
    ts.isIdentifier(node) || ts.isElementAccessExpression(node) || isMethodCall(node, "get", "pop", "shift", "at");
  return isRead && !ts.isPartOfTypeNode(node) && isThenable(catalog.typeOf(node), catalog.checker(node));
}
