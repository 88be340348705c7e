// Migrates a copy of examples/demo, and runs it before and after. A copy keeps this repository out of its workspace.
import { buildSync } from "esbuild";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

const root = path.join(import.meta.dirname, "..");
const copy = fs.mkdtempSync(path.join(os.tmpdir(), "result-migrate-demo-"));
const node = (args, options) => execFileSync(process.execPath, args, { cwd: copy, encoding: "utf8", ...options });
const migrate = (args, options) => node([path.join(root, "bin/result-migrate.js"), ...args], options);
const show = (title, text) => console.log(`\n=== ${title} ===\n\n${text.trimEnd()}`);

function runProgram() {
  const entryPoints = [path.join(copy, "src/main.ts")];
  const { outputFiles } = buildSync({ entryPoints, bundle: true, platform: "node", write: false });
  return node([], { input: outputFiles[0].text });
}

try {
  fs.cpSync(path.join(root, "examples/demo"), copy, { recursive: true });
  const before = runProgram();
  show("The program prints", before);
  // The patch starts a new section for each file, and that of the vendored module is long.
  const sections = migrate(["src", "--dry-run"], { stdio: "pipe" }).split(/^(?=diff --git )/m);
  show("The patch, without src/result.ts", sections.filter((one) => !one.includes("+++ b/src/result.ts")).join(""));
  show("npx result-migrate src", migrate(["src"]));
  const after = runProgram();
  show(after === before ? "The migrated program prints the same" : "The migrated program prints something else", after);
  process.exitCode = after === before ? 0 : 1;
} finally {
  fs.rmSync(copy, { recursive: true, force: true });
}
