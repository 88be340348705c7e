import { expect, test } from "vitest";
import { displayName } from "../../src/compiler/display-name.js";
import { ts } from "../../src/compiler/index.js";
import { findAll } from "../../src/compiler/nodes.js";

test.each([
  ['app.get("/users/:id", auth, wrap(async (req) => { rows.map((row) => { throw row; }); }));', "GET /users/:id"],
  ['function mount(app) { app.post("/a", () => { throw 1; }); }', "POST /a"],
  ['function load() { cache.get("key", (miss) => { throw miss; }); }', "load"],
  ["export const login = wrap(async (req) => { throw req; });", "login"],
  ['socket.on("data", (chunk) => { throw chunk; });', 'the callback of on("data")'],
  ["const read = Result.try(() => { throw 1; });", "(top level)"],
  ["throw 1;", "(top level)"],
])("%s is in %s", (code, name) => {
  const source = ts.createSourceFile("a.ts", code, ts.ScriptTarget.Latest, true);
  expect(findAll(source, ts.isThrowStatement).map(displayName)).toEqual([name]);
});
