import { AST_NODE_TYPES, type TSESLint, type TSESTree } from "@typescript-eslint/utils";
import { createRule } from "./create-rule.js";
import { isDefect } from "./flow/defects.js";
import { nextToThrow } from "./flow/escapes.js";
import { failureConstructorAt } from "./suggestions/failure-constructor.js";
import { acceptsError } from "./suggestions/propagation.js";
import { callTaking, mayBeWrapper, outermost } from "./syntax/expressions.js";
import { enclosingFunction, type FunctionNode, isCaught, isRethrowingMatch, owningMember } from "./syntax/functions.js";
import { captureCalledBy } from "./types/captures.js";
import { awaited, callSignaturesOf, isThenable } from "./types/checker.js";
import type { Wrapper } from "./types/recogniser.js";
import type { TypedFile } from "./types/typed-file.js";

const messages = {
  escapes: "This function returns a Result, so its callers do not expect an exception. Return the error instead.",
  escapesCallback:
    "This exception comes out of the function around the callback, whose callers expect a Result. Return the error instead.",
  returnError: "Return it with `{{constructor}}(...)`.",
  returnNewError: "Return it with `{{constructor}}(...)`; the declared error type will need `{{type}}` added.",
};
type MessageId = keyof typeof messages;

export default createRule<[], MessageId>({
  meta: {
    type: "problem",
    docs: { description: "Disallow a `throw` that escapes a function returning Result" },
    hasSuggestions: true,
    messages,
    schema: [],
  },
  create(context, file) {
    const throws: TSESTree.ThrowStatement[] = [];
    const returningValues = new Set<FunctionNode | undefined>();

    function resultsOf(fn: FunctionNode): Wrapper[] {
      // Inferring a return type is costly, and needless where no `return` could give a Result.
      const mayReturnOne = fn.returnType !== undefined || fn.expression || returningValues.has(fn);
      return mayReturnOne ? file.resultsReturnedBy(fn) : resultsExpectedOf(file, fn);
    }

    function check(node: TSESTree.ThrowStatement): void {
      const thrower = enclosingFunction(node);
      for (let fn = thrower; fn && !isCaptured(file, fn) && !isBridge(fn); fn = nextToThrow(file, fn)) {
        const results = resultsOf(fn);
        if (results.length === 0) continue;
        if (isDefect(file, node)) return;
        if (fn === thrower)
          context.report({ node, messageId: "escapes", suggest: suggestionsFor(file, node, fn, results) });
        else context.report({ node, messageId: "escapesCallback" });
        return;
      }
    }

    return {
      ThrowStatement(node) {
        if (!isCaught(node)) throws.push(node);
      },
      ReturnStatement(node) {
        if (node.argument && mayBeWrapper(node.argument)) returningValues.add(enclosingFunction(node));
      },
      "Program:exit": () => throws.forEach(check),
    };
  },
});

/** A function that only throws has no return type of its own, but its variable or property may declare one. */
function resultsExpectedOf(file: TypedFile, fn: FunctionNode): Wrapper[] {
  // What a call expects of its argument is often just inferred from the other arguments.
  if (fn.type === AST_NODE_TYPES.FunctionDeclaration || callTaking(owningMember(fn)?.parent ?? fn)) return [];
  const expected = file.expectedTypeOf(fn);
  const returned = expected && callSignaturesOf(file.checker, expected)[0]?.getReturnType();
  if (!returned) return [];
  return file.wrappersIn(awaited(file.checker, returned)).filter(({ kind }) => kind === "result");
}

/** Whether the function is the callback of `Result.try` or its like, which catches what it throws. */
function isCaptured(file: TypedFile, fn: FunctionNode): boolean {
  const member = owningMember(fn);
  const isTryOption = member?.key.type === AST_NODE_TYPES.Identifier && member.key.name === "try";
  const call = callTaking(isTryOption ? member.parent : outermost(fn));
  return call !== undefined && captureCalledBy(file, call) !== undefined;
}

/** Bridges are the business of no-unsafe-unwrap. */
function isBridge(fn: FunctionNode): boolean {
  const call = callTaking(fn);
  return call !== undefined && isRethrowingMatch(call);
}

function suggestionsFor(
  file: TypedFile,
  node: TSESTree.ThrowStatement,
  fn: FunctionNode,
  results: readonly Wrapper[],
): TSESLint.SuggestionReportDescriptor<MessageId>[] {
  const { checker, sourceCode } = file;
  const returned = file.signatureOf(fn)?.getReturnType();
  const needsPromise = !fn.async && returned !== undefined && isThenable(checker, returned);
  const constructor = results[0] && !needsPromise ? failureConstructorAt(file, node, results[0].library) : undefined;
  const keyword = sourceCode.getFirstToken(node);
  const first = keyword && sourceCode.getTokenAfter(keyword);
  const last = sourceCode.getLastToken(node, ({ value }) => value !== ";");
  if (!constructor || !keyword || !first || !last) return [];

  const thrown = file.typeOf(node.argument);
  const fits = !fn.returnType || acceptsError(file, results, thrown);
  const isBareSequence =
    node.argument.type === AST_NODE_TYPES.SequenceExpression && first.range[0] === node.argument.range[0];
  const [open, close] = isBareSequence ? ["((", "))"] : ["(", ")"];
  const space = keyword.range[1] === first.range[0] ? " " : "";
  return [
    {
      messageId: fits ? "returnError" : "returnNewError",
      data: { constructor: constructor.text, type: checker.typeToString(checker.getBaseTypeOfLiteralType(thrown)) },
      fix: (fixer) => [
        ...constructor.addImport(fixer),
        fixer.replaceText(keyword, `return${space}`),
        fixer.insertTextBefore(first, constructor.text + open),
        fixer.insertTextAfter(last, close),
      ],
    },
  ];
}
