import type { TSESTree } from "@typescript-eslint/utils";
import type ts from "typescript";
import { AST_NODE_TYPES, isFunction } from "../syntax/estree.js";
import { type MethodCall, methodCalledOn, outermost } from "../syntax/expressions.js";
import { enclosingFunction, hasReturnType } from "../syntax/functions.js";
import { readsOf, variableOf } from "../syntax/variables.js";
import { awaited, callSignaturesOf, isThenable } from "../types/checker.js";
import { OBSERVERS } from "../types/libraries.js";
import { payloadOf } from "../types/risk.js";
import type { TypedFile } from "../types/typed-file.js";
import { rename } from "./members.js";
import type { Report } from "./messages.js";

type Node = TSESTree.Node;

/** The methods that do await, in the libraries that have them. */
const AWAITING_FORMS = new Map([
  ["map", "asyncMap"],
  ["tap", "tapAsync"],
  ["tapError", "tapErrorAsync"],
]);

/** An async callback of `map`, `mapErr`, `tapErr` or their like, whose promise nobody awaits. */
export function unawaitedCallback(file: TypedFile, method: MethodCall): Report[] {
  const { call, member, name, receiver } = method;
  const [callback] = call.arguments;
  // A callback that returns a promise without being `async` may mean the promise to be the value.
  if (!callback || name.endsWith("Async") || (isFunction(callback) && !callback.async)) return [];
  const [wrapper] = file.wrappersOf(receiver);
  if (!wrapper || wrapper.timing || !returnsPromise(file, callback)) return [];
  if (!OBSERVERS.has(name) && (call.typeArguments || isPromiseTakenOut(file, call))) return [];
  const instead = AWAITING_FORMS.get(name);
  const suggest = instead && wrapper.type.getProperty(instead) ? rename(method, instead) : [];
  return [{ node: member.property, messageId: "asyncCallback", data: { name }, suggest }];
}

function returnsPromise(file: TypedFile, callback: Node): boolean {
  const signatures = callSignaturesOf(file.checker, file.typeOf(callback));
  return signatures.some((signature) => isThenable(file.checker, signature.getReturnType()));
}

/** Whether the promise inside `wrapper` is later awaited, returned or chained, or a declared type says it is meant. */
function isPromiseTakenOut(file: TypedFile, wrapper: Node): boolean {
  const node = outermost(wrapper);
  const { parent } = node;
  const isPromise = isThenable(file.checker, file.typeOf(node));
  const step = methodCalledOn(node);
  if (step) return isPromise || step.call.arguments.some(awaitsItself) || isPromiseTakenOut(file, step.call);
  switch (parent?.type) {
    case AST_NODE_TYPES.AwaitExpression:
      return isPromise;
    case AST_NODE_TYPES.MemberExpression:
      return isPromiseTakenOut(file, parent);
    case AST_NODE_TYPES.ArrowFunctionExpression:
    case AST_NODE_TYPES.ReturnStatement: {
      const fn = enclosingFunction(node);
      // A union such as `number | Promise<number>` is what the mistake looks like, unless the function is async.
      if (isPromise) return fn?.async === true || !file.typeOf(node).isUnion();
      return fn !== undefined && hasReturnType(fn) && holdsPromise(file, file.outcomeOf(fn));
    }
    case AST_NODE_TYPES.VariableDeclarator: {
      if (parent.id.typeAnnotation) return holdsPromise(file, file.expectedTypeOf(node));
      const variable = variableOf(file.sourceCode, parent.id);
      const later = variable
        ? readsOf(variable).filter(({ identifier }) => identifier.range[0] >= parent.range[1])
        : [];
      return later.some(({ identifier }) => isPromiseTakenOut(file, identifier));
    }
    case AST_NODE_TYPES.ExpressionStatement:
      return false;
    default:
      // Code that is given the promise itself is taken to see to it.
      return isPromise || holdsPromise(file, file.expectedTypeOf(node));
  }
}

/** A later step such as `.match(async (pending) => await pending, …)`. */
function awaitsItself(callback: Node): boolean {
  if (callback.type !== AST_NODE_TYPES.ObjectExpression) return isFunction(callback) && callback.async;
  return callback.properties.some((entry) => entry.type === AST_NODE_TYPES.Property && awaitsItself(entry.value));
}

function holdsPromise(file: TypedFile, type: ts.Type | undefined): boolean {
  return file.wrappersIn(type && awaited(file.checker, type)).some((wrapper) => {
    const payload = payloadOf(file, wrapper, wrapper.side ?? "success");
    return payload !== undefined && isThenable(file.checker, payload);
  });
}
