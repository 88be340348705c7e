import type { ESLint, Linter, Rule } from "eslint";
import noLostFailure from "./no-lost-failure.js";
import noMisusedResult from "./no-misused-result.js";
import noThrowInResult from "./no-throw-in-result.js";
import noUndeclaredError from "./no-undeclared-error.js";
import noUnhandledResult from "./no-unhandled-result.js";
import noUnsafeUnwrap from "./no-unsafe-unwrap.js";
import preferOption from "./prefer-option.js";
import preferResult from "./prefer-result.js";

export type RuleName =
  | "no-lost-failure"
  | "no-misused-result"
  | "no-throw-in-result"
  | "no-undeclared-error"
  | "no-unhandled-result"
  | "no-unsafe-unwrap"
  | "prefer-option"
  | "prefer-result";

/** In ESLint's own types, which both its `defineConfig` and typescript-eslint's `config` accept. */
export interface Plugin extends ESLint.Plugin {
  meta: { name: string; namespace: string };
  rules: Record<RuleName, Rule.RuleModule>;
  configs: Record<"recommended" | "strict", Linter.Config>;
}

const rules: Record<RuleName, unknown> = {
  "no-lost-failure": noLostFailure,
  "no-misused-result": noMisusedResult,
  "no-throw-in-result": noThrowInResult,
  "no-undeclared-error": noUndeclaredError,
  "no-unhandled-result": noUnhandledResult,
  "no-unsafe-unwrap": noUnsafeUnwrap,
  "prefer-option": preferOption,
  "prefer-result": preferResult,
};

const plugin: Plugin = {
  meta: { name: "result-migrate", namespace: "result-migrate" },
  // typescript-eslint describes rules with types of its own; at run time they are ESLint's.
  rules: rules as Plugin["rules"],
  configs: { recommended: {}, strict: {} },
};

const recommendedRules: Linter.RulesRecord = {
  "result-migrate/no-misused-result": "error",
  "result-migrate/no-throw-in-result": "error",
  "result-migrate/no-unhandled-result": "error",
  "result-migrate/no-unsafe-unwrap": "error",
  // These two only warn, so that upgrading the plugin fails nobody's build.
  "result-migrate/no-lost-failure": "warn",
  "result-migrate/no-undeclared-error": "warn",
};

/** One object rather than a list, so that it fits a plain config array as well as `extends`. */
function config(name: string, enabled: Linter.RulesRecord): Linter.Config {
  return {
    name: `result-migrate/${name}`,
    files: ["**/*.ts", "**/*.tsx", "**/*.mts", "**/*.cts"],
    plugins: { "result-migrate": plugin },
    rules: enabled,
  };
}

plugin.configs.recommended = config("recommended", recommendedRules);
plugin.configs.strict = config("strict", {
  ...recommendedRules,
  "result-migrate/no-lost-failure": "error",
  "result-migrate/no-undeclared-error": "error",
  "result-migrate/no-unsafe-unwrap": ["error", { reportBridges: true }],
  "result-migrate/prefer-option": "error",
  "result-migrate/prefer-result": "error",
});

export default plugin;
