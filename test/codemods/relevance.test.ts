import { afterAll, expect, it } from "vitest";
import { Relevance } from "../../src/codemods/callers/escape/relevance.js";
import { contextOf } from "../../src/codemods/driver/pass.js";
import { SITE_KINDS } from "../../src/model/migration.js";
import { loadWorkspace } from "../../src/workspace/index.js";
import { TestProject, tsconfig } from "./project.js";

const MAY_HOLD_STORE = [
  "export const renamed = Object.values(byDefault);",
  "export const throughBarrel = Object.values(barrel);",
  "export const inner = Object.values(barrel.stores);",
  'export type Loaded = typeof import("./barrel.js");',
  "namespace Aliases { export import all = stores; }",
  "export declare namespace Shapes { interface Held { store: stores.Store } }",
  "export type Held = Shapes.Held;",
  "export const short = { stores };",
  "export const listed = Object.values(stores);",
  "export type All = typeof stores;",
  'export const loaded = import("./store.js");',
  "export const named = new stores.Store();",
];
const CANNOT_HOLD_IT = [
  "export const count = (...stores: string[]) => stores;",
  'export const library = import("node:path");',
  "export const other = stores.limit;",
  "export const unrelated = Object.values(colours);",
  'export const loadedUnrelated = import("./colours.js");',
  "export const store = 1;",
];

const project = new TestProject({
  "tsconfig.json": tsconfig(),
  "src/store.ts": "export class Store {}\nexport const limit = 1;\n",
  "src/colours.ts": "export const red = 1;\n",
  "src/barrel.ts": 'import * as stores from "./store.js";\nexport { stores };\nexport default stores;\n',
  "src/main.ts": [
    'import * as stores from "./store.js";',
    'import * as colours from "./colours.js";',
    'import byDefault, * as barrel from "./barrel.js";',
    ...MAY_HOLD_STORE,
    ...CANNOT_HOLD_IT,
  ].join("\n"),
});
afterAll(() => project.remove());

it("a class can occur wherever its module is used whole, but not by way of a namesake or another module", () => {
  const workspace = loadWorkspace({ cwd: project.root, paths: ["src"] });
  const { catalog, graph } = contextOf(workspace, { kinds: new Set(SITE_KINDS), includePublic: false });
  const found = [...new Relevance(catalog, graph, catalog.references).statementsFor(catalog.classes[0]!)].map((one) =>
    one.getText(),
  );
  expect([...MAY_HOLD_STORE, ...CANNOT_HOLD_IT].filter((one) => found.includes(one))).toEqual(MAY_HOLD_STORE);
});
