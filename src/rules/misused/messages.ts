import type { TSESLint } from "@typescript-eslint/utils";

export const messages = {
  condition: "{{A}} is always truthy, whatever it holds. Ask it which side it is on.",
  pendingCondition: "{{A}} that is still pending is always truthy. Wait for it, then ask it which side it is on.",
  fallback: "{{A}} is always truthy and never nullish, so the fallback is never used.",
  comparison: "{{A}} is never null or undefined, so this comparison always gives the same answer.",
  predicate: "This predicate gives {{a}}, which is always truthy, so every element passes.",
  stringified: "This puts {{a}} in a string, rather than the value that it holds.",
  spread: "This reads the fields of {{a}} itself, rather than those of the value that it holds.",
  iterated: "This iterates {{a}} itself, rather than the value that it holds.",
  coerced: "This turns {{a}} into a number or compares it, rather than the value that it holds.",
  wrongKind: "This tests {{a}} itself, rather than what it holds, so it always gives the same answer.",
  notCalled: "`{{name}}` is a method, and is always truthy until it is called.",
  nested: "This callback returns {{a}}, so `{{name}}` nests one inside the other rather than chaining them.",
  notAwaited: "`{{name}}` does not await, so a rejection would get past it. Use `{{instead}}`.",
  asyncCallback: "`{{name}}` does not await its callback, so nothing waits for this work or sees it fail.",
  replace: "Use `{{text}}`.",
};

export type MessageId = keyof typeof messages;
export type Report = TSESLint.ReportDescriptor<MessageId>;
export type Suggestion = TSESLint.SuggestionReportDescriptor<MessageId>;

/** The data that names a kind in a message, within a sentence and at its start. */
export const WORDS = {
  result: { a: "a Result", A: "A Result" },
  option: { a: "an Option", A: "An Option" },
  either: { a: "an Either", A: "An Either" },
};

export function use(text: string, fix: TSESLint.ReportFixFunction): Suggestion[] {
  return [{ messageId: "replace", data: { text }, fix }];
}
