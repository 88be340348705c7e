// Compiles src to ES modules in dist, and the plugin and the core to CommonJS in dist/cjs.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";

const root = path.join(import.meta.dirname, "..");
const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");

fs.mkdirSync(path.join(root, "dist/cjs"), { recursive: true });
fs.writeFileSync(path.join(root, "dist/cjs/package.json"), '{ "type": "commonjs" }\n');

for (const config of ["tsconfig.build.json", "tsconfig.cjs.json"]) {
  const { status } = spawnSync(process.execPath, [tsc, "-p", config], { cwd: root, stdio: "inherit" });
  if (status !== 0) process.exitCode = 1;
}
