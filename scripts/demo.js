// Shows what a migration makes of examples/demo. It works on a copy, so that this repository is not its workspace.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

const root = path.join(import.meta.dirname, "..");
const copy = fs.mkdtempSync(path.join(os.tmpdir(), "result-migrate-demo-"));
const run = (...args) =>
  spawnSync(process.execPath, [path.join(root, "bin/result-migrate.js"), ...args], { cwd: copy, stdio: "inherit" })
    .status;

try {
  fs.cpSync(path.join(root, "examples/demo"), copy, { recursive: true });
  // Vendoring the core first keeps its many lines out of the patch.
  process.exitCode = run("init") === 0 && run("src", "--dry-run") === 0 ? 0 : 1;
} finally {
  fs.rmSync(copy, { recursive: true, force: true });
}
