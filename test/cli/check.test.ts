import { describe, expect, test } from "vitest";
import { analyse, type Analysis } from "../../src/run/analyse.js";
import { settle } from "../../src/run/options.js";
import { type Files, PORT, project, tsconfig } from "../workspace/support.js";

const unrelated = Array.from({ length: 120 }, (_, index) => `other${index}`);
const STORE = `export class Store {
  fetch(id: string): number {
    if (id === "") throw new RangeError("no id");
    return 1;
  }
}
`;

/** Checks src/port.ts in a project whose barrel and root import everything, and expects the verdict of a migration. */
async function check(files: Files): Promise<{ loaded: string[]; verdicts: string[] }> {
  const cwd = project({
    ...Object.fromEntries(unrelated.map((name) => [`src/${name}.ts`, `export const ${name} = 1;`])),
    "tsconfig.json": tsconfig({ paths: { "@/*": ["./src/*"] } }),
    "src/index.ts": ["port", ...unrelated].map((name) => `export * from "./${name}";`).join("\n"),
    ...files,
  });
  const settings = settle({ cwd, paths: ["src/port.ts"] });
  const outcome = ({ migration }: Analysis) => ({
    verdicts: migration.sites.map(({ reason, status }) => reason ?? status),
    changes: migration.changes.map(({ path, text }) => ({ path, text })),
  });
  const checked = await analyse(settings, { isCheck: true });
  expect(outcome(checked)).toEqual(outcome(await analyse(settings, { isCheck: false })));
  const loaded = [...checked.workspace.files.keys()].map((file) => file.slice(`${cwd}/src/`.length));
  return { loaded, verdicts: outcome(checked).verdicts };
}

describe("--check on one file of a large project", () => {
  test("loads no caller where nothing would change", async () => {
    const files = {
      "src/port.ts": `import { other1 } from "./other1";
export function parse(texts: string[]): void {
  void new Promise(() => { if (texts.length > other1) throw new RangeError("too long"); });
}`,
      "src/main.ts": 'import { parse } from "./port";\nparse(["1"]);',
    };
    expect(await check(files)).toEqual({ loaded: ["other1.ts", "port.ts"], verdicts: ["callback"] });
  });

  test.each([
    ["leaves out the imports of globals that it does not use", "", "{ bridge: Bridge }", []],
    ["loads the imports of a global that it names", "self.bridge.open();", "{ bridge: Bridge }", ["bridge.ts"]],
    ["loads the imports of globals that have no name of their own", "", "extends Bridge {}", ["bridge.ts"]],
  ])("%s", async (_, use, members, imported) => {
    const { loaded } = await check({
      "src/port.ts": `${PORT}${use}`,
      "src/bridge.ts": "export interface Bridge { open(): void }",
      "src/window.ts": `import type { Bridge } from "./bridge";\ndeclare global { interface Window ${members} }`,
    });
    expect(loaded).toEqual([...imported, "index.ts", "port.ts", "window.ts"]);
  });

  test("keeps a catch whose function another file turns into text", async () => {
    const files = {
      "src/port.ts": 'export function parse() {\n  try { return JSON.parse("1"); } catch { return 0; }\n}',
      "src/main.ts": 'import { parse } from "./port";\nexport const script = `(${parse})()`;',
    };
    expect((await check(files)).verdicts).toEqual(["serialised"]);
  });

  test("loads a function's callers and its barrel, but not their importers or the barrel's other exports", async () => {
    const files = {
      "src/port.ts": `${PORT}export const fallback = 80;`,
      "src/caller.ts": 'import { parsePort } from "./port";\nexport const port = parsePort("1");',
      "src/bystander.ts": 'import { fallback } from "./port";\nexport const port = fallback;',
      "src/main.ts": 'import "reflect";\nimport { port } from "./caller";\nimport "./other2";\nport.toFixed();',
    };
    expect(await check(files)).toEqual({
      loaded: ["caller.ts", "index.ts", "main.ts", "port.ts"],
      verdicts: ["migrated"],
    });
  });

  test.each([
    ["a barrel", "", 'import { parsePort } from "@/index";\nObject.freeze([parsePort]);'],
    [
      "a new name",
      'export { parsePort as read } from "./port";',
      'import { read } from "./link";\nObject.freeze([read]);',
    ],
    [
      "an import and an export",
      'import { parsePort as a } from "./port";\nexport { a as b };',
      'import { b as c } from "./link";\nObject.freeze([c]);',
    ],
    [
      "a default export",
      'import { parsePort } from "./port";\nexport default parsePort;',
      'import read from "./link";\nObject.freeze([read]);',
    ],
    [
      "an exported import",
      'import * as all from "./port";\nexport import read = all.parsePort;',
      'import { read } from "./link";\nObject.freeze([read]);',
    ],
    ["a namespace", 'export * as ports from "./port";', 'import { ports } from "./link";\nObject.values(ports);'],
    ["a whole module", 'export * from "./port";', 'import * as all from "./link";\nObject.values(all);'],
    ["a dynamic import", 'export * from "./port";', 'export const all = import("./link");'],
    ["a computed import", "", "export const load = (name: string) => import(`./${name}.ts`);"],
    ["a mock", 'export * from "./port";', 'declare const vi: { mock(path: string): void };\nvi.mock("./link");'],
  ])("keeps a function that escapes through %s", async (_, link, user) => {
    const { verdicts } = await check({ "src/link.ts": link || "export {};", "src/user.ts": `${user}\nexport {};` });
    expect(verdicts).toEqual([expect.stringMatching(/^(used-as-value|dynamic-import|mocked)$/)]);
  });

  test("follows a default function to a caller that gives it another name", async () => {
    const files = {
      "src/port.ts": PORT.replace("export", "export default"),
      "src/main.ts": 'import read from "./port";\nexport const port = read("1");',
    };
    expect(await check(files)).toEqual({ loaded: ["index.ts", "main.ts", "port.ts"], verdicts: ["migrated"] });
  });

  test("keeps what a barrel publishes, and what a template uses", async () => {
    const published = await check({ "package.json": { name: "ports", exports: "./src/index.ts" } });
    expect(published).toEqual({ loaded: ["index.ts", "port.ts"], verdicts: ["published"] });
    const template = await check({ "src/Port.vue": '<script>import { parsePort } from "./index";</script>' });
    expect(template.verdicts).toEqual(["unanalysed-caller"]);
  });

  test("finds a method's callers, also where its object arrives without a type", async () => {
    const files = {
      "src/port.ts": STORE,
      "src/shared.ts": 'import { Store } from "./port";\nexport const store = new Store();',
      "src/caller.ts": 'import { store } from "./shared";\nexport const one = store.fetch("1");',
    };
    expect(await check(files)).toEqual({
      loaded: ["caller.ts", "index.ts", "port.ts", "shared.ts"],
      verdicts: ["migrated"],
    });
    const untyped = {
      "src/plugin.ts": 'export const run = (host: any) => host.fetch("");',
      "src/main.ts": 'import { run } from "./plugin";\nimport { store } from "./shared";\nrun(store);',
    };
    expect((await check({ ...files, ...untyped })).verdicts).toEqual(["reflection"]);
  });
});

describe("a migration of one file of a large project", () => {
  const files = {
    "src/state.ts": "export const state = { count: 0 };",
    "src/port.ts": `import { state } from "./state";
function notify(text: string): number {
  if (text === "") throw new RangeError("empty");
  return 1;
}
export function total(text: string): number {
  return state.count + notify(text);
}`,
  };
  const migrated = async (more: Files): Promise<string | undefined> => {
    const filler = Object.fromEntries(unrelated.map((name) => [`src/${name}.ts`, "export {};"]));
    const settings = settle({ cwd: project({ ...filler, ...files, ...more }), paths: ["src/port.ts"] });
    return (await analyse(settings, { isCheck: false })).migration.changes[0]?.text;
  };

  test("moves a call ahead of a read only if no file makes that property an accessor, loaded or not", async () => {
    const readFirst = "const count = state.count;";
    const plugin = (member: string) => `import { state } from "./state";\nexport const mine = { ...state, ${member} };`;
    const accessor = plugin("get count() { return 1; }");
    expect(await migrated({ "src/plugin.ts": accessor })).toContain(readFirst);
    expect(await migrated({ "src/Plugin.vue": `<script>${accessor}</script>` })).toContain(readFirst);
    expect(await migrated({ "src/plugin.ts": plugin("count: 1") })).toContain("Ok(state.count + ");
    expect(await migrated({ "public/library.js": "window.library = { get count() {} };" })).toContain(
      "Ok(state.count + ",
    );
  });
});
