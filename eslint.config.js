import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import tseslint from "typescript-eslint";

/** The folders of src. Each imports only from those above it. docs/architecture.md says what each is for. */
const LAYERS = [
  "shared",
  "core",
  "libraries",
  "compiler",
  "model",
  "workspace",
  "codemods/catalog",
  "codemods/flow",
  "codemods/callers",
  "codemods/proofs",
  "codemods/select",
  "codemods/plan",
  "codemods/policy",
  "codemods/emit",
  "codemods/transforms",
  "codemods/verify",
  "codemods/driver",
  "run",
  "cli",
  "rules",
  "oxlint",
];

/** What a layer must not import, though it is above it or no part of src. */
const FURTHER_LIMITS = {
  shared: { regex: "^ts-morph", message: "Both the command and the plugin load these." },
  core: { regex: "^(\\.\\./|node:)", message: "The core is vendored as one file with no imports." },
  codemods: { regex: "^node:(fs|child_process)|^(\\.\\./)+workspace/", message: "Codemods touch no file or process." },
  rules: { regex: "^ts-morph|^(\\.\\./)+(compiler|model|workspace|codemods|run|cli)/", message: "The plugin never loads ts-morph." },
};

function importLimitsOf(layer, index) {
  const below = LAYERS.slice(index + 1).map((name) => name.replace("codemods/", "(codemods/)?"));
  const order = { regex: `^(\\.\\./)+(${below.join("|")})/`, message: `${layer} imports only the layers above it.` };
  const patterns = [below.length > 0 && order, FURTHER_LIMITS[layer.split("/")[0]]].filter(Boolean);
  return { files: [`src/${layer}/**`], rules: { "no-restricted-imports": ["error", { patterns }] } };
}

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
  LAYERS.map(importLimitsOf),
);
