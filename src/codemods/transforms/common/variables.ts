// Helpers for letting a variable hold a Result or an Option, so that its uses read `user.value`.
import { ts } from "../../../compiler/index.js";
import { callOf, isConstant, isTransparent, isWithin, withParentheses } from "../../../compiler/nodes.js";
import { LAYER } from "../../emit/composer.js";
import type { Job } from "../job.js";

/**
 * With more uses than this, the variable keeps holding the plain value, so that the lines that use it need not change.
 */
export const FEW_USES = 2;

/** Whether this is `const name = …` alone in its statement, with no type and no `export`. */
export function isPlainConstant(node: ts.Node): node is ts.VariableDeclaration {
  if (!ts.isVariableDeclaration(node)) return false;
  const isBareName = ts.isIdentifier(node.name) && !node.type;
  if (!isBareName || !isConstant(node)) return false;
  const statement = node.parent.parent;
  const isAlone =
    ts.isVariableStatement(statement) && !statement.modifiers && statement.declarationList.declarations.length === 1;
  return isAlone && !(node.parent.flags & ts.NodeFlags.Using);
}

/**
 * Whether `use` can become `use.value`. A call cannot, since that would change its `this`, nor can a tag, a type or an
 * export.
 */
export function canReadValue(use: ts.Identifier): boolean {
  // `(run as Task)()` is as much a call of `run` as `run()` is.
  let whole: ts.Expression = use;
  while (isTransparent(whole.parent)) whole = whole.parent;
  const { parent } = whole;
  const isTag =
    ts.isJsxOpeningLikeElement(parent) || ts.isJsxClosingElement(parent) || ts.isTaggedTemplateExpression(parent);
  return (
    !isTag &&
    !callOf(whole) &&
    !ts.isTypeQueryNode(parent) &&
    !ts.isQualifiedName(parent) &&
    !ts.isExportSpecifier(parent)
  );
}

/** Whether the use would read `x.value.value` if its variable held a Result or an Option. */
export function readsValueProperty(use: ts.Expression): boolean {
  const { parent } = withParentheses(use);
  return ts.isPropertyAccessExpression(parent) && parent.name.text === "value";
}

/**
 * Whether the use may run before the variable is assigned: in a function declaration, or as an export in an import
 * cycle.
 */
export function mayRunEarly(use: ts.Identifier, variable: ts.Node): boolean {
  const hoisted = ts.findAncestor(use, (up) => ts.isFunctionDeclaration(up) || ts.isExportSpecifier(up));
  return hoisted !== undefined && !isWithin(variable, hoisted);
}

export function readValue(job: Job, use: ts.Identifier): void {
  readInstead(job, use, `${use.text}.value`);
}

export function readInstead({ writer: { composer } }: Job, use: ts.Identifier, text: string): void {
  composer.replace(
    use,
    LAYER.option,
    () => `${ts.isShorthandPropertyAssignment(use.parent) ? `${use.text}: ` : ""}${text}`,
  );
}
