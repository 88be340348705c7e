import { describe, expect, test } from "vitest";
import { TestProject } from "./project.js";

const BODY = '(n: number): number { if (n < 0) throw new RangeError("low"); return n; }';

/** The reason for each function's site, or "migrated". */
function outcomes(files: Record<string, string>) {
  const project = new TestProject(files);
  const { sites } = project.migrate(["src"], { all: true });
  project.remove();
  return Object.fromEntries(sites.map(({ name, reason, status }) => [name, reason ?? status]));
}

const library = (name: string, declarations: string) => ({
  [`node_modules/${name}/package.json`]: JSON.stringify({ name, types: "index.d.ts" }),
  [`node_modules/${name}/index.d.ts`]: declarations,
});

test("a string that a framework compiles protects the methods that it names", () => {
  const methods = ["inline", "bound", "heard", "shared", "runtime", "welcome", "unnamed"];
  const found = outcomes({
    ...library("ui", "export declare const Component: any, HostListener: any, mount: any, send: any;"),
    "src/basket.ts": `export class Basket {
      ${methods.map((name) => name + BODY).join("\n")}
      all() { return [${methods.map((name) => `this.${name}(1)`).join()}]; }
    }`,
    "src/footer.ts": "export const FOOTER = 'basket.shared(1)';",
    "src/shop.ts": `import { Component, HostListener, mount, send } from "ui";
      import { Basket } from "./basket.js";
      import { FOOTER } from "./footer.js";
      @Component({ template: \`{{ basket.inline(1) }} {{ \${FOOTER} }}\`, host: { "[id]": "basket.bound(1)" } })
      export class Shop {
        basket = new Basket();
        @HostListener("click", ["basket.heard(1)"]) click() {}
      }
      mount({ template: "<p>{{ basket.runtime(1) }}</p>" });
      send({ template: "welcome", host: "unnamed" });`,
  });
  expect(found).toEqual({
    ...Object.fromEntries(methods.map((name) => [name, "unanalysed-caller"])),
    welcome: "migrated",
    unnamed: "migrated",
  });
});

test("a base class from outside keeps the public methods, unless it is known to hand none out", () => {
  const heir = (name: string, base: string, modifier = "") =>
    `export class Of_${name} extends ${base} { ${modifier} ${name}${BODY} run() { return ${
      modifier === "static" ? `Of_${name}` : "this"
    }.${name}(1); } }`;
  const found = outcomes({
    ...library("actors", "export declare class Actor {} export declare class HttpError extends Error {}"),
    "src/platform.d.ts": 'declare module "platform:workers" { export abstract class Entrypoint {} }',
    "src/main.ts": `import { EventEmitter } from "node:events";
      import { Entrypoint } from "platform:workers";
      import { Actor, HttpError } from "actors";
      class Own extends Entrypoint {}
      const Logged = <T extends new (...all: any[]) => object>(Base: T) => class extends Base {};
      ${heir("direct", "Entrypoint")}
      ${heir("indirect", "Own")}
      ${heir("mixed", "Logged(Actor)")}
      ${heir("hidden", "Actor", "private")}
      ${heir("ofClass", "Actor", "static")}
      ${heir("emitting", "EventEmitter")}
      ${heir("failing", "HttpError")}`,
  });
  expect(found).toEqual({
    direct: "convention",
    indirect: "convention",
    mixed: "convention",
    hidden: "migrated",
    ofClass: "migrated",
    emitting: "migrated",
    failing: "migrated",
  });
});

test("a method without callers is converted if nothing suggests an unseen one", () => {
  const found = outcomes({
    ...library("server", "export declare function install(plugin: any): void;"),
    "src/main.ts": `import { install } from "server";
      export class Unused { waiting${BODY} }
      export class Plugin { apply${BODY} }
      export class Users { index${BODY} }
      export default class Controller { show${BODY} }
      class Local { dead${BODY} }
      install(new Plugin());
      install("Users.index");`,
  });
  expect(found).toEqual({
    waiting: "migrated",
    apply: "no-direct-caller",
    index: "no-direct-caller",
    show: "no-direct-caller",
    dead: "no-direct-caller",
  });
});

test("an object that a framework loads, or that nothing opens, keeps its functions", () => {
  const found = outcomes({
    "package.json": JSON.stringify({ private: true, type: "module", devDependencies: { wrangler: "4" } }),
    "src/index.ts": `export class Worker { fetch${BODY} } export default new Worker();`,
    "src/seed.ts": `function up${BODY} up(1); export const steps = { up };`,
  });
  expect(found).toEqual({ fetch: "convention", up: "no-direct-caller" });
});

test("a default import that does not resolve may be of the module with that name", () => {
  const table = (name: string) => `function ${name}${BODY} export default { ${name} };`;
  const found = outcomes({
    "src/users.ts": table("find"),
    "src/chats.ts": table("open"),
    "src/main.ts": `import users from "./users.js"; import chats from "./chats.js"; import same from "virtual/users";
      console.log(users.find(1), chats.open(1), same.find(1));`,
  });
  expect(found).toEqual({ find: "unanalysed-caller", open: "migrated" });
});

describe("a test tool", () => {
  test("that takes an object as any may replace its methods", () => {
    const found = outcomes({
      ...library("sinon", "export declare function mock(object: any): { expects(name: string): any };"),
      "src/a.ts": `export class Mocked { one${BODY} } export class Plain { two${BODY} }
        new Mocked().one(1); new Plain().two(1);`,
      "src/a.test.ts": `import * as sinon from "sinon"; import { Mocked, Plain } from "./a.js";
        sinon.mock(new Mocked()).expects("one").returns(1); new Plain().two(2);`,
    });
    expect(found).toEqual({ one: "mocked", two: "migrated" });
  });

  test("that spies on a table is followed into the tests that import the spy", () => {
    const found = outcomes({
      "src/repo.ts": `function find${BODY} function save${BODY} export default { find, save };`,
      "src/main.ts": 'import repo from "./repo.js"; console.log(repo.find(1) + repo.save(1));',
      "src/spies.mock.ts": `import repo from "./repo.js"; declare const jest: any;
        export const findSpy = jest.spyOn(repo, "find"), saveSpy = jest.spyOn(repo, "save");`,
      "src/main.test.ts": `import { findSpy, saveSpy } from "./spies.mock.js"; declare const expect: any;
        findSpy.mockReturnValue(1); expect(saveSpy).toHaveReturnedWith(1);`,
    });
    expect(found).toEqual({ find: "migrated", save: "mocked" });
  });

  test("that only asserts on an untyped call is no mock", () => {
    const found = outcomes({
      "src/a.ts": `export class Table { get${BODY} copy(): any { return this; } } new Table().get(1);`,
      "src/a.test.ts": `import { Table } from "./a.js"; declare const expect: any;
        expect(new Table().copy().get(1)).toBe(1);`,
    });
    expect(found).toEqual({ get: "reflection" });
  });

  test("that loads a module by its path may replace what the module imports", () => {
    const found = outcomes({
      ...library("proxyquire", "export default function proxyquire(path: string, stubs: object): any;"),
      "src/app/geo.ts": `export function cityOf${BODY}`,
      "src/app/clock.ts": `export function hourOf${BODY}`,
      "src/app/greet.ts": `import { cityOf } from "./geo.js"; import { hourOf } from "./clock.js";
        export function greet${BODY}
        export const both = () => String([cityOf(1), hourOf(1)]);`,
      "src/greet.test.ts": `import proxyquire from "proxyquire";
        const stubs = { "./geo.js": { cityOf: () => 1 } };
        proxyquire("./app/greet.js", stubs).greet(1);`,
    });
    expect(found).toEqual({ cityOf: "mocked", greet: "dynamic-import", hourOf: "migrated" });
  });

  test("that rewires a module gets at what it does not export", () => {
    const found = outcomes({
      ...library("rewire", "export default function rewire(path: string): any;"),
      "src/a.ts": `function inner${BODY} function other${BODY} console.log(inner(1), other(1)); export {};`,
      "src/a.test.ts": 'import rewire from "rewire"; rewire("./a.js").__set__("inner", () => 1);',
    });
    expect(found).toEqual({ inner: "mocked", other: "migrated" });
  });
});
