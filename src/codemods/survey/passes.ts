import { builtInName } from "../analysis/built-ins.js";
import { ts } from "../compiler.js";
import { callTaking } from "../syntax/callbacks.js";
import { findAll, isFunctionNode } from "../syntax/nodes.js";
import type { Catalog } from "./catalog.js";

/** Whether an arrow could take the place of this use of a function's name, with neither it nor the method the wiser. */
export function isPassedToBuiltIn(
  catalog: Catalog,
  use: ts.Expression,
  [signature, overload]: readonly ts.SignatureDeclaration[],
): boolean {
  const call = ts.isIdentifier(use) ? callTaking(use) : undefined;
  if (!call || !signature || overload || !isFunctionNode(signature) || signature.typeParameters) return false;
  const seesMore = (node: ts.Node): node is ts.Node =>
    node.kind === ts.SyntaxKind.ThisKeyword ||
    (ts.isIdentifier(node) && /^(arguments|this)$/.test(node.text)) ||
    (ts.isParameter(node) && node.parent === signature && node.dotDotDotToken !== undefined);
  return (
    catalog.isEditable(use) &&
    /^(Array|Map|Set|Promise)#/.test(builtInName(catalog, call.expression) ?? "") &&
    findAll(signature, seesMore).length === 0
  );
}
