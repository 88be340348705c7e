import { testRule } from "./harness.js";
import { createProject } from "./project.js";

const root = createProject();

testRule(
  "no-unsafe-unwrap",
  {
    root,
    prelude: `import { Ok } from "./result.js";
declare const all: Saved[]; declare const jobs: { saved: Saved }[]; declare const job: { saved: Saved };
declare const store: { saved: Saved; reload(): void };
const failed = (saved: Saved): boolean => saved.isErr();\n`,
  },
  {
    reports: {
      mayThrow: {
        "replaced by a method":
          "class A { saved = save(1); reload() { this.saved = save(2); } f() { if (this.saved.isErr()) return; this.reload(); this.saved.unwrap(); } }",
        "replaced two calls down":
          "class A { #saved = save(1); a = () => this.b(); b() { this.a(); this.#saved = save(2); } f() { if (this.#saved.isOk()) { this.a(); this.#saved.unwrap(); } } }",
        "replaced by an awaited method":
          "class A { saved = save(1); async reload() { this.saved = await saveLater(2); } async f() { if (this.saved.isErr()) return; await this.reload(); this.saved.unwrap(); } }",
        "replaced by another object's method":
          "class A { saved = save(1); reload() { this.saved = save(2); } } function f(a: A) { if (a.saved.isErr()) return; a.reload(); a.saved.unwrap(); }",
        "replaced through a parameter":
          "function reload(it: typeof job) { it.saved = save(2); } if (job.saved.isOk()) { reload(job); job.saved.unwrap(); }",
        "replaced by a closure":
          "let saved = save(1); const again = () => { saved = save(2); }; if (saved.isOk()) { again(); saved.unwrap(); }",
        "replaced by a callback":
          "let saved = save(1); if (saved.isOk()) { ids.forEach((id) => { saved = save(id); }); saved.unwrap(); }",
        "replaced by a named callback":
          "let saved = save(1); function again() { saved = save(2); } if (saved.isOk()) { ids.forEach(again); saved.unwrap(); }",
        "replaced after an assignment narrowed it":
          "let saved: Saved = Ok(1); ids.forEach((id) => { saved = save(id); }); saved.unwrap();",
        "replaced by a call later in a loop":
          "let saved = save(1); const again = () => { saved = save(2); }; if (saved.isOk()) while (flag) { saved.unwrap(); again(); }",
        "not certain once a method stored a new value":
          "class A { saved = save(1); reload() { this.saved = save(2); } f() { if (this.saved.isErr()) { this.reload(); this.saved.unwrap(); } } }",
        "not certain once a closure stored a new value":
          "let saved = save(1); const again = () => { saved = save(2); }; if (saved.isErr()) { again(); saved.unwrap(); }",
        "not certain after a method that is declared elsewhere":
          "if (store.saved.isErr()) { store.reload(); store.saved.unwrap(); }",
        "a field in a callback that runs later": "if (job.saved.isOk()) onClick(() => job.saved.unwrap());",
        "a field that the callback itself replaces":
          "if (job.saved.isOk()) ids.forEach((id) => { job.saved.unwrap(); job.saved = save(id); });",
        "another this":
          "class A { saved = save(1); f() { if (this.saved.isOk()) ids.forEach(function (this: A) { this.saved.unwrap(); }, new A()); } }",
        "a named condition that is stale":
          "const fine = job.saved.isOk(); job.saved = save(2); if (fine) job.saved.unwrap();",
        "a named condition that is reassigned":
          "let fine = job.saved.isOk(); fine = flag; if (fine) job.saved.unwrap();",
        "an index that moved": "let i = 0; if (all[i].isOk()) { i++; all[i].unwrap(); }",
        "some succeeded": "if (all.some((saved) => saved.isOk())) all.map((saved) => saved.unwrap());",
        "not all failed": "if (!all.every(failed)) all.map((saved) => saved.unwrap());",
        "another list was checked": "if (!all.some(failed)) ids.map(save).map((saved) => saved.unwrap());",
        "a list that grew after the check":
          "if (!all.some(failed)) { all.push(save(1)); all.map((saved) => saved.unwrap()); }",
        "a filtered list that grew":
          "const good = all.filter((saved) => !failed(saved) && saved.isOk()); good.push(save(1)); good.map((saved) => saved.unwrap());",
        "more than one may have failed": "if (all.filter(failed).length <= 1) all.map((saved) => saved.unwrap());",
        "a weak filter": "all.filter((saved) => saved.isOk() || flag).map((saved) => saved.unwrap());",
        "a filter with another way through":
          "jobs.filter((it) => { if (flag) return true; return it.saved.isOk(); }).map((it) => it.saved.unwrap());",
        "a filter on another value": "jobs.filter(() => job.saved.isOk()).map((it) => it.saved.unwrap());",
        "a filter on another field":
          "declare const both: { a: Saved; b: Saved }[]; both.filter((it) => it.a.isOk()).map(({ b }) => b.unwrap());",
        "mapped after the filter":
          "jobs.filter((it) => it.saved.isOk()).map(() => job).map((it) => it.saved.unwrap());",
        "an item that is replaced":
          "for (const it of jobs.filter((one) => one.saved.isOk())) { it.saved = save(1); it.saved.unwrap(); }",
        "the total of a reduce":
          "all.filter((saved) => saved.isOk() && flag).reduce((total) => save(total.unwrap()), save(0));",
        "a loop that may stop early":
          "for (const saved of all) { if (saved.isErr()) break; } all.map((saved) => saved.unwrap());",
        "a loop that may skip":
          "for (const saved of all) { if (saved.isErr()) continue; } all.map((saved) => saved.unwrap());",
        "a predicate asked of another value": "if (!failed(store.saved)) job.saved.unwrap();",
        "a predicate that calls itself":
          "function fine(saved: Saved): boolean { return fine(saved); } if (fine(job.saved)) job.saved.unwrap();",
      },
      alwaysThrows: {
        "after a call that has no hold of it":
          "if (job.saved.isErr()) { consume(job.saved.error); job.saved.unwrap(); }",
        "checked again after the method": "store.reload(); if (store.saved.isErr()) store.saved.unwrap();",
        "filtered for failures": "jobs.filter((it) => it.saved.isErr()).map((it) => it.saved.unwrap());",
      },
    },
    quiet: {
      "a method that only reads":
        "class A { saved = save(1); log() { consume(this.saved); } f() { if (this.saved.isErr()) return; this.log(); this.saved.unwrap(); } }",
      "a method that stores a success":
        "class A { saved = save(1); reset() { this.saved = Ok(0); } f() { if (this.saved.isErr()) return; this.reset(); this.saved.unwrap(); } }",
      "a method of another instance":
        "class A { saved = save(1); reload() { this.saved = save(2); } f(other: A) { if (this.saved.isErr()) return; other.reload(); this.saved.unwrap(); } }",
      "a method that writes only after an await":
        "class A { saved = save(1); async reload() { this.saved = await saveLater(2); } f() { if (this.saved.isErr()) return; void this.reload(); this.saved.unwrap(); } }",
      "replaced before the check":
        "class A { saved = save(1); reload() { this.saved = save(2); } f() { this.reload(); if (this.saved.isOk()) this.saved.unwrap(); } }",
      "replaced after the unwrap":
        "let saved = save(1); const again = () => { saved = save(2); }; while (saved.isOk()) { saved.unwrap(); again(); }",
      "replaced in the failure branch":
        "class A { saved = save(1); reload() { this.saved = save(2); } f() { if (this.saved.isErr()) { this.reload(); return; } this.saved.unwrap(); } }",
      "replaced in the other branch":
        "let saved = save(1); const again = () => { saved = save(2); }; if (saved.isErr()) again(); else saved.unwrap();",
      "replaced before a continue":
        "let saved = save(1); const again = () => { saved = save(2); }; for (const id of ids) { if (saved.isErr()) { again(); continue; } saved.unwrap(); }",
      "replaced in another case":
        "let saved = save(1); const again = () => { saved = save(2); }; switch (saved.tag) { case 'Err': again(); break; case 'Ok': saved.unwrap(); }",
      "a closure that is only registered":
        "let saved = save(1); if (saved.isOk()) { onClick(() => { saved = save(2); }); saved.unwrap(); }",
      "replaced by what was unwrapped":
        "let saved = save(1); const put = (id: number) => { saved = save(id); }; if (saved.isOk()) put(saved.unwrap());",
      "repaired in place": "let saved = save(1); if (saved.isErr()) saved = Ok(0); saved.unwrap();",
      "a field's named condition": "const fine = job.saved.isOk(); if (fine) job.saved.unwrap();",
      "a named condition, negated and combined":
        "const bad = job.saved.isErr(); const skip = bad || flag; if (skip === false) job.saved.unwrap();",
      "a named condition of a variable":
        "let saved = save(1); saved = save(2); const fine = saved.tag === 'Ok'; consume(fine && saved.unwrap());",
      "a field in a callback that runs at once":
        "if (job.saved.isOk()) ids.map((id) => save(id).map(() => job.saved.unwrap()));",
      "a read-only field in a callback that runs later":
        "function f(it: { readonly saved: Saved }) { if (it.saved.isOk()) onClick(() => it.saved.unwrap()); }",
      "none failed": "if (!all.some((saved) => saved.isErr())) all.map((saved) => saved.unwrap());",
      "none failed, by name":
        "const anyFailed = all.some(failed); if (anyFailed) fail(); for (const saved of all) saved.unwrap();",
      "every field succeeded":
        "if (jobs.every(({ saved }) => saved.isOk())) jobs.reduce((sum, it) => sum + it.saved.unwrap(), 0);",
      "no failure was found": "const first = all.find(failed); if (first !== undefined) fail(); all[0].unwrap();",
      "no failure has an index": "if (all.findIndex(failed) === -1) all.forEach((saved) => saved.unwrap());",
      "no failure was counted":
        "const failures = all.filter(failed); if (failures.length > 0) fail(); all.map((saved) => saved.unwrap());",
      "a loop left at the first failure":
        "function f() { for (const saved of all) if (saved.isErr()) return; all.map((saved) => saved.unwrap()); }",
      "checked in a list of two":
        "const a = save(1), b = save(2); if (![a, b].some(failed)) consume(a.unwrap(), b.unwrap());",
      "a filter that asks more":
        "all.filter((saved) => saved.isOk() && saved.value > 0).slice(1).map((saved) => saved.unwrap());",
      "a filter on a field": "jobs.filter((it) => it.saved.isOk()).map(({ saved }) => saved.unwrap());",
      "a filter on the tag":
        "jobs.filter((it) => it.saved.tag !== 'Err').sort((a, b) => a.saved.unwrap() - b.saved.unwrap());",
      "a filter with early returns":
        "jobs.filter((it) => { if (it.saved.isErr()) return false; return flag; }).map((it) => it.saved.unwrap());",
      "a filtered list with a name":
        "const good = jobs.filter((it) => !it.saved.isErr()); for (const { saved } of good) saved.unwrap();",
      "filtered entries":
        "declare const table: Record<string, Saved>; Object.entries(table).filter(([, saved]) => saved.isOk()).map(([key, saved]) => saved.unwrap());",
      "filtered for errors": "all.filter(failed).map((saved) => saved.unwrapErr());",
      found: "const found = jobs.find((it) => it.saved.isOk()); found?.saved.unwrap(); all.find(failed)?.unwrapErr();",
      "a predicate with a parameter": "if (!failed(job.saved)) job.saved.unwrap();",
      "a predicate that is a method":
        "class A { saved = save(1); isReady() { return flag && this.saved.isOk(); } f() { if (this.isReady()) this.saved.unwrap(); } }",
      "a predicate within a filter": "jobs.filter((it) => !failed(it.saved)).map((it) => it.saved.unwrap());",
      "a copy of a checked list":
        "if (!all.some(failed)) { [...all].map((saved) => saved.unwrap()); for (const [, saved] of all.entries()) saved.unwrap(); }",
      "the values of a checked table":
        "declare const table: Record<string, Saved>; if (!Object.values(table).some(failed)) Object.values(table).map((saved) => saved.unwrap());",
    },
  },
);

const OUTSIDE = `declare function withLock(work: () => unknown): Promise<void>;
  declare const check: { strictEqual<T>(actual: unknown, expected: T): asserts actual is T };
  declare function expect(actual: unknown): { toBe(expected: unknown): void; not: ReturnType<typeof expect> };
  let r = save(1);\n`;

testRule(
  "no-unsafe-unwrap",
  { root, prelude: OUTSIDE },
  {
    reports: {
      mayThrow: {
        "replaced in an awaited callback":
          "if (r.isOk()) { await withLock(async () => { r = await saveLater(2); }); r.unwrap(); }",
        "replaced in an awaited step":
          "if (r.isOk()) { await Promise.all([download('').then(() => (r = save(2)))]); r.unwrap(); }",
        "a negated expectation": "expect(r.isOk()).not.toBe(true); r.unwrap();",
      },
      alwaysThrows: { "asserted to have failed": "check.strictEqual(r.isOk(), false); r.unwrap();" },
    },
    quiet: {
      "checked after the awaited callback": "await withLock(() => (r = save(2))); if (r.isOk()) r.unwrap();",
      "a callback that is not awaited": "if (r.isOk()) { void withLock(() => (r = save(2))); r.unwrap(); }",
      "asserted to equal true": "check.strictEqual(r.isOk(), true); r.unwrap();",
      "expected to be false": "expect(r.isErr()).toBe(false); r.unwrap();",
    },
  },
);
