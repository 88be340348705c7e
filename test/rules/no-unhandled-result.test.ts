import { testRule, testSuggestions } from "./harness.js";
import { createProject } from "./project.js";

const root = createProject();
const prelude = 'import { Err, LazyOption, Ok, Result } from "./result.js";\n';

testRule(
  "no-unhandled-result",
  { root, prelude },
  {
    reports: {
      result: {
        "a statement": "save(1);",
        awaited: "await saveLater(1);",
        "in a union with undefined": "declare function f(): Saved | undefined; f();",
        "an optional call": "declare const f: typeof save | undefined; f?.(1)!;",
        "the right of &&": "flag && save(1);",
        "the left of ??": "declare const f: typeof save | undefined; f?.(1) ?? consume();",
        "a branch of a conditional": "flag ? save(1) : consume(1);",
        "an awaited conditional": "await (flag ? save(1) : null);",
        "the start of a sequence": "consume((save(1), 2));",
        "cast away": "save(1) as unknown;",
        "cast from any": "JSON.parse('') as Saved;",
        "after map": "save(1).map(consume);",
        "after mapErr": "save(1).mapErr(consume);",
        "after tapErr on a fresh Result": "save(1).tapErr(consume);",
        "after tap on a variable used for nothing else": "const saved = save(1); saved.tap(consume);",
        "a map whose outcome is lost": "const saved = save(1); saved.map((n) => n + 1); consume(saved);",
        "the start of a for loop": "for (save(1); flag; );",
        "the update of a for loop": "for (; flag; save(1));",
        "a generic constraint": "function f<R extends Saved>(make: () => R) { make(); }",
        "one of several overloads": "declare function f(): void; declare function f(id: 1): Saved; f(); f(1);",
        "through a generic function": "declare function run<T>(work: () => T): T; run(() => save(1));",
        "a forgotten return": "function f() { Err('no'); }",
        "a read-only copy": "declare function f(): Readonly<Saved>; f();",
        "an intersection": "declare function f(): Saved & { id: 1 }; f();",
        "an inferred union": "const f = () => (flag ? Ok(1) : Err('a')); f();",
        "a tagged template": "declare function sql(parts: TemplateStringsArray): Saved; sql`x`;",
        "inside an infallible Result": "cannotFail().map(save);",
        "inside an Option": "find(1).map(() => save(1));",
        "a promise variable that is only awaited": "const pending = saveLater(1); await pending;",
        "an awaited field": "declare const job: { pending: Promise<Saved> }; await job.pending;",
        "an element of a list": "[save(1), 2];",
        "a collected chain": "await saveLazily(1).collect();",
      },
      promise: {
        "not awaited": "saveLater(1);",
        "with only a catch": "saveLater(1).catch(consume);",
        "an async function called at once": "(async () => save(1))();",
        "a generic promise": "function f<P extends Promise<Saved>>(make: () => P) { make(); }",
      },
      collection: {
        "a mapped list": "ids.map(save);",
        "a tuple": "declare function f(): readonly [number, Saved]; f();",
        "a list of promises": "ids.map(saveLater);",
        "Promise.all": "await Promise.all([saveLater(1), saveLater(2)]);",
        "Promise.allSettled": "await Promise.allSettled(ids.map(saveLater));",
        "a fresh list that is sorted": "ids.map(save).sort();",
      },
      lazy: {
        "never collected": "saveLazily(1).map(consume);",
        "awaited instead of collected": "await saveLazily(1);",
        "a lazy Option": "LazyOption.from(() => find(1));",
        "a step added to a stored chain": "const chain = saveLazily(1); chain.tap(consume); consume(chain);",
      },
      answer: {
        "isErr as a statement": "save(1).isErr();",
        "turned into an Option": "save(1).ok();",
      },
      neverRead: {
        "a constant": "const saved = save(1);",
        "a promise": "const saved = saveLater(1);",
        "inside an object": "const job = { saved: save(1) };",
        "assigned later": "let saved; saved = save(1);",
        destructured: "const [a, b] = await Promise.all([saveLater(1), 2]); consume(b);",
        "a loop variable": "for (const saved of ids.map(save)) consume();",
        "used only as a type": "const saved = save(1); type T = typeof saved;",
      },
      overwritten: {
        "at once": "let saved = save(1); saved = save(2); consume(saved);",
        "in both branches": "let saved = save(1); if (flag) saved = save(2); else saved = save(3); consume(saved);",
        "after the last read": "let saved = save(1); consume(saved); saved = save(2);",
        "before a return":
          "function f() { let saved = save(1); if (saved.isErr()) { saved = save(2); return; } return saved; }",
        "at the top of each round": "let saved; while (flag) { saved = save(1); consume(saved); saved = save(2); }",
      },
      skipped: {
        "a hole in a pattern": "declare function f(): [Saved, number]; const [, count] = f();",
        "a pattern that is too short": "const [first] = await Promise.all([1, saveLater(1)]);",
      },
      ignoredReturn: {
        forEach: "ids.forEach((id) => save(id));",
        "a return statement": "ids.forEach(function (id) { if (flag) return; return save(id); });",
        "an async callback": "onClick(async () => await saveLater(1));",
        "an optional slot": "declare function f(options: { done?: () => void }): void; f({ done: () => save(1) });",
        "an object's method": "const job: { run(): void } = { run() { return save(1); } };",
        "an annotated variable": "const run: () => void = () => save(1);",
        "a class that implements a void method":
          "interface Job { run(): void } class A implements Job { run() { return save(1); } }",
        tap: "consume(save(1).tap((id) => save(id)));",
      },
      ignoredFunction: {
        "a rest parameter": "const listeners: ((id: number) => void)[] = []; listeners.push(save);",
        "by name": "ids.forEach(save);",
        "a method": "declare const store: { save: typeof save }; ids.forEach(store.save);",
        bound: "onClick(save.bind(null, 1));",
        "a shorthand property": "const job: { save(id: number): void } = { save };",
        "one of two": "ids.forEach(flag ? save : consume);",
        "returned as a void function": "function f(): (id: number) => void { return save; }",
      },
      ignoredByThen: {
        "a parameter that is never read": "saveLater(1).then((saved) => consume());",
        "a callback without a parameter": "saveLater(1).then(() => consume('saved'));",
      },
    },
    quiet: {
      propagated: "function f() { const saved = save(1); if (saved.isErr()) return saved; return Ok(1); }",
      "checked without reading the error": "const saved = save(1); if (saved.isErr()) consume();",
      matched: "save(1).match({ ok: consume, err: consume });",
      defaulted: "Result.try(() => save(1)).flatten().unwrapOrElse(consume);",
      bridged: "save(1).unwrapOrThrow(); (await saveLater(1)).unwrapOrThrow(); find(1).toNullable();",
      "bridged in then": "saveLater(1).then((saved) => saved.unwrapOrThrow());",
      "bridged in a void slot": "ids.forEach((id) => save(id).unwrapOrThrow());",
      discarded: "void save(1); void (await Result.tryAsync(() => 1)); onClick(() => void save(1));",
      "discarded with its continuation": "void saveLater(1).then(() => consume()).catch(consume);",
      recovered: "save(1).orElse(() => Ok(0));",
      infallible: "cannotFail(); const fine = cannotFail();",
      "an Option or an Either": "find(1); choose();",
      "a look-alike": "declare function f(): { tag: 'Err'; error: 1; isOk(): boolean; map(): void }; f();",
      "a recursive list": "type Tree = Tree[]; declare function f(): Tree; f();",
      "a thenable that resolves to itself": "declare function f(): { then(next: () => void): void }; f();",
      "named as unused": "const _saved = save(1);",
      exported: "export const a = save(1); const b = save(2); export { b };",
      stored: "const all = new Map<number, Saved>(); all.set(1, save(1)); const list = [save(1)]; list.push(save(2));",
      "a stored list that is rearranged": "const list = ids.map(save); list.reverse(); list.pop(); consume(list);",
      "observed and then returned":
        "function f() { const saved = save(1); saved.tap(consume).tapErr(consume); return saved; }",
      "a parameter that is observed": "function f(saved: Saved) { saved.tapErr(consume); }",
      "promises awaited together and read later": "const a = saveLater(1); await Promise.all([a]); consume(await a);",
      "a promise awaited twice": "const pending = saveLater(1); await pending; consume(await pending);",
      retried: "let saved = save(1); while (saved.isErr()) saved = save(2);",
      "built from its old value": "let saved = save(1); saved = saved.andThen(save); consume(saved);",
      "replaced on one path only": "let saved = save(1); if (flag) saved = save(2); consume(saved);",
      "read in a closure": "let saved = save(1); onClick(() => consume(saved)); saved = save(2);",
      "read after an exception":
        "let saved; try { consume(); saved = save(1); consume(); saved = save(2); } catch {} consume(saved);",
      "kept if the next attempt throws": "let saved = save(1); try { saved = save(2); } catch {} consume(saved);",
      "assigned only if absent": "let saved = flag ? save(1) : undefined; saved ??= save(2); consume(saved);",
      "assigned inside a condition": "let saved; if ((saved = save(1)).isErr()) consume();",
      "left out of a rest": "const { saved, ...rest } = { saved: save(1), id: 1 }; consume(rest);",
      "a callback whose value is used": "consume(ids.map(save), Result.traverse(ids, (id) => save(id)));",
      "a slot that returns unknown": "declare function f(run: () => unknown): void; f(() => save(1));",
      "a slot that takes a Result or nothing": "declare function f(run: () => Saved | void): void; f(() => save(1));",
      "a user's function named like a timer":
        "declare const clock: { setTimeout(run: () => any): void }; clock.setTimeout(() => save(1));",
      "a generator step": "consume(Result.gen(function* () { yield* save(1); return Ok(); }));",
    },
  },
);

testRule(
  "no-unhandled-result",
  { root, file: "view.tsx", prelude: "declare function Button(props: { onPress(id: number): void }): null;" },
  {
    reports: {
      ignoredReturn: { "an inline JSX handler": "consume(<Button onPress={() => save(1)} />);" },
      ignoredFunction: { "a named JSX handler": "consume(<Button onPress={save} />);" },
    },
  },
);

testRule(
  "no-unhandled-result",
  { root: createProject({}, { lib: ["es2020", "dom"] }) },
  {
    reports: {
      ignoredReturn: {
        "a timer": "setTimeout(() => save(1));",
        "a DOM listener": "document.addEventListener('click', () => save(1));",
        "a DOM handler property": "document.onclick = () => save(1);",
      },
    },
  },
);

testSuggestions("no-unhandled-result", root, {
  "a check or void at the top level": [
    "save(1);",
    "const saveResult = save(1);\nif (saveResult.isErr()) console.error(saveResult.error);",
    "void save(1);",
  ],
  "void around a cast": ["flag && (save(1) as Saved);", "flag && (void (save(1) as Saved));"],
  "a check or void in an event handler": [
    "onClick(() => save(1));",
    "onClick(() => { const saveResult = save(1); if (saveResult.isErr()) console.error(saveResult.error); });",
    "onClick(() => void save(1));",
  ],
  "a check that does not hold up the handler": [
    "onClick(() => saveLater(1));",
    "onClick(() => void saveLater(1).then((saveLaterResult) => { if (saveLaterResult.isErr()) console.error(saveLaterResult.error); }));",
    "onClick(() => void saveLater(1));",
  ],
  "nothing that would stop an await": ["await (flag ? saveLater(1) : null);"],
  "propagation keeps indentation, line ends and missing semicolons": [
    "async function f(): Promise<Saved> {\r\n\tawait saveLater(1)\r\n\treturn save(2)\r\n}",
    "async function f(): Promise<Saved> {\r\n\tconst saveLaterResult = await saveLater(1)\r\n\tif (saveLaterResult.isErr()) return saveLaterResult\r\n\treturn save(2)\r\n}",
    "async function f(): Promise<Saved> {\r\n\tvoid await saveLater(1)\r\n\treturn save(2)\r\n}",
  ],
  "propagation adds braces and avoids a taken name": [
    "function f(saveResult: Saved): Saved { if (flag) save(1); return saveResult; }",
    "function f(saveResult: Saved): Saved { if (flag) { const saveResult2 = save(1); if (saveResult2.isErr()) return saveResult2; } return saveResult; }",
    "function f(saveResult: Saved): Saved { if (flag) void save(1); return saveResult; }",
  ],
  "no propagation of an error that the function cannot return": [
    "function f(): ReturnType<typeof cannotFail> { save(1); return cannotFail(); }",
    "function f(): ReturnType<typeof cannotFail> { const saveResult = save(1); if (saveResult.isErr()) console.error(saveResult.error); return cannotFail(); }",
    "function f(): ReturnType<typeof cannotFail> { void save(1); return cannotFail(); }",
  ],
});
