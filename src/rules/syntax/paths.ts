import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
import { AST_NODE_TYPES, keyName } from "./estree.js";
import { innermost, memberName } from "./expressions.js";
import { variableOf } from "./variables.js";

type Node = TSESTree.Node;

/** Stands for each item of a list. */
export const ANY_ITEM = Symbol("any item");

/** A property's name, or the place that holds it, as `i` does in `list[i]`. */
export type Key = string | Path | typeof ANY_ITEM;

/** A place that holds a value: a variable, then properties. */
export interface Path {
  /** A name stands for `this` or for a global. */
  readonly root: TSESLint.Scope.Variable | string;
  readonly keys: readonly Key[];
}

export const THIS: Path = { root: "this", keys: [] };

export function pathOf(sourceCode: TSESLint.SourceCode, reference: Node): Path | undefined {
  const node = innermost(reference);
  if (node.type === AST_NODE_TYPES.ThisExpression) return THIS;
  if (node.type === AST_NODE_TYPES.Identifier) return { root: variableOf(sourceCode, node) ?? node.name, keys: [] };
  if (node.type !== AST_NODE_TYPES.MemberExpression) return undefined;
  const owner = pathOf(sourceCode, node.object);
  const key = owner && (fieldName(node) ?? pathOf(sourceCode, node.property));
  return owner && key !== undefined ? extend(owner, [key]) : undefined;
}

/** Like `memberName`, and `#name` too. */
export function fieldName(member: TSESTree.MemberExpression): string | undefined {
  return member.property.type === AST_NODE_TYPES.PrivateIdentifier ? `#${member.property.name}` : memberName(member);
}

export function extend(path: Path, keys: readonly Key[]): Path {
  return { root: path.root, keys: [...path.keys, ...keys] };
}

/** The keys that lead from `owner` on to `path`, if `path` lies within it. */
export function keysFrom(owner: Path | undefined, path: Path): readonly Key[] | undefined {
  if (owner?.root !== path.root || owner.keys.length > path.keys.length) return undefined;
  return owner.keys.every((key, index) => isSameKey(key, path.keys[index]))
    ? path.keys.slice(owner.keys.length)
    : undefined;
}

export function isSamePath(one: Path | undefined, other: Path): boolean {
  return keysFrom(one, other)?.length === 0;
}

export function areSameKeys(some: readonly Key[], others: readonly Key[]): boolean {
  return some.length === others.length && some.every((key, index) => isSameKey(key, others[index]));
}

function isSameKey(key: Key, other: Key | undefined): boolean {
  if (other === ANY_ITEM) return true;
  return typeof key === "object" && typeof other === "object" ? isSamePath(key, other) : key === other;
}

/** The whole pattern that declares a name, and the keys that lead to it: `["saved"]` in `({ saved }) => …`. */
export function bindingOf(name: Node): { readonly pattern: Node; readonly keys: readonly string[] } {
  const { parent } = name;
  const within = (pattern: Node, key: string | undefined): ReturnType<typeof bindingOf> => {
    if (key === undefined) return { pattern: name, keys: [] };
    const outer = bindingOf(pattern);
    return { pattern: outer.pattern, keys: [...outer.keys, key] };
  };
  if (parent?.type === AST_NODE_TYPES.Property) return within(parent.parent, keyName(parent));
  if (parent?.type !== AST_NODE_TYPES.ArrayPattern) return { pattern: name, keys: [] };
  return within(parent, String(parent.elements.findIndex((element) => element === name)));
}
