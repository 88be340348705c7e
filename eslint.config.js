import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import tseslint from "typescript-eslint";

const forbid = (files, group, message) => ({
  files,
  rules: { "no-restricted-imports": ["error", { patterns: [{ group, message }] }] },
});

export default defineConfig(
  globalIgnores(["dist", "test/fixtures"]),
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: { console: "readonly", process: "readonly", URL: "readonly" } } },
  {
    files: ["src/**/*.ts"],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "no-nested-ternary": "error",
    },
  },
  forbid(["src/core/**"], ["../*", "node:*"], "The core is vendored as one file with no imports."),
  forbid(
    ["src/codemods/**"],
    ["node:fs*", "node:child_process", "**/cli/*", "**/run/*", "../**/workspace/*"],
    "Codemods are pure.",
  ),
  forbid(["src/workspace/**"], ["**/cli/*", "**/run/*"], "Loading knows nothing of the run that asks for it."),
  forbid(
    ["src/workspace/{disk,layout,roles}/**"],
    ["**/cli/*", "**/run/*", "../modules/*"],
    "What a file is and where it lies is known before any is compiled.",
  ),
  forbid(["src/run/**"], ["**/cli/*"], "A run knows nothing of the command line."),
  forbid(
    ["src/rules/**"],
    ["ts-morph", "**/codemods/*", "**/workspace/*", "**/oxlint/*", "**/run/*", "**/cli/*"],
    "The plugin never loads ts-morph.",
  ),
  forbid(["src/shared/**"], ["ts-morph", "../*/*"], "Both the command and the plugin load these."),
);
