import type { TSESTree } from "@typescript-eslint/utils";
import { AST_NODE_TYPES, isFunction } from "../syntax/estree.js";
import {
  asMethodCall,
  calleeName,
  callTaking,
  innermost,
  invocationTaking,
  type MethodCall,
  methodCalledOn,
  outermost,
} from "../syntax/expressions.js";
import { type FunctionNode, owningMember } from "../syntax/functions.js";
import { isReassigned, variableOf } from "../syntax/variables.js";
import { isBuiltIn } from "../types/checker.js";
import { isLibrarySource } from "../types/helpers.js";
import type { TypedFile } from "../types/typed-file.js";

type Node = TSESTree.Node;

/** The built-in methods that call a callback with each item, and which of its parameters take items. */
export const ITEM_PARAMETERS: ReadonlyMap<string, readonly number[]> = new Map<string, readonly number[]>([
  ..."every filter find findIndex findLast findLastIndex flatMap forEach map some"
    .split(" ")
    .map((name): [string, number[]] => [name, [0]]),
  ["reduce", [1]],
  ["reduceRight", [1]],
  ["sort", [0, 1]],
  ["toSorted", [0, 1]],
]);

const OTHER_IMMEDIATE_METHODS = new Set(["from", "groupBy", "replace", "replaceAll"]);
export const PROMISE_METHODS: ReadonlySet<string> = new Set(["then", "catch", "finally"]);

/** The call that is known to run a function. */
export interface Run {
  readonly call: TSESTree.CallExpression;
  /** Whether it runs before the call returns. Otherwise it is a step of the promise or chain that the call gives. */
  readonly isImmediate: boolean;
}

export function runOf(file: TypedFile, callback: Node): Run | undefined {
  const whole = outermost(callback);
  const { parent } = whole;
  if (parent?.type === AST_NODE_TYPES.CallExpression && parent.callee === whole) {
    return { call: parent, isImmediate: true };
  }
  // `match` takes its callbacks in an object.
  const member = isFunction(callback) ? owningMember(callback) : undefined;
  const call = callTaking(member?.parent ?? callback);
  if (call && isErrorMatch(file, call)) return { call, isImmediate: true };
  const method = call && asMethodCall(call);
  if (!call || !method) return undefined;
  const [wrapper] = file.wrappersOf(method.receiver);
  if (wrapper) return { call, isImmediate: wrapper.timing === undefined };
  const isImmediate = ITEM_PARAMETERS.has(method.name) || OTHER_IMMEDIATE_METHODS.has(method.name);
  const isKnown = !member && (isImmediate || PROMISE_METHODS.has(method.name));
  return isKnown && isBuiltInMethod(file, method) ? { call, isImmediate } : undefined;
}

/** `matchError(error, { NotFound: … })` of the vendored module or of better-result, which runs one of its handlers. */
function isErrorMatch(file: TypedFile, call: TSESTree.CallExpression): boolean {
  const isNamesake = /^matchError(Partial)?$/.test(calleeName(call) ?? "");
  const declaration = isNamesake ? file.signatureCalledBy(call)?.declaration : undefined;
  return declaration !== undefined && isLibrarySource(declaration.getSourceFile());
}

export function runsAtOnce(file: TypedFile, callback: Node): boolean {
  const isGenerator = isFunction(callback) && callback.generator;
  return !isGenerator && runOf(file, callback)?.isImmediate === true;
}

export function isBuiltInMethod(file: TypedFile, { member }: MethodCall): boolean {
  return isBuiltIn(file.program, file.symbolOf(member));
}

/** The function of this file that `reference` is or names: in place, by a variable, or as a method. */
export function functionAt(file: TypedFile, reference: Node): FunctionNode | undefined {
  const node = innermost(reference);
  if (isFunction(node)) return node;
  const value = valueIn(declarationOf(file, node));
  return isFunction(value) ? value : undefined;
}

function declarationOf(file: TypedFile, node: Node): Node | undefined {
  if (node.type === AST_NODE_TYPES.MemberExpression) {
    // Among overloads, the last declaration has the body.
    const declaration = file.symbolOf(node.property)?.declarations?.at(-1);
    return declaration && file.ownNode(declaration);
  }
  const variable = variableOf(file.sourceCode, node);
  const definition = variable && !isReassigned(variable) ? variable.defs.at(-1) : undefined;
  return definition && "id" in definition.node && definition.node.id === definition.name ? definition.node : undefined;
}

function valueIn(declaration: Node | undefined): Node | null | undefined {
  switch (declaration?.type) {
    case AST_NODE_TYPES.VariableDeclarator:
      return declaration.init && innermost(declaration.init);
    case AST_NODE_TYPES.MethodDefinition:
    case AST_NODE_TYPES.Property:
    case AST_NODE_TYPES.PropertyDefinition:
      return declaration.value;
    default:
      return declaration;
  }
}

/** Whether `callback` is given to a call that is awaited, so that it may have run by the next statement. */
export function isGivenToAwaitedCall(callback: Node): boolean {
  const member = isFunction(callback) ? owningMember(callback) : undefined;
  const call = invocationTaking(member?.parent ?? callback);
  return call !== undefined && isAwaited(call);
}

/** Also true for a part of what is awaited, as in `await Promise.all([part])` and `await part.finally(clean)`. */
function isAwaited(expression: Node): boolean {
  const node = outermost(expression);
  const { parent } = node;
  if (parent?.type === AST_NODE_TYPES.AwaitExpression) return true;
  const list = parent?.type === AST_NODE_TYPES.ArrayExpression ? parent : undefined;
  const whole = list ?? invocationTaking(node) ?? methodCalledOn(node)?.call;
  return whole !== undefined && isAwaited(whole);
}
