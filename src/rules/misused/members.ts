import type { TSESTree } from "@typescript-eslint/utils";
import { appendMember } from "../suggestions/text.js";
import { AST_NODE_TYPES, isFunction } from "../syntax/estree.js";
import {
  asMethodCall,
  calleeName,
  mayBeWrapper,
  memberName,
  type MethodCall,
  methodCalledOn,
  outermost,
} from "../syntax/expressions.js";
import { enclosingFunction } from "../syntax/functions.js";
import { captureCalledBy } from "../types/captures.js";
import { awaited, callSignaturesOf, isBuiltIn, isThenable, typeArgumentsOf } from "../types/checker.js";
import { GUARDS } from "../types/libraries.js";
import type { Wrapper } from "../types/recogniser.js";
import { payloadOf } from "../types/risk.js";
import type { TypedFile } from "../types/typed-file.js";
import { type Report, type Suggestion, use, WORDS } from "./messages.js";

type Node = TSESTree.Node;

export function misusesInString(file: TypedFile, node: Node): Report[] {
  const type = mayBeWrapper(node) ? file.typeOf(node) : undefined;
  const [wrapper] = file.wrappersIn(type);
  if (!type || !wrapper) return [];
  const canUnwrap = file.certainWrapper(type) && !wrapper.timing && wrapper.type.getProperty("unwrapOr");
  const text = 'unwrapOr("")';
  const suggest = canUnwrap ? use(text, (fixer) => appendMember(file.sourceCode, fixer, node, text)) : [];
  return [{ node, messageId: "stringified", data: WORDS[wrapper.kind], suggest }];
}

/** `String(result)` is plainly meant, but gives "[object Object]" where the library has no `toString`. */
export function misusesInConversion(file: TypedFile, node: Node): Report[] {
  const isUnprintable =
    mayBeWrapper(node) &&
    file.wrappersOf(node).some(({ type }) => isBuiltIn(file.program, type.getProperty("toString")));
  return isUnprintable ? misusesInString(file, node) : [];
}

export function misusesInJoin(file: TypedFile, { receiver }: MethodCall): Report[] {
  const list = file.typeOf(receiver);
  const elements = file.checker.isArrayType(list) || file.checker.isTupleType(list) ? typeArgumentsOf(list) : [];
  const [wrapper] = elements.flatMap((element) => file.wrappersIn(element));
  return wrapper ? [{ node: receiver, messageId: "stringified", data: WORDS[wrapper.kind] }] : [];
}

export function uncalledGuard(file: TypedFile, node: TSESTree.MemberExpression): Report[] {
  const name = memberName(node);
  if (name === undefined || !GUARDS.has(name) || isUsedAsFunction(outermost(node))) return [];
  const isMethod =
    file.wrappersOf(node.object).length > 0 && callSignaturesOf(file.checker, file.typeOf(node)).length > 0;
  if (!isMethod) return [];
  const suggest = use(`${name}()`, (fixer) => fixer.insertTextAfter(node, "()"));
  return [{ node: node.property, messageId: "notCalled", data: { name }, suggest }];
}

function isUsedAsFunction(node: Node): boolean {
  const { parent } = node;
  switch (parent?.type) {
    case AST_NODE_TYPES.CallExpression:
      return parent.callee === node;
    case AST_NODE_TYPES.MemberExpression:
      return parent.object === node;
    case AST_NODE_TYPES.UnaryExpression:
      return parent.operator === "typeof";
    case AST_NODE_TYPES.AssignmentExpression:
      return parent.left === node;
    default:
      return false;
  }
}

/** Each mapping method, and the one that takes a callback returning a wrapper. */
export const CHAINING_FORMS = new Map([
  ["map", "andThen"],
  ["mapErr", "orElse"],
  ["mapError", "tryRecover"],
]);

export function nestingMap(file: TypedFile, method: MethodCall, chaining: string): Report[] {
  const { call, receiver, name } = method;
  const [callback] = call.arguments;
  if (!callback || call.typeArguments || methodCalledOn(call)?.name === "flatten") return [];
  const [outer] = file.wrappersOf(receiver);
  const returned = outer && callSignaturesOf(file.checker, file.typeOf(callback))[0]?.getReturnType();
  if (!outer || !returned) return [];
  const inner = file.wrappersIn(awaited(file.checker, returned)).filter(({ kind }) => kind === outer.kind);
  if (inner.length === 0 || isNestingDeclared(file, call)) return [];

  const instead = chainingFormFor(outer, file.certainWrapper(returned), name, chaining);
  const suggest = outer.type.getProperty(instead) && inner[0]?.library === outer.library ? rename(method, instead) : [];
  return [{ node: method.member.property, messageId: "nested", data: { ...WORDS[outer.kind], name }, suggest }];
}

/** A step that is still pending needs the library's async form, unless the chain already waits for such steps. */
function chainingFormFor(outer: Wrapper, step: Wrapper | undefined, name: string, chaining: string): string {
  const isSettled = step !== undefined && step.timing === undefined;
  const chainWaits = outer.timing === "lazy" || (outer.timing === "async" && step !== undefined);
  if (isSettled || chainWaits) return chaining;
  return step && name === "map" ? "asyncAndThen" : `${chaining}Async`;
}

/** An annotation such as `Result<Result<T, A>, B>` says that the nesting is meant. */
function isNestingDeclared(file: TypedFile, call: Node): boolean {
  const { parent } = outermost(call);
  const isReturned = parent?.type === AST_NODE_TYPES.ReturnStatement || isFunction(parent);
  const isAnnotated = isReturned
    ? enclosingFunction(call)?.returnType
    : parent?.type === AST_NODE_TYPES.VariableDeclarator && parent.id.typeAnnotation;
  const expected = isAnnotated ? file.expectedTypeOf(call) : undefined;
  return file.wrappersIn(expected && awaited(file.checker, expected)).some((wrapper) => {
    const payload = payloadOf(file, wrapper, wrapper.side ?? "success");
    return file.wrappersIn(payload && awaited(file.checker, payload)).length > 0;
  });
}

export function unawaitedCapture(file: TypedFile, call: TSESTree.CallExpression): Report[] {
  const instead = captureCalledBy(file, call)?.instead;
  const callback = instead === undefined ? undefined : call.arguments.find((node) => isAsyncWork(file, call, node));
  if (instead === undefined || !callback) return [];
  const method = asMethodCall(call);
  const suggest = method && file.typeOf(method.receiver).getProperty(instead) ? rename(method, instead) : [];
  const data = { name: calleeName(call), instead };
  return [{ node: method?.member.property ?? call.callee, messageId: "notAwaited", data, suggest }];
}

function isAsyncWork(file: TypedFile, call: Node, callback: Node): boolean {
  // `Result.try(() => start())` guards the start of some work and keeps its promise, unless it is itself awaited.
  const isAwaited = outermost(call).parent?.type === AST_NODE_TYPES.AwaitExpression;
  if (isFunction(callback) && !callback.async && !isAwaited) return false;
  const signatures = callSignaturesOf(file.checker, file.typeOf(callback));
  return signatures.some((signature) => isThenable(file.checker, signature.getReturnType()));
}

export function rename({ member }: MethodCall, name: string): Suggestion[] {
  return member.computed ? [] : use(name, (fixer) => fixer.replaceText(member.property, name));
}
