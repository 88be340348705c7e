import type { TSESTree } from "@typescript-eslint/utils";
import { AST_NODE_TYPES, isFunction } from "../syntax/estree.js";
import { asMethodCall, callTaking, methodCalledOn, outermost } from "../syntax/expressions.js";
import { enclosingFunction, type FunctionNode, isCaught } from "../syntax/functions.js";
import { readsOf, variableOf } from "../syntax/variables.js";
import { captureCalledBy } from "../types/captures.js";
import { isThenable } from "../types/checker.js";
import type { TypedFile } from "../types/typed-file.js";
import { isBuiltInMethod, runOf } from "./callbacks.js";

type Node = TSESTree.Node;

/** neverthrow catches and discards whatever these callbacks throw. */
const SWALLOWERS = new Set(["andTee", "orTee"]);

/** The joins that reject as soon as one of their promises does. */
const REJECTING_JOINS = new Set(["all", "race", "resolve"]);

/** The function that an exception from `callback` is known to come out of next. */
export function nextToThrow(file: TypedFile, callback: FunctionNode): FunctionNode | undefined {
  const { parent } = outermost(callback);
  if (parent && isNewPromise(file, parent)) return callback.async ? undefined : functionRejectedBy(file, parent);
  const call = callTaking(callback);
  const capture = call && captureCalledBy(file, call);
  if (call && capture) return capture.awaits ? functionRejectedBy(file, call) : functionThrowingAt(call);
  const run = callback.generator ? undefined : runOf(file, callback);
  const method = run && asMethodCall(run.call);
  if (!run || SWALLOWERS.has(method?.name ?? "")) return undefined;
  if (run.isImmediate && !callback.async) return functionThrowingAt(run.call);
  return functionRejectedBy(file, run.call);
}

/** Whether a `try` around the call, or a `.catch` on its promise, takes what comes out of it. */
export function isCallCaught(file: TypedFile, call: Node): boolean {
  const isPromise = isThenable(file.checker, file.typeOf(call));
  const isAwaited = outermost(call).parent?.type === AST_NODE_TYPES.AwaitExpression;
  return isPromise && !isAwaited ? methodCalledOn(call)?.name === "catch" : isCaught(call);
}

function isNewPromise({ sourceCode }: TypedFile, node: Node): boolean {
  return node.type === AST_NODE_TYPES.NewExpression && sourceCode.getText(node.callee) === "Promise";
}

function functionThrowingAt(node: Node): FunctionNode | undefined {
  return isCaught(node) ? undefined : enclosingFunction(node);
}

/** Follows a promise, or a list of them, to the function that awaits or returns it with no handler on the way. */
function functionRejectedBy(file: TypedFile, promise: Node): FunctionNode | undefined {
  const node = outermost(promise);
  const { parent } = node;
  if (isFunction(parent)) return parent;
  switch (parent?.type) {
    case AST_NODE_TYPES.AwaitExpression:
      return functionThrowingAt(parent);
    case AST_NODE_TYPES.ReturnStatement:
      // A `try` does not catch the rejection of a promise that is returned without an `await`.
      return enclosingFunction(parent);
    case AST_NODE_TYPES.ArrayExpression:
    case AST_NODE_TYPES.ConditionalExpression:
    case AST_NODE_TYPES.SpreadElement:
      return functionRejectedBy(file, parent);
    case AST_NODE_TYPES.VariableDeclarator: {
      const variable = variableOf(file.sourceCode, parent.id);
      const [use, ...others] = variable ? readsOf(variable) : [];
      const isOnlyUse = use !== undefined && others.length === 0 && use.identifier.range[0] >= parent.range[1];
      return isOnlyUse ? functionRejectedBy(file, use.identifier) : undefined;
    }
    default: {
      const next = callPassingRejection(file, node);
      return next && functionRejectedBy(file, next);
    }
  }
}

function callPassingRejection(file: TypedFile, promise: Node): Node | undefined {
  const step = methodCalledOn(promise);
  if (step) {
    const handles = step.name === "catch" || (step.name === "then" && step.call.arguments.length > 1);
    return handles ? undefined : step.call;
  }
  const call = callTaking(promise);
  const join = call && asMethodCall(call);
  return join && REJECTING_JOINS.has(join.name) && isBuiltInMethod(file, join) ? call : undefined;
}
