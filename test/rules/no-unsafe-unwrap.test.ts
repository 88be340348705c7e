import { testRule, testSuggestions } from "./harness.js";
import { createProject } from "./project.js";

const root = createProject({ "__tests__/helper.ts": "", "latest.ts": "" });
const prelude = "declare let saved: Saved;\n";

testRule(
  "no-unsafe-unwrap",
  { root, prelude },
  {
    reports: {
      mayThrow: {
        unwrap: "save(1).unwrap();",
        unwrapErr: "save(1).unwrapErr();",
        expect: "save(1).expect('saved');",
        "an Option": "find(1).unwrap();",
        "an Either": "choose().unwrapLeft();",
        "a quoted name": "saved['unwrap']();",
        "an optional chain": "function f(maybe?: Saved) { maybe?.unwrap(); }",
        "a generic constraint": "function f<R extends Saved>(result: R) { result.unwrap(); }",
        "a second call": "if (save(1).isOk()) save(1).unwrap();",
        "reassigned after the guard": "if (saved.isOk()) { saved = save(2); saved.unwrap(); }",
        "a field reassigned after the guard":
          "const job = { saved }; if (job.saved.isOk()) { job.saved = save(2); job.saved.unwrap(); }",
        "a guard that falls through": "if (saved.isErr()) consume(); saved.unwrap();",
        "a field destructured into":
          "const job = { saved }; if (job.saved.isOk()) { [job.saved] = [save(2)]; job.saved.unwrap(); }",
        "a weak guard": "if (saved.isOk() || flag) saved.unwrap();",
        "a shadowing variable": "if (saved.isOk()) { const saved = save(2); saved.unwrap(); }",
        "reassigned later in a loop": "if (saved.isOk()) while (flag) { saved.unwrap(); saved = save(2); }",
      },
      alwaysThrows: {
        "in the failure branch": "if (saved.isErr()) saved.unwrap();",
        "the error of a success": "if (saved.isOk()) saved.unwrapErr();",
        "the error of an infallible Result": "cannotFail().unwrapErr();",
        "a known None": "const found = find(1); if (found.isNone()) found.expect('found');",
      },
    },
    quiet: {
      guarded: "if (saved.isOk()) saved.unwrap(); else saved.unwrapErr();",
      "guarded by the tag": "if (saved.tag === 'Ok') saved.unwrap();",
      "guarded through an alias": "const result = save(1); const fine = result.isOk(); if (fine) result.unwrap();",
      "a guarded generic": "function f<R extends Saved>(result: R) { if (result.isOk()) result.unwrap(); }",
      asserted: "assert(saved.isOk()); saved.unwrap();",
      filtered: "ids.map(save).filter((result) => result.isOk()).map((result) => result.unwrap());",
      infallible: "cannotFail().unwrap();",
      bridges: "saved.unwrapOrThrow(); find(1).toNullable(); find(1).toUndefined();",
      "a look-alike": "declare const gift: { unwrap(what: unknown): void }; gift.unwrap(saved);",
      "a test runner's expect": "declare function expect(value: unknown): void; expect(saved);",
    },
  },
);

testRule(
  "no-unsafe-unwrap",
  { root, prelude, options: { allowExpect: true } },
  {
    quiet: { "allowExpect allows expect": "saved.expect('saved'); saved.expectErr('failed');" },
    reports: {
      mayThrow: { "allowExpect leaves unwrap": "saved.unwrap();" },
      alwaysThrows: { "allowExpect leaves an expect that must fail": "if (saved.isErr()) saved.expect('saved');" },
    },
  },
);

testRule(
  "no-unsafe-unwrap",
  { root, options: { reportBridges: true } },
  {
    quiet: { "another type's toNullable": "declare const cell: { toNullable(): null }; cell.toNullable();" },
    reports: { bridge: { unwrapOrThrow: "save(1).unwrapOrThrow();", toUndefined: "find(1).toUndefined();" } },
  },
);

const UNWRAP = "save(1).unwrap();";
testRule("no-unsafe-unwrap", { root, file: "case.test.ts" }, { quiet: { "a test file": UNWRAP } });
testRule("no-unsafe-unwrap", { root, file: "__tests__/helper.ts" }, { quiet: { "a test folder": UNWRAP } });
testRule(
  "no-unsafe-unwrap",
  { root, file: "latest.ts" },
  { reports: { mayThrow: { "a name ending in test": UNWRAP } } },
);
testRule(
  "no-unsafe-unwrap",
  { root, file: "case.test.ts", options: { allowInTests: false } },
  {
    reports: { mayThrow: { "a test file with allowInTests off": UNWRAP } },
  },
);

testSuggestions("no-unsafe-unwrap", root, {
  "a default": ["consume(save(1).expect('saved'));", "consume(save(1).unwrapOr(undefined));"],
  "a guard where the function can return the error": [
    "function f(saved: Saved): Saved {\n  consume(saved.unwrap());\n  return saved;\n}",
    "function f(saved: Saved): Saved {\n  if (saved.isErr()) return saved;\n  consume(saved.unwrap());\n  return saved;\n}",
    "function f(saved: Saved): Saved {\n  consume(saved.unwrapOr(undefined));\n  return saved;\n}",
  ],
  "no guard before an unwrap that may not run": [
    "function f(saved: Saved): Saved { consume(flag && saved.unwrap()); return saved; }",
    "function f(saved: Saved): Saved { consume(flag && saved.unwrapOr(undefined)); return saved; }",
  ],
  "nothing that would delete a comment": ["save(1).unwrap(/* checked by the caller */);"],
});
