import { afterAll, expect, it } from "vitest";
import { SITE_KINDS } from "../../src/codemods/migration.js";
import { contextOf } from "../../src/codemods/pass.js";
import { Relevance } from "../../src/codemods/survey/callers/relevance.js";
import { vendoredSource } from "../../src/vendor/index.js";
import { loadWorkspace } from "../../src/workspace/index.js";
import { TestProject, tsconfig } from "./project.js";

const MAY_HOLD_STORE = [
  "export default stores;",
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
];

const project = new TestProject({
  "tsconfig.json": tsconfig(),
  "src/store.ts": "export class Store {}\nexport const limit = 1;\n",
  "src/main.ts": ['import * as stores from "./store.js";', ...MAY_HOLD_STORE, ...CANNOT_HOLD_IT].join("\n"),
});
afterAll(() => project.remove());

it("a class can occur wherever its module is used whole, but not by way of a namesake or a library", () => {
  const workspace = loadWorkspace({ cwd: project.root, paths: ["src"], coreSource: vendoredSource() });
  const { catalog, graph } = contextOf(workspace, { kinds: new Set(SITE_KINDS), includePublic: false });
  const found = [...new Relevance(catalog, graph).statementsFor(catalog.classes[0]!)].map((one) => one.getText());
  expect([...MAY_HOLD_STORE, ...CANNOT_HOLD_IT].filter((one) => found.includes(one))).toEqual(MAY_HOLD_STORE);
});
