import { expect, it } from "vitest";
import { lint, only, testRule, testSuggestions } from "./harness.js";
import { createProject } from "./project.js";

const root = createProject();
const prelude =
  'import { matchError, Result, TaggedError } from "./result.js";\nenum Mode { A, B }\nclass Gone extends TaggedError("Gone") {}\n';
const inResult = (parameters: string, body: string) => `function f(${parameters}): Saved { ${body} }`;

testRule(
  "no-throw-in-result",
  { root, prelude },
  {
    reports: {
      escapesCallback: {
        "a handler of matchError": inResult(
          "gone: Gone",
          "return save(matchError(gone, { Gone: (): number => { throw gone; } }));",
        ),
        "a class that Result.catching does not list":
          "const f = () => Result.catching([RangeError], () => { throw new TypeError(); });",
        forEach: inResult("", "ids.forEach(() => { throw new Error(); }); return save(1);"),
        "the body of an arrow": "const f = () => save(1).map((id) => { if (flag) throw new Error(); return id; });",
        "two callbacks deep":
          "async function f(): Promise<Saved> { ids.map(() => new Set(ids).forEach(() => { throw 1; })); return save(1); }",
        "a handler of match":
          "async function f(): Promise<Saved> { return save(find(1).match({ some: Number, none() { throw 1; } })); }",
        "a function called in place":
          "async function f(): Promise<Saved> { return save(ids[0] ?? (() => { throw 1; })()); }",
        "a step of a returned promise":
          "async function f(): Promise<Saved> { try { return saveLater(1).catch((error) => { throw error; }); } catch { return save(0); } }",
        "a step of an awaited promise":
          "async function f(): Promise<Saved> { await download('').then(() => { throw 1; }).finally(consume); return save(1); }",
        "async callbacks that are joined":
          "async function f(): Promise<Saved> { const jobs = ids.map(async () => { throw 1; }); await Promise.all(jobs); return save(1); }",
        "a step of a lazy chain":
          "async function f(): Promise<Saved> { return saveLazily(1).map(() => { throw 1; }).collect(); }",
        "the executor of a returned promise": "const f = () => new Promise<Saved>(() => { throw 1; });",
      },
      escapes: {
        "a recognised error that is rethrown": inResult(
          "",
          "try { return save(1); } catch (e) { if (e instanceof Gone) throw e; return save(2); }",
        ),
        "rethrown after a test of something else": inResult(
          "",
          "try { return save(1); } catch (e) { if (flag) return save(2); throw e; }",
        ),
        "the body of Result.gen": "Result.gen(function* () { if (flag) throw 1; return save(yield* save(1)); });",
        declared: inResult("", "throw new Error();"),
        "declared by its variable": "const f: () => Saved = () => { throw new Error(); };",
        inferred: "const f = () => { if (flag) throw new Error(); return save(1); };",
        async: "async function f(): Promise<Saved> { throw new Error(); }",
        "a method with an optional Result": "class A { f(): Saved | undefined { throw new Error(); } }",
        rethrown: inResult("", "try { return save(1); } catch (error) { throw error; }"),
        "a try with only a finally": inResult("", "try { throw new Error(); } finally { consume(); }"),
        "in a finally": inResult("", "try { return save(1); } finally { if (flag) throw new Error(); }"),
        "a callback of andThen": "save(1).andThen((id) => { if (flag) throw new Error(); return save(id); });",
        "a function declared in a try": "try { function f(): Saved { throw new Error(); } } catch {}",
        "the default of a partial switch": inResult(
          "mode: Mode",
          "switch (mode) { case Mode.A: return save(1); default: throw new Error(); }",
        ),
        "the default of a switch on a string": inResult(
          "a: string, b: string",
          "switch (a) { case b: return save(1); default: throw new Error(); }",
        ),
        "a default that a case falls into": inResult(
          "mode: Mode",
          "switch (mode) { case Mode.A: return save(1); case Mode.B: default: throw new Error(); }",
        ),
        "after a switch that breaks": inResult(
          "mode: Mode",
          "switch (mode) { case Mode.A: break; case Mode.B: return save(1); } throw new Error();",
        ),
        "after a never check in another branch": inResult(
          "kind: 'a'",
          "if (kind !== 'a') consume(kind); throw new Error();",
        ),
        "after a partial chain": inResult("kind: 'a' | 'b'", "if (kind === 'a') return save(1); throw new Error();"),
        "an argument that may be falsy": inResult("name: string", "if (!name) throw new Error(); return save(1);"),
        "an argument that may be missing": inResult(
          "day?: Date",
          "if (day == null) throw new Error(); return save(1);",
        ),
        "a failure beside a misuse": inResult("day: Date", "if (!day || flag) throw new Error(); return save(1);"),
        "a cast to never": inResult("kind: string", "throw new Error(kind as never);"),
      },
    },
    quiet: {
      "a class that Result.catching lists":
        "const f = () => Result.catching([Error], () => { throw new TypeError(); });",
      "a value that Result.catchingAsync may take":
        "const f = (error: Error) => Result.catchingAsync([TypeError], async () => { if (flag) throw error; return save(1); });",
      "a generator of Results": "function* f() { if (flag) throw 1; yield save(1); }",
      "a tagged class that Result.catching lists":
        "const f = () => Result.catching([Gone], () => { throw new Gone(); });",
      "after a switch on every tag": inResult(
        "gone: Gone",
        "switch (gone._tag) { case 'Gone': return save(1); default: throw gone; }",
      ),
      "what a catch does not recognise": inResult(
        "",
        "try { return save(1); } catch (e) { if (e instanceof Gone) return save(2); throw e; }",
      ),
      "what has another code": inResult(
        "",
        "try { return save(1); } catch (e: any) { if (e.code !== 1) throw e; return save(2); }",
      ),
      "what a promise's catch does not recognise":
        "const f = () => saveLater(1).catch((e) => { switch (e.code) { case 1: return save(2); default: throw e; } });",
      "a plain function": "function f(): number { throw new Error(); }",
      "a function that returns an Option": "function f() { if (flag) throw new Error(); return find(1); }",
      "a message that reports a bug": inResult("", "throw new Error(`${flag}: this should never happen`);"),
      "a class that reports a bug": inResult("", "class InvariantError extends Error {} throw new InvariantError();"),
      "an argument that its type rules out": inResult(
        "user: { id: 1 }, list: 1[], day: Date, name: string",
        "if (!user || !Array.isArray(list) || !(day instanceof Date) || name == null) throw new Error(); return save(1);",
      ),
      "the top level": "throw new Error();",
      "caught here": inResult("", "try { throw new Error(); } catch { return save(1); }"),
      "rethrown to an outer catch": inResult(
        "",
        "try { try { return save(1); } catch (e) { throw e; } } catch { return save(2); }",
      ),
      "in a nested callback": inResult("", "onClick(() => { throw new Error(); }); return save(1);"),
      "in a static block": inResult("", "class A { static { if (flag) throw new Error(); } } return save(1);"),
      "captured by Result.try": "Result.try(() => { if (flag) throw new Error(); return save(1); }).flatten();",
      "captured by Result.tryAsync": "Result.tryAsync(async () => { if (flag) throw new Error(); return save(1); });",
      "after satisfies never": inResult(
        "kind: 'a'",
        "if (kind === 'a') return save(1); kind satisfies never; throw new Error();",
      ),
      "a never in the message": inResult(
        "n: number",
        "if (typeof n !== 'number') throw new Error(`${JSON.stringify(n)}`); return save(n);",
      ),
      "the default of an exhaustive switch": inResult(
        "mode: Mode",
        "switch (mode) { case Mode.A: case Mode.B: return save(1); default: { throw new Error(); } }",
      ),
      "a switch on a discriminant": inResult(
        "s: { k: 1 } | { k: true }",
        "switch (s.k) { case 1: case true: return save(1); default: throw new Error(); }",
      ),
      "a switch on typeof": inResult(
        "v: string | 1",
        "switch (typeof v) { case 'string': case 'number': return save(1); default: throw new Error(); }",
      ),
      "after an exhaustive switch": inResult(
        "mode: Mode",
        "switch (mode) { case Mode.A: case Mode.B: return save(1); } throw new Error();",
      ),
      "the end of an exhaustive chain": inResult(
        "k: 1 | 2",
        "if (k === 1) return save(1); else if (k === 2) return save(2); throw new Error();",
      ),
      "a callback in a plain function": "function f() { ids.forEach(() => { throw 1; }); return 1; }",
      "a callback whose call is caught":
        "async function f(): Promise<Saved> { try { ids.forEach(() => { throw 1; }); } catch {} return save(1); }",
      "a callback inside Result.try":
        "async function f(): Promise<Saved> { return Result.try(() => ids.forEach(() => { throw 1; })).mapErr(String).and(save(1)); }",
      "a user's own forEach":
        "async function f(): Promise<Saved> { const later = { forEach(run: () => void) { onClick(run); } }; later.forEach(() => { throw 1; }); return save(1); }",
      "an async callback that nobody awaits":
        "async function f(): Promise<Saved> { ids.forEach(async () => { throw 1; }); return save(1); }",
      "a rejection that a later step handles":
        "async function f(): Promise<Saved> { await download('').then(() => { throw 1; }).catch(consume); return save(1); }",
      "a rejection that a try catches":
        "async function f(): Promise<Saved> { try { await download('').then(() => { throw 1; }); } catch {} return save(1); }",
      "a rejection that is settled":
        "async function f(): Promise<Saved> { await Promise.allSettled(ids.map(async () => { throw 1; })); return save(1); }",
      "a rejection that is handed on":
        "async function f(): Promise<Saved> { consume(download('').then(() => { throw 1; })); return save(1); }",
      "a promise that is captured":
        "async function f(): Promise<Saved> { await Result.tryAsync(() => download('').then(() => { throw 1; })); return save(1); }",
      "an unreachable throw in a callback":
        "async function f(): Promise<Saved> { ids.forEach((id) => { if (typeof id !== 'number') throw new Error(id); }); return save(1); }",
    },
  },
);

const throwing = (head: string) => `${head}\nfunction f(): Saved { throw /* why */ ('no'); }`;
const returning = (head: string, name: string) => `${head}\nfunction f(): Saved { return /* why */ ${name}(('no')); }`;

testSuggestions("no-throw-in-result", root, {
  "a renamed import": [
    throwing("import { Err as Bad } from './result.js';"),
    returning("import { Err as Bad } from './result.js';", "Bad"),
  ],
  "a namespace import": [
    throwing("import * as core from './result.js';"),
    returning("import * as core from './result.js';", "core.Err"),
  ],
  "one more name in an import": [
    throwing("import { Ok } from './result.js';"),
    returning("import { Err, Ok } from './result.js';", "Err"),
  ],
  "a new import beside one of types": [
    throwing("import type { Result } from './result.js'"),
    returning("import type { Result } from './result.js'\nimport { Err } from './result.js'", "Err"),
  ],
  "nothing where the name is taken": [throwing("import { Ok } from './result.js'; const Err = 1;")],
  "nothing where a promise is needed": [
    "import { Err } from './result.js'; function f(): Promise<Saved> { throw 'no'; }",
  ],
});

it("says when the declared error type has to grow", () => {
  const code = "import { Err } from './result.js'; function f(): Saved { throw new RangeError(); }";
  expect(lint(root, code, only("no-throw-in-result"))[0]?.suggestions?.[0]?.desc).toContain("`RangeError` added");
});
