// Each case ends in a `try` whose block calls `check`, which gives a Result. The question is whether `Refused` can
// still come out of that block as an exception.
import { afterAll, expect, it } from "vitest";
import { contextOf } from "../../src/codemods/driver/pass.js";
import { planMigration } from "../../src/codemods/plan/index.js";
import { ErrorSources } from "../../src/codemods/proofs/error-sources.js";
import { ThrowProof } from "../../src/codemods/proofs/throwing.js";
import type { ts } from "../../src/compiler/index.js";
import { loadWorkspace } from "../../src/workspace/index.js";
import { TestProject } from "./project.js";

const program = (setup: string, block: string) => `import { EventEmitter } from "node:events";
import { createServer, type ServerResponse } from "node:http";
import { readFile } from "node:fs";
export class Refused extends Error {}
class Other extends Error {}
function check(age: number): number {
  if (age < 18) throw new Refused("too young");
  return age;
}
${setup}
export async function subject(age: number, res: ServerResponse, hook: () => void, signal: AbortSignal) {
  try {
    check(age);
    ${block}
  } catch {}
}
`;
const ROUTE = "createServer(() => void check(1));";
const PERSON = "class Person { constructor(age: number) { check(age); } }";

const STORE = "export const store = { async load() {}, async save() {} };";

const CANNOT: Record<string, [setup: string, block: string]> = {
  "a mock of something else": [STORE, "await store.save(); res.end();"],
  "built-ins": [ROUTE, "console.log(JSON.parse('1'), [age].map((one) => one.toFixed(2)));"],
  "a response, which runs no route": [ROUTE, "res.setHeader('a', 'b'); res.end('done');"],
  "a hook, when no function that throws it is a value": [ROUTE + PERSON, "hook();"],
  "another class": ["class Box { constructor() { throw new Other(); } }", "new Box();"],
  "a catch that swallows it": [PERSON, "try { new Person(1); } catch (error) { console.log(error); }"],
  "a catch that rethrows the rest": [
    PERSON,
    "try { new Person(1); } catch (e) { if (!(e instanceof Refused)) throw e; }",
  ],
  "a method of parsed data": ["export const hooks = [() => void check(1)];", "JSON.parse('1').name.trim();"],
  "a promise that a library rejects": [
    ROUTE,
    "await new Promise((resolve, reject) => readFile('a', (error, data) => (error ? reject(error) : resolve(data))));",
  ],
  "a method of the same name on another type": [
    "class Registry { size = 0; list() {} get(): number { return [1].map((n) => check(n) && check(n))[0]; } } export const all = [Registry];",
    "new Map<string, number>().get('a');",
  ],
};

const MAY: Record<string, [setup: string, block: string]> = {
  "a mock": [STORE, "await store.load();"],
  "a module that is loaded": ["", "await import('./loaded.js');"],
  "a constructor": [PERSON, "new Person(age);"],
  "a subclass of the error": [
    "class Banned extends Refused {} class Box { constructor() { throw new Banned(); } }",
    "new Box();",
  ],
  "a factory of errors": [
    "const refusal = () => new Refused(); class Box { constructor() { throw refusal(); } }",
    "new Box();",
  ],
  "a listener": ["const bus = new EventEmitter(); bus.on('a', () => void check(1));", "bus.emit('a');"],
  "a listener that a helper adds": [
    "const bus = new EventEmitter(); function on(run: () => void) { bus.on('a', run); } on(() => void check(1));",
    "bus.emit('a');",
  ],
  "a listener on a part of the object": [
    "const server = createServer(); const parts = { server }; parts.server.on('close', () => void check(1));",
    "server.emit('close');",
  ],
  "a function inside options that are kept in a constant": [
    "const options = { hooks: { before: () => void check(1) } };",
    "new EventEmitter().emit('a', options);",
  ],
  "a callback typed as any": ["const hooks: any = { run: () => void check(1) };", "[1].forEach(hooks.run);"],
  "a method under a computed name": [
    "class Bus { onSave() { check(1); } send(name: string) { (this as any)['on' + name](); } }",
    "new Bus().send('Save');",
  ],
  "a promise in an untyped cache": [
    "async function load() { return check(1); } const cache = new Map<string, any>([['a', load()]]); async function read() { return cache.get('a'); }",
    "await read();",
  ],
  "a stream that is destroyed with it": [
    "const request = createServer().listen() as unknown as import('node:http').IncomingMessage; request.destroy(new Refused());",
    "for await (const chunk of request) console.log(chunk);",
  ],
  "an abort reason": ["new AbortController().abort(new Refused());", "signal.throwIfAborted();"],
  "a hook, when such a function is a value": ["export const hooks = [() => void check(1)];", "hook();"],
  "a table of functions": ["const table = new Map([['a', () => void check(1)]]);", "table.get('a')?.();"],
  "a getter that a pattern runs": ["const line = { get total() { return check(1); } };", "const { total } = line;"],
  "a getter that a spread runs": ["const line = { get total() { return check(1); } };", "console.log({ ...line });"],
  toJSON: ["class Row { toJSON() { return check(1); } }", "JSON.stringify([new Row()]);"],
  "a template": ["class Row { toString() { return `${check(1)}`; } }", "`${new Row()}`;"],
  "a stored generator": ["function* ages() { yield check(1); } const source = ages();", "Array.from(source);"],
  "a proxy": ["const config = new Proxy({ a: 1 }, { get: () => check(1) });", "config.a;"],
  "a stored promise": [
    "async function load() { return check(1); } const state = { ready: load() };",
    "await state.ready;",
  ],
  "a then callback": [PERSON, "await Promise.resolve(1).then((one) => new Person(one));"],
  "a rejection": ["", "await new Promise((_, reject) => setTimeout(() => reject(new Refused())));"],
  "a reject that is kept": [
    "const waiting: ((error: Error) => void)[] = []; export function close() { waiting.pop()?.(new Refused()); }",
    "await new Promise((_, reject) => waiting.push(reject));",
  ],
  "an override": [
    "class Base { run() {} } class Strict extends Base { run() { new Person(1); } } const one: Base = new Strict();" +
      PERSON,
    "one.run();",
  ],
  "new this": [
    "class Base { static make() { return new this(); } } class Strict extends Base { age = check(1); }",
    "Strict.make();",
  ],
  "a catch that rethrows it": [PERSON, "try { new Person(1); } catch (e) { if (!(e instanceof Other)) throw e; }"],
  "a promise that leaves its try": [
    PERSON + "async function make() { new Person(1); } function start() { try { return make(); } catch {} }",
    "await start();",
  ],
};

const cases = [...Object.entries(CANNOT), ...Object.entries(MAY)];
const fileOf = (name: string) => `case${cases.findIndex(([one]) => one === name)}`;
const mock = (name: string) => `import { Refused, store } from "./${fileOf(name)}.js";
const failure = new Refused();
const stub = () => Promise.reject(failure);
store.load = stub;
`;
const project = new TestProject({
  ...Object.fromEntries(cases.map(([name, [setup, block]]) => [`src/${fileOf(name)}.ts`, program(setup, block)])),
  "src/mock.test.ts": mock("a mock"),
  "src/other.test.ts": mock("a mock of something else"),
  "src/loaded.ts": `import { Refused } from "./${fileOf("a module that is loaded")}.js";\nthrow new Refused();\n`,
});
afterAll(() => project.remove());

const context = contextOf(loadWorkspace({ cwd: project.root, paths: ["src"] }), {
  kinds: new Set(["throw"]),
  includePublic: false,
  all: true,
});
const plan = planMigration(context);
const returned = new Set<ts.Node>(plan.failures.map((one) => (one.kind === "call" ? one.call.node : one.node)));
const throwProof = new ThrowProof(context, (node) => returned.has(node));
const sources = new ErrorSources(context, { returned, throwProof });

it.each(cases.map(([name], index) => ({ name, index, may: name in MAY })))("$name: $may", ({ index, may }) => {
  const isOfCase = (node: ts.Node) => node.getSourceFile().fileName.endsWith(`/case${index}.ts`);
  const attempt = context.catalog.tries
    .filter(isOfCase)
    .find(({ parent }) => parent.parent.getText().includes("subject("));
  const refused = context.catalog.classes.filter((one) => isOfCase(one) && one.name?.text === "Refused");
  const { statements } = attempt!.tryBlock;
  const isTaken = (node: ts.Node) => node.parent === statements[0];

  expect(sources.mayThrow(statements.slice(0, 1), refused, () => false)).toBeDefined();
  expect(sources.mayThrow(statements, refused, isTaken)?.getText() !== undefined).toBe(may);
});
