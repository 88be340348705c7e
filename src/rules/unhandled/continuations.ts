import type { TSESTree } from "@typescript-eslint/utils";
import { functionAt } from "../flow/callbacks.js";
import { AST_NODE_TYPES } from "../syntax/estree.js";
import { type MethodCall, methodCalledOn, outermost } from "../syntax/expressions.js";
import { readsOf, variableOf } from "../syntax/variables.js";
import { callSignaturesOf } from "../types/checker.js";
import type { TypedFile } from "../types/typed-file.js";
import { dropsIn } from "./dropped.js";

type Node = TSESTree.Node;

/** Whether this is a `promise.then(…)` whose callback never reads the Result that the promise holds. */
export function isThenThatSkips(file: TypedFile, { call, name, receiver }: MethodCall): boolean {
  const [callback] = call.arguments;
  if (name !== "then" || !callback || takesArgument(file, callback) || isVoided(call)) return false;
  return dropsIn(file, receiver).some(({ loss }) => loss === "promise");
}

function takesArgument(file: TypedFile, callback: Node): boolean {
  const fn = functionAt(file, callback);
  // A method may be overridden by one that reads its parameter.
  const isFinal = fn !== undefined && callback.type !== AST_NODE_TYPES.MemberExpression;
  if (!isFinal) {
    const signatures = callSignaturesOf(file.checker, file.typeOf(callback));
    return signatures.length === 0 || signatures.some(({ parameters }) => parameters.length > 0);
  }
  const [first] = fn.params;
  const variable = first && variableOf(file.sourceCode, first);
  return variable ? variable.name.startsWith("_") || readsOf(variable).length > 0 : first !== undefined;
}

function isVoided(call: Node): boolean {
  const { parent } = outermost(call);
  const next = parent?.type === AST_NODE_TYPES.AwaitExpression ? parent : methodCalledOn(call)?.call;
  return next ? isVoided(next) : parent?.type === AST_NODE_TYPES.UnaryExpression && parent.operator === "void";
}
