import type { TSESTree } from "@typescript-eslint/utils";
import { AST_NODE_TYPES } from "../syntax/estree.js";
import { asMethodCall, calleeName } from "../syntax/expressions.js";
import { callSignaturesOf } from "../types/checker.js";
import type { TypedFile } from "../types/typed-file.js";

type Node = TSESTree.Node;

export interface Assertion {
  readonly test: Node;
  readonly holds: boolean;
}

/** Assertions that two values are equal, in node:assert, chai, Deno, Jest and Vitest. */
const EQUALITIES = /^((deep)?(strict)?equal|assert(Strict)?Equals|to(Be|(Strict)?Equal))$/i;

/** Assertions that name the truth that they expect. */
const TRUTHS = new Map([
  ["isTrue", true],
  ["isFalse", false],
  ["toBeTruthy", true],
  ["toBeFalsy", false],
]);

/** What is known once a call such as `assert(x)`, `assert.strictEqual(x, true)` or `expect(x).toBe(true)` returns. */
export function conditionAssertedBy(file: TypedFile, call: TSESTree.CallExpression): Assertion | undefined {
  const name = calleeName(call) ?? "";
  const receiver = asMethodCall(call)?.receiver;
  const isExpectation = receiver?.type === AST_NODE_TYPES.CallExpression && calleeName(receiver) === "expect";
  // In `expect(x).not.toBe(true)` the receiver is no call of `expect`, so nothing is learned of `x`.
  const [actual, expected] = isExpectation ? [receiver.arguments[0], ...call.arguments] : call.arguments;
  const holds = EQUALITIES.test(name) ? booleanIn(expected) : TRUTHS.get(name);
  if (actual && holds !== undefined) return { test: actual, holds };
  const test = assertedArgument(file, call);
  return test && { test, holds: true };
}

/** The argument of a call to a function declared with `asserts condition`. */
export function assertedArgument(file: TypedFile, call: TSESTree.CallExpression): Node | undefined {
  const predicate = callSignaturesOf(file.checker, file.typeOf(call.callee))
    .map((signature) => file.checker.getTypePredicateOfSignature(signature))
    .find((candidate) => candidate && !candidate.type);
  return predicate?.parameterIndex === undefined ? undefined : call.arguments[predicate.parameterIndex];
}

function booleanIn(node: Node | undefined): boolean | undefined {
  return node?.type === AST_NODE_TYPES.Literal && typeof node.value === "boolean" ? node.value : undefined;
}
