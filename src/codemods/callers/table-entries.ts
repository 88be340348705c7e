import { signatureOf } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import { findAll, isConstant, isStandardLibrary, withParentheses } from "../../compiler/nodes.js";
import type { Catalog } from "../catalog/catalog.js";

/** The declarations that an entry refers to, as in `{ find }`, `{ chat: renameChat }` or `{ chat: chats.rename }`. */
export function declarationsOfValue(catalog: Catalog, entry: ts.Node): readonly ts.Declaration[] | undefined {
  if (ts.isShorthandPropertyAssignment(entry)) return catalog.declarationsAt(entry.name);
  const value = ts.isPropertyAssignment(entry) ? entry.initializer : undefined;
  return value && (ts.isIdentifier(value) || ts.isPropertyAccessExpression(value))
    ? catalog.declarationsAt(value)
    : undefined;
}

/** The uses of a constant that is only another name for a value: `const run = handlers[kind]`, `const { find } = repo`. */
export function usesOfAlias(
  catalog: Catalog,
  alias: ts.VariableDeclaration | ts.BindingElement,
): readonly ts.Identifier[] | undefined {
  const hasOtherSource = ts.isBindingElement(alias) ? alias.initializer : alias.type;
  if (hasOtherSource || !isConstant(alias) || !ts.isIdentifier(alias.name) || isExported(alias)) return undefined;
  // The top-level constants of a script are globals.
  return ts.isExternalModule(alias.getSourceFile()) ? catalog.usesOf(alias) : undefined;
}

/**
 * A `this` that may be the table. `entry` is undefined if the function is not written as an entry, and so may also be
 * called on other objects.
 */
export interface UseOfThis {
  readonly self: ts.Node;
  readonly entry: ts.Node | undefined;
}

/**
 * Each `this` in the literal, and in the functions that its entries name, as in `{ run }` or `{ run: logged(run) }`.
 */
export function usesOfThis(catalog: Catalog, literal: ts.ObjectLiteralExpression): UseOfThis[] {
  const named = literal.properties
    .filter((entry) => !signatureOf(entry) && !ts.isAccessor(entry))
    .flatMap((entry) => findAll(entry, ts.isIdentifier).flatMap(catalog.declarationsAt))
    .flatMap((one) => (catalog.fileOf(one) && signatureOf(one)) ?? []);
  return [literal, ...named].flatMap((root) =>
    findAll(root, isThis).flatMap((self): UseOfThis[] => {
      const owner = ts.findAncestor(self, bindsThis);
      if (!owner || owner.pos < root.pos) return [];
      const member = ts.isFunctionExpression(owner) ? withParentheses(owner).parent : owner;
      if (member.parent === literal) return [{ self, entry: member }];
      const isOfOtherObject = owner !== root && (ts.isClassElement(member) || ts.isObjectLiteralElement(member));
      return isOfOtherObject ? [] : [{ self, entry: undefined }];
    }),
  );
}

function isThis(node: ts.Node): node is ts.ThisExpression {
  return node.kind === ts.SyntaxKind.ThisKeyword;
}

function bindsThis(node: ts.Node): boolean {
  return ts.isClassElement(node) || (ts.isFunctionLike(node) && !ts.isArrowFunction(node));
}

export function isExported(declaration: ts.Declaration): boolean {
  return (ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Export) !== 0;
}

/** The function type in `Record<Kind, (text: string) => number>`, provided that nothing else has that type. */
export function entryTypeOf(catalog: Catalog, type: ts.TypeNode): ts.FunctionTypeNode | undefined {
  if (ts.isMappedTypeNode(type)) return type.type && privateFunctionType(catalog, type.type);
  if (!ts.isTypeReferenceNode(type) || !catalog.declarationsAt(type.typeName).some(isStandardLibrary)) return undefined;
  const [first, second] = type.typeArguments ?? [];
  const name = type.typeName.getText();
  if (name === "Record") return second && privateFunctionType(catalog, second);
  return first && (name === "Partial" || name === "Readonly") ? entryTypeOf(catalog, first) : undefined;
}

/** A function type that is written in place, or under an alias that has no other use. */
function privateFunctionType(catalog: Catalog, type: ts.TypeNode): ts.FunctionTypeNode | undefined {
  if (ts.isFunctionTypeNode(type)) return type;
  const [alias] = ts.isTypeReferenceNode(type) ? catalog.declarationsAt(type.typeName) : [];
  if (!alias || !ts.isTypeAliasDeclaration(alias) || alias.typeParameters || isExported(alias)) return undefined;
  const isLocal = alias.getSourceFile() === type.getSourceFile() && ts.isExternalModule(type.getSourceFile());
  return isLocal && catalog.usesOf(alias).length === 1 && ts.isFunctionTypeNode(alias.type) ? alias.type : undefined;
}
