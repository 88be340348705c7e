// The ESLint plugin's rules for oxlint. Its parser gives no types, so they come from the bundled compiler, and the
// user needs neither ESLint nor a `typescript` package.
import type { TSESLint } from "@typescript-eslint/utils";
import type { Linter, Rule } from "eslint";
import eslintPlugin, { type RuleName } from "../rules/index.js";
import { isVendoredFile } from "../rules/types/helpers.js";
import { UserError } from "../shared/user-error.js";
import { isTypeScript } from "../workspace/paths.js";
import { NodeMap } from "./node-map.js";
import { Programs } from "./programs.js";

export interface Plugin {
  meta: { name: string };
  rules: Record<RuleName, Rule.RuleModule>;
  /** The rules of the ESLint configs of these names, to spread into an `oxlint.config.ts`. */
  configs: Record<"recommended" | "strict", { rules: Linter.Config["rules"] }>;
}

type SourceCode = TSESLint.SourceCode;
type Context = TSESLint.RuleContext<string, unknown[]>;
type AnyRule = TSESLint.RuleModule<string, unknown[]>;

const NO_TYPES = "noTypes";
const NO_TYPES_MESSAGE = "The result-migrate rules cannot get the types of this file. {{cause}}";

const programs = new Programs();

/** Oxlint has one `sourceCode` object for all files, so what belongs to a file is kept by its tree. */
const typedSources = new WeakMap<SourceCode["ast"], SourceCode | undefined>();

function withTypes(rule: AnyRule): AnyRule {
  return {
    meta: { ...rule.meta, messages: { ...rule.meta.messages, [NO_TYPES]: NO_TYPES_MESSAGE } },
    create(context) {
      // The parts of a Vue or Svelte file that oxlint hands over are no files to the compiler.
      if (!isTypeScript(context.filename) || isVendoredFile(context.sourceCode)) return {};
      const { ast } = context.sourceCode;
      if (!typedSources.has(ast)) typedSources.set(ast, typedSourceOrReport(context));
      const typed = typedSources.get(ast);
      return typed ? rule.create(Object.create(context, { sourceCode: { value: typed } }) as Context) : {};
    },
  };
}

/** A fault of the project's, such as a broken tsconfig, is reported once for the file. A throw would print a stack. */
function typedSourceOrReport(context: Context): SourceCode | undefined {
  try {
    return typedSourceOf(context);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    context.report({ loc: { line: 1, column: 0 }, messageId: NO_TYPES, data: { cause: error.message } });
    return undefined;
  }
}

/** Adds the `parserServices` that typescript-eslint's parser would have given. */
function typedSourceOf({ cwd, filename, sourceCode }: Context): SourceCode {
  const { program, source } = programs.open(cwd, filename, sourceCode.text);
  const nodes = new NodeMap(source, sourceCode);
  const parserServices = {
    program,
    esTreeNodeToTSNodeMap: { get: nodes.compilerNode },
    tsNodeToESTreeNodeMap: { get: nodes.linterNode },
  };
  return Object.create(sourceCode, { parserServices: { value: parserServices } }) as SourceCode;
}

const { configs, meta } = eslintPlugin;
// As in the ESLint plugin, the rules are written with typescript-eslint's types and published with ESLint's.
const rules = Object.entries(eslintPlugin.rules as Record<RuleName, unknown> as Record<RuleName, AnyRule>);

const plugin: Plugin = {
  meta: { name: meta.name },
  rules: Object.fromEntries<unknown>(rules.map(([name, rule]) => [name, withTypes(rule)])) as Plugin["rules"],
  configs: { recommended: { rules: configs.recommended.rules }, strict: { rules: configs.strict.rules } },
};

export default plugin;
