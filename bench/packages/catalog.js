// Packages that publish their TypeScript source. Each belongs to its authors, under the licence named here, and is
// only ever fetched. Their own build setups stay behind in their repositories, so each entry supplies one:
//
//   paths      what to migrate
//   install    what the source and tests import beyond the package's declared dependencies
//   remove     build output, and configuration that points outside the package
//   isUnusable picks further source files to remove, by name and text
//   tsconfig   added to a strict base
//   manifest   added to package.json
//   files      written into the package
//   tests      settings for support/configure.js; without them the package is only timed

const NODE_NEXT = { module: "nodenext", moduleResolution: "nodenext" };
const BUNDLER = { module: "esnext", moduleResolution: "bundler" };
const COMMON_JS = { module: "commonjs", moduleResolution: "node10", ignoreDeprecations: "6.0" };

const atproto = ({ install, lib }) => ({
  licence: "MIT",
  paths: ["src"],
  install: [
    "@atproto/common@0.4.12",
    "@atproto/crypto@0.4.4",
    "@atproto/lexicon@0.5.1",
    "@types/jest@29.5.14",
    ...install,
  ],
  remove: [
    "bench",
    "dist",
    "jest.config.js",
    ...["build", "tests"].flatMap((part) => [`tsconfig.${part}.json`, `tsconfig.${part}.tsbuildinfo`]),
  ],
  tsconfig: {
    compilerOptions: { ...COMMON_JS, lib, types: ["node", "jest"], noImplicitAny: false },
    include: ["src", "tests"],
  },
  manifest: { main: "src/index.ts", types: "src/index.ts" },
  tests: { isJest: true, include: ["tests/**/*.test.ts"] },
});

const createPlugin = {
  name: "grafana-create-plugin",
  spec: "@grafana/create-plugin@7.1.7",
  licence: "Apache-2.0",
  paths: ["src"],
  install: [
    "@types/debug@4.1.12",
    "@types/eslint@8.56.12",
    "@types/minimist@1.2.5",
    "@types/prettier@2.7.3",
    "@types/semver@7.7.1",
    "@types/tmp@0.2.6",
    "@types/which@3.0.4",
    "prettier@2.8.8",
    "tmp@0.2.5",
    "vite@8.4.4",
  ],
  // dist/libs stays: it is the only copy of two private packages that the source imports.
  remove: [
    ...["bin", "codemods", "commands", "constants.js", "utils"].map((name) => `dist/${name}`),
    "vitest.config.ts",
    "vitest.d.ts",
  ],
  tsconfig: {
    compilerOptions: {
      ...NODE_NEXT,
      lib: ["es2023"],
      types: ["node", "vitest/globals"],
      paths: { "@libs/*": ["./dist/libs/*/src/index.d.ts"] },
    },
    include: ["src", "custom-matchers.d.ts"],
  },
  files: {
    "dist/libs/version/src/index.d.ts": "export const getVersion: () => string;\n",
    "dist/libs/output/src/index.d.ts": `
type Print = (message: { title: string; body?: string[]; link?: string; withPrefix?: boolean }) => void;
interface Printer extends Record<"error" | "log" | "success" | "warning", Print> {
  addHorizontalLine: (color: string) => void;
  logSingleLine: (line: string) => void;
  bulletList: (items: string[]) => string[];
  statusList: (status: "failure" | "skipped" | "success", items: string[]) => string[];
  formatCode: (text: string) => string;
  formatUrl: (text: string) => string;
}
export const Output: new (program: string, version?: string) => Printer;
`,
    "custom-matchers.d.ts": `
export {};
declare module "vitest" {
  interface Matchers<T = any> {
    toBeIdempotent: (context: unknown) => Promise<void>;
  }
}
`,
    // A test mocks these two, and vitest only mocks what it can resolve.
    "virtual-test-migration.js": "export default function () {}\n",
    "virtual-test-migration2.js": "export default function () {}\n",
  },
  tests: {
    include: ["src/**/*.test.ts"],
    setupFiles: ["vitest.setup.ts"],
    redirects: {
      "@libs/output": "dist/libs/output/src/index.js",
      "@libs/version": "dist/libs/version/src/index.js",
      "virtual-test-migration.js": "virtual-test-migration.js",
      "virtual-test-migration2.js": "virtual-test-migration2.js",
    },
  },
};

const xrpcServer = {
  name: "xrpc-server",
  spec: "@atproto/xrpc-server@0.9.5",
  ...atproto({
    lib: ["es2023"],
    install: [
      "@atproto/xrpc@0.7.5",
      "@types/express@4.17.21",
      "@types/http-errors@2.0.4",
      "@types/mime-types@2.1.4",
      "@types/ws@8.5.13",
      "get-port@6.1.2",
      "jose@4.15.9",
      "key-encoder@2.0.3",
      "multiformats@9.9.0",
    ],
  }),
};

const genkitTools = {
  name: "genkit-tools",
  spec: "@genkit-ai/tools-common@1.20.0",
  licence: "Apache-2.0",
  paths: ["src"],
  install: [
    "@asteasolutions/zod-to-openapi@7.3.0",
    "@jest/globals@29.7.0",
    "@types/adm-zip@0.5.7",
    "@types/body-parser@1.19.5",
    "@types/configstore@6.0.2",
    "@types/express@4.17.21",
    "@types/js-yaml@4.0.9",
    "@types/json-schema@7.0.15",
    "@types/uuid@9.0.8",
    "zod@3.24.1",
    "zod-to-json-schema@3.24.1",
  ],
  remove: ["lib", "tsconfig.types.json"],
  tsconfig: { compilerOptions: COMMON_JS, include: ["src", "tests"] },
  tests: {
    isJest: true,
    include: ["tests/**/*_test.ts"],
    clearMocks: true,
    redirects: { "fs/promises": "support/live-fs-promises.js" },
  },
};

const atprotoRepo = {
  name: "atproto-repo",
  spec: "@atproto/repo@0.8.10",
  ...atproto({ lib: ["es2023", "dom"], install: ["@atproto/common-web@0.4.3", "@types/varint@6.0.3"] }),
};

const zod = {
  name: "zod",
  spec: "zod@4.1.12",
  licence: "MIT",
  paths: ["src"],
  install: [
    "@seriousme/openapi-schema-validator@2.5.0",
    "@standard-schema/spec@1.0.0",
    "@web-std/file@3.0.3",
    "recheck@4.5.0",
  ],
  remove: [
    ...["js", "cjs", "d.ts", "d.cts"].map((suffix) => `index.${suffix}`),
    ...["locales", "mini", "v3", "v4", "v4-mini", "src/v3/benchmarks"],
  ],
  tsconfig: {
    compilerOptions: {
      ...NODE_NEXT,
      target: "es2020",
      customConditions: ["@zod/source"],
      noImplicitOverride: true,
      noImplicitReturns: true,
      rootDir: ".",
    },
    include: ["src"],
  },
  tests: { include: ["src/**/*.test.ts"], conditions: ["@zod/source"], pool: "threads" },
};

// These do not compile or run outside react-admin's repository.
const RA_CORE_UNUSABLE_SPECS = [
  "controller/input/useReferenceArrayInputController.spec.tsx",
  "controller/list/queryReducer.spec.ts",
  "controller/useReference.spec.tsx",
  "dataProvider/useGetManyAggregate.spec.tsx",
  "dataProvider/withLifecycleCallbacks.spec.ts",
  "form/validation/validate.spec.ts",
  "inference/inferElementFromValues.spec.tsx",
  "inference/inferTypesFromValues.spec.ts",
  "routing/useRedirect.spec.tsx",
  "util/FieldTitle.spec.tsx",
];

const raCore = {
  name: "ra-core",
  spec: "ra-core@5.4.4",
  licence: "MIT",
  paths: ["src"],
  install: [
    "@tanstack/react-query@5.21.7",
    "@testing-library/react@15.0.7",
    "@types/jest@29.5.14",
    "@types/react@18.3.12",
    "@types/react-dom@18.3.1",
    "expect@29.7.0",
    "jsdom@26.1.0",
    "react@18.3.1",
    "react-dom@18.3.1",
    "react-hook-form@7.53.2",
    "react-router@6.28.0",
    "react-router-dom@6.28.0",
  ],
  remove: ["codemods", "dist", ...RA_CORE_UNUSABLE_SPECS.map((name) => `src/${name}`)],
  // They are installed as dependencies, and npm fails to record a package that is also a peer.
  manifest: { peerDependencies: undefined },
  // The stories need the rest of react-admin, and so do the specs that import a story or a sibling package.
  isUnusable: (name, text) =>
    name.includes(".stories.") || (name.includes(".spec.") && /from '(.*\.stories|ra-|react-admin|@mui)/.test(text)),
  tsconfig: {
    compilerOptions: {
      ...BUNDLER,
      target: "es2020",
      lib: ["es2020", "dom"],
      types: ["node", "jest"],
      jsx: "react",
      strict: false,
      strictNullChecks: true,
    },
    include: ["src"],
  },
  tests: {
    isJest: true,
    include: ["src/**/*.spec.{ts,tsx}"],
    clearMocks: true,
    environment: "jsdom",
    pool: "vmThreads",
  },
};

const viem = {
  name: "viem",
  spec: "viem@2.37.13",
  licence: "MIT",
  paths: ["."],
  install: ["@types/ws@8.5.13"],
  remove: ["_cjs", "_esm", "_types"],
  tsconfig: {
    compilerOptions: {
      ...BUNDLER,
      target: "es2021",
      exactOptionalPropertyTypes: true,
      noImplicitOverride: true,
      useDefineForClassFields: true,
    },
    include: ["**/*.ts"],
  },
  manifest: { type: "module" },
  // The source takes this type from Bun.
  files: { "timer.d.ts": "type Timer = NodeJS.Timeout;\n" },
};

export const PACKAGES = [createPlugin, xrpcServer, genkitTools, atprotoRepo, zod, raCore, viem];
