import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
import { createRule } from "./create-rule.js";
import { mayBeOn, mayHaveBeenReplaced } from "./flow/sides.js";
import { fallbackFor, guardBefore } from "./suggestions/safe-unwrap.js";
import { AST_NODE_TYPES } from "./syntax/estree.js";
import { asMethodCall, calleeName, type MethodCall } from "./syntax/expressions.js";
import { isRethrowingMatch } from "./syntax/functions.js";
import { isTestFile } from "./syntax/test-files.js";
import { readsOf } from "./syntax/variables.js";
import { helperNamedBy } from "./types/helpers.js";
import { type Kind, opposite, packageOf, type Side, UNWRAPS, VENDORED } from "./types/libraries.js";
import type { Wrapper } from "./types/recogniser.js";
import type { TypedFile } from "./types/typed-file.js";

export interface Options {
  readonly allowExpect?: boolean;
  readonly allowInTests?: boolean;
  readonly reportBridges?: boolean;
}

const messages = {
  mayThrow: "`{{name}}` throws if this {{type}} is {{wrong}}, and nothing here rules that out.",
  alwaysThrows: "`{{name}}` always throws here: this {{type}} is known to be {{wrong}}.",
  bridge: "`{{name}}` turns this {{type}} back into {{old}}. Pass it on or handle it instead.",
  useDefault: "Fall back to a default with `unwrapOr`.",
  addGuard: "Return early when it is {{wrong}}.",
};
type MessageId = keyof typeof messages;
type Suggestion = TSESLint.SuggestionReportDescriptor<MessageId>;

const BRIDGES = new Map([
  ["unwrapOrThrow", "an exception"],
  ["toNullable", "a nullable value"],
  ["toUndefined", "a nullable value"],
]);

/** The vendored helper that is the bridge for a library without such a method. */
const HELPER_BRIDGE = "unwrapOrThrow";

const WORDS = {
  result: { type: "Result", success: "an Ok", failure: "an Err" },
  option: { type: "Option", success: "a Some", failure: "None" },
  either: { type: "Either", success: "a Right", failure: "a Left" },
};

export default createRule<[Options], MessageId>({
  meta: {
    type: "problem",
    docs: { description: "Disallow unwrapping a Result, Option or Either that may be on the other side" },
    hasSuggestions: true,
    messages,
    schema: [
      {
        type: "object",
        additionalProperties: false,
        properties: {
          allowExpect: { type: "boolean", description: "Allow `expect` and `expectErr`, which state a reason." },
          allowInTests: { type: "boolean", description: "Report nothing in test files." },
          reportBridges: { type: "boolean", description: "Report `unwrapOrThrow`, `toNullable` and `toUndefined`." },
        },
      },
    ],
    defaultOptions: [{ allowExpect: false, allowInTests: true, reportBridges: false }],
  },
  create(context, file, [options]) {
    if (options.allowInTests && isTestFile(context)) return {};

    function checkUnwrap(call: TSESTree.CallExpression, name: string, needed: Side): void {
      const subject = subjectOf(file, call);
      const wrapper = subject && file.wrappersOf(subject).find(({ timing }) => !timing);
      const wrong = opposite(needed);
      if (!subject || !wrapper || !mayBeOn(file, subject, wrong)) return;
      const mustFail = !mayBeOn(file, subject, needed) && !mayHaveBeenReplaced(file, subject);
      if (!mustFail && options.allowExpect && name.startsWith("expect")) return;

      const data = { name, type: WORDS[wrapper.kind].type, wrong: WORDS[wrapper.kind][wrong] };
      const suggest = mustFail || needed === "failure" ? [] : suggestionsFor(file, call, subject, wrapper, data);
      const node = asMethodCall(call)?.member.property ?? call.callee;
      context.report({ node, messageId: mustFail ? "alwaysThrows" : "mayThrow", data, suggest });
    }

    function reportBridge(node: TSESTree.Node, name: string, kind: Kind = "result"): void {
      const data = { name, type: WORDS[kind].type, old: BRIDGES.get(name) ?? "an exception" };
      context.report({ node, messageId: "bridge", data });
    }

    function checkBridge({ call, member, name, receiver }: MethodCall): void {
      const isMatch = isRethrowingMatch(call);
      if (!isMatch && !BRIDGES.has(name)) return;
      const wrapper = file.wrappersOf(receiver).find(({ library }) => isMatch || library === VENDORED);
      if (wrapper) reportBridge(member.property, name, wrapper.kind);
      else if (helperNamedBy(file, member) === HELPER_BRIDGE) reportBridge(member.property, name);
    }

    function checkImportedBridge(specifier: TSESTree.ImportSpecifier): void {
      const { imported, local } = specifier;
      const isNamesake = imported.type === AST_NODE_TYPES.Identifier && imported.name === HELPER_BRIDGE;
      if (!isNamesake || helperNamedBy(file, local) !== HELPER_BRIDGE) return;
      for (const { identifier } of context.sourceCode.getDeclaredVariables(specifier).flatMap(readsOf)) {
        if (identifier.parent.type !== AST_NODE_TYPES.ExportSpecifier) reportBridge(identifier, HELPER_BRIDGE);
      }
    }

    return {
      CallExpression(call) {
        const name = calleeName(call) ?? "";
        const needed = UNWRAPS.get(name);
        const method = options.reportBridges ? asMethodCall(call) : undefined;
        if (needed) checkUnwrap(call, name, needed);
        else if (method) checkBridge(method);
      },
      ImportSpecifier(specifier) {
        if (options.reportBridges) checkImportedBridge(specifier);
      },
    };
  },
});

/** What is unwrapped: the receiver of the method, or the argument where a library has a function for it. */
function subjectOf(file: TypedFile, call: TSESTree.CallExpression): TSESTree.Node | undefined {
  const receiver = asMethodCall(call)?.receiver;
  if (receiver && file.wrappersOf(receiver).length > 0) return receiver;
  const [argument] = call.arguments;
  // The `expect(result)` of every test runner is no unwrap.
  if (!argument || calleeName(call) === "expect") return undefined;
  const [wrapper] = file.wrappersOf(argument);
  const home = wrapper && packageOf(wrapper.declaredIn.fileName);
  const declaration = home === undefined ? undefined : file.signatureCalledBy(call)?.declaration;
  return declaration && packageOf(declaration.getSourceFile().fileName) === home ? argument : undefined;
}

function suggestionsFor(
  file: TypedFile,
  call: TSESTree.CallExpression,
  subject: TSESTree.Node,
  wrapper: Wrapper,
  data: Record<string, string>,
): Suggestion[] {
  const guard = guardBefore(file, call, subject);
  const fallback = fallbackFor(file, call, subject, wrapper);
  return [
    ...(guard ? [{ messageId: "addGuard" as const, data, fix: guard }] : []),
    ...(fallback ? [{ messageId: "useDefault" as const, fix: fallback }] : []),
  ];
}
