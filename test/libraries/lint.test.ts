import fs from "node:fs";
import path from "node:path";
import { ESLint, type Linter } from "eslint";
import tseslint from "typescript-eslint";
import { expect, test } from "vitest";
import { NEVERTHROW } from "../../src/libraries/neverthrow.js";
import { vendoredSource } from "../../src/libraries/vendoring.js";
import plugin from "../../src/rules/index.js";
import { createProject } from "../rules/project.js";

const fixture = (file: string) => fs.readFileSync(path.join(import.meta.dirname, "../fixtures", file), "utf8");
const migrated = ["returns", "catches", "callbacks"].map((name) => `neverthrow-${name}`);
const files = {
  ...Object.fromEntries(migrated.map((name) => [`${name}/main.ts`, fixture(`${name}/main.expected.ts`)])),
  "result-helpers.ts": vendoredSource([], NEVERTHROW),
  "dropped.ts": 'import { err } from "neverthrow";\n\nerr("lost");\n',
};
const cwd = createProject({ ...files, "show.ts": "export declare function show(call: () => unknown): Promise<void>;" });

test("the recommended config finds nothing in code that was migrated to neverthrow", async () => {
  const parserOptions = { project: "tsconfig.json", tsconfigRootDir: cwd };
  const typed = { files: ["**/*.ts"], languageOptions: { parser: tseslint.parser, parserOptions } };
  const overrideConfig = [typed, plugin.configs.recommended] as Linter.Config[];
  const results = await new ESLint({ cwd, overrideConfigFile: true, overrideConfig }).lintFiles(Object.keys(files));
  const findings = results.flatMap(({ filePath, messages }) =>
    messages.map(({ ruleId }) => `${path.relative(cwd, filePath)} ${ruleId}`),
  );
  // The one file that was not migrated shows that the rules know the library.
  expect(findings).toEqual(["dropped.ts result-migrate/no-unhandled-result"]);
});
