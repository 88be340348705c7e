import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
import type ts from "typescript";
import { createRule } from "./create-rule.js";
import { AST_NODE_TYPES, findVariable } from "./syntax/estree.js";
import { branchesOf, calleeName, mayBeWrapper } from "./syntax/expressions.js";
import { enclosingFunction, type FunctionNode } from "./syntax/functions.js";
import { nodesIn } from "./syntax/tree.js";
import { declaredReturnType } from "./types/inheritance.js";
import type { TypedFile } from "./types/typed-file.js";
import { errorsOf, promisedClass, undeclaredErrors } from "./undeclared/errors.js";

type Node = TSESTree.Node;

const messages = {
  undeclared:
    "This can fail with `{{error}}`, which is not declared. It compiles only because it has the shape of " +
    "`{{takenFor}}`, and `instanceof {{takenFor}}` would miss it.",
  declare: "Add `{{error}}` to the declared error type.",
};
type MessageId = keyof typeof messages;

const SUCCESS_CONSTRUCTOR = /^ok(Async)?$/i;

export default createRule<[], MessageId>({
  meta: {
    type: "problem",
    docs: { description: "Disallow an error class that fits the declared error type only by its shape" },
    hasSuggestions: true,
    messages,
    schema: [],
  },
  create(context, file) {
    function check(expression: Node, declaredType: () => ts.Type | undefined, annotation: Node | undefined): void {
      // The type of `a ? b : c` keeps only one of two classes that have the same shape, so each branch is asked.
      const values = branchesOf(expression).filter(mayFail);
      const type = values.length > 0 ? declaredType() : undefined;
      const declared = type ? errorsOf(file, type) : [];
      if (!declared.some((error) => promisedClass(file, error))) return;
      for (const node of values) {
        for (const { error, takenFor } of undeclaredErrors(file, node, declared)) {
          const data = { error: error.name, takenFor: takenFor.name };
          const fix = annotation && addToErrorType(file, annotation, error.name);
          context.report({
            node,
            messageId: "undeclared",
            data,
            suggest: fix && [{ messageId: "declare", data, fix }],
          });
        }
      }
    }

    function checkReturned(fn: FunctionNode | undefined, value: Node | null): void {
      if (fn && value) check(value, () => declaredReturnType(file, fn), fn.returnType);
    }

    function checkInitial(annotation: TSESTree.TSTypeAnnotation | undefined, value: Node | null): void {
      if (annotation && value) check(value, () => file.expectedTypeOf(value), annotation);
    }

    return {
      ReturnStatement: (node) => checkReturned(enclosingFunction(node), node.argument),
      ArrowFunctionExpression: (fn) => checkReturned(fn, fn.expression ? fn.body : null),
      VariableDeclarator: ({ id, init }) => checkInitial(id.typeAnnotation, init),
      PropertyDefinition: ({ typeAnnotation, value }) => checkInitial(typeAnnotation, value),
    };
  },
});

/** False where the syntax alone rules out an Err, which spares the checker the work of resolving a call. */
function mayFail(value: Node): boolean {
  if (value.type === AST_NODE_TYPES.CallExpression) return !SUCCESS_CONSTRUCTOR.test(calleeName(value) ?? "");
  return mayBeWrapper(value) && value.type !== AST_NODE_TYPES.ArrayExpression;
}

/** Extends the `E` of a written `Result<T, E>`, if the class can be named there. */
function addToErrorType(file: TypedFile, annotation: Node, name: string): TSESLint.ReportFixFunction | undefined {
  const { sourceCode } = file;
  const [errorType] = nodesIn(sourceCode, annotation, () => true).flatMap((node) => {
    if (node.type !== AST_NODE_TYPES.TSTypeReference || node.typeArguments?.params.length !== 2) return [];
    return /^(Result|ResultAsync|AsyncResult|Task)$/.test(sourceCode.getText(node.typeName))
      ? node.typeArguments.params.slice(1)
      : [];
  });
  const isInScope = findVariable(sourceCode.getScope(annotation), name) !== undefined;
  return errorType && isInScope ? (fixer) => fixer.insertTextAfter(errorType, ` | ${name}`) : undefined;
}
