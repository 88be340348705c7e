import { ts } from "../../compiler/index.js";
import { findAll, hasModifier, isBinary, isFunctionNode, isPatternDefault, isWritten } from "../../compiler/nodes.js";
import type { Catalog } from "../catalog/catalog.js";
import { baseClassOf } from "../catalog/members.js";
import { fieldsWrittenByKey } from "../flow/keyed-writes.js";

/**
 * Every value that `this.items` can hold, where it is declared as `private items = []` and only ever assigned to by name.
 * Undefined if other code may set the field, or if a method may run before the field has its first value.
 */
export function valuesOfField(catalog: Catalog, access: ts.PropertyAccessExpression): ts.Expression[] | undefined {
  if (access.expression.kind !== ts.SyntaxKind.ThisKeyword) return undefined;
  const [field, other] = catalog.declarationsAt(access.name);
  if (!field || other || !ts.isPropertyDeclaration(field) || !field.initializer) return undefined;
  const isPrivate = ts.isPrivateIdentifier(field.name) || hasModifier(field, ts.SyntaxKind.PrivateKeyword);
  if (!isPrivate || hasModifier(field, ts.SyntaxKind.StaticKeyword) || !isSetUpFirst(field.parent)) return undefined;

  const mentions = (catalog.names.get(access.name.text) ?? []).map(({ parent }) => parent);
  const writes = mentions
    .filter((one) => ts.isPropertyAccessExpression(one) && isWritten(one))
    .map(({ parent }) => parent);
  const assigned = writes.flatMap((write) =>
    isBinary(write, ts.SyntaxKind.EqualsToken) && !isPatternDefault(write) ? write.right : [],
  );
  const mayBeSetByKey = catalog.strings.has(access.name.text) || fieldsWrittenByKey(catalog).has(field);
  // `Object.create(Stack.prototype)` makes an instance that has no fields.
  const mayLackFields = catalog.names
    .get("prototype")
    ?.some(({ parent }) => parent.getText() === `${field.parent.name?.text}.prototype`);
  return assigned.length < writes.length || mayBeSetByKey || mayLackFields
    ? undefined
    : [field.initializer, ...assigned];
}

/** Whether all the fields have their values before any method can run: no base class, decorator or field calls one. */
function isSetUpFirst(node: ts.ClassLikeDeclaration): boolean {
  const isThis = (one: ts.Node): one is ts.Node => one.kind === ts.SyntaxKind.ThisKeyword;
  const mayCallMethod = (member: ts.ClassElement): boolean =>
    ts.isPropertyDeclaration(member) &&
    (ts.getDecorators(member) !== undefined ||
      (!!member.initializer && !isFunctionNode(member.initializer) && findAll(member.initializer, isThis).length > 0));
  return !baseClassOf(node) && !ts.getDecorators(node) && !node.members.some(mayCallMethod);
}
