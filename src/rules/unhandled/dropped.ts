import type { TSESTree } from "@typescript-eslint/utils";
import { isBuiltInMethod, PROMISE_METHODS } from "../flow/callbacks.js";
import { AST_NODE_TYPES, isFunction } from "../syntax/estree.js";
import {
  asMethodCall,
  innermost,
  isReference,
  isTransparent,
  memberName,
  type MethodCall,
  outermost,
} from "../syntax/expressions.js";
import { returnedBy } from "../syntax/tree.js";
import { declaratorOf, variableOf } from "../syntax/variables.js";
import { callSignaturesOf, isUntyped, isVoid } from "../types/checker.js";
import { FLAGS, GUARDS } from "../types/libraries.js";
import { type Loss, lossOf } from "../types/risk.js";
import type { TypedFile } from "../types/typed-file.js";
import { isSideStep, isStored, isUsedElsewhere, itemsOfLocalList, joinedBy, sourcesOfView } from "./uses.js";

type Node = TSESTree.Node;

export interface Drop {
  readonly node: Node;
  /** "answer" is the reply to a question such as `isErr()`. */
  readonly loss: Loss | "answer";
}

/** Members that only describe a Result, so that calling them does nothing about its error. */
const QUESTIONS = new Set([...GUARDS.keys(), "ok", "err", "toOption", "toString", "toJSON", "into", "intoTuple"]);

/** Built-in methods whose outcome is made of what their callback returns. */
const MAPPERS = new Set(["then", "map", "flatMap", "filter"]);

/** The Results that are lost when nothing uses the value of `node`. */
export function dropsIn(file: TypedFile, node: Node | null): Drop[] {
  const within = (...nodes: (Node | null)[]): Drop[] => nodes.flatMap((child) => dropsIn(file, child));
  if (node && isTransparent(node)) {
    const isCastOfCall = node.type !== AST_NODE_TYPES.ChainExpression && isUntypedCall(file, node.expression);
    return isCastOfCall ? dropOf(file, node) : within(node.expression);
  }
  switch (node?.type) {
    case AST_NODE_TYPES.LogicalExpression:
      // The left side decides whether the right one runs, so its answer is used.
      return [
        ...within(isReference(node.left) ? null : node.left).filter((drop) => !isAnswer(drop)),
        ...within(node.right),
      ];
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
      return dropsInMember(file, node);
    case AST_NODE_TYPES.Identifier:
      return dropOfReference(file, node);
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

function isAnswer({ loss }: Drop): boolean {
  return loss === "answer";
}

function dropOfReference(file: TypedFile, reference: Node): Drop[] {
  const drops = dropOf(file, reference);
  if (drops.length === 0 || isUsedElsewhere(file, reference)) return [];
  const items = itemsOfLocalList(file, reference);
  return !items || items.some((item) => dropsIn(file, item).length > 0) ? drops : [];
}

function dropsInMember(file: TypedFile, node: TSESTree.MemberExpression): Drop[] {
  const name = memberName(node) ?? "";
  return GUARDS.has(name) || FLAGS.has(name) ? ignoredAnswer(file, node, node.object) : [];
}

/** Like `dropsIn`, for what is awaited: only then is a field's promise at stake. */
function dropsInAwaited(file: TypedFile, node: Node): Drop[] {
  if (node.type === AST_NODE_TYPES.SpreadElement) return dropsInAwaited(file, node.argument);
  if (node.type === AST_NODE_TYPES.ArrayExpression) {
    return node.elements.flatMap((element) => (element ? dropsInAwaited(file, element) : []));
  }
  if (innermost(node).type !== AST_NODE_TYPES.MemberExpression) return dropsIn(file, node);
  return isReference(node) ? dropOfReference(file, node) : dropOf(file, node);
}

function dropsInAwait(file: TypedFile, node: TSESTree.AwaitExpression): Drop[] {
  return dropsInAwaited(file, node.argument).flatMap((drop) => {
    const isWhole = outermost(drop.node) === node.argument && !isAnswer(drop);
    return isWhole ? dropOf(file, node) : drop;
  });
}

function dropsInCall(file: TypedFile, call: TSESTree.CallExpression): Drop[] {
  const method = asMethodCall(call);
  if (!method) return dropOfCall(file, call);
  const { name, receiver } = method;
  if (QUESTIONS.has(name) && file.wrappersOf(receiver).length > 0) return ignoredAnswer(file, call, receiver);
  const drops = dropOfCall(file, call);
  if (drops.length === 0) return answersIn(file, method);
  return makesNoLoss(file, method) ? [] : drops;
}

/** Whether the Results in a call's outcome are ones that can still be read elsewhere. */
function makesNoLoss(file: TypedFile, method: MethodCall): boolean {
  if (isSideStep(file, method)) return livesOn(file, method.receiver);
  const sources = sourcesOfView(file, method);
  if (sources) return sources.every((source) => isStored(file, source) || dropsIn(file, source).length === 0);
  const joined = joinedBy(file, method);
  if (!joined) return false;
  const view = asMethodCall(innermost(joined));
  const viewed = (view && sourcesOfView(file, view)?.filter((source) => dropOf(file, source).length > 0)) ?? [joined];
  return viewed.every((source) => dropsInAwaited(file, source).length === 0);
}

/** `saved.tapErr(log)` loses nothing while `saved` lives on. */
function livesOn(file: TypedFile, receiver: Node): boolean {
  const inner = asMethodCall(innermost(receiver));
  if (inner && isSideStep(file, inner)) return livesOn(file, inner.receiver);
  const isLocal = declaratorOf(variableOf(file.sourceCode, innermost(receiver))) !== undefined;
  return isLocal ? isUsedElsewhere(file, receiver) : isStored(file, receiver);
}

/** The answers that end up in a call's outcome, as in `ids.map((id) => save(id).isOk())`. */
function answersIn(file: TypedFile, method: MethodCall): Drop[] {
  const { call, name, receiver } = method;
  const [first] = call.arguments;
  if (!first) return [];
  const answersOf = (node: Node): Drop[] => dropsIn(file, node).filter(isAnswer);
  if (joinedBy(file, method)) return answersOf(first);
  if (!MAPPERS.has(name) && !PROMISE_METHODS.has(name)) return [];
  if (!isBuiltInMethod(file, method)) return [];
  if (!MAPPERS.has(name)) return answersOf(receiver);
  const returned = isFunction(first) ? returnedBy(file.sourceCode, first) : [];
  return returned.flatMap(answersOf).filter(({ node }) => !asksOfUsedValue(file, node));
}

function asksOfUsedValue(file: TypedFile, question: Node): boolean {
  const subject = asMethodCall(question)?.receiver ?? ("object" in question ? question.object : question);
  return isReference(subject) && isUsedElsewhere(file, subject);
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
