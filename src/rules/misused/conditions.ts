import type { TSESTree } from "@typescript-eslint/utils";
import { guardFor } from "../suggestions/propagation.js";
import { appendMember, asArgument, asReceiver, losesComments } from "../suggestions/text.js";
import { AST_NODE_TYPES, constantText } from "../syntax/estree.js";
import { isNullish, isReference, type MethodCall } from "../syntax/expressions.js";
import { isBuiltIn, tracksNull, typeArgumentsOf } from "../types/checker.js";
import type { Side } from "../types/libraries.js";
import type { TypedFile } from "../types/typed-file.js";
import { type Report, type Suggestion, use, WORDS } from "./messages.js";
import { alwaysPresent, alwaysReturned, type Present, presentIn } from "./presence.js";

type Node = TSESTree.Node;

export const PREDICATE_METHODS = new Set(["every", "filter", "find", "findIndex", "findLast", "findLastIndex", "some"]);

/** A value whose truthiness is tested. The left side of `&&` or `||` is tested wherever it stands, not from here. */
export function misusesInTest(file: TypedFile, test: Node): Report[] {
  if (test.type === AST_NODE_TYPES.LogicalExpression) return misusesInTest(file, test.right);
  if (test.type === AST_NODE_TYPES.ConditionalExpression) {
    return [test.consequent, test.alternate].flatMap((branch) => misusesInTest(file, branch));
  }
  const present = alwaysPresent(file, test);
  if (!present) return [];
  const { parent } = test;
  const isNegated = parent?.type === AST_NODE_TYPES.UnaryExpression && parent.operator === "!";
  return [
    {
      node: test,
      messageId: present.isPending ? "pendingCondition" : "condition",
      data: WORDS[present.wrapper.kind],
      suggest: isNegated ? askInstead(file, parent, test, present, "failure") : ask(file, test, present),
    },
  ];
}

function ask(file: TypedFile, node: Node, { wrapper, isPending }: Present): Suggestion[] {
  const guard = isPending ? undefined : guardFor(file, wrapper, "success");
  return guard ? use(guard, (fixer) => appendMember(file.sourceCode, fixer, node, guard)) : [];
}

function askInstead(file: TypedFile, whole: Node, subject: Node, present: Present, side: Side): Suggestion[] {
  const guard = present.isPending ? undefined : guardFor(file, present.wrapper, side);
  if (!guard || losesComments(file.sourceCode, whole, subject)) return [];
  return use(guard, (fixer) => fixer.replaceText(whole, `${asReceiver(file.sourceCode, subject)}.${guard}`));
}

export function misusesInLogic(file: TypedFile, node: TSESTree.LogicalExpression): Report[] {
  const { left, operator } = node;
  if (operator === "&&" || (operator === "||" && isTested(node))) return misusesInTest(file, left);
  // In `a() || b() || c` the inner expression has the report already.
  if (left.type === AST_NODE_TYPES.LogicalExpression && alwaysPresent(file, left.left)) return [];
  const present = alwaysPresent(file, left);
  if (!present) return [];
  const suggest = present.isPending ? [] : fallbackMethodFor(file, node, present);
  return [{ node: left, messageId: "fallback", data: WORDS[present.wrapper.kind], suggest }];
}

function fallbackMethodFor(file: TypedFile, node: TSESTree.LogicalExpression, { wrapper }: Present): Suggestion[] {
  const { sourceCode } = file;
  const { left, right } = node;
  const staysWrapped = file.wrappersOf(right).some(({ kind }) => kind === wrapper.kind);
  const [eager, lazy] = staysWrapped ? ["or", "orElse"] : ["unwrapOr", "unwrapOrElse"];
  const isEager = isReference(right) || right.type === AST_NODE_TYPES.Literal || suspends(file, right);
  const method = (isEager ? [eager] : [lazy, eager]).find((name) => wrapper.type.getProperty(name));
  if (!method || losesComments(sourceCode, node, left, right)) return [];
  const fallback = asArgument(sourceCode, right);
  const body = fallback.startsWith("{") ? `(${fallback})` : fallback;
  const argument = method === lazy ? `() => ${body}` : fallback;
  return use(method, (fixer) => fixer.replaceText(node, `${asReceiver(sourceCode, left)}.${method}(${argument})`));
}

/** Such code cannot move into a callback. */
function suspends({ sourceCode }: TypedFile, node: Node): boolean {
  return sourceCode.getTokens(node).some(({ value }) => value === "await" || value === "yield");
}

function isTested(node: Node): boolean {
  const { parent } = node;
  if (parent?.type === AST_NODE_TYPES.LogicalExpression) return isTested(parent);
  if (parent?.type === AST_NODE_TYPES.UnaryExpression) return parent.operator === "!";
  return parent !== undefined && "test" in parent && parent.test === node;
}

export function misusesInComparison(file: TypedFile, node: TSESTree.BinaryExpression): Report[] {
  const subject = comparedWithNothing(node.left, node.right) ?? comparedWithNothing(node.right, node.left);
  const present = subject && alwaysPresent(file, subject);
  if (!present) return [];
  const suggest = askInstead(file, node, subject, present, node.operator.startsWith("!") ? "success" : "failure");
  return [{ node, messageId: "comparison", data: WORDS[present.wrapper.kind], suggest }];
}

function comparedWithNothing(side: Node, other: Node): Node | undefined {
  if (isNullish(other)) return side;
  const isTypeof = side.type === AST_NODE_TYPES.UnaryExpression && side.operator === "typeof";
  return isTypeof && constantText(other) === "undefined" ? side.argument : undefined;
}

export function misusesInPredicate(file: TypedFile, { call, member, receiver }: MethodCall): Report[] {
  const [callback] = call.arguments;
  if (!callback) return [];
  const isBoolean = callback.type === AST_NODE_TYPES.Identifier && callback.name === "Boolean";
  const present = isBoolean ? presentElements(file, receiver) : alwaysReturned(file, callback);
  if (!present || !isBuiltIn(file.program, file.symbolOf(member))) return [];
  const hasExpressionBody = callback.type === AST_NODE_TYPES.ArrowFunctionExpression && callback.expression;
  const suggest = hasExpressionBody ? ask(file, callback.body, present) : [];
  return [{ node: callback, messageId: "predicate", data: WORDS[present.wrapper.kind], suggest }];
}

function presentElements(file: TypedFile, list: Node): Present | undefined {
  const type = file.typeOf(list);
  const [element] = file.checker.isArrayType(type) && tracksNull(file.checker) ? typeArgumentsOf(type) : [];
  return element && presentIn(file, element);
}
