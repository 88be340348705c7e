import type { TSESTree } from "@typescript-eslint/utils";
import { AST_NODE_TYPES, isFunction, isNodeOfTypes } from "./estree.js";
import { asMethodCall, outermost } from "./expressions.js";

export type FunctionNode =
  TSESTree.ArrowFunctionExpression | TSESTree.FunctionDeclaration | TSESTree.FunctionExpression;

/** The function whose body runs `node`; none at the top level or in a class's static block. */
export function enclosingFunction(node: TSESTree.Node): FunctionNode | undefined {
  for (let ancestor = node.parent; ancestor; ancestor = ancestor.parent) {
    if (isFunction(ancestor)) return ancestor;
    if (ancestor.type === AST_NODE_TYPES.ClassBody) break;
  }
  return undefined;
}

/** Where there is none, typescript-eslint has `undefined` and oxlint has `null`. */
export function hasReturnType(fn: FunctionNode): boolean {
  return Boolean(fn.returnType);
}

/** The `try` statements around `node` within its function, innermost first, each with the part that holds it. */
export function* enclosingTries(node: TSESTree.Node): Generator<[TSESTree.TryStatement, TSESTree.Node]> {
  for (let part = node; part.parent && !isFunction(part.parent); part = part.parent) {
    if (part.parent.type === AST_NODE_TYPES.TryStatement) yield [part.parent, part];
  }
}

export function isCaught(node: TSESTree.Node): boolean {
  return [...enclosingTries(node)].some(([{ block, handler }, part]) => handler !== null && part === block);
}

export function isInFinally(node: TSESTree.Node): boolean {
  return [...enclosingTries(node)].some(([{ finalizer }, part]) => part === finalizer);
}

export type Member = TSESTree.MethodDefinition | TSESTree.Property | TSESTree.PropertyDefinition;

const isMember = isNodeOfTypes([
  AST_NODE_TYPES.MethodDefinition,
  AST_NODE_TYPES.Property,
  AST_NODE_TYPES.PropertyDefinition,
]);

/** The class member or object property that a function is the value of. */
export function owningMember(fn: FunctionNode): Member | undefined {
  const { parent } = outermost(fn);
  return isMember(parent) ? parent : undefined;
}

/** The identifier that callers know a function by. */
export function functionName(fn: FunctionNode): TSESTree.Identifier | TSESTree.PrivateIdentifier | undefined {
  if (fn.type === AST_NODE_TYPES.FunctionDeclaration) return fn.id ?? undefined;
  const { parent } = outermost(fn);
  const member = owningMember(fn);
  const name = parent?.type === AST_NODE_TYPES.VariableDeclarator ? parent.id : !member?.computed && member?.key;
  if (!name) return undefined;
  return name.type === AST_NODE_TYPES.Identifier || name.type === AST_NODE_TYPES.PrivateIdentifier ? name : undefined;
}

/** `.match((value) => value, (error) => { throw error; })`, the bridge where no helper can be imported. */
export function isRethrowingMatch(call: TSESTree.CallExpression): boolean {
  const [onValue, onError] = call.arguments;
  if (asMethodCall(call)?.name !== "match" || !isFunction(onValue) || !isFunction(onError)) return false;
  const [first] = onError.body.type === AST_NODE_TYPES.BlockStatement ? onError.body.body : [];
  const rethrows = first?.type === AST_NODE_TYPES.ThrowStatement && isParameterOf(onError, first.argument);
  return rethrows && isParameterOf(onValue, onValue.body);
}

function isParameterOf({ params: [first] }: FunctionNode, node: TSESTree.Node): boolean {
  return (
    first?.type === AST_NODE_TYPES.Identifier && node.type === AST_NODE_TYPES.Identifier && first.name === node.name
  );
}
