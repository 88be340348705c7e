import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { buildSync } from "esbuild";
import { runCodemods } from "../../src/codemods/index.js";
import { SITE_KINDS, type Migration, type Observer } from "../../src/codemods/migration.js";
import { vendoredSource } from "../../src/vendor/index.js";
import { loadWorkspace } from "../../src/workspace/index.js";

export type Files = Record<string, string>;

const checkout = path.resolve(import.meta.dirname, "../..");

const DEFAULTS: Files = {
  "package.json": JSON.stringify({ private: true, type: "module" }),
  "tsconfig.json": JSON.stringify({
    compilerOptions: {
      strict: true,
      target: "es2022",
      lib: ["esnext"],
      module: "nodenext",
      types: ["node"],
      jsx: "preserve",
      skipLibCheck: true,
      noEmit: true,
    },
    include: ["src"],
  }),
  "show.ts": fs.readFileSync(path.join(checkout, "test/fixtures/show.ts"), "utf8"),
};

/** Runs each bundle in turn, and prints what each one logged. */
const RUNNER = `
import { format } from "node:util";
const printed = [];
console.log = (...parts) => printed.at(-1).push(format(...parts));
// Timers run in the order of their delays, however busy the machine is.
const timers = [];
let now = 0;
globalThis.setTimeout = (run, delay = 0) => {
  timers.push({ run, due: now + delay });
  setImmediate(() => {
    const next = timers.sort((a, b) => a.due - b.due).shift();
    now = next.due;
    next.run();
  });
};
process.on("unhandledRejection", (error) => console.log("unhandled", String(error)));
for (const bundle of process.argv.slice(1)) {
  printed.push([]);
  await import(bundle).catch((error) => console.log("CRASHED", String(error)));
  await new Promise((resolve) => setImmediate(resolve));
}
process.stdout.write(JSON.stringify(printed));`;

/** A project in a temporary folder. Many cases share one, since starting a compiler costs more than any of them. */
export class TestProject {
  readonly root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "result-migrate-")));

  constructor(files: Files) {
    for (const [name, text] of Object.entries({ ...DEFAULTS, ...files })) this.write(name, text);
    fs.mkdirSync(path.join(this.root, "node_modules/@types"), { recursive: true });
    fs.symlinkSync(
      path.join(checkout, "node_modules/@types/node"),
      path.join(this.root, "node_modules/@types/node"),
      "junction",
    );
  }

  name(file: string): string {
    return path.relative(this.root, file).replaceAll(path.sep, "/");
  }

  read(name: string): string {
    return fs.readFileSync(path.join(this.root, name), "utf8");
  }

  migrate(paths = ["src"], { includePublic = false, all = false } = {}): Migration & { faults: string[] } {
    const faults: string[] = [];
    const workspace = loadWorkspace({ cwd: this.root, paths, coreSource: vendoredSource() });
    const onFault: Observer["onFault"] = ({ file, text, position, message }) => {
      const lines = text.slice(0, position + 80).split("\n");
      faults.push(`${this.name(file)}: ${message}\n${lines.slice(-4).join("\n")}`);
    };
    const migration = runCodemods(workspace, { kinds: new Set(SITE_KINDS), includePublic, all }, { onFault });
    for (const change of migration.changes) this.write(this.name(change.path), change.text);
    for (const core of migration.coreFiles) this.write(this.name(core), vendoredSource());
    return { ...migration, faults };
  }

  /** What the real compiler says, one line to an error. */
  typeErrors(): string[] {
    const tsc = path.join(checkout, "node_modules/typescript/lib/tsc.js");
    try {
      execFileSync(process.execPath, [tsc, "--pretty", "false"], { cwd: this.root, encoding: "utf8" });
      return [];
    } catch (error) {
      return (error as { stdout: string }).stdout.split(/\r?\n/).filter((line) => line.includes("error TS"));
    }
  }

  /** The lines that each program prints. */
  run(entries: string[]): string[][] {
    const outdir = path.join(this.root, "node_modules/.bundles");
    const entryPoints = entries.map((entry, index) => ({ in: path.join(this.root, entry), out: String(index) }));
    buildSync({
      entryPoints,
      outdir,
      outExtension: { ".js": ".mjs" },
      bundle: true,
      keepNames: true,
      format: "esm",
      platform: "node",
      target: "node20",
      logLevel: "silent",
    });
    const bundles = entries.map((_, index) => `./${index}.mjs`);
    const args = ["--input-type=module", "--eval", RUNNER, ...bundles];
    return JSON.parse(execFileSync(process.execPath, args, { cwd: outdir, encoding: "utf8", maxBuffer: 2 ** 28 }));
  }

  remove(): void {
    fs.rmSync(this.root, { recursive: true, force: true });
  }

  private write(name: string, text: string): void {
    fs.mkdirSync(path.dirname(path.join(this.root, name)), { recursive: true });
    fs.writeFileSync(path.join(this.root, name), text);
  }
}
