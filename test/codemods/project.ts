import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { buildSync } from "esbuild";
import { runCodemods } from "../../src/codemods/driver/index.js";
import type { LibraryName } from "../../src/libraries/index.js";
import { vendoredSource } from "../../src/libraries/vendoring.js";
import { SITE_KINDS, type Migration, type Observer } from "../../src/model/migration.js";
import { loadWorkspace } from "../../src/workspace/index.js";

export type Files = Record<string, string>;

const checkout = path.resolve(import.meta.dirname, "../..");

export const tsconfig = ({ strict = true } = {}) =>
  JSON.stringify({
    compilerOptions: {
      strict,
      target: "es2022",
      lib: ["esnext"],
      module: "nodenext",
      types: ["node"],
      jsx: "preserve",
      skipLibCheck: true,
      noEmit: true,
    },
    include: ["src"],
  });

const DEFAULTS: Files = {
  "package.json": JSON.stringify({ private: true, type: "module" }),
  "tsconfig.json": tsconfig(),
  "show.ts": fs.readFileSync(path.join(checkout, "test/fixtures/show.ts"), "utf8"),
};

/** Runs each module in turn, and prints what each one logged. */
const RUNNER = `
import { readFileSync } from "node:fs";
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
process.on("rejectionHandled", () => console.log("handled late"));
process.on("unhandledRejection", (error) => console.log("unhandled", String(error)));
for (const entry of JSON.parse(readFileSync(0, "utf8"))) {
  printed.push([]);
  setImmediate(() => import(entry).catch((error) => console.log("CRASHED", String(error))));
  // Whatever it started runs to its end, and a promise that never settles holds up no other program.
  await new Promise((resolve) => process.once("beforeExit", resolve));
}
process.stdout.write(JSON.stringify(printed));`;

function printedBy(cwd: string, entries: string[]): string[][] {
  const options = { cwd, input: JSON.stringify(entries), encoding: "utf8", maxBuffer: 2 ** 28 } as const;
  return JSON.parse(execFileSync(process.execPath, ["--input-type=module", "--eval", RUNNER], options));
}

/** A project in a temporary folder. Many cases share one, since starting a compiler costs more than any of them. */
export class TestProject {
  readonly root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "result-migrate-")));
  private readonly untranspiled = new Set<string>();

  constructor(
    files: Files,
    private readonly library?: LibraryName,
  ) {
    for (const [name, text] of Object.entries({ ...DEFAULTS, ...files })) this.write(name, text);
    fs.mkdirSync(path.join(this.root, "node_modules/@types"), { recursive: true });
    for (const name of ["node_modules/@types/node", "node_modules/neverthrow"])
      fs.symlinkSync(path.join(checkout, name), path.join(this.root, name), "junction");
  }

  name(file: string): string {
    return path.relative(this.root, file).replaceAll(path.sep, "/");
  }

  read(name: string): string {
    return fs.readFileSync(path.join(this.root, name), "utf8");
  }

  migrate(paths = ["src"], { includePublic = false, all = false } = {}): Migration & { faults: string[] } {
    const faults: string[] = [];
    const workspace = loadWorkspace({ cwd: this.root, paths, library: this.library });
    const onFault: Observer["onFault"] = ({ file, text, position, message }) => {
      const lines = text.slice(0, position + 80).split("\n");
      faults.push(`${this.name(file)}: ${message}\n${lines.slice(-4).join("\n")}`);
    };
    const migration = runCodemods(workspace, { kinds: new Set(SITE_KINDS), includePublic, all }, { onFault });
    for (const change of migration.changes) this.write(this.name(change.path), change.text);
    for (const core of migration.coreFiles)
      this.write(this.name(core), vendoredSource([], workspace.libraryDeclaredIn(core)));
    return { ...migration, faults };
  }

  /** What the real compiler says, one line to an error. */
  typeErrors(): string[] {
    const tsc = path.join(checkout, "node_modules/typescript/lib/tsc.js");
    const options = { cwd: this.root, encoding: "utf8", maxBuffer: 2 ** 28 } as const;
    const { error, status, signal, stdout, stderr } = spawnSync(process.execPath, [tsc, "--pretty", "false"], options);
    if (error) throw error;
    const errors = stdout.split(/\r?\n/).filter((line) => line.includes("error TS"));
    const hasCrashed = signal !== null || (status !== 0 && errors.length === 0);
    if (hasCrashed) throw new Error(`tsc ended with ${signal ?? status}:\n${stdout}${stderr}`);
    return errors;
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
    return printedBy(
      outdir,
      entries.map((_, index) => `./${index}.mjs`),
    );
  }

  /** As `run`, but file by file. A bundle turns a top-level `const` into `var`, which hides a read that comes too early. */
  runUnbundled(entries: string[]): string[][] {
    const outdir = path.join(this.root, "node_modules/.modules");
    const { outputFiles } = buildSync({
      entryPoints: [...this.untranspiled]
        .filter((name) => name.endsWith(".ts"))
        .map((name) => path.join(this.root, name)),
      outbase: this.root,
      outdir,
      target: "node20",
      write: false,
      logLevel: "silent",
    });
    for (const { path: file, text } of outputFiles) {
      // Each folder gets a core of its own, or an earlier program would have loaded it for all the others.
      const own = path.basename(path.dirname(file));
      const local = text.replace('"neverthrow"', JSON.stringify(pathToFileURL(path.join(outdir, "neverthrow.js"))));
      this.write(this.name(file), local.replace(/\/(result|result-helpers|neverthrow)\.js"/g, `/$1.js?${own}"`));
    }
    this.write("node_modules/.modules/neverthrow.js", this.read("node_modules/neverthrow/dist/index.es.js"));
    this.write("node_modules/.modules/package.json", JSON.stringify({ type: "module" }));
    this.untranspiled.clear();
    return printedBy(
      outdir,
      entries.map((entry) => `./${entry.replace(/ts$/, "js")}`),
    );
  }

  remove(): void {
    fs.rmSync(this.root, { recursive: true, force: true });
  }

  private write(name: string, text: string): void {
    fs.mkdirSync(path.dirname(path.join(this.root, name)), { recursive: true });
    fs.writeFileSync(path.join(this.root, name), text);
    this.untranspiled.add(name);
  }
}
