import { describe } from "vitest";
import { testRule, testSuggestions } from "./harness.js";
import { createProject, LIBRARY_MODULES } from "./project.js";

const root = createProject();
const DECLARATIONS = `
  class Missing extends Error {} class Locked extends Error {} class Deleted extends Missing {}
  declare function get(): Result<number, Missing>; declare function open(): Result<number, Locked>;
  declare function either(): Result<number, Missing | Locked>; declare function purge(): Result<number, Deleted>;\n`;
const prelude = `import { Err, Ok, Result, TaggedError } from "./result.js";${DECLARATIONS}`;
const missing = (body: string) => `function f(): Result<number, Missing> { ${body} }`;

testRule(
  "no-undeclared-error",
  { root, prelude },
  {
    reports: {
      undeclared: {
        built: missing("return Err(new Locked());"),
        "passed up": missing("const r = open(); if (r.isErr()) return r; return get();"),
        "one branch": missing("return flag ? get() : open();"),
        "one of a union": missing("return get().andThen(open);"),
        "from a generator": missing("return Result.gen(function* () { return Ok(yield* open()); });"),
        "a plain Error": missing("return Err(new Error());"),
        "the base of the declared class": "const f = (): Result<number, Deleted> => get();",
        promised: "async function f(): Promise<Result<number, Missing>> { return open(); }",
        "classes of the platform": "function f(): Result<number, RangeError> { return Err(new TypeError()); }",
        "a tag that was copied": `class A extends TaggedError("A") {} class B extends TaggedError("A") {} const f = (): Result<1, A> => Err(new B());`,
        "a variable": "const r: Result<number, Missing> = open();",
        "a field": "class A { r: Result<number, Missing> = open(); }",
        "declared by its variable": "const f: () => Result<number, Missing> = () => open();",
        "declared by an interface":
          "interface I { f(): Result<number, Missing> } class A implements I { f() { return open(); } }",
        "a method of a typed object": "const a: { f(): Result<number, Missing> } = { f() { return open(); } };",
        "after a test for the other class": missing(
          "const r = either(); if (r.isErr() && r.error instanceof Missing) return Ok(0); return r;",
        ),
      },
    },
    quiet: {
      declared: "function f(): Result<number, Missing | Locked> { return flag ? get() : either(); }",
      "a subclass": missing("return purge();"),
      "a subclass by way of a mixin": `const Coded = <T extends new (...a: any[]) => Error>(Base: T) => class extends Base {};
        class Gone extends Coded(Missing) {} ${missing("return Err(new Gone());")}`,
      "a class that implements it": `class Fake extends Error implements Missing {} ${missing("return Err(new Fake());")}`,
      "a generic class":
        "class Of<T> extends Error { v?: T } function f(): Result<1, Of<unknown>> { return Err(new Of<1>()); }",
      "tagged classes": `class A extends TaggedError("A")<{ id: number }> {} class B extends A {} class C extends TaggedError("C") {}
        const f = (): Result<1, A | C> => (flag ? Err(new B({ id: 1 })) : Err(new C()));`,
      "any error": "function f(): Result<number, Missing | Error> { return open(); }",
      "an interface":
        "interface Told { message: string } function f(): Result<number, Missing | Told> { return open(); }",
      inferred: "function f() { return flag ? get() : open(); }",
      "a callback": "get().andThen(() => open());",
      mapped: missing("return open().mapErr(() => new Missing());"),
      "handled before it is passed up": missing(
        "const r = either(); if (r.isErr()) { if (r.error instanceof Locked) return Ok(0); return r; } return r;",
      ),
      "picked by way of a constant": missing(
        "const r = either(); if (r.isErr()) { const { error } = r; if (error instanceof Missing) return r; } return Ok(0);",
      ),
    },
  },
);

describe.each(LIBRARY_MODULES)("%s", (module) => {
  testRule(
    "no-undeclared-error",
    { root, prelude: `import type { Result } from "${module}";${DECLARATIONS}` },
    {
      reports: { undeclared: { another: missing("return open();") } },
      quiet: { "a subclass": missing("return purge();") },
    },
  );
});

testRule(
  "no-undeclared-error",
  { root, prelude: `import { errAsync, type Result, type ResultAsync } from "neverthrow";${DECLARATIONS}` },
  { reports: { undeclared: { ResultAsync: "const f = (): ResultAsync<1, Missing> => errAsync(new Locked());" } } },
);

testSuggestions("no-undeclared-error", root, {
  "the class joins the declared type": [
    `${prelude}const f = async (): Promise<Result<number, Missing>> => open();`,
    `${prelude}const f = async (): Promise<Result<number, Missing | Locked>> => open();`,
  ],
  "nothing behind an alias": [`${prelude}type Found = Result<number, Missing>; const f = (): Found => open();`],
});
