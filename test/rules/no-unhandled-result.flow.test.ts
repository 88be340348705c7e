import { testRule } from "./harness.js";
import { createProject } from "./project.js";

const root = createProject();

testRule(
  "no-unhandled-result",
  {
    root,
    prelude: `declare function pair(): [number, Saved]; declare function pairs(): [number, Saved][];
declare function done(): void; declare const stored: [number, Saved][];\n`,
  },
  {
    reports: {
      result: {
        "a field that is only awaited":
          "class A { job = saveLater(1); async f() { await this.job; } reset() { this.job = saveLater(2); } }",
        "a field with a namesake in another type":
          "async function f(a: { job: Promise<Saved> }, b: { job: 1 }) { await a.job; return b.job; }",
        "each promise of a list that nothing else reads":
          "const jobs = ids.map(saveLater); for (const job of jobs) await job;",
        "a Result on the left of &&": "declare const f: typeof save | undefined; f?.(1) && done();",
      },
      promise: {
        "cleanup on a promise that goes nowhere": "const job = saveLater(1); job.finally(done);",
        "cleanup on a fresh promise": "saveLater(1).catch(fail).finally(done);",
      },
      collection: {
        "pushed and then joined":
          "const jobs: Promise<Saved>[] = []; for (const id of ids) jobs.push(saveLater(id)); await Promise.all(jobs);",
        "pushed, counted and settled":
          "const jobs = []; jobs.push(...ids.map(saveLater)); if (jobs.length > 0) await Promise.allSettled(jobs);",
        "pushed through a name":
          "const jobs: Promise<Saved>[] = []; ids.forEach((id) => { const job = saveLater(id); jobs.push(job); }); await Promise.all([...jobs]);",
        "stored by index and joined":
          "const jobs: Promise<Saved>[] = []; jobs[0] = saveLater(1); await Promise.all(jobs);",
        "a list in a field that is only joined":
          "async function f(state: { jobs: Promise<Saved>[] }) { await Promise.all(state.jobs); }",
        "a fresh list that is filtered": "ids.map(save).filter((saved) => saved.isErr());",
        "a new Result joined with a stored one":
          "const job = saveLater(1); await Promise.all([job, saveLater(2)]); consume(job);",
        "made by Array.from": "Array.from(ids, (id) => save(id));",
      },
      answer: {
        "on the right of &&": "flag && save(1).isErr();",
        "returned by then": "await saveLater(1).then((saved) => saved.isOk());",
        "returned by a then with more steps":
          "saveLater(1).then(function (saved) { return saved.isErr(); }).catch(consume).finally(done);",
        "returned by map": "ids.map((id) => save(id).isOk());",
        "returned by an async map that is joined":
          "await Promise.all(ids.map(async (id) => (await saveLater(id)).isOk()));",
      },
      skipped: {
        "in a nested pattern": "declare function f(): [1, [1, Saved]]; const [a, [b]] = f();",
        "in a pattern within an object": "declare function f(): { both: [1, Saved] }; const { both: [a] } = f();",
        "in an item of a list": "const [[a] = [0]] = pairs();",
        "in a nested assignment": "declare function f(): [[1, Saved]]; let a; [[a]] = f();",
        "in a loop": "for (const [n] of pairs()) consume(n);",
        "in an async loop": "declare function f(): AsyncIterable<[1, Saved]>; for await (const [n] of f()) consume(n);",
        "in a callback of then": "consume(Promise.all([1, saveLater(1)]).then(([n]) => n));",
        "in a callback of map": "consume(pairs().map(([n]) => n));",
        "in a callback of reduce": "consume(pairs().reduce((sum, [n]) => sum + n, 0));",
        "in a step of a chain": "consume(find(1).map(pair).map(([n]) => n));",
        "before a rest": "const [, , ...rest] = pair(); consume(rest);",
        "in a tuple with a name": "const both = pair(); const [n] = both;",
      },
      indexedPast: {
        "a tuple": "consume(pair()[0]);",
        "a joined list": "consume((await Promise.all([1, saveLater(1)]))[0]);",
      },
      ignoredByThen: {
        "a function without parameters": "await saveLater(1).then(done);",
        "a method without parameters": "declare const view: { close(): void }; saveLater(1).then(view.close);",
        "a function that never reads its parameter": "function next(saved: Saved) {} saveLater(1).then(next);",
      },
      ignoredReturn: {
        "a lazy chain's tap": "consume(saveLazily(1).tap((id) => saveLater(id)));",
        "a lazy chain's finally": "consume(saveLazily(1).finally(() => save(2)));",
      },
    },
    quiet: {
      "an answer that guards &&": "save(1).isErr() && done();",
      "an answer that guards ||": "save(1).isOk() || done();",
      "an answer in the middle": "flag && (await saveLater(1)).isErr() && done();",
      "an answer that guards in a void slot": "ids.forEach((id) => save(id).isErr() && done());",
      "cleanup beside a returned promise":
        "function f() { const job = saveLater(1); job.catch(consume).finally(done); return job; }",
      "cleanup beside a parameter": "function f(job: Promise<Saved>) { job.finally(done); }",
      "cleanup beside a field":
        "class A { job = saveLater(1); f() { this.job.finally(done); (this.job = saveLater(2)).catch(done); } }",
      "cleanup beside a cached promise":
        "declare const jobs: Map<1, Promise<Saved>>; jobs.get(1)?.finally(done); const job = jobs.get(1); job?.catch(done);",
      "a continuation beside a returned promise":
        "function f() { const job = saveLater(1); job.then(done, done); return job; }",
      "a field awaited and returned":
        "async function f(state: { job: Promise<Saved> }) { await state.job; return state.job; }",
      "a field awaited and read by another method":
        "class A { #job = saveLater(1); async idle() { await this.#job; } outcome() { return this.#job; } }",
      "a field awaited and destructured":
        "async function f(state: { job?: Promise<Saved> }) { await state.job; const { job } = state; return job; }",
      "a field whose object is passed on":
        "async function f(state: { job: Promise<Saved> }) { await state.job; return state; }",
      "a list in a field, joined and returned":
        "async function f(state: { jobs: Promise<Saved>[] }) { await Promise.all(state.jobs); return state.jobs; }",
      "an item awaited in a list that is read":
        "const jobs = ids.map(saveLater); await jobs[0]; for (const job of jobs) await job; consume(jobs);",
      "the promises of a map that is read":
        "const jobs = new Map<1, Promise<Saved>>(); await Promise.all(jobs.values()); await Promise.all([...jobs.values()]); await jobs.get(1); consume(jobs);",
      "pushed, joined and read":
        "const jobs: Promise<Saved>[] = []; jobs.push(saveLater(1)); await Promise.all(jobs); consume(jobs);",
      "pushed and joined for their Results":
        "const jobs: Promise<Saved>[] = []; jobs.push(saveLater(1)); consume(await Promise.all(jobs));",
      "pushed and each handled":
        "const jobs: Promise<Saved>[] = []; const job = saveLater(1); jobs.push(job); job.then(consume); await Promise.all(jobs);",
      "a list that holds itself": "const jobs: Promise<Saved>[] = []; jobs.push(...jobs); await Promise.all(jobs);",
      "a hole in a stored list": "for (const [n] of stored) consume(n); consume(stored.map(([n]) => n), stored[0][0]);",
      "a hole in a view of a stored list":
        "for (const [n] of stored.filter(Boolean).slice(1)) consume(n); for (const [index] of stored.entries()) consume(index);",
      "a hole in the entries of a table":
        "declare const table: Record<string, Saved>; consume(Object.entries(table).map(([key]) => key));",
      "a hole in the entries of a map":
        "declare const table: Map<1, Saved>; for (const [key] of table) consume([...table].map(([k]) => k), Array.from(table)[0][0]);",
      "a hole in a predicate": "consume(pairs().filter(([n]) => n > 0).sort(([a], [b]) => a - b));",
      "a hole for a promise that is read later":
        "const job = saveLater(1); const [n] = await Promise.all([1, job]); consume(job);",
      "a hole in a hook's state": "declare function useState(): [Saved, () => void]; const [, update] = useState();",
      "a rest that takes the Result": "for (const [n, ...rest] of pairs()) consume(rest);",
      "named as unused in a loop": "for (const [n, _saved] of pairs()) consume(n);",
      "the Result taken by index": "consume(pair()[1], ids.map(save)[0]);",
      "a named callback that reads": "await saveLater(1).then(consume);",
      "a callback for rejections alone": "consume(saveLater(1).then(undefined, done));",
      "answers that are used": "consume(ids.map((id) => save(id).isOk())); ids.every((id) => save(id).isOk());",
      "an answer after the Result was read":
        "await saveLater(1).then((saved) => { consume(saved); return saved.isOk(); });",
      "a then that passes the Result on, on the side":
        "const job = saveLater(1); job.then((saved) => { consume(saved); return saved; }); consume(job);",
      "a field whose assignment is returned":
        "class A { job?: Promise<Saved>; async stop() { await this.job; } start() { return (this.job ??= saveLater(1)); } }",
      "a field that holds a returned promise":
        "class A { job?: Promise<Saved>; async stop() { await this.job; } start() { const job = saveLater(1); this.job = job; return job; } }",
      "a named tuple that is read in parts": "const both = pair(); consume(both[0], both[1]);",
    },
  },
);

testRule(
  "no-unhandled-result",
  { root, prelude: 'import { Result } from "./result.js"; const nested = () => Result.try(() => save(1));\n' },
  {
    reports: {
      innerResult: {
        "asked in place": "consume(nested().isOk());",
        "only the outer Err is used": "function f() { const r = nested(); if (r.isErr()) return r; return r.isOk(); }",
        "its error is logged": "const r = await Result.tryAsync(() => saveLater(1)); if (r.isErr()) consume(r.error);",
        "matched without the value": "nested().match({ ok: () => consume(), err: consume });",
      },
      settled: {
        counted:
          "const all = await Promise.allSettled(ids.map(saveLater)); consume(all.filter((one) => one.status === 'rejected').length);",
        "in a loop":
          "for (const one of await Promise.allSettled(ids.map(saveLater))) if (one.status === 'rejected') consume(one);",
        "in a then": "Promise.allSettled([saveLater(1)]).then(([one]) => consume(one.status));",
        "by a pattern":
          "consume((await Promise.allSettled(ids.map(saveLater))).every(({ status }) => status === 'fulfilled'));",
      },
    },
    quiet: {
      "the inner Result is read": "const r = nested(); consume(r.isOk() && r.value.isOk());",
      "the whole is passed on": "const r = nested(); if (r.isOk()) consume(r);",
      flattened: "consume(nested().flatten().isOk());",
      "a parameter, which the caller still has": "const f = (r: ReturnType<typeof nested>) => r.isOk();",
      "the fulfilled outcomes are passed on":
        "const all = await Promise.allSettled(ids.map(saveLater)); consume(all.filter((one) => one.status === 'fulfilled'));",
      "the values are read":
        "for (const one of await Promise.allSettled(ids.map(saveLater))) if (one.status === 'fulfilled') consume(one.value);",
      "the promises are read elsewhere":
        "const jobs = ids.map(saveLater); consume((await Promise.allSettled(jobs))[0]?.status, jobs);",
    },
  },
);
