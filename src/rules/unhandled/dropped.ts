import { AST_NODE_TYPES, type TSESTree } from "@typescript-eslint/utils";
import {
  asMethodCall,
  innermost,
  isReference,
  isTransparent,
  memberName,
  type MethodCall,
  methodCalledOn,
  outermost,
} from "../syntax/expressions.js";
import type { FunctionNode } from "../syntax/functions.js";
import { isShared, readsOf, variableOf } from "../syntax/variables.js";
import { callSignaturesOf, isBuiltIn, isUntyped, isVoid } from "../types/checker.js";
import { GUARDS } from "../types/libraries.js";
import { type Loss, lossOf } from "../types/risk.js";
import type { TypedFile } from "../types/typed-file.js";

type Node = TSESTree.Node;

export interface Drop {
  readonly node: Node;
  /** "answer" is the reply to a question such as `isErr()`. */
  readonly loss: Loss | "answer";
}

/** Members that only describe a Result, so that calling them does nothing about its error. */
const QUESTIONS = new Set([...GUARDS.keys(), "ok", "err", "toOption", "toString", "toJSON", "into", "intoTuple"]);

/** Methods that hand back the very Result they were called on. */
const OBSERVERS = new Set(["tap", "tapErr", "tapError", "tapBoth", "andTee", "orTee", "inspect", "inspectErr"]);

/** Built-in methods that rearrange stored values and return some of them; they produce no new Result. */
const REARRANGERS = new Set(["sort", "reverse", "fill", "copyWithin", "splice", "pop", "shift", "assign", "freeze"]);

const JOINS = new Set(["all", "allSettled", "race", "any", "resolve"]);

/** The Results that are lost when nothing uses the value of `node`. */
export function dropsIn(file: TypedFile, node: Node | null): Drop[] {
  const within = (...nodes: (Node | null)[]): Drop[] => nodes.flatMap((child) => dropsIn(file, child));
  if (node && isTransparent(node)) {
    const isCastOfCall = node.type !== AST_NODE_TYPES.ChainExpression && isUntypedCall(file, node.expression);
    return isCastOfCall ? dropOf(file, node) : within(node.expression);
  }
  switch (node?.type) {
    case AST_NODE_TYPES.LogicalExpression:
      return within(isReference(node.left) ? null : node.left, node.right);
    case AST_NODE_TYPES.ConditionalExpression:
      return within(node.consequent, node.alternate);
    case AST_NODE_TYPES.SequenceExpression:
      return within(node.expressions.at(-1) ?? null);
    case AST_NODE_TYPES.ArrayExpression:
      return within(...node.elements);
    case AST_NODE_TYPES.ObjectExpression:
      return within(...node.properties.map((entry) => (entry.type === AST_NODE_TYPES.Property ? entry.value : null)));
    case AST_NODE_TYPES.SpreadElement:
      return within(node.argument);
    case AST_NODE_TYPES.AwaitExpression:
      return dropsInAwait(file, node);
    case AST_NODE_TYPES.CallExpression:
      return dropsInCall(file, node);
    case AST_NODE_TYPES.NewExpression:
    case AST_NODE_TYPES.TaggedTemplateExpression:
      return dropOf(file, node);
    case AST_NODE_TYPES.YieldExpression:
      return node.delegate ? dropOf(file, node) : [];
    case AST_NODE_TYPES.MemberExpression:
      return GUARDS.has(memberName(node) ?? "") ? ignoredAnswer(file, node, node.object) : [];
    case AST_NODE_TYPES.Identifier:
      return isUsedElsewhere(file, node) ? [] : dropOf(file, node);
    default:
      return [];
  }
}

function dropOf(file: TypedFile, node: Node): Drop[] {
  const loss = lossOf(file, file.typeOf(node));
  return loss ? [{ node, loss }] : [];
}

/** Only a cast says what such a call returns. */
function isUntypedCall(file: TypedFile, node: Node): boolean {
  return innermost(node).type === AST_NODE_TYPES.CallExpression && isUntyped(file.checker, file.typeOf(node));
}

function dropsInAwait(file: TypedFile, node: TSESTree.AwaitExpression): Drop[] {
  if (innermost(node.argument).type === AST_NODE_TYPES.MemberExpression) return dropOf(file, node);
  return dropsIn(file, node.argument).flatMap((drop) => {
    const isWhole = outermost(drop.node) === node.argument && drop.loss !== "answer";
    return isWhole ? dropOf(file, node) : drop;
  });
}

function dropsInCall(file: TypedFile, call: TSESTree.CallExpression): Drop[] {
  const method = asMethodCall(call);
  if (!method) return dropOfCall(file, call);
  const { name, receiver } = method;
  if (QUESTIONS.has(name) && file.wrappersOf(receiver).length > 0) return ignoredAnswer(file, call, receiver);
  if (OBSERVERS.has(name) && isObserved(file, method)) return [];
  if (REARRANGERS.has(name) && isBuiltInMethod(file, method)) {
    return isReference(receiver) ? [] : dropsIn(file, receiver);
  }
  const [joined] = call.arguments;
  if (JOINS.has(name) && joined && isBuiltInMethod(file, method) && dropsIn(file, joined).length === 0) {
    // Waiting for promises that are read afterwards loses nothing.
    if (joined.type === AST_NODE_TYPES.ArrayExpression || joined.type === AST_NODE_TYPES.Identifier) return [];
  }
  return dropOfCall(file, call);
}

/** Most callees declare a harmless return type, which is far cheaper to read than the call is to resolve. */
function dropOfCall(file: TypedFile, call: TSESTree.CallExpression): Drop[] {
  const mayLose = callSignaturesOf(file.checker, file.typeOf(call.callee)).some((signature) => {
    const returned = signature.getReturnType();
    return signature.typeParameters ? !isVoid(file.checker, returned) : lossOf(file, returned) !== undefined;
  });
  return mayLose ? dropOf(file, call) : [];
}

function ignoredAnswer(file: TypedFile, node: Node, subject: Node): Drop[] {
  return lossOf(file, file.typeOf(subject)) === "result" ? [{ node, loss: "answer" }] : [];
}

function isBuiltInMethod(file: TypedFile, { member }: MethodCall): boolean {
  return isBuiltIn(file.program, file.symbolOf(member));
}

/** `saved.tapErr(log)` loses nothing while `saved` lives on. */
function isObserved(file: TypedFile, { receiver }: MethodCall): boolean {
  const inner = asMethodCall(innermost(receiver));
  if (inner) return OBSERVERS.has(inner.name) && isObserved(file, inner);
  const wrappers = isReference(receiver) ? file.wrappersOf(receiver) : [];
  if (wrappers.length === 0 || wrappers.some(({ timing }) => timing === "lazy")) return false;
  const isLocal = variableOf(file.sourceCode, receiver)?.defs[0]?.node.type === AST_NODE_TYPES.VariableDeclarator;
  return !isLocal || isUsedElsewhere(file, receiver);
}

function isUsedElsewhere(file: TypedFile, node: Node): boolean {
  const variable = variableOf(file.sourceCode, node);
  if (!variable || variable.defs.length === 0 || variable.name.startsWith("_") || isShared(variable)) return true;
  if (variable.defs[0]?.parent?.type === AST_NODE_TYPES.ImportDeclaration) return true;
  return readsOf(variable).some(({ identifier }) => identifier !== node && !isOnlyAwaited(identifier));
}

function isOnlyAwaited({ parent }: Node): boolean {
  return parent?.type === AST_NODE_TYPES.AwaitExpression && parent.parent.type === AST_NODE_TYPES.ExpressionStatement;
}

/** `promise.then(() => …)`, whose callback never reads the Result that the promise holds. */
export function thenThatSkips(file: TypedFile, callback: FunctionNode): MethodCall | undefined {
  const method = asMethodCall(callback.parent);
  if (method?.name !== "then" || method.call.arguments[0] !== callback) {
    return undefined;
  }
  if (takesArgument(file, callback) || isVoided(method.call)) return undefined;
  return dropsIn(file, method.receiver).some(({ loss }) => loss === "promise") ? method : undefined;
}

function takesArgument({ sourceCode }: TypedFile, { params: [first] }: FunctionNode): boolean {
  const variable = first && variableOf(sourceCode, first);
  return variable ? variable.name.startsWith("_") || readsOf(variable).length > 0 : first !== undefined;
}

function isVoided(call: Node): boolean {
  const { parent } = outermost(call);
  const next = parent?.type === AST_NODE_TYPES.AwaitExpression ? parent : methodCalledOn(call)?.call;
  return next ? isVoided(next) : parent?.type === AST_NODE_TYPES.UnaryExpression && parent.operator === "void";
}
