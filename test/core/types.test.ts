import { describe, expect, test } from "vitest";
import { vendoredSource } from "../../src/libraries/vendoring.js";
import { oldestCompiler, pathOf, typeErrors } from "./support.js";

const STRICTEST = {
  strict: true,
  exactOptionalPropertyTypes: true,
  noUncheckedIndexedAccess: true,
  noPropertyAccessFromIndexSignature: true,
  noImplicitOverride: true,
  noImplicitReturns: true,
  noUnusedLocals: true,
  noUnusedParameters: true,
  verbatimModuleSyntax: true,
  erasableSyntaxOnly: true,
};

function check(file: string, options: object, compiler?: typeof oldestCompiler): string[] {
  const copies = { [pathOf("types/result.ts")]: vendoredSource(), [pathOf("types/other-copy.ts")]: vendoredSource() };
  return typeErrors([pathOf(`types/${file}`)], { target: "es2022", ...options }, copies, compiler);
}

describe("exact types", () => {
  test.each(["api.ts", "migrated-code.ts", "two-copies.ts"])("%s", (file) => {
    expect(check(file, STRICTEST)).toEqual([]);
  });

  test("migrated-code.ts with strict off", () => {
    expect(check("migrated-code.ts", { strict: false })).toEqual([]);
  });

  test("`exactly` rejects a wider type, a narrower one and any", () => {
    const file = pathOf("types/api.ts");
    const lines = ["string | 1", '"a"', "any", "string"].map((type) => `exactly<string>()(a<${type}>());`);
    const source = `import { a, exactly } from "./exactly.js";\n${lines.join("\n")}`;
    const errors = typeErrors([file], { lib: ["es2022"] }, { [file]: source });
    expect(errors.map((error) => /\((\d+),/.exec(error)?.[1])).toEqual(["2", "3", "4"]);
  });
});

test.each(["function*", "async function*"])("a forgotten Ok in a %s of Result.gen gets a short error", (keyword) => {
  const file = pathOf("types/api.ts");
  const source = `import { Ok, Result } from "./result.js";\nResult.gen(${keyword} () { return yield* Ok(1); });`;
  const copies = { [file]: source, [pathOf("types/result.ts")]: vendoredSource() };
  const lines = typeErrors([file], { strict: true, lib: ["es2022"] }, copies)
    .join("")
    .trim()
    .split("\n");
  expect(lines).toHaveLength(3);
  expect(lines.at(-1)).toContain("a generator that returns Ok(...) or Err(...)");
});

describe("the vendored file compiles", () => {
  test.each([
    ["under the strictest options", { ...STRICTEST, target: "esnext", lib: ["esnext"], isolatedDeclarations: true }],
    ["for ES2015 without DOM or Node", { ...STRICTEST, target: "es2015", lib: ["es2015"] }],
    ["for ES5", { strict: true, target: "es5", lib: ["es5"], ignoreDeprecations: "6.0" }],
    ["with strict off", { strict: false, target: "es2020" }],
    ["with assigned class fields", { ...STRICTEST, useDefineForClassFields: false }],
    ["beside Node's types", { ...STRICTEST, types: ["node"] }],
  ])("%s", (_, options) => {
    expect(check("result.ts", options)).toEqual([]);
  });
});

describe("TypeScript 5.0", () => {
  test.each([
    ["api.ts", { strict: true }],
    ["migrated-code.ts", { strict: true }],
    ["migrated-code.ts", { strict: false }],
    ["result.ts", { strict: false, target: "es2015", lib: ["es2015"] }],
  ])("%s with %j", (file, options) => {
    expect(check(file, options, oldestCompiler)).toEqual([]);
  });
});
