import { expect, it } from "vitest";
import { actionsIn } from "../../src/codemods/flow/actions.js";
import { ts } from "../../src/compiler/index.js";

const kindsIn = (text: string) =>
  actionsIn(ts.createSourceFile("a.tsx", text, ts.ScriptTarget.Latest, true))
    .filter(({ kind }) => kind !== "variable")
    .map((action) => ("key" in action && action.key ? `${action.kind} ${action.key}` : action.kind))
    .join(", ");

it.each([
  ["const { a, b: [c], ...rest } = x;", "get a, get b, copy, iterate"],
  ["({ a, ...rest } = x);", "get a, copy"],
  ["x.a = 1; x.b++;", "set a, coerce, get b, set b"],
  ["x[key];", "coerce, get"],
  ["[...x]; ({ ...x });", "iterate, copy"],
  ["`${x}`; tag`${x}`;", "coerce, call"],
  ["x == y; x == null; x === y;", "coerce, coerce"],
  ["for (const key in x); for await (const one of x);", "keys, iterate, await"],
  ["await using file = x;", "dispose, await"],
  ["class A extends B { static a = f(); b = g(); [c]() { h(); } }", "test, call, coerce"],
  ["<p {...x}><Item /></p>;", "copy, call"],
  ["const f = () => g(); type T = typeof x.a; import y from 'y';", ""],
  ["@sealed class A {} with (x) {} for ([a] of x);", "unknown, unknown, iterate, unknown"],
])("%s", (text, expected) => {
  expect(kindsIn(text)).toBe(expected);
});
