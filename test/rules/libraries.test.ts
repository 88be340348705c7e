import { describe } from "vitest";
import { testRule, testSuggestions } from "./harness.js";
import { createProject } from "./project.js";

const root = createProject({
  "helpers.ts": `// result-migrate neverthrow-helpers 0.1.0 sha256:0123456789abcdef
    import type { Result } from "neverthrow";
    export declare function unwrapOrThrow<T>(result: Result<T, unknown>): T;
    export declare function attemptAsync<T>(run: () => T): Promise<Result<Awaited<T>, unknown>>;`,
  "own.ts": "export function unwrapOrThrow(_result: unknown) {}",
});

const LIBRARIES = {
  neverthrow: { ok: "ok(1)", imports: "ok", isOk: "isOk()", unwrap: "r._unsafeUnwrap()" },
  "true-myth/result": { ok: "ok(1)", imports: "ok", isOk: "isOk", unwrap: "unwrap(r)" },
  "ts-results-es": { ok: "Ok(1)", imports: "Ok", isOk: "isOk()", unwrap: "r.expect('')" },
  "oxide.ts": { ok: "Ok(1)", imports: "Ok", isOk: "isOk()", unwrap: "r.unwrap()" },
  "better-result": { ok: "Result.ok(1)", imports: "", isOk: "isOk()", unwrap: "r.unwrap()" },
};

const preludeFor = (module: string, imports: string) =>
  `import { Result, ${imports} } from "${module}"; import { unwrap } from "true-myth/test-support";
   declare function load(): Result<number, string>; declare let r: Result<number, string>;\n`;

describe.each(Object.entries(LIBRARIES))("%s", (module, { ok, imports, isOk, unwrap }) => {
  const setup = { root, prelude: preludeFor(module, imports) };
  testRule("no-unhandled-result", setup, {
    reports: {
      result: {
        dropped: "load();",
        mapped: "load().map(String);",
        "read-only": "declare function f(): Readonly<typeof r>; f();",
      },
      answer: { asked: `load().${isOk};` },
    },
    quiet: { checked: `if (load().${isOk}) consume();`, "a plain success": `${ok};`, defaulted: "load().unwrapOr(0);" },
  });
  testRule("no-unsafe-unwrap", setup, {
    reports: {
      mayThrow: { bare: `${unwrap};`, reassigned: `if (r.${isOk}) { r = load(); ${unwrap}; }` },
      alwaysThrows: { "the wrong branch": `if (!r.${isOk}) ${unwrap};` },
    },
    quiet: {
      guarded: `if (r.${isOk}) ${unwrap};`,
      "an early exit": `if (r.${isOk.replace("Ok", "Err")}) fail(); ${unwrap};`,
      retried: `while (r.${isOk.replace("Ok", "Err")}) r = load(); ${unwrap};`,
    },
  });
  testRule("no-misused-result", setup, {
    reports: {
      condition: { "a condition": "if (load()) consume();" },
      nested: { nested: "consume(load().map(load));" },
    },
    quiet: { asked: `consume(!r.${isOk});`, chained: "consume(load().andThen(load));" },
  });
  testRule("no-throw-in-result", setup, { reports: { escapes: { thrown: "function f(): typeof r { throw ''; }" } } });
});

describe("async and optional types", () => {
  const prelude = `
    import * as never from "neverthrow"; import * as results from "ts-results-es"; import * as oxide from "oxide.ts";
    import * as myth from "true-myth"; import { Result } from "better-result";
    declare function later(): never.ResultAsync<number, string>;\n`;
  testRule(
    "no-unhandled-result",
    { root, prelude },
    {
      reports: {
        promise: {
          ResultAsync: "later();",
          AsyncResult: "declare function f(): results.AsyncResult<1, 2>; f();",
          Task: "declare function f(): myth.Task<1, 2>; f();",
        },
        result: { "a subclass": "class Denied extends never.Err<1, string> { map(): any {} } new Denied('');" },
      },
      quiet: {
        "better-result's async side effects":
          "const r = Result.err(1); await r.tapAsync(async () => {}); await r.tapErrorAsync(async () => {}); consume(r);",
        "a matched ResultAsync": "later().match(consume, consume);",
        "an infallible one": "never.okAsync(1);",
      },
    },
  );
  testRule(
    "no-unsafe-unwrap",
    { root, prelude },
    {
      reports: {
        mayThrow: {
          "ts-results-es Option": "declare const o: results.Option<1>; o.unwrap();",
          "oxide.ts Option": "declare const o: oxide.Option<1>; o.unwrap();",
          "better-result's function": "declare const r: Result<1, 2>; Result.unwrap(r);",
        },
        alwaysThrows: { "oxide.ts None": "oxide.None.unwrap();" },
      },
      quiet: {
        "a guarded oxide.ts Option": "function f(o: oxide.Option<1>) { if (o.isNone()) return; o.unwrap(); }",
        "an oxide.ts Some": "oxide.Some(1).unwrap();",
      },
    },
  );
  testRule(
    "no-misused-result",
    { root, prelude },
    {
      reports: {
        stringified: { "String() without a toString": "consume(String(await later()));" },
        condition: { Maybe: "declare const m: myth.Maybe<1>; consume(!m);" },
        asyncCallback: { "neverthrow's andTee": "consume(never.ok(1).andTee(async () => {}));" },
        nested: { ResultAsync: "consume(later().map(later));" },
        notAwaited: {
          fromThrowable: "consume(never.Result.fromThrowable(async () => 1));",
          "ts-results-es wrap": "consume(results.Result.wrap(async () => 1));",
          tryOr: "consume(myth.result.tryOr('', async () => 1));",
        },
      },
      quiet: {
        "ResultAsync.fromThrowable": "consume(never.ResultAsync.fromThrowable(async () => 1));",
        "an async step of a ResultAsync": "consume(later().map(async () => 1));",
        tapAsync: "consume(Result.ok(1).tapAsync(async () => {}));",
        "a Task's safe": "consume(myth.task.safe(async () => 1));",
      },
    },
  );
  testRule(
    "no-throw-in-result",
    { root, prelude },
    {
      reports: {
        escapes: {
          ResultAsync: "function f() { if (flag) throw ''; return later(); }",
          safeTry: "never.safeTry(async function* () { if (flag) throw ''; return never.ok(yield* later()); });",
        },
      },
      quiet: {
        safelyTry: "myth.task.safelyTry(async () => { if (flag) throw ''; return myth.result.ok(1); });",
        safeNullable: "myth.task.safeNullable(async () => { if (flag) throw ''; return myth.result.ok(1); });",
        "better-result's try option":
          "Result.try({ try: () => { if (flag) throw ''; return Result.ok(1); }, catch: String });",
      },
    },
  );
});

describe("ts-results, whose guards are fields", () => {
  const prelude = `import { Ok, Option, Result } from "ts-results";
    declare function load(): Result<number[], string>; declare const r: Result<number[], string>;\n`;
  testRule(
    "no-unhandled-result",
    { root, prelude },
    {
      reports: {
        result: {
          dropped: "load();",
        },
        answer: {
          asked: "load().err;",
        },
      },
      quiet: {
        checked: "if (load().err) consume();",
        infallible: "declare function f(): Result<1, never>; f();",
      },
    },
  );
  testRule(
    "no-unsafe-unwrap",
    { root, prelude },
    {
      reports: {
        mayThrow: {
          bare: "r.unwrap();",
          "an Option": "declare const o: Option<1>; o.unwrap();",
        },
        alwaysThrows: {
          "the wrong branch": "if (r.err) r.unwrap();",
        },
      },
      quiet: {
        guarded: "if (r.ok) r.unwrap();",
        filtered: "[{ r }].filter((it) => !it.r.err).map((it) => it.r.unwrap());",
      },
    },
  );
  testRule(
    "no-misused-result",
    { root, prelude },
    {
      reports: {
        condition: {
          "a condition": "if (load()) consume();",
        },
      },
      quiet: {
        "its value iterated": "for (const n of r) consume(n);",
        "asked for its class": "consume(r instanceof Ok);",
      },
    },
  );
});

describe("neverthrow's side effects and the vendored helpers", () => {
  const prelude = `import { Err, Result, ResultAsync } from "neverthrow";
    declare function load(): Result<number, string>; declare function later(): ResultAsync<number, string>;\n`;
  testRule(
    "no-unhandled-result",
    { root, prelude },
    {
      reports: {
        ignoredReturn: {
          andTee: "consume(load().andTee(() => load()));",
          "orTee of a ResultAsync": "consume(later().orTee(async () => later()));",
        },
        ignoredFunction: {
          "andTee by name": "consume(later().andTee(later));",
        },
      },
      quiet: {
        andThrough: "consume(load().andThrough(load));",
        "discarded in andTee": "consume(load().andTee(() => void load()));",
        "the bridge": "import { unwrapOrThrow } from './helpers.js'; unwrapOrThrow(load());",
      },
    },
  );
  testRule(
    "no-misused-result",
    { root, prelude },
    {
      reports: {
        iterated: {
          spread: "consume([...load()]);",
        },
      },
      quiet: {
        "asked for its class": "consume(load() instanceof Err);",
      },
    },
  );
  testRule(
    "no-throw-in-result",
    { root, prelude },
    {
      reports: {
        escapesCallback: {
          "a step of a ResultAsync": "const f = () => later().map(() => { throw 1; });",
        },
      },
      quiet: {
        "swallowed by andTee": "const f = () => load().andTee(() => { throw 1; });",
        "captured by fromPromise":
          "const f = () => ResultAsync.fromPromise(download('').then(() => { throw 1; }), String);",
        "captured by a helper":
          "import { attemptAsync } from './helpers.js'; attemptAsync(async () => { if (flag) throw 1; return load(); });",
        "the bridge spelled with match":
          "function f() { load().match((value) => value, (error) => { throw error; }); return load(); }",
      },
    },
  );
  testRule(
    "no-unsafe-unwrap",
    { root, prelude, options: { reportBridges: true } },
    {
      reports: {
        bridge: {
          "the helper": "import { unwrapOrThrow } from './helpers.js'; unwrapOrThrow(load());",
          "the helper, renamed and passed": "import { unwrapOrThrow as get } from './helpers.js'; later().then(get);",
          "the helper through a namespace": "import * as helpers from './helpers.js'; helpers.unwrapOrThrow(load());",
          "spelled with match": "load().match((value) => value, (error) => { throw error; });",
        },
      },
      quiet: {
        "a function of the user's with that name": "import { unwrapOrThrow } from './own.js'; unwrapOrThrow(load());",
        "a match that handles": "load().match((value) => value, (error) => error);",
      },
    },
  );
  testRule(
    "no-unsafe-unwrap",
    { root, prelude },
    {
      quiet: {
        "the helper without reportBridges": "import { unwrapOrThrow } from './helpers.js'; unwrapOrThrow(load());",
      },
    },
  );
});

const neverthrow = (names: string, body: string) =>
  `import { ${names} } from "neverthrow";\nfunction f(load: () => Result<1, string>): Result<2, string> { ${body} return ok(2); }`;

testSuggestions("no-unhandled-result", root, {
  "neverthrow's failure is built anew": [
    neverthrow("ok, Result", "load();"),
    neverthrow("err, ok, Result", "const loadResult = load(); if (loadResult.isErr()) return err(loadResult.error);"),
    neverthrow("ok, Result", "void load();"),
  ],
});

testSuggestions("no-throw-in-result", root, {
  "better-result's constructor is a member": [
    'import { Result } from "better-result"; function f(): Result<1, string> { throw ""; }',
    'import { Result } from "better-result"; function f(): Result<1, string> { return Result.err(""); }',
  ],
});

testSuggestions("no-misused-result", root, {
  "ts-results' guard is a field": [
    'import type { Result } from "ts-results"; declare const r: Result<1, 2>; consume(!r);',
    'import type { Result } from "ts-results"; declare const r: Result<1, 2>; consume(r.err);',
  ],
  "true-myth's guard is a property": [
    'import type { Maybe } from "true-myth"; declare const m: Maybe<1>; consume(!m);',
    'import type { Maybe } from "true-myth"; declare const m: Maybe<1>; consume(m.isNothing);',
  ],
});
