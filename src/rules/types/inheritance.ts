import type ts from "typescript";
import { AST_NODE_TYPES, keyName } from "../syntax/estree.js";
import { callTaking } from "../syntax/expressions.js";
import { type FunctionNode, type Member, owningMember } from "../syntax/functions.js";
import { callSignaturesOf, propertyType } from "./checker.js";
import type { TypedFile } from "./typed-file.js";

/** The members of base classes and interfaces that a class member overrides or implements. */
export function inheritedMembers(file: TypedFile, member: Member): ts.Symbol[] {
  if (member.type === AST_NODE_TYPES.Property || member.static || member.computed) return [];
  const { key } = member;
  if (key.type !== AST_NODE_TYPES.Identifier) return [];
  const { heritageClauses = [] } = file.compilerNode(member.parent.parent) as ts.ClassLikeDeclaration;
  return heritageClauses
    .flatMap(({ types }) => types)
    .flatMap((base) => file.checker.getTypeAtLocation(base).getProperty(key.name) ?? []);
}

/** The return type that someone wrote for `fn`: on the function, on its variable or object, or on an inherited member. */
export function declaredReturnType(file: TypedFile, fn: FunctionNode): ts.Type | undefined {
  if (fn.returnType) return file.signatureOf(fn)?.getReturnType();
  const declared = declaredFunctionType(file, fn);
  return declared && callSignaturesOf(file.checker, declared)[0]?.getReturnType();
}

function declaredFunctionType(file: TypedFile, fn: FunctionNode): ts.Type | undefined {
  const member = owningMember(fn);
  // What a call expects of its argument is often just inferred from that argument, or from the others.
  if (fn.type === AST_NODE_TYPES.FunctionDeclaration || callTaking(member?.parent ?? fn)) return undefined;
  if (member?.type === AST_NODE_TYPES.Property && member.method) {
    const owner = file.expectedTypeOf(member.parent)?.getNonNullableType();
    return owner && propertyType(file.checker, owner, keyName(member) ?? "");
  }
  if (member?.type !== AST_NODE_TYPES.MethodDefinition) return file.expectedTypeOf(fn);
  const [inherited] = inheritedMembers(file, member);
  return inherited && file.checker.getTypeOfSymbol(inherited);
}
