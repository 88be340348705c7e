// This folder is copied into each fetched package, where it lets one test runner serve them all.
import { fileURLToPath } from "node:url";

const inPackage = (name) => fileURLToPath(new URL(`../${name}`, import.meta.url));

const JEST_REDIRECTS = { "@jest/globals": "support/jest.js", expect: "support/jest.js" };

// vitest lifts a mock above the imports only when it is spelled `vi.mock`.
const hoistJestMocks = {
  name: "hoist-jest-mocks",
  enforce: "pre",
  transform(source, file) {
    if (file.includes("/node_modules/")) return undefined;
    const code = source.replace(/\bjest(?=\.(?:un)?mock\()/g, "vi");
    return code === source ? undefined : { code, map: null };
  },
};

/** `redirects` maps an import to a file of the package. Settings that are not named here are vitest's own. */
export function configure({ isJest = false, redirects, conditions, setupFiles = [], ...settings }) {
  const alias = Object.entries({ ...(isJest && JEST_REDIRECTS), ...redirects }).map(([name, file]) => ({
    find: new RegExp(`^${name.replaceAll(".", "\\.")}$`),
    replacement: inPackage(file),
  }));
  return {
    plugins: isJest ? [hoistJestMocks] : [],
    resolve: { alias, ...(conditions && { conditions }) },
    ssr: conditions && { resolve: { conditions: [...conditions, "node", "import"] } },
    test: {
      globals: true,
      // Generous, so that a slow machine does not look like a broken migration.
      testTimeout: 60_000,
      hookTimeout: 60_000,
      maxWorkers: 2,
      setupFiles: ["support/loopback-only.js", ...(isJest ? ["support/jest.js"] : []), ...setupFiles].map(inPackage),
      ...settings,
    },
  };
}
