import { ts } from "../../compiler/index.js";
import { dottedName, findAll, findOwn, isPropertyName, isVariable, isWritten } from "../../compiler/nodes.js";
import type { Catalog } from "../catalog/catalog.js";

/**
 * The later uses of the variable that a call of an `asserts` function narrows. The narrowing ends with the closure that
 * the call moves into, so the closure returns the variable, and those uses read the Result's value instead:
 *
 *     const order = Result.catching([BadInput], () => { assertOrder(body); return body; });
 *
 * Empty if nothing relies on the narrowing. Undefined if the Result's value cannot replace what is narrowed.
 */
export function narrowingBy(catalog: Catalog, call: ts.Expression): ts.Identifier[] | undefined {
  const { parent: statement } = call;
  if (!ts.isExpressionStatement(statement) || !ts.isCallExpression(call)) return [];
  const isReference = (node: ts.Node): node is ts.Expression => dottedName(node) !== undefined && !isPropertyName(node);
  const later = findAll(statement.parent, isReference).filter(({ pos }) => pos >= statement.end);
  const narrowed = [call.expression, ...call.arguments]
    .flatMap((part) => findOwn(part, isReference))
    .filter((before) => {
      const next = later.find((one) => dottedName(one) === dottedName(before));
      return next !== undefined && catalog.typeOf(next) !== catalog.typeOf(before);
    });
  const [subject] = narrowed;
  if (!subject) return [];
  const [variable] = ts.isIdentifier(subject) ? catalog.declarationsAt(subject) : [];
  if (!variable || !isVariable(variable) || narrowed.some((one) => one.getText() !== subject.getText()))
    return undefined;
  const uses = catalog.usesOf(variable);
  const isNarrowed = (use: ts.Identifier): boolean =>
    later.includes(use) && catalog.typeOf(use) !== catalog.typeOf(subject);
  const isOwn = variable.getSourceFile() === call.getSourceFile();
  return isOwn && !uses.some(isWritten) && uses.filter(isNarrowed).every(canReadProperty)
    ? uses.filter(isNarrowed)
    : undefined;
}

/** Whether `result.value` can stand where the name does. As a callee it would get the Result for its `this`. */
function canReadProperty(use: ts.Identifier): boolean {
  const { parent } = use;
  const isCalled = ts.isCallExpression(parent) && parent.expression === use;
  return !isCalled && !ts.isTaggedTemplateExpression(parent) && !ts.isJsxOpeningLikeElement(parent);
}
