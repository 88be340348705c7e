import { testRule, testSuggestions } from "./harness.js";
import { createProject } from "./project.js";

const root = createProject();
const IMPORT = 'import { Ok, Result } from "./result.js";\n';
const prelude = `${IMPORT}declare const saved: Saved;\n`;

testRule(
  "no-misused-result",
  { root, prelude },
  {
    reports: {
      condition: {
        if: "if (save(1)) consume();",
        while: "while (find(1)) consume();",
        negated: "consume(!saved);",
        awaited: "consume((await saveLater(1)) ? 1 : 0);",
        "the left of &&": "consume(saved && 1);",
        "the right of && in a test": "if (flag && saved) consume();",
        "the middle of a chain": "consume(flag && saved && 1);",
        "the left of || in a test": "if (saved || flag) consume();",
        Boolean: "consume(Boolean(saved));",
        asserted: "assert(find(1));",
        "a variable assigned in branches":
          "let found; if (flag) found = find(1); else found = find(2); if (found) consume();",
        "a field": "class A { #saved = save(1); f() { return !this.#saved; } }",
        "a tuple's element": "declare const pair: [Saved, 1]; if (pair[0]) consume();",
        "a generic constraint": "function f<R extends Saved>(result: R) { return !result; }",
        "destructured from a declared field": "function f({ it }: { it: Saved }) { return !it; }",
      },
      pendingCondition: { "a promise": "consume(!saveLater(1));", "a lazy chain": "if (saveLazily(1)) consume();" },
      fallback: {
        "||": "consume(save(1) || 0);",
        "?? once in a chain": "consume(find(1) ?? find(2) ?? '');",
        "??=": "let found = find(1); found ??= find(2);",
      },
      comparison: {
        null: "consume(saved === null);",
        "undefined, reversed": "consume(undefined != find(1));",
        typeof: "consume(typeof find(1) === 'undefined');",
      },
      predicate: {
        inline: "ids.filter((id) => save(id));",
        "by name": "ids.some(find);",
        async: "ids.every((id) => saveLater(id));",
        "filter(Boolean)": "ids.map(find).filter(Boolean);",
      },
      stringified: {
        "a template": "consume(`${find(1)}`);",
        "a template of an optional": "function f(maybe?: Saved) { return `${maybe}`; }",
        joined: "consume(ids.map(find).join(', '));",
        concatenated: "consume(saved + '!');",
        appended: "let text = ''; text += saved;",
      },
      spread: {
        "into an object": "consume({ ...saved, id: 1 });",
        "one that may be absent": "function f(maybe?: Saved) { return { ...maybe }; }",
        "Object.keys": "consume(Object.keys(find(1)));",
        "Object.assign": "consume(Object.assign({}, saved));",
        "for\u2026in": "for (const key in saved) consume(key);",
      },
      iterated: {
        "into a list": "consume([...saved]);",
        "into arguments": "consume(...saved);",
        "for\u2026of": "for (const item of await saveLater(1)) consume(item);",
        destructured: "const [first] = saved;",
        "Array.from": "consume(Array.from(saved));",
        "a new Set": "consume(new Set<unknown>(saved));",
      },
      coerced: {
        Number: "consume(Number(saved));",
        "unary plus": "consume(+find(1));",
        ordered: "consume(save(1) > save(2));",
      },
      wrongKind: {
        "instanceof Error": "consume(saved instanceof Error);",
        "instanceof a class of the project's": "class Missing { id = 1; } consume(find(1) instanceof Missing);",
        "Array.isArray": "consume(Array.isArray(saved));",
        typeof: "consume(typeof find(1) === 'string');",
        in: "consume('id' in saved);",
      },
      notCalled: { negated: "consume(!saved.isOk);", "in a predicate": "[find(1)].filter((found) => found.isSome);" },
      nested: {
        "a Result in a Result": "consume(saved.map((id) => save(id)));",
        "by name": "consume(saved.map(save));",
        "an Option in an Option": "consume(find(1).map(() => find(2)));",
        "a needless Ok": "consume(saved.map((id) => Ok(id)));",
        "a promised Result": "consume(saved.map(saveLater));",
        "a lazy chain": "consume(saveLazily(1).map(saveLater));",
      },
      notAwaited: {
        "an async callback": "consume(Result.try(async () => 1));",
        "an async function by name": "async function load() {} consume(Result.try(load));",
        "a promise whose Result is awaited": "consume(await Result.try(() => download('')));",
        wrap: "consume(Result.wrap(download));",
      },
    },
    quiet: {
      "may be absent": "function f(maybe?: Saved) { return [!maybe, maybe === undefined, maybe ?? saved]; }",
      "an unchecked index": "declare const all: Saved[]; if (all[0]) consume(all[1] ?? 0);",
      "a variable from an unchecked index":
        "declare const all: Saved[]; const a = all[0]; const [b] = all; consume(!a, !b);",
      "a record's entry": "declare const cache: Record<string, Saved>; if (!cache.a) cache['b'] ??= saved;",
      "a variable that is set on first use": "let cached: Saved; function f() { return (cached ??= save(1)); }",
      "a field that is set on first use": "class A { cached!: Saved; f() { return this.cached ?? save(1); } }",
      "a Result as the last operand": "consume(flag && saved, flag || saved);",
      asked: "if (saved.isOk() && find(1).isSome()) consume();",
      "a guard used as a function": "consume(saved.isOk.bind(saved), typeof saved.isErr);",
      "a look-alike's guard": "declare const reply: { isOk(): boolean }; consume(reply.isOk);",
      "converted on purpose": "consume(String(saved), `${saved.toString()}`, String.raw`${saved}`);",
      "passed to an ordinary function": "consume(saved);",
      "a user's own find": "declare const table: { find(f: () => Saved): void }; table.find(() => saved);",
      "an Option in a Result": "consume(saved.map(find));",
      "nested and flattened": "consume(saved.map(save).flatten());",
      "nested by declaration": "function f(): Result<Saved, string> { return saved.map(save); }",
      "a list mapped to Results": "consume(ids.map(save));",
      "a promise kept as the value": "consume(Result.try(() => download('')));",
      tryAsync: "consume(await Result.tryAsync(async () => 1));",
      "a user's own wrap": "declare function wrap(run: () => unknown): Saved; consume(wrap(async () => 1));",
      "destructured from a table":
        "function f(table: Record<string, Saved>, { b }: typeof table) { const { a } = table; return [!a, !b]; }",
      "destructured from a list parameter":
        "function f([first]: Saved[], lists: Saved[][]) { for (const [item] of lists) consume(!item, !first); }",
      "a list of Results spread": "consume([...ids.map(save)], { ...save(1).map(() => ({})).unwrapOr({}) });",
      "delegated to": "function* f() { return yield* saved; }",
      "told from something else":
        "function f(it: Saved | Saved[] | Error | string) { return [Array.isArray(it), it instanceof Error, typeof it === 'string']; }",
      "told from a promise": "function f(it: Saved | Promise<Saved>) { return it instanceof Promise; }",
      "asked for its own members":
        "consume('error' in saved, 'isOk' in saved, saved instanceof Object, typeof saved === 'object');",
      "a user's own Number": "function f(Number: (it: Saved) => 1) { return Number(saved); }",
    },
  },
);

testRule(
  "no-misused-result",
  { root: createProject({}, { strict: false }) },
  {
    quiet: {
      "without strictNullChecks, an optional parameter": "function f(maybe?: Saved) { return !maybe; }",
      "without strictNullChecks, a lookup": "consume(!new Map<number, Saved>().get(1));",
    },
    reports: {
      condition: { "without strictNullChecks, a declared Result": "const saved = save(1); consume(!saved);" },
    },
  },
);

testSuggestions("no-misused-result", root, {
  "a condition": ["if (await saveLater(1)) consume();", "if ((await saveLater(1)).isOk()) consume();"],
  "a negation": ["consume(!find(1));", "consume(find(1).isNone());"],
  "a comparison": ["consume(find(1) !== null);", "consume(find(1).isSome());"],
  "a plain fallback": ["consume(find(1) ?? '');", "consume(find(1).unwrapOr(''));"],
  "a fallback that does work": [
    "consume(find(1) ?? { id: fail() });",
    "consume(find(1).unwrapOrElse(() => ({ id: fail() })));",
  ],
  "a fallback that is an Option": ["consume(find(1) || find(2));", "consume(find(1).orElse(() => find(2)));"],
  "a predicate": ["ids.filter((id) => save(id));", "ids.filter((id) => save(id).isOk());"],
  "a string": ["consume(`${find(1)}`);", 'consume(`${find(1).unwrapOr("")}`);'],
  "a call": ["consume(!save(1).isOk);", "consume(!save(1).isOk());"],
  andThen: ["consume(save(1).map(save));", "consume(save(1).andThen(save));"],
  orElse: ["consume(save(1).mapErr(() => save(2)));", "consume(save(1).orElse(() => save(2)));"],
  "no andThen for an async step": ["consume(save(1).map(saveLater));"],
  tryAsync: [`${IMPORT}await Result.try(async () => 1);`, `${IMPORT}await Result.tryAsync(async () => 1);`],
  "nothing that would delete a comment": ["consume(find(1) /* legacy */ === null);"],
});

testRule(
  "no-misused-result",
  { root, prelude: 'import { Result } from "./result.js";\n' },
  {
    reports: {
      asyncCallback: {
        map: "consume(save(1).map(async () => await download('')));",
        "mapErr, whose promise is thrown away": "consume(save(1).mapErr(async () => 1).unwrapOr(0));",
        tapErr: "consume(save(1).tapErr(async () => {}));",
        "by name": "consume(find(1).map(download));",
        "only asked for its side": "const sent = save(1).map(async () => {}); consume(sent.isOk());",
        "a Result that is awaited, not its promise": "consume(await save(1).map(async () => 1));",
      },
      notAwaited: { catching: "consume(Result.catching([Error], async () => 1));" },
    },
    quiet: {
      "taken out and awaited": "consume(await save(1).map(async () => 1).unwrapOr(0));",
      "awaited through a variable": "const sent = save(1).map(async () => 1); if (sent.isOk()) await sent.value;",
      "declared as a promise": "const f = (): Result<Promise<number>, string> => save(1).map(async () => 1);",
      "a step of a lazy chain": "consume(saveLazily(1).map(async () => 1));",
      "a list's map": "consume(ids.map(async () => 1));",
    },
  },
);
