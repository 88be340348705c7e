import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
import type ts from "typescript";
import { createRule } from "./create-rule.js";
import { runOf } from "./flow/callbacks.js";
import { isDefect } from "./flow/defects.js";
import { isCallCaught, nextToThrow } from "./flow/escapes.js";
import { rethrowsUnrecognised } from "./flow/rethrows.js";
import { PLACE_OPTIONS_SCHEMA, type PlaceOptions, placeTable } from "./lost/places.js";
import { isTakenAsResult, takerOfFunction } from "./lost/takers.js";
import { failureConstructorAt } from "./suggestions/failure-constructor.js";
import { acceptsError } from "./suggestions/propagation.js";
import { AST_NODE_TYPES } from "./syntax/estree.js";
import { calleeName, callTaking, invocationTaking, mayBeWrapper, outermost } from "./syntax/expressions.js";
import {
  enclosingFunction,
  type FunctionNode,
  hasReturnType,
  isCaught,
  isRethrowingMatch,
  owningMember,
} from "./syntax/functions.js";
import { captureCalledBy } from "./types/captures.js";
import { alternativesOf, awaited, isThenable } from "./types/checker.js";
import { classBuiltBy, classOf, extendsClass } from "./types/classes.js";
import { declaredReturnType } from "./types/inheritance.js";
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

/** The functions that run a generator, and return the Result that it returns. */
const GENERATOR_RUNNERS = new Set<string | undefined>(["gen", "safeTry"]);

export default createRule<[PlaceOptions], MessageId>({
  meta: {
    type: "problem",
    docs: { description: "Disallow a `throw` that escapes a function returning Result" },
    hasSuggestions: true,
    messages,
    schema: [PLACE_OPTIONS_SCHEMA],
    defaultOptions: [{}],
  },
  create(context, file, [options]) {
    const table = placeTable(options);
    const throws: TSESTree.ThrowStatement[] = [];
    const returningValues = new Set<FunctionNode | undefined>();

    function resultsOf(fn: FunctionNode): Wrapper[] {
      if (fn.generator) return resultsOfGenerator(file, fn);
      // Inferring a return type is costly, and needless where no `return` could give a Result.
      const mayReturnOne = hasReturnType(fn) || fn.expression || returningValues.has(fn);
      return mayReturnOne ? file.resultsReturnedBy(fn) : resultsIn(file, declaredReturnType(file, fn));
    }

    /** Whether whoever runs `fn` catches the exception, or needs it: a transaction rolls back on nothing else. */
    function isExpectedFrom(fn: FunctionNode, node: TSESTree.ThrowStatement): boolean {
      return isCaptured(file, fn, node.argument) || isBridge(fn) || takerOfFunction(file, table, fn) !== undefined;
    }

    function check(node: TSESTree.ThrowStatement): void {
      const thrower = enclosingFunction(node);
      for (let fn = thrower; fn && !isExpectedFrom(fn, node); fn = nextToThrow(file, fn)) {
        const results = resultsOf(fn);
        if (results.length === 0) continue;
        if (isDefect(file, node) || rethrowsUnrecognised(file, node)) return;
        const unknownRunner = unknownRunnerOf(file, fn);
        if (unknownRunner && isCallCaught(file, unknownRunner)) return;
        // Code that does not know Results may be a transaction under another name, which a returned Err would commit.
        const suggest = fn === thrower && !unknownRunner ? suggestionsFor(file, node, fn, results) : [];
        context.report({ node, messageId: fn === thrower ? "escapes" : "escapesCallback", suggest });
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

function resultsIn(file: TypedFile, type: ts.Type | undefined): Wrapper[] {
  return file.wrappersIn(type && awaited(file.checker, type)).filter(({ kind }) => kind === "result");
}

function resultsOfGenerator(file: TypedFile, fn: FunctionNode): Wrapper[] {
  const call = callTaking(fn);
  return call && GENERATOR_RUNNERS.has(calleeName(call)) ? resultsIn(file, file.typeOf(call)) : [];
}

/** The call that is given `fn`, if nothing tells what it does with a returned Err. */
function unknownRunnerOf(file: TypedFile, fn: FunctionNode): TSESTree.Node | undefined {
  const member = owningMember(fn);
  const call = invocationTaking(member?.parent ?? fn);
  return call && !runOf(file, fn) && !isTakenAsResult(file, fn) ? call : undefined;
}

/** Whether the function is the callback of `Result.try` or its like, which catches `thrown`. */
function isCaptured(file: TypedFile, fn: FunctionNode, thrown: TSESTree.Node): boolean {
  const member = owningMember(fn);
  const isTryOption = member?.key.type === AST_NODE_TYPES.Identifier && member.key.name === "try";
  const call = callTaking(isTryOption ? member.parent : outermost(fn));
  const capture = call && captureCalledBy(file, call);
  return capture !== undefined && (!capture.byClass || mayBeListed(file, thrown, call?.arguments[0]));
}

/** Whether `thrown` may be an instance of a class in the list of `Result.catching([NotFound, Locked], …)`. */
function mayBeListed(file: TypedFile, thrown: TSESTree.Node, list: TSESTree.Node | undefined): boolean {
  const { checker } = file;
  // Only `new` tells the exact class: a variable typed `Error` may hold any of them.
  if (thrown.type !== AST_NODE_TYPES.NewExpression || list?.type !== AST_NODE_TYPES.ArrayExpression) return true;
  const classes = list.elements.map((element) => element && classBuiltBy(checker, file.typeOf(element)));
  return alternativesOf(checker, file.typeOf(thrown)).some(
    (type) => !classOf(checker, type) || classes.some((listed) => !listed || extendsClass(checker, type, listed)),
  );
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
