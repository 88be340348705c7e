import type { TSESLint } from "@typescript-eslint/utils";
import { isVendoredFile } from "./types/helpers.js";
import { TypedFile } from "./types/typed-file.js";

interface TypedRule<Options extends readonly object[], MessageId extends string> {
  readonly meta: TSESLint.RuleMetaData<MessageId, unknown, Options>;
  readonly create: (
    context: Readonly<TSESLint.RuleContext<MessageId, Options>>,
    file: TypedFile,
    options: Readonly<Options>,
  ) => TSESLint.RuleListener;
}

/** Every rule needs type information, and none applies to a vendored file itself. */
export function createRule<Options extends readonly object[], MessageId extends string>({
  meta,
  create,
}: TypedRule<Options, MessageId>): TSESLint.RuleModule<MessageId, Options> {
  return {
    meta,
    create(context) {
      if (isVendoredFile(context.sourceCode)) return {};
      // ESLint merges `defaultOptions` in by itself only from version 9.15.
      const options = (meta.defaultOptions ?? []).map((defaults, index) => ({
        ...defaults,
        ...context.options[index],
      }));
      return create(context, TypedFile.for(context), options as readonly object[] as Options);
    },
  };
}
