import { Linter } from "eslint";
import { execFileSync } from "node:child_process";
import tseslint from "typescript-eslint";
import { describe, expect, it } from "vitest";
import plugin from "../../src/rules/index.js";
import { vendoredSource } from "../../src/vendor/index.js";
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
const RECOMMENDED = ["no-unhandled-result", "no-unsafe-unwrap", "no-misused-result", "no-throw-in-result"];

describe("configs", () => {
  it("recommended has the four rules about mistakes", () => {
    expect(reported(ONE_OF_EACH, recommended)).toEqual(RECOMMENDED);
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

it("is the plugin itself from require(), and loads neither ts-morph nor a compiler of its own", () => {
  const script = `
    const { configs, rules } = require("result-migrate/eslint-plugin");
    const compilers = Object.keys(require.cache).filter((file) => /node_modules.(@?ts-morph|typescript)\\b/.test(file));
    console.log(JSON.stringify([Object.keys(rules), Object.keys(configs), compilers]));`;
  const output = execFileSync(process.execPath, ["--input-type=commonjs", "--eval", script], { cwd: REPOSITORY });
  expect(JSON.parse(output.toString())).toEqual([Object.keys(plugin.rules), ["recommended", "strict"], []]);
});
