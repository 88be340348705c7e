import path from "node:path";
import { RuleTester } from "@typescript-eslint/rule-tester";
import type { TSESLint } from "@typescript-eslint/utils";
import { Linter } from "eslint";
import type ts from "typescript";
import tseslint from "typescript-eslint";
import { afterAll, describe, expect, it } from "vitest";
import plugin, { type RuleName } from "../../src/rules/index.js";

RuleTester.afterAll = afterAll;
RuleTester.describe = describe;
RuleTester.it = it;

type AnyRule = TSESLint.RuleModule<string, unknown[]>;

export interface Setup {
  readonly root: string;
  readonly file?: string;
  readonly options?: object;
  readonly settings?: Record<string, unknown>;
  /** Code put before every case. */
  readonly prelude?: string;
}

export interface Cases {
  readonly quiet?: Record<string, string>;
  /** For each message id, the cases that get exactly that one report. */
  readonly reports?: Record<string, Record<string, string>>;
}

const parserOptions = (root: string) => ({
  project: "./tsconfig.json",
  tsconfigRootDir: root,
  disallowAutomaticSingleRunInference: true,
});

/** The parser turns on the compiler's checks for unused names, which are no concern here. */
function errorsIn(program: ts.Program, fileName: string): string[] {
  return program
    .getSemanticDiagnostics(program.getSourceFile(fileName))
    .filter(({ reportsUnnecessary }) => !reportsUnnecessary)
    .map(({ messageText }) => (typeof messageText === "string" ? messageText : messageText.messageText));
}

/** Fails a case that does not compile: a misspelt name has the type `any`, on which every rule is quiet. */
function compiling(rule: AnyRule): AnyRule {
  return {
    ...rule,
    create(context) {
      const program = context.sourceCode.parserServices?.program as ts.Program;
      expect(errorsIn(program, context.filename).join("\n")).toBe("");
      return rule.create(context);
    },
  };
}

/** Suggestions have tests of their own, so that the cases about what is reported stay one line long. */
function withoutSuggestions(rule: AnyRule): AnyRule {
  return {
    ...rule,
    create(context) {
      const report: typeof context.report = (descriptor) => context.report({ ...descriptor, suggest: [] });
      return rule.create(Object.create(context, { report: { value: report } }));
    },
  };
}

export function testRule(name: RuleName, setup: Setup, { quiet = {}, reports = {} }: Cases): void {
  const { root, file = "case.ts", options, settings = {}, prelude = "" } = setup;
  const toCase = ([title, code]: [string, string]) => ({
    name: title,
    code: prelude + code,
    filename: file,
    options: options ? [options] : [],
    settings,
  });
  const rule = compiling(withoutSuggestions(plugin.rules[name] as unknown as AnyRule));
  new RuleTester({ languageOptions: { parserOptions: parserOptions(root) } }).run(name, rule as never, {
    valid: Object.entries(quiet).map(toCase),
    invalid: Object.entries(reports).flatMap(([messageId, cases]) =>
      Object.entries(cases).map((entry) => ({ ...toCase(entry), errors: [{ messageId }] })),
    ),
  });
}

export function lint(root: string, code: string, config: Linter.Config, file = "case.ts"): Linter.LintMessage[] {
  const typed = {
    files: ["**/*.ts", "**/*.tsx"],
    languageOptions: { parser: tseslint.parser, parserOptions: parserOptions(root) },
  };
  return new Linter({ cwd: root }).verify(code, [typed, config], path.join(root, file));
}

export function only(name: RuleName): Linter.Config {
  return { plugins: { "result-migrate": plugin }, rules: { [`result-migrate/${name}`]: "error" } };
}

export function typeErrors(root: string, code: string): string[] {
  const { services } = (tseslint.parser.parseForESLint as (code: string, options: object) => unknown)(code, {
    ...parserOptions(root),
    filePath: path.join(root, "case.ts"),
  }) as unknown as { services: { program: ts.Program } };
  return errorsIn(services.program, path.join(root, "case.ts"));
}

/** Each case is the code with one report, then what each of its suggestions makes of it. All of those must compile. */
export function testSuggestions(name: RuleName, root: string, cases: Record<string, [string, ...string[]]>): void {
  describe(`${name} suggestions`, () => {
    it.each(Object.entries(cases))("%s", (_title, [code, ...expected]) => {
      const messages = lint(root, code, only(name));
      expect(messages).toEqual([expect.objectContaining({ ruleId: `result-migrate/${name}` })]);
      const outputs = (messages[0]?.suggestions ?? []).map(
        ({ fix }) => code.slice(0, fix.range[0]) + fix.text + code.slice(fix.range[1]),
      );
      expect(outputs).toEqual(expected);
      for (const output of outputs) expect(typeErrors(root, output)).toEqual([]);
    });
  });
}
