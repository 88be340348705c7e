import type { TSESTree } from "@typescript-eslint/utils";
import { createRule } from "./create-rule.js";
import { assertedArgument } from "./flow/assertions.js";
import { unawaitedCallback } from "./misused/async-callbacks.js";
import {
  misusesInComparison,
  misusesInLogic,
  misusesInPredicate,
  misusesInTest,
  PREDICATE_METHODS,
} from "./misused/conditions.js";
import {
  CHAINING_FORMS,
  misusesInConversion,
  misusesInJoin,
  misusesInString,
  nestingMap,
  unawaitedCapture,
  uncalledGuard,
} from "./misused/members.js";
import { type MessageId, messages, type Report, WORDS } from "./misused/messages.js";
import { alwaysPresent } from "./misused/presence.js";
import { misusesAs, misusesInBuiltIn, misusesInOperation } from "./misused/values.js";
import { AST_NODE_TYPES } from "./syntax/estree.js";
import { asMethodCall, calleeName, isReference, mayBeWrapper } from "./syntax/expressions.js";
import { alternativesOf, isString } from "./types/checker.js";
import { OBSERVERS } from "./types/libraries.js";

const EQUALITY = new Set(["==", "===", "!=", "!=="]);
const NUMERIC = new Set(["+", "-", "~"]);

export default createRule<[], MessageId>({
  meta: {
    type: "problem",
    docs: { description: "Disallow using a Result or Option as if it were the value inside" },
    hasSuggestions: true,
    messages,
    schema: [],
  },
  create(context, file) {
    const report = (reports: readonly Report[]): void => reports.forEach((descriptor) => context.report(descriptor));

    function checkTest({ test }: { readonly test: TSESTree.Node | null }): void {
      if (test) report(misusesInTest(file, test));
    }

    function checkConcatenated(operand: TSESTree.Node, other: TSESTree.Node): void {
      if (!mayBeWrapper(operand)) return;
      const isText = (): boolean =>
        alternativesOf(file.checker, file.typeOf(other)).some((type) => isString(file.checker, type));
      // The type of a variable costs far less than that of a call, and rules out every sum of numbers.
      if (isReference(other) && !isText()) return;
      const misuses = misusesInString(file, operand);
      if (misuses.length > 0 && isText()) report(misuses);
    }

    function checkDestructured(target: TSESTree.Node, source: TSESTree.Node | null): void {
      if (source && target.type === AST_NODE_TYPES.ArrayPattern) report(misusesAs(file, source, "iterated"));
    }

    function checkTestedArgument(call: TSESTree.CallExpression): void {
      const [first] = call.arguments;
      if (!first || !mayBeWrapper(first)) return;
      const isBoolean = call.callee.type === AST_NODE_TYPES.Identifier && call.callee.name === "Boolean";
      const isStatement = call.parent.type === AST_NODE_TYPES.ExpressionStatement;
      if (isBoolean || (isStatement && assertedArgument(file, call) === first)) checkTest({ test: first });
    }

    return {
      ConditionalExpression: checkTest,
      DoWhileStatement: checkTest,
      ForStatement: checkTest,
      IfStatement: checkTest,
      WhileStatement: checkTest,
      UnaryExpression({ operator, argument }) {
        if (operator === "!") checkTest({ test: argument });
        else if (NUMERIC.has(operator)) report(misusesAs(file, argument, "coerced"));
      },
      SpreadElement({ argument, parent }) {
        report(misusesAs(file, argument, parent.type === AST_NODE_TYPES.ObjectExpression ? "spread" : "iterated"));
      },
      JSXSpreadAttribute: ({ argument }) => report(misusesAs(file, argument, "spread")),
      ForInStatement: ({ right }) => report(misusesAs(file, right, "spread")),
      ForOfStatement: ({ right }) => report(misusesAs(file, right, "iterated")),
      VariableDeclarator: ({ id, init }) => checkDestructured(id, init),
      NewExpression: (node) => report(misusesInBuiltIn(file, node)),
      LogicalExpression: (node) => report(misusesInLogic(file, node)),
      MemberExpression: (node) => report(uncalledGuard(file, node)),
      BinaryExpression(node) {
        if (EQUALITY.has(node.operator)) report(misusesInComparison(file, node));
        report(misusesInOperation(file, node));
        if (node.operator !== "+") return;
        checkConcatenated(node.left, node.right);
        checkConcatenated(node.right, node.left);
      },
      AssignmentExpression({ left, operator, right }) {
        checkDestructured(left, right);
        if (operator === "+=") checkConcatenated(right, left);
        const present = operator === "||=" || operator === "??=" ? alwaysPresent(file, left) : undefined;
        if (present) context.report({ node: left, messageId: "fallback", data: WORDS[present.wrapper.kind] });
      },
      TemplateLiteral({ expressions, parent }) {
        if (parent.type === AST_NODE_TYPES.TaggedTemplateExpression) return;
        for (const expression of expressions) report(misusesInString(file, expression));
      },
      CallExpression(call) {
        const method = asMethodCall(call);
        const chaining = method && CHAINING_FORMS.get(method.name);
        if (chaining) {
          const nesting = nestingMap(file, method, chaining);
          report(nesting.length > 0 ? nesting : unawaitedCallback(file, method));
        } else if (method && OBSERVERS.has(method.name)) report(unawaitedCallback(file, method));
        else if (method && PREDICATE_METHODS.has(method.name)) report(misusesInPredicate(file, method));
        else if (method?.name === "join") report(misusesInJoin(file, method));
        else if (!method && calleeName(call) === "String" && call.arguments[0])
          report(misusesInConversion(file, call.arguments[0]));
        else report(unawaitedCapture(file, call));
        report(misusesInBuiltIn(file, call));
        checkTestedArgument(call);
      },
    };
  },
});
