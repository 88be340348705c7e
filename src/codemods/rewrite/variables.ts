import { ts } from "../compiler.js";
import { callOf, isConstant } from "../syntax/nodes.js";
import { LAYER } from "./composer.js";
import type { Job } from "./job.js";

/** A variable with more uses than this keeps its name for the value, so that those lines stay as they are. */
export const FEW_USES = 2;

export function isPlainConstant(node: ts.Node): node is ts.VariableDeclaration {
  if (!ts.isVariableDeclaration(node) || !ts.isIdentifier(node.name) || node.type || !isConstant(node)) return false;
  const statement = node.parent.parent;
  const isAlone =
    ts.isVariableStatement(statement) && !statement.modifiers && statement.declarationList.declarations.length === 1;
  return isAlone && !(node.parent.flags & ts.NodeFlags.Using);
}

export function canReadValue(use: ts.Identifier): boolean {
  const { parent } = use;
  const isTag =
    ts.isJsxOpeningLikeElement(parent) || ts.isJsxClosingElement(parent) || ts.isTaggedTemplateExpression(parent);
  return (
    !isTag &&
    !callOf(use) &&
    !ts.isTypeQueryNode(parent) &&
    !ts.isQualifiedName(parent) &&
    !ts.isExportSpecifier(parent)
  );
}

export function readValue({ writer: { composer } }: Job, use: ts.Identifier): void {
  composer.replace(
    use,
    LAYER.option,
    () => `${ts.isShorthandPropertyAssignment(use.parent) ? `${use.text}: ` : ""}${use.text}.value`,
  );
}
