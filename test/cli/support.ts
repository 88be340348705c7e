import { spawnSync, type SpawnSyncOptions } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { onTestFinished } from "vitest";
import { realPath } from "../../src/run/paths.js";

export type Files = Record<string, string | Buffer | object>;

export const CHECKOUT = path.join(import.meta.dirname, "../..");
export const BIN = path.join(CHECKOUT, "bin/result-migrate.js");

export const PORT = `export function parsePort(text: string): number {
  if (text === "") throw new RangeError("no port");
  return Number(text);
}
`;

export const SAMPLE: Files = {
  "package.json": { private: true, type: "module" },
  "tsconfig.json": { compilerOptions: { strict: true, module: "nodenext", lib: ["es2022"], types: [] } },
  "src/port.ts": PORT,
  "src/main.ts": 'import { parsePort } from "./port.js";\n\nexport const port = parsePort("80");\n',
};

/** Keeps out the developer's git settings and colours, and a hook's variables when the tests run inside one. */
const ENVIRONMENT = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^GIT_|_COLOR$/.test(name))),
  GIT_CONFIG_GLOBAL: path.join(os.tmpdir(), "result-migrate-no-git-config"),
  GIT_CONFIG_NOSYSTEM: "1",
};

/** A folder with these files, removed when the test ends. */
export function folderWith(files: Files): string {
  const root = realPath(fs.mkdtempSync(path.join(os.tmpdir(), "result-migrate-")));
  onTestFinished(() => fs.rmSync(root, { recursive: true, force: true }));
  write(root, files);
  return root;
}

export function repositoryWith(files: Files): string {
  const root = folderWith(files);
  git(root, "init", "--quiet", "--initial-branch=main");
  commitAll(root);
  return root;
}

export function commitAll(root: string): void {
  git(root, "add", ".");
  git(root, "commit", "--quiet", "--allow-empty", "--message=work");
}

export function write(root: string, files: Files): void {
  for (const [name, content] of Object.entries(files)) {
    const isData = typeof content === "string" || Buffer.isBuffer(content);
    fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    fs.writeFileSync(path.join(root, name), isData ? content : JSON.stringify(content));
  }
}

export function read(root: string, name: string): string {
  return fs.readFileSync(path.join(root, name), "utf8");
}

/** Makes one of this checkout's dependencies a dependency of the project too. */
export function linkDependency(root: string, name: string): void {
  const link = path.join(root, "node_modules", name);
  fs.mkdirSync(path.dirname(link), { recursive: true });
  fs.symlinkSync(path.join(CHECKOUT, "node_modules", name), link, "junction");
}

/** Every file and folder of the project's own, byte for byte. */
export function snapshot(root: string, folder = ""): Record<string, string> {
  const entries: Record<string, string> = {};
  for (const entry of fs.readdirSync(path.join(root, folder), { withFileTypes: true })) {
    const name = path.posix.join(folder, entry.name);
    if ([".git", ".result-migrate", "node_modules"].includes(entry.name)) continue;
    if (entry.isDirectory()) Object.assign(entries, { [`${name}/`]: "" }, snapshot(root, name));
    else entries[name] = fs.readFileSync(path.join(root, name), "latin1");
  }
  return entries;
}

export function run(command: string, args: readonly string[], cwd: string, options: SpawnSyncOptions = {}) {
  return spawnSync(command, args, { cwd, ...options, env: { ...ENVIRONMENT, ...options.env }, encoding: "utf8" });
}

export const IDENTITY = ["-c", "user.name=Test", "-c", "user.email=test@example.com"];

export function git(root: string, ...args: string[]): string {
  const { status, stdout, stderr } = run("git", [...IDENTITY, ...args], root);
  if (status !== 0) throw new Error(`git ${args.join(" ")}: ${stderr}`);
  return stdout;
}

export function cli(root: string, ...args: string[]) {
  return run(process.execPath, [BIN, ...args], root);
}

/** Runs the command after one of the scripts in ./preload, which finds its setting in `PRELOAD_SETTING`. */
export function cliWith(preload: string, setting: string, root: string, ...args: string[]) {
  const script = pathToFileURL(path.join(import.meta.dirname, "preload", preload)).href;
  return run(process.execPath, ["--import", script, BIN, ...args], root, { env: { PRELOAD_SETTING: setting } });
}
