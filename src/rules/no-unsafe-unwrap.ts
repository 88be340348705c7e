import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
import { createRule } from "./create-rule.js";
import { guardedSide } from "./flow/guards.js";
import { fallbackFor, guardBefore } from "./suggestions/safe-unwrap.js";
import { asMethodCall, calleeName } from "./syntax/expressions.js";
import { isTestFile } from "./syntax/test-files.js";
import { opposite, packageOf, type Side, UNWRAPS, VENDORED } from "./types/libraries.js";
import type { Wrapper } from "./types/recogniser.js";
import { canBe } from "./types/risk.js";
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
      const wrappers = subject ? file.wrappersOf(subject).filter(({ timing }) => !timing) : [];
      const [wrapper] = wrappers;
      const wrong = opposite(needed);
      if (!subject || !wrapper || !wrappers.some((candidate) => canBe(file, candidate, wrong))) return;
      const guarded = guardedSide(file, subject);
      if (guarded === needed) return;
      const mustFail = guarded === wrong || !wrappers.some((candidate) => canBe(file, candidate, needed));
      if (!mustFail && options.allowExpect && name.startsWith("expect")) return;

      const data = { name, type: WORDS[wrapper.kind].type, wrong: WORDS[wrapper.kind][wrong] };
      const suggest = mustFail || needed === "failure" ? [] : suggestionsFor(file, call, subject, wrapper, data);
      const node = asMethodCall(call)?.member.property ?? call.callee;
      context.report({ node, messageId: mustFail ? "alwaysThrows" : "mayThrow", data, suggest });
    }

    function checkBridge(call: TSESTree.CallExpression, name: string, old: string): void {
      const method = asMethodCall(call);
      const wrapper = method && file.wrappersOf(method.receiver).find(({ library }) => library === VENDORED);
      if (!method || !wrapper) return;
      const data = { name, type: WORDS[wrapper.kind].type, old };
      context.report({ node: method.member.property, messageId: "bridge", data });
    }

    return {
      CallExpression(call) {
        const name = calleeName(call) ?? "";
        const needed = UNWRAPS.get(name);
        const old = options.reportBridges ? BRIDGES.get(name) : undefined;
        if (needed) checkUnwrap(call, name, needed);
        else if (old) checkBridge(call, name, old);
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
