import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
import { createRule } from "./create-rule.js";
import { Liveness } from "./flow/liveness.js";
import { logFailure, nameForResult } from "./suggestions/failure-check.js";
import { earlyReturnAt } from "./suggestions/propagation.js";
import { prefixWithVoid, semicolonOf, statementGap } from "./suggestions/text.js";
import { AST_NODE_TYPES } from "./syntax/estree.js";
import { asMethodCall, mayBeWrapper, outermost } from "./syntax/expressions.js";
import { enclosingFunction, type FunctionNode } from "./syntax/functions.js";
import { statementList } from "./syntax/statements.js";
import { listLoopedBy } from "./syntax/variables.js";
import type { TypedFile } from "./types/typed-file.js";
import { isEffectSlot, isIgnoredReference, isReturnIgnored } from "./unhandled/callbacks.js";
import { isThenThatSkips } from "./unhandled/continuations.js";
import { type Drop, dropsIn } from "./unhandled/dropped.js";
import { hidesInnerResult, isReadOnlyByStatus } from "./unhandled/inner-results.js";
import { indexesPastResult, skippingParameters, skipsResult, skipsResultWithin } from "./unhandled/patterns.js";
import { unreadWrites } from "./unhandled/unread.js";

const messages = {
  result: "This Result is dropped, so its error would go unnoticed. Check it, return it, or discard it with `void`.",
  promise: "The Result in this promise is dropped, so its error would go unnoticed. Await it and check it.",
  collection: "The Results in this list are dropped, so their errors would go unnoticed. Combine or check them.",
  lazy: "This lazy chain is never collected, so none of its steps run. Await its `collect()`.",
  answer: "The Result is asked and the answer is dropped, so its error would go unnoticed.",
  neverRead: "The Result in `{{name}}` is never read, so its error would go unnoticed.",
  overwritten: "The Result assigned to `{{name}}` here is overwritten or abandoned before anything reads it.",
  skipped: "This pattern passes over a Result, so its error would go unnoticed.",
  indexedPast: "This takes one element and leaves a Result behind, so its error would go unnoticed.",
  ignoredReturn: "This Result is returned to a caller that ignores it, so its error would go unnoticed.",
  ignoredFunction: "This function returns a Result to a caller that ignores it, so its error would go unnoticed.",
  ignoredByThen: "This callback runs on failure too, and never looks at the promise's Result.",
  innerResult: "Only the outer Result is checked. The one inside is never read, so its error would go unnoticed.",
  settled: "A promise of an Err is fulfilled, and only `status` is read here. Check the Result in `value` too.",
  propagate: "Return the error to the caller.",
  log: "Check it, and log the error.",
  discard: "Discard it on purpose, with `void`.",
};
type MessageId = keyof typeof messages;
type Suggestion = TSESLint.SuggestionReportDescriptor<MessageId>;

export default createRule<[], MessageId>({
  meta: {
    type: "problem",
    docs: { description: "Require every Result to be checked, passed on or discarded on purpose" },
    hasSuggestions: true,
    messages,
    schema: [],
  },
  create(context, file) {
    const liveness = new Liveness();

    function checkUnused(expression: TSESTree.Node | null): void {
      for (const drop of dropsIn(file, expression)) {
        context.report({ node: drop.node, messageId: drop.loss, suggest: suggestionsFor(file, drop) });
      }
    }

    function checkReturned(fn: FunctionNode | undefined, value: TSESTree.Node | null): void {
      if (!fn || !value || !mayBeWrapper(value)) return;
      checkPassed(value);
      if (!isReturnIgnored(file, fn)) return;
      for (const drop of dropsIn(file, value)) {
        const messageId = drop.loss === "answer" || drop.loss === "lazy" ? drop.loss : "ignoredReturn";
        // `void` would contradict a declared return type, or keep a chain from waiting.
        const fitsVoid = !fn.returnType && !(drop.loss === "promise" && isEffectSlot(file, fn));
        context.report({ node: drop.node, messageId, suggest: fitsVoid ? suggestionsFor(file, drop) : [] });
      }
    }

    function checkPassed(node: TSESTree.Node | null): void {
      if (node?.type === AST_NODE_TYPES.ConditionalExpression) [node.consequent, node.alternate].forEach(checkPassed);
      else if (node?.type === AST_NODE_TYPES.LogicalExpression) [node.left, node.right].forEach(checkPassed);
      else if (node && isIgnoredReference(file, node)) context.report({ node, messageId: "ignoredFunction" });
    }

    function checkFunction(fn: FunctionNode): void {
      for (const node of skippingParameters(file, fn)) context.report({ node, messageId: "skipped" });
      if (fn.body.type !== AST_NODE_TYPES.BlockStatement) checkReturned(fn, fn.body);
    }

    function checkPattern(target: TSESTree.Node, source: TSESTree.Node | null): void {
      if (source && skipsResult(file, target, source)) context.report({ node: target, messageId: "skipped" });
    }

    return {
      ...liveness.listeners,
      ExpressionStatement: ({ expression }) => checkUnused(expression),
      SequenceExpression: ({ expressions }) => expressions.slice(0, -1).forEach(checkUnused),
      ForStatement: ({ init, update }) => [init, update].forEach(checkUnused),
      ArrowFunctionExpression: checkFunction,
      FunctionExpression: checkFunction,
      ReturnStatement: (node) => checkReturned(enclosingFunction(node), node.argument),
      CallExpression(call) {
        call.arguments.forEach(checkPassed);
        const method = asMethodCall(call);
        if (method && isThenThatSkips(file, method))
          context.report({ node: method.member.property, messageId: "ignoredByThen" });
        if (method && isReadOnlyByStatus(file, method))
          context.report({ node: method.member.property, messageId: "settled" });
      },
      MemberExpression(node) {
        if (indexesPastResult(file, node)) context.report({ node: node.property, messageId: "indexedPast" });
        if (hidesInnerResult(file, node)) context.report({ node: node.property, messageId: "innerResult" });
      },
      NewExpression: (node) => node.arguments.forEach(checkPassed),
      ArrayExpression: ({ elements }) => elements.forEach(checkPassed),
      ObjectExpression({ properties }) {
        for (const entry of properties) if (entry.type === AST_NODE_TYPES.Property) checkPassed(entry.value);
      },
      JSXExpressionContainer: ({ expression }) => checkPassed(expression),
      PropertyDefinition: ({ typeAnnotation, value }) => typeAnnotation && checkPassed(value),
      VariableDeclarator({ id, init }) {
        if (id.typeAnnotation) checkPassed(init);
        checkPattern(id, init);
        const list = listLoopedBy(id);
        if (list && skipsResultWithin(file, id, list)) context.report({ node: id, messageId: "skipped" });
      },
      AssignmentExpression({ left, right }) {
        checkPassed(right);
        checkPattern(left, right);
      },
      "Program:exit"() {
        for (const { identifier, isEverRead } of unreadWrites(file, liveness)) {
          const messageId = isEverRead ? "overwritten" : "neverRead";
          context.report({ node: identifier, messageId, data: { name: identifier.name } });
        }
      },
    };
  },
});

function suggestionsFor(file: TypedFile, { node, loss }: Drop): Suggestion[] {
  const whole = outermost(node);
  // Neither suggestion makes a lazy chain run or a question useful.
  if (loss === "lazy" || loss === "answer" || !canBeVoided(whole)) return [];
  const discard: Suggestion = { messageId: "discard", fix: (fixer) => prefixWithVoid(fixer, whole) };
  const fix = whole.parent?.type === AST_NODE_TYPES.ExpressionStatement ? propagation(file, whole.parent) : undefined;
  if (fix) return [{ messageId: "propagate", fix }, discard];
  const log = logFailure(file, whole);
  return log ? [{ messageId: "log", fix: log }, discard] : [discard];
}

/** False where something still awaits, tests or spreads the value, so that `void` would change what happens. */
function canBeVoided(node: TSESTree.Node): boolean {
  const { parent } = outermost(node);
  switch (parent?.type) {
    case AST_NODE_TYPES.LogicalExpression:
      return parent.right === outermost(node) && canBeVoided(parent);
    case AST_NODE_TYPES.ConditionalExpression:
    case AST_NODE_TYPES.SequenceExpression:
      return canBeVoided(parent);
    case AST_NODE_TYPES.ArrayExpression:
    case AST_NODE_TYPES.AwaitExpression:
    case AST_NODE_TYPES.MemberExpression:
    case AST_NODE_TYPES.Property:
    case AST_NODE_TYPES.SpreadElement:
      return false;
    default:
      return true;
  }
}

function propagation(file: TypedFile, statement: TSESTree.ExpressionStatement): TSESLint.ReportFixFunction | undefined {
  const { sourceCode } = file;
  const { expression } = statement;
  const name = nameForResult(file, expression);
  const earlyReturn = earlyReturnAt(file, statement, name, file.typeOf(expression));
  if (!earlyReturn) return undefined;
  const [open, close] = statementList(statement) ? ["", ""] : ["{ ", " }"];
  const semicolon = semicolonOf(sourceCode, statement);
  const gap = statementGap(sourceCode, statement);
  const separator = semicolon === "" && gap === " " ? "; " : gap;
  return (fixer) => [
    ...earlyReturn.addImport(fixer),
    fixer.insertTextBefore(statement, `${open}const ${name} = `),
    fixer.insertTextAfter(statement, `${separator}${earlyReturn.text}${semicolon}${close}`),
  ];
}
