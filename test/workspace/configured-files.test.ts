import { expect, test } from "vitest";
import { runCodemods } from "../../src/codemods/driver/index.js";
import { SITE_KINDS } from "../../src/model/migration.js";
import { calling, type Files, load, PORT, project, tsconfig } from "./support.js";

function reasons(files: Files): Record<string, string> {
  const loaded = load(project(files));
  const { sites } = runCodemods(loaded.workspace, { kinds: new Set(SITE_KINDS), includePublic: true, all: true });
  return Object.fromEntries(sites.map(({ file, reason }) => [loaded.short(file), reason ?? "migrated"]));
}
const manifest = (fields: object): Files => ({ "package.json": { private: true, type: "module", ...fields } });
const using = (name: string): Files => ({ ...manifest({ dependencies: { [name]: "1" } }), "src/port.ts": null });

test.each<Files>([
  { "vitest.config.ts": 'export default { test: { globalSetup: ["./src/port.ts"] } };' },
  { "next.config.js": 'export default { images: { loaderFile: "src/port.js" } };' },
  { "a.config.ts": 'export default { reporter: path.join(__dirname, "src", "port") };' },
  { "a.config.ts": "export default { reporter: `${__dirname}/src/port.ts` };" },
  { "astro.config.mjs": 'import "./own.mjs";', "own.mjs": 'injectRoute({ entrypoint: "./src/port.ts" });' },
  { "nuxt.config.ts": 'export default { imports: { dirs: ["src/**"] } };' },
  { "jest.config.json": { globalSetup: "<rootDir>/src/port" } },
  { ".mocharc.yml": "require:\n  - tsx\n  - src/port.ts # hooks\n" },
  { "bunfig.toml": '[test]\npreload = ["./src/port.ts"]\n' },
  manifest({ jest: { globalTeardown: "./src/port.ts" } }),
])("a file that a tool is told to load keeps its signatures: %j", (files) => {
  expect(reasons(files)).toEqual({ "src/port.ts": "convention" });
});

test.each<Files>([
  { "vite.config.ts": 'export default { build: { lib: { entry: { port: "src/port.ts" } } } };' },
  { "vitest.config.ts": 'export default { test: { coverage: { exclude: ["src/port.ts"] } } };' },
  { "vitest.config.ts": calling("./src/port.js") },
  { "eslint.config.js": 'export default [{ rules: { a: ["error", { from: "src/port.ts" }] } }];' },
  { "tool.yml": "ignore:\n  paths:\n    - src/port.ts\n" },
  manifest({ source: "src/port.ts", scripts: { start: "src/port.ts" } }),
])("a file that is only listed or imported is converted: %j", (files) => {
  expect(reasons(files)).toEqual({ "src/port.ts": "migrated" });
});

test.each<[string, string, string]>([
  ["nuxt", 'srcDir: "client/"', "client/composables/port.ts"],
  ["nuxt", 'dir: { middleware: "guards" }', "guards/port.ts"],
  ["next", 'pageExtensions: ["page.ts"]', "src/middleware.page.ts"],
])("%s with %s finds %s", (framework, setting, file) => {
  const files = { ...using(framework), [file]: PORT };
  expect(reasons(files)).toEqual({ [file]: "migrated" });
  expect(reasons({ ...files, "my.config.ts": `export default { ${setting} };` })).toEqual({ [file]: "convention" });
});

const MODULES = {
  "tsconfig.json": tsconfig({ paths: { "@/*": ["./src/*"] } }),
  "src/main.ts": calling("@/port"),
  "src/other.ts": calling("./port.js"),
  "src/fake/port.ts": PORT,
};
const mapping = (moduleNameMapper: object): Files => manifest({ jest: { moduleNameMapper } });

test.each<[Files, string]>([
  [mapping({ "^\\./port\\.js$": "<rootDir>/src/fake/port.ts" }), "mocked"],
  [mapping({ "^@/(.*)$": "<rootDir>/src/fake/$1" }), "mocked"],
  [{ "vitest.config.ts": 'export default { test: { alias: { "@": "./src/fake" } } };' }, "mocked"],
  [
    { "vite.config.ts": 'export default { alias: [{ find: /^@\\/port$/, replacement: "/src/fake/port" }] };' },
    "mocked",
  ],
  [mapping({ "^@/(.*)$": "<rootDir>/src/$1", "^(\\.{1,2}/.*)\\.js$": "$1", "(": "broken" }), "migrated"],
  [{ "vite.config.ts": 'export default { resolve: { alias: { "@": path.resolve("./src") } } };' }, "migrated"],
])("under %j a module and its replacement are %s", (files, outcome) => {
  expect(reasons({ ...MODULES, ...files })).toEqual({ "src/port.ts": outcome, "src/fake/port.ts": outcome });
});

test.each<[object, string]>([
  [{ jest: { resetMocks: false } }, "migrated"],
  [{ jest: { resetMocks: true } }, "mocked"],
  [{ scripts: { test: "jest --resetMocks" } }, "mocked"],
])("with %j, a function whose mock has an answer is %s", (fields, outcome) => {
  const spy =
    'import * as port from "./port.js";\ndeclare const jest: any;\njest.spyOn(port, "parsePort").mockReturnValue(1);';
  expect(reasons({ ...manifest(fields), "src/port.test.ts": spy })).toEqual({ "src/port.ts": outcome });
});

test("a standard library newer than the compiler is read as the newest that it has", () => {
  const files = {
    "base.json": tsconfig({ target: "es2099", lib: ["ES2099"] }, {}),
    "tsconfig.json": { extends: "./base.json" },
  };
  expect(load(project(files)).errors("src/port.ts")).toEqual([]);
});
