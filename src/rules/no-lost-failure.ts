import type { TSESTree } from "@typescript-eslint/utils";
import { createRule } from "./create-rule.js";
import { failureSentBy, failuresReturnedBy } from "./lost/failures.js";
import { PLACE_OPTIONS_SCHEMA, type PlaceKind, type PlaceOptions, placeTable } from "./lost/places.js";
import { isTakenAsResult, type Taker, takerCalledBy, takerOfMethod, takerOfProperty } from "./lost/takers.js";
import { throwInsteadOfReturn } from "./suggestions/failure-check.js";
import { innermost, type Invocation } from "./syntax/expressions.js";

type MessageId = PlaceKind | "throwError";

const messages: Record<MessageId, string> = {
  transaction: "`{{name}}` commits when it gets an Err. Throw the error to roll back, and catch it around the call.",
  query: "`{{name}}` takes an Err for data, so its error state is never set. Throw the error instead.",
  retry: "`{{name}}` takes an Err for success, and does not try again. Throw the error instead.",
  job: "`{{name}}` takes an Err for success, so the job counts as done. Throw the error instead.",
  route: "`{{name}}` sends an Err as a successful response. Handle the error, or throw it.",
  response: "`{{name}}` sends an Err with a status of success. Check the Result, and send its value or its error.",
  throwError: "Throw the error, so that `{{name}}` sees the failure.",
};

export default createRule<[PlaceOptions], MessageId>({
  meta: {
    type: "problem",
    docs: { description: "Disallow giving a Result to code that would take an Err for success" },
    hasSuggestions: true,
    messages,
    schema: [PLACE_OPTIONS_SCHEMA],
    defaultOptions: [{}],
  },
  create(context, file, [options]) {
    const table = placeTable(options);

    function checkCallback(callback: TSESTree.Node, { kind, name }: Taker): void {
      const failures = failuresReturnedBy(file, callback, kind);
      if (failures.length === 0 || isTakenAsResult(file, callback)) return;
      for (const node of failures) {
        const fix = node === innermost(callback) ? undefined : throwInsteadOfReturn(file, node);
        const suggest = fix ? [{ messageId: "throwError" as const, data: { name }, fix }] : [];
        context.report({ node, messageId: kind, data: { name }, suggest });
      }
    }

    function checkInvocation(call: Invocation): void {
      const taker = takerCalledBy(file, table, call);
      if (!taker) return;
      if (taker.kind !== "response") {
        for (const argument of call.arguments) checkCallback(argument, taker);
        return;
      }
      const body = failureSentBy(file, call);
      if (body && !isTakenAsResult(file, body)) {
        context.report({ node: body, messageId: "response", data: { name: taker.name } });
      }
    }

    return {
      CallExpression: checkInvocation,
      NewExpression: checkInvocation,
      Property(property) {
        const taker = takerOfProperty(table, property);
        if (taker) checkCallback(property.value, taker);
      },
      MethodDefinition(method) {
        const taker = takerOfMethod(table, method);
        if (taker) checkCallback(method.value, taker);
      },
    };
  },
});
