import { AST_NODE_TYPES } from "@typescript-eslint/utils";
import type ts from "typescript";
import type { Member } from "../syntax/functions.js";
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
