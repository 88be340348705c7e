import type { TSESTree } from "@typescript-eslint/utils";
import { AST_NODE_TYPES, constantText, isNodeOfTypes } from "./estree.js";

type Node = TSESTree.Node;

/** Syntax that leaves the run-time value as it is. */
export const isTransparent = isNodeOfTypes([
  AST_NODE_TYPES.ChainExpression,
  AST_NODE_TYPES.TSAsExpression,
  AST_NODE_TYPES.TSNonNullExpression,
  AST_NODE_TYPES.TSSatisfiesExpression,
  AST_NODE_TYPES.TSTypeAssertion,
]);

export function innermost(node: Node): Node {
  return isTransparent(node) ? innermost(node.expression) : node;
}

export function outermost(node: Node): Node {
  return node.parent && isTransparent(node.parent) ? outermost(node.parent) : node;
}

const isPlainValue = isNodeOfTypes([
  AST_NODE_TYPES.ArrowFunctionExpression,
  AST_NODE_TYPES.BinaryExpression,
  AST_NODE_TYPES.ClassExpression,
  AST_NODE_TYPES.FunctionExpression,
  AST_NODE_TYPES.JSXElement,
  AST_NODE_TYPES.JSXFragment,
  AST_NODE_TYPES.Literal,
  AST_NODE_TYPES.TemplateLiteral,
  AST_NODE_TYPES.UnaryExpression,
  AST_NODE_TYPES.UpdateExpression,
]);

/** False where the syntax alone rules out a Result, which spares a question to the type checker. */
export function mayBeWrapper(node: Node): boolean {
  return !isPlainValue(node) && !isNullish(node);
}

export function isNullish(node: Node): boolean {
  if (node.type === AST_NODE_TYPES.Literal) return node.raw === "null";
  if (node.type === AST_NODE_TYPES.UnaryExpression) return node.operator === "void";
  return node.type === AST_NODE_TYPES.Identifier && node.name === "undefined";
}

/** A variable or a path of properties: evaluating it again gives the same value. */
export function isReference(node: Node): boolean {
  const inner = innermost(node);
  if (inner.type === AST_NODE_TYPES.Identifier || inner.type === AST_NODE_TYPES.ThisExpression) return true;
  if (inner.type !== AST_NODE_TYPES.MemberExpression) return false;
  const hasStableKey = !inner.computed || inner.property.type === AST_NODE_TYPES.Literal || isReference(inner.property);
  return hasStableKey && isReference(inner.object);
}

/** The name in `a.name` or `a["name"]`. */
export function memberName({ computed, property }: TSESTree.MemberExpression): string | undefined {
  if (!computed) return property.type === AST_NODE_TYPES.Identifier ? property.name : undefined;
  return constantText(property);
}

export interface MethodCall {
  readonly call: TSESTree.CallExpression;
  readonly member: TSESTree.MemberExpression;
  readonly receiver: TSESTree.Expression;
  readonly name: string;
}

export function asMethodCall(call: Node): MethodCall | undefined {
  if (call.type !== AST_NODE_TYPES.CallExpression) return undefined;
  const member = innermost(call.callee);
  if (member.type !== AST_NODE_TYPES.MemberExpression) return undefined;
  const name = memberName(member);
  return name === undefined ? undefined : { call, member, receiver: member.object, name };
}

/** The last name of what is called, whether a function or a method. */
export function calleeName(call: TSESTree.CallExpression): string | undefined {
  return call.callee.type === AST_NODE_TYPES.Identifier ? call.callee.name : asMethodCall(call)?.name;
}

/** The method that is called on `node`, as in `node.method()`. */
export function methodCalledOn(node: Node): MethodCall | undefined {
  const receiver = outermost(node);
  const { parent } = receiver;
  if (parent?.type !== AST_NODE_TYPES.MemberExpression || parent.object !== receiver) return undefined;
  const method = asMethodCall(outermost(parent).parent ?? parent);
  return method?.member === parent ? method : undefined;
}

/** The call that takes `node` as an argument. */
export function callTaking(node: Node): TSESTree.CallExpression | undefined {
  const argument = outermost(node);
  const { parent } = argument;
  return parent?.type === AST_NODE_TYPES.CallExpression && parent.callee !== argument ? parent : undefined;
}

export type Invocation = TSESTree.CallExpression | TSESTree.NewExpression;

/** Like `callTaking`, and `new` too. */
export function invocationTaking(node: Node): Invocation | undefined {
  const argument = outermost(node);
  const { parent } = argument;
  return parent?.type === AST_NODE_TYPES.NewExpression && parent.callee !== argument ? parent : callTaking(node);
}

export function contains(outer: Node, inner: Node): boolean {
  return outer.range[0] <= inner.range[0] && inner.range[1] <= outer.range[1];
}

/** The expressions of which one gives the value: `a` and `b` for `test ? a : b` and for `a ?? b`. */
export function branchesOf(node: Node): Node[] {
  if (node.type === AST_NODE_TYPES.ConditionalExpression) return [node.consequent, node.alternate].flatMap(branchesOf);
  if (node.type !== AST_NODE_TYPES.LogicalExpression) return [node];
  return (node.operator === "&&" ? [node.right] : [node.left, node.right]).flatMap(branchesOf);
}

/** The `error` of `Err(error)`, `err(error)` or `errAsync(error)`, going by the name alone. */
export function errorGivenTo(node: Node): Node | undefined {
  if (node.type !== AST_NODE_TYPES.CallExpression || node.arguments.length !== 1) return undefined;
  return /^err(Async)?$/i.test(calleeName(node) ?? "") ? node.arguments[0] : undefined;
}
