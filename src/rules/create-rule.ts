import { ESLintUtils, type TSESLint } from "@typescript-eslint/utils";
import { isVendoredModule } from "./types/brand.js";
import { isHelperModule } from "./types/helpers.js";
import { TypedFile } from "./types/typed-file.js";

interface TypedRule<Options extends readonly unknown[], MessageId extends string> {
  readonly meta: ESLintUtils.RuleWithMeta<Options, MessageId>["meta"];
  readonly create: (
    context: Readonly<TSESLint.RuleContext<MessageId, Options>>,
    file: TypedFile,
    options: Readonly<Options>,
  ) => TSESLint.RuleListener;
}

/** Every rule needs type information, and none applies to a vendored file itself. */
export function createRule<Options extends readonly unknown[], MessageId extends string>({
  meta,
  create,
}: TypedRule<Options, MessageId>): TSESLint.RuleModule<MessageId, Options> {
  return ESLintUtils.RuleCreator.withoutDocs<Options, MessageId>({
    meta,
    create(context, options) {
      const file = TypedFile.for(context);
      const isVendored = isVendoredModule(context.sourceCode) || isHelperModule(context.sourceCode);
      return isVendored ? {} : create(context, file, options);
    },
  });
}
