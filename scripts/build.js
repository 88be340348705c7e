// Compiles src to ES modules in dist, the plugin and the core to CommonJS in dist/cjs, and the command to one file.
// A file is replaced only if it differs, and in one step, so that dist stays usable during a build.
import { buildSync } from "esbuild";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";

const ts = createRequire(import.meta.url)("typescript");
const root = path.join(import.meta.dirname, "..");
const dist = path.join(root, "dist");
const outputs = new Set();

function emit(file, text) {
  outputs.add(path.resolve(file));
  if (fs.existsSync(file) && fs.readFileSync(file, "utf8") === text) return;
  const draft = `${file}.${process.pid}.tmp`;
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(draft, text);
  fs.renameSync(draft, file);
}

function compile(configName) {
  const { config, error } = ts.readConfigFile(path.join(root, configName), ts.sys.readFile);
  const { fileNames, options, errors } = ts.parseJsonConfigFileContent(config, ts.sys, root);
  const program = ts.createProgram({ rootNames: fileNames, options, configFileParsingDiagnostics: errors });
  const { diagnostics } = program.emit(undefined, emit);
  return [...(error ? [error] : []), ...ts.getPreEmitDiagnostics(program), ...diagnostics];
}

function bundleCommand() {
  const { outputFiles } = buildSync({
    entryPoints: [path.join(dist, "cli/main.js")],
    // As deep as the modules that find the package's root from their own place.
    outfile: path.join(dist, "cli/bundle.cjs"),
    absWorkingDir: dist,
    bundle: true,
    format: "cjs",
    platform: "node",
    packages: "external",
    define: { "import.meta.dirname": "__dirname", "import.meta.url": "bundleUrl" },
    banner: { js: '"use strict";\nconst bundleUrl = require("node:url").pathToFileURL(__filename).href;' },
    write: false,
  });
  for (const file of outputFiles) emit(file.path, file.text);
}

const leftovers = fs.existsSync(dist) ? fs.readdirSync(dist, { recursive: true }) : [];
emit(path.join(dist, "cjs/package.json"), '{ "type": "commonjs" }\n');
const faults = ts.sortAndDeduplicateDiagnostics(["tsconfig.build.json", "tsconfig.cjs.json"].flatMap(compile));

if (faults.length > 0) {
  const host = { getCurrentDirectory: () => root, getCanonicalFileName: (name) => name, getNewLine: () => "\n" };
  console.error(ts.formatDiagnostics(faults, host));
  process.exitCode = 1;
} else {
  bundleCommand();
  // The output of a source that is gone would otherwise be published.
  for (const file of leftovers.map((name) => path.join(dist, name))) {
    if (/\.c?[jt]s$/.test(file) && !outputs.has(file)) fs.rmSync(file, { force: true });
  }
}
