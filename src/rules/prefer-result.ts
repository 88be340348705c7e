import { createRule } from "./create-rule.js";
import { isDefect } from "./flow/defects.js";
import { isIgnoredByCommand, ordinaryName } from "./ordinary-functions.js";
import { enclosingFunction, isCaught, isInFinally } from "./syntax/functions.js";
import { isTestFile } from "./syntax/test-files.js";

export default createRule<[], "throws">({
  meta: {
    type: "suggestion",
    docs: { description: "Require ordinary named functions to return a Result rather than throw" },
    messages: {
      throws:
        "`{{name}}` throws, which its signature does not show. Return a Result: " +
        "`npx result-migrate --only throw` converts it along with its callers.",
    },
    schema: [],
  },
  create(context, file) {
    if (isTestFile(context)) return {};
    return {
      ThrowStatement(node) {
        const fn = isCaught(node) || isInFinally(node) ? undefined : enclosingFunction(node);
        const name = fn && ordinaryName(file, fn)?.name;
        // A function that returns a Result already is the business of no-throw-in-result.
        if (!fn || name === undefined || file.resultsReturnedBy(fn).length > 0) return;
        if (isDefect(file, node) || isIgnoredByCommand(file, node)) return;
        context.report({ node, messageId: "throws", data: { name } });
      },
    };
  },
});
