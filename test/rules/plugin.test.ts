import { Linter } from "eslint";
import { execFileSync } from "node:child_process";
import tseslint from "typescript-eslint";
import { describe, expect, it } from "vitest";
import { vendoredSource } from "../../src/libraries/vendoring.js";
import plugin from "../../src/rules/index.js";
import { lint, typeErrors } from "./harness.js";
import { createProject, REPOSITORY } from "./project.js";

const root = createProject();
const { recommended, strict } = plugin.configs;
const reported = (code: string, config: Linter.Config, file?: string) =>
  lint(root, code, config, file).map(({ ruleId, message }) => ruleId?.replace("result-migrate/", "") ?? message);

const ONE_OF_EACH = `
  save(1);
  save(1).unwrap();
  consume(!save(1));
  function a(): Saved { throw new Error(); }
  function b(): number { throw new Error(); }
  function c(): 1 | null { return null; }
  save(1).unwrapOrThrow();`;
const WARNED = `
  consume({ queryFn: saveLater });
  const d = (r: import("./result.js").Result<1, TypeError>): import("./result.js").Result<1, RangeError> => r;`;
const RECOMMENDED = ["no-unhandled-result", "no-unsafe-unwrap", "no-misused-result", "no-throw-in-result"];

describe("configs", () => {
  it("recommended has the rules about mistakes", () => {
    expect(reported(ONE_OF_EACH, recommended)).toEqual(RECOMMENDED);
  });

  it("recommended only warns of a lost failure or an undeclared error, and strict fails", () => {
    const severities = (config: Linter.Config) => lint(root, WARNED, config).map(({ severity }) => severity);
    expect(reported(WARNED, recommended)).toEqual(["no-lost-failure", "no-undeclared-error"]);
    expect([severities(recommended), severities(strict)]).toEqual([
      [1, 1],
      [2, 2],
    ]);
  });

  it("recommended accepts the handlers that the command writes", () => {
    const code = `import { Err, Ok, Result } from "./result.js";
      class Missing extends Error { id = 0; } class Locked extends Error { by = ""; }
      declare function open(): Result<number, Missing | Locked>;
      declare const db: { transaction<T>(work: () => Promise<T>): Promise<T> };
      function arms(): Result<number, Locked> {
        const opened = open();
        if (opened.isErr()) {
          const { error } = opened;
          if (error instanceof Missing) return Ok(0);
          if (error instanceof Locked) return Err(error);
          throw error satisfies never;
        }
        return opened;
      }
      function forOnlyThrowError(): Result<number, never> {
        const opened = open();
        if (opened.isErr()) {
          const { error } = opened;
          if (error instanceof Missing || error instanceof Locked) return Ok(0);
          error satisfies never;
          throw opened.error;
        }
        return opened;
      }
      function branches() {
        const opened = open();
        if (opened.isErr()) console.error(opened.error);
        else consume(opened.value);
      }
      async function rolledBack(): Promise<Result<void, Missing | Locked>> {
        const saved = await Result.catchingAsync([Missing, Locked], () =>
          db.transaction(async () => { if (flag) throw new Missing(); open().unwrapOrThrow(); }));
        if (saved.isErr()) return saved;
        return Ok();
      }`;
    expect([typeErrors(root, code), reported(code, recommended)]).toEqual([[], []]);
  });

  it("strict adds the preferences and reports bridges", () => {
    expect(reported(ONE_OF_EACH, strict)).toEqual([
      ...RECOMMENDED,
      "prefer-result",
      "prefer-option",
      "no-unsafe-unwrap",
    ]);
  });

  it("strict allows unwraps in tests, but no dropped Result", () => {
    expect(reported("save(1).unwrap(); save(1);", strict, "case.test.ts")).toEqual(["no-unhandled-result"]);
  });

  it("strict has nothing to say about the vendored module", () => {
    expect(reported(vendoredSource(), strict, "vendor/outcomes.ts")).toEqual([]);
  });

  it("leave JavaScript files alone", () => {
    expect(new Linter().verify("save(1);", [{ files: ["**/*.js"] }, strict], "script.js")).toEqual([]);
  });
});

it.each([
  ["the default parser", {}],
  ["the TypeScript parser without a project", { parser: tseslint.parser }],
])("says how to turn on type information under %s", (_title, languageOptions) => {
  expect(() => new Linter().verify("save(1);", [{ languageOptions }, recommended], "case.ts")).toThrow(
    /needs type information[^]*projectService: true/,
  );
});

it("survives code that does not compile", () => {
  const code = "class A extends A {} new A(); missing().unwrap(); const [, b] = missing;";
  expect(typeErrors(root, code)).not.toEqual([]);
  expect(reported(code, strict)).toEqual([]);
});

it("is the plugin itself from require(), and loads neither ESLint, ts-morph nor a compiler of its own", () => {
  const script = `
    const { configs, rules } = require("result-migrate/eslint-plugin");
    const compilers = Object.keys(require.cache).filter((file) => /node_modules.(@?ts-morph|typescript|eslint)\\b/.test(file));
    console.log(JSON.stringify([Object.keys(rules), Object.keys(configs), compilers]));`;
  const output = execFileSync(process.execPath, ["--input-type=commonjs", "--eval", script], { cwd: REPOSITORY });
  expect(JSON.parse(output.toString())).toEqual([Object.keys(plugin.rules), ["recommended", "strict"], []]);
});
