import { describe, expect, it } from "vitest";
import plugin from "../../src/rules/index.js";
import { lint, testRule, testSuggestions, typeErrors } from "./harness.js";
import { createProject, LIBRARY_MODULES } from "./project.js";

const root = createProject({
  "outside.d.ts": `
    interface Transaction { rollback(): void; serializable(): Transaction; execute<T>(work: () => T): T }
    declare const db: {
      transaction(): Transaction;
      transaction<T>(work: (tx: Transaction) => T): T;
      $transaction<T>(work: () => Promise<T>, options?: object): Promise<T>;
      execute<T>(work: () => T): T;
    };
    declare class Worker { constructor(queue: string, run: (id: number) => Promise<unknown>) }
    declare class Response { constructor(body: string, init?: { status: number }) }
    declare class Queue { process(run: () => unknown): void }
    declare function useQuery<T>(options: { queryFn: (id: number) => Promise<T> }): T;
    declare function pRetry<T>(run: () => T): T;
    declare function withLock<T>(run: () => T): T;
    declare const cron: { schedule(when: string, run: () => unknown): void };
    interface FastifyReply { send(body: unknown): void }
    declare const res: { json(body: unknown, init?: unknown): void; send(body: unknown): void; status(code: number): typeof res; statusCode: number };
    declare const Get: (path?: string) => any, Processor: () => any, Transactional: () => any, Cached: () => any;`,
});
const prelude = 'import { Err, Ok, Result } from "./result.js";\n';

testRule(
  "no-lost-failure",
  { root, prelude },
  {
    reports: {
      transaction: {
        returned: "db.transaction(async () => { consume(); return saveLater(1); });",
        "an Err in one branch": "db.$transaction(async () => { if (flag) return Err('no'); return Ok(1); }, {});",
        "in an object": "db.transaction(() => ({ saved: save(1) }));",
        "by name": "const work = () => save(1); db.transaction(work);",
        "at the end of a builder": "db.transaction().serializable().execute(() => save(1));",
        decorated: "class A { @Transactional() run() { return save(1); } }",
        "a wrapper of the project's own":
          "const inTransaction = <T>(work: () => T) => db.transaction(work); inTransaction(() => save(1));",
      },
      query: {
        "by name": "useQuery({ queryFn: saveLater });",
        "a method": "useQuery({ async queryFn(id) { return save(id); } });",
        "options that are built apart": "const queryFn = saveLater; const options = { queryFn };",
      },
      retry: { retried: "pRetry(() => saveLater(1));" },
      job: {
        "a worker": "new Worker('mail', saveLater);",
        "a queue known by its type": "declare const mail: Queue; mail.process(() => save(1));",
        scheduled: "cron.schedule('* * * * *', () => save(1));",
        "the method of a processor":
          "@Processor() class A { process() { return save(1); } other() { return save(1); } }",
      },
      route: {
        "a controller": "class A { @Get(':id') one(): Promise<Saved> { return saveLater(1); } }",
        "a list from a controller": "class A { @Get() all() { return ids.map(save); } }",
      },
      response: {
        sent: "res.json(save(1));",
        "with a status of success": "res.status(201).send({ data: { all: ids.map(save) } });",
        "by way of a variable": "const body = { saved: save(1) }; res.json(body, { status: 200 });",
        "a reply known by its type": "declare const out: FastifyReply; out.send(save(1));",
        "after another branch set a status":
          "function f() { if (flag) return res.status(400).send(''); res.json(save(1)); }",
        serialised: "new Response(JSON.stringify(save(1)));",
        "in a table": "declare const all: Record<string, Saved>; res.json(all);",
      },
    },
    quiet: {
      unwrapped: "db.transaction(() => save(1).unwrapOrThrow());",
      "only an Ok is left":
        "db.transaction((): Saved => { const r = save(1); if (r.isErr()) throw r.error; return r; });",
      "rolled back by hand": "db.transaction((tx) => { const r = save(1); if (r.isErr()) tx.rollback(); return r; });",
      "cannot fail": "db.transaction(cannotFail);",
      "an Option": "db.transaction(() => find(1));",
      "a nested function's return": "db.transaction(() => { consume(() => save(1)); });",
      "a transaction declared for Results":
        "declare function transaction<T>(work: () => Result<T, string>): T; transaction(() => save(1));",
      "a transaction that asks at run time":
        "function transaction(work: () => any) { if (work()?.isErr()) consume(); } transaction(() => save(1));",
      "a response declared for Results": "declare function json(body: Saved): void; json(save(1));",
      "an execute that is no transaction": "db.execute(() => save(1));",
      "handed back": "withLock(() => save(1)); Promise.resolve(1).then(saveLater);",
      "a query for a list of Results": "useQuery({ queryFn: () => Promise.all(ids.map(saveLater)) });",
      "an unknown decorator": "class A { @Cached() one() { return save(1); } }",
      "a send that is no response":
        "declare const actor: { send(event: unknown): void }; actor.send({ saved: save(1) });",
      "the value sent": "const r = save(1); if (r.isOk()) res.json(r); else res.status(400).json(r);",
      "a status that follows the Result": "const r = save(1); res.json(r, { status: r.isOk() ? 200 : 400 });",
      "a status set before": "const r = save(1); if (r.isErr()) res.statusCode = 400; res.json(r);",
      "serialised with a status": "new Response(JSON.stringify(save(1)), { status: 500 });",
      "the JSON form": "res.json(save(1).toJSON());",
    },
  },
);

testRule(
  "no-lost-failure",
  { root, prelude, options: { places: { transaction: ["withLock", "{work}"] }, allow: ["@Get", "res.json"] } },
  {
    reports: {
      transaction: { "an added call": "withLock(() => save(1));", "an added property": "consume({ work: save });" },
      retry: { "the table still holds": "pRetry(() => save(1));" },
    },
    quiet: {
      "an allowed decorator": "class A { @Get() one() { return save(1); } }",
      "an allowed call": "res.json(save(1));",
    },
  },
);

it("refuses a place that it cannot read", () => {
  const rules = { "result-migrate/no-lost-failure": ["error", { places: { job: ["run()"] } }] };
  expect(() => lint(root, "", { plugins: { "result-migrate": plugin }, rules } as never)).toThrow(/run\(\)/);
});

testRule(
  "no-throw-in-result",
  { root, prelude, options: { places: { transaction: ["*.atomically"] } } },
  {
    reports: {
      escapes: { "a callback that is only handed back": "withLock(() => { if (flag) throw 1; return save(1); });" },
    },
    quiet: {
      "a rollback": "const f = () => db.transaction(() => { if (flag) throw 1; return save(1); });",
      "a rollback from a loop": "db.transaction(() => { ids.forEach(() => { throw 1; }); return save(1); });",
      "a rollback in a named callback": "function work() { if (flag) throw 1; return save(1); } db.transaction(work);",
      "a rollback in a decorated method": "class A { @Transactional() run() { if (flag) throw 1; return save(1); } }",
      "a rollback in an added place":
        "declare const unit: any; unit.atomically(() => { if (flag) throw 1; return save(1); });",
      "an unknown runner whose call is caught":
        "try { await withLock(async () => { if (flag) throw 1; return save(1); }); } catch {}",
    },
  },
);

testSuggestions("no-throw-in-result", root, {
  "no Err is offered to an unknown runner": [`${prelude}withLock(() => { if (flag) throw 1; return save(1); });`],
});

testSuggestions("no-lost-failure", root, {
  "the caller's type stays": [
    "const f = (): Promise<Saved> => db.$transaction(() => saveLater(1));",
    "const f = (): Promise<Saved> => db.$transaction(async () => { const saveLaterResult = await saveLater(1); if (saveLaterResult.isErr()) throw saveLaterResult.error; return saveLaterResult; });",
  ],
  "a statement keeps its layout": [
    "db.transaction(() => {\n  const r = save(1)\n  return r\n})",
    "db.transaction(() => {\n  const r = save(1)\n  if (r.isErr()) throw r.error\n  return r\n})",
  ],
  "a failure that is passed up": [
    "db.transaction(() => { const r = save(1); if (r.isErr()) return r; return 1; });",
    "db.transaction(() => { const r = save(1); if (r.isErr()) throw r.error; return 1; });",
  ],
  "a new failure": [
    `${prelude}db.transaction(() => { if (flag) return Err(new Error()); return Ok(1); });`,
    `${prelude}db.transaction(() => { if (flag) throw new Error(); return Ok(1); });`,
  ],
  "nothing where a catch would take the throw": [
    "db.transaction(() => { try { return save(1); } catch { return 0; } });",
  ],
});

describe.each(LIBRARY_MODULES)("%s", (module) => {
  const head = `import type { Result } from "${module}"; declare function load(): Result<number, string>;\n`;
  testRule(
    "no-lost-failure",
    { root, prelude: head },
    {
      reports: {
        transaction: { committed: "db.transaction(load);" },
        response: { sent: "res.json({ loaded: load() });" },
      },
    },
  );

  it("has a suggestion that compiles, and that every rule accepts", () => {
    const code = `${head}export const loaded: Result<number, string> = db.transaction(() => load());`;
    const [report] = lint(root, code, plugin.configs.recommended);
    const { range, text } = report?.suggestions?.[0]?.fix ?? expect.fail("no suggestion");
    const output = code.slice(0, range[0]) + text + code.slice(range[1]);
    expect(output).toContain("throw loadResult.");
    expect([typeErrors(root, output), lint(root, output, plugin.configs.recommended)]).toEqual([[], []]);
  });
});

testRule(
  "no-lost-failure",
  {
    root,
    prelude:
      'import type { ResultAsync } from "neverthrow"; import { withRetries, type Task } from "true-myth/task";\n',
  },
  {
    reports: { transaction: { ResultAsync: "declare const f: () => ResultAsync<1, 2>; db.transaction(() => f());" } },
    quiet: { "a Result library's own retry": "declare const f: () => Task<1, 2>; withRetries(f);" },
  },
);
