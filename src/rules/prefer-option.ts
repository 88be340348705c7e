import type { TSESTree } from "@typescript-eslint/utils";
import type ts from "typescript";
import { createRule } from "./create-rule.js";
import { isIgnoredByCommand, ordinaryName } from "./ordinary-functions.js";
import { AST_NODE_TYPES } from "./syntax/estree.js";
import { innermost, isNullish } from "./syntax/expressions.js";
import { enclosingFunction, type FunctionNode, functionName, hasReturnType } from "./syntax/functions.js";
import { isTestFile } from "./syntax/test-files.js";
import { isNullOrUndefined, isVoid, membersOf } from "./types/checker.js";
import { payloadOf } from "./types/risk.js";
import type { TypedFile } from "./types/typed-file.js";

export default createRule<[], "nullable">({
  meta: {
    type: "suggestion",
    docs: { description: "Require ordinary named functions to return an Option rather than null or undefined" },
    messages: {
      nullable:
        "`{{name}}` may return null or undefined. Return an Option: " +
        "`npx result-migrate --only nullable` converts it along with its callers.",
    },
    schema: [],
  },
  create(context, file) {
    if (isTestFile(context)) return {};
    const returningNothing = new Set<FunctionNode | undefined>();

    function checkFunction(fn: FunctionNode): void {
      const isCandidate = hasReturnType(fn) || returningNothing.has(fn) || spellsNothing(fn.body);
      const outcome = isCandidate && functionName(fn) ? file.outcomeOf(fn) : undefined;
      const name = outcome && isSometimesAbsent(file, outcome) ? ordinaryName(file, fn) : undefined;
      if (name && !isIgnoredByCommand(file, fn)) {
        context.report({ node: name, messageId: "nullable", data: { name: name.name } });
      }
    }

    return {
      ReturnStatement(node) {
        if (node.argument && spellsNothing(node.argument)) returningNothing.add(enclosingFunction(node));
      },
      "ArrowFunctionExpression:exit": checkFunction,
      "FunctionDeclaration:exit": checkFunction,
      "FunctionExpression:exit": checkFunction,
    };
  },
});

/** Whether `null` or `undefined` is written out as one of the expression's values. */
function spellsNothing(expression: TSESTree.Node): boolean {
  const node = innermost(expression);
  if (node.type === AST_NODE_TYPES.ConditionalExpression) return [node.consequent, node.alternate].some(spellsNothing);
  return node.type === AST_NODE_TYPES.LogicalExpression ? spellsNothing(node.right) : isNullish(node);
}

function isSometimesAbsent(file: TypedFile, type: ts.Type): boolean {
  const { checker } = file;
  const members = membersOf(type);
  const present = members.filter((member) => !isNullOrUndefined(checker, member));
  if (present.length === 0 || present.some((member) => isVoid(checker, member))) return false;
  if (present.length < members.length) return true;
  // `Result<User | null, E>` is to become `Result<Option<User>, E>`.
  const success = file.wrappersIn(type).find(({ kind, side }) => kind === "result" && side === "success");
  const value = success && payloadOf(file, success, "success");
  return value !== undefined && value.isUnion() && isSometimesAbsent(file, value);
}
