// Turns an entry of the catalog into a project that compiles and runs its tests.
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { npm, run } from "../harness/processes.js";
import { CACHE, commit, emptyFolder, readText, restore, writeFiles } from "../harness/project.js";

const SUPPORT = fileURLToPath(new URL("support", import.meta.url));

const BASE_OPTIONS = {
  strict: true,
  noEmit: true,
  skipLibCheck: true,
  resolveJsonModule: true,
  target: "es2022",
  lib: ["es2022", "dom"],
  types: ["node"],
};

/** The package's folder, unmigrated. It is fetched again only when its setup has changed. */
export function fetchPackage(entry) {
  const root = path.join(CACHE, "packages", entry.name);
  const files = setupFiles(entry);
  const install = ["@types/node@20.19.9", ...(entry.tests ? ["vitest@4.1.12"] : []), ...entry.install];
  const setup = JSON.stringify([entry, String(entry.isUnusable), files, install]);

  // Written last and kept inside the folder, so that neither a half-finished nor a deleted one counts as cached.
  const stamp = path.join(root, "node_modules", ".bench-setup");
  if (fs.existsSync(stamp) && readText(stamp) === setup) {
    restore(root);
    return root;
  }

  console.error(`Fetching ${entry.spec} (${entry.licence})`);
  emptyFolder(root);
  unpack(root, entry.spec);
  prune(root, entry);
  writeFiles(root, { ...files, "package.json": manifestOf(root, entry) });
  const flags = ["--ignore-scripts", "--legacy-peer-deps", "--no-audit", "--no-fund"];
  npm(root, "install", "--prefix", root, ...flags, ...install);
  commit(root);
  fs.writeFileSync(stamp, setup);
  return root;
}

function unpack(root, spec) {
  npm(root, "pack", "--ignore-scripts", "--pack-destination", root, spec);
  const [tarball] = fs.readdirSync(root);
  run("tar", ["-xzf", tarball, "--strip-components=1"], { cwd: root });
  fs.rmSync(path.join(root, tarball));
}

function prune(root, { remove, isUnusable }) {
  for (const name of remove) fs.rmSync(path.join(root, name), { recursive: true, force: true });
  if (!isUnusable) return;
  for (const name of fs.readdirSync(root, { recursive: true })) {
    if (/\.tsx?$/.test(name) && isUnusable(name, readText(root, name))) fs.rmSync(path.join(root, name));
  }
}

function manifestOf(root, { manifest }) {
  // Development dependencies name unpublished siblings, and scripts are never to run.
  return { ...JSON.parse(readText(root, "package.json")), devDependencies: undefined, scripts: undefined, ...manifest };
}

function setupFiles({ tsconfig, tests, files }) {
  const compilerOptions = { ...BASE_OPTIONS, ...tsconfig.compilerOptions };
  return { "tsconfig.json": { ...tsconfig, compilerOptions }, ...(tests && testFiles(tests)), ...files };
}

function testFiles(settings) {
  const support = fs.readdirSync(SUPPORT).map((name) => [`support/${name}`, readText(SUPPORT, name)]);
  return {
    ...Object.fromEntries(support),
    "support/package.json": { private: true, type: "module" },
    "vitest.config.mjs": `import { configure } from "./support/configure.js";

export default configure(${JSON.stringify(settings, null, 2)});
`,
  };
}
