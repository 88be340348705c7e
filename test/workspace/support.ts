import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { onTestFinished } from "vitest";
import { ts } from "../../src/compiler/index.js";
import type { WorkspaceFile } from "../../src/model/workspace.js";
import { type LoadedWorkspace, type LoadOptions, loadWorkspace } from "../../src/workspace/index.js";

export type Files = Readonly<Record<string, string | Buffer | object | null>>;

export const PORT = `export function parsePort(text: string): number {
  if (text === "") throw new RangeError("empty");
  return Number(text);
}
`;
export const calling = (from: string): string => `import { parsePort } from "${from}";\nparsePort("1");\n`;

export const NODE = { module: "nodenext", moduleResolution: "nodenext" };
export const tsconfig = (options: object = {}, rest: object = { include: ["src"] }): object => ({
  compilerOptions: { strict: true, target: "es2022", lib: ["es2022"], module: "preserve", types: [], ...options },
  ...rest,
});

/** A private package with one module, plus `files`; `null` leaves a file out. Removed when the test ends. */
export function project(files: Files = {}): string {
  return folder({
    "package.json": { private: true, type: "module" },
    "tsconfig.json": tsconfig(),
    "src/port.ts": PORT,
    ...files,
  });
}

export function folder(files: Files): string {
  const root = fs.realpathSync.native(fs.mkdtempSync(path.join(os.tmpdir(), "workspace-")));
  onTestFinished(() => fs.rmSync(root, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    if (content === null) continue;
    fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    const isText = typeof content === "string" || Buffer.isBuffer(content);
    fs.writeFileSync(path.join(root, name), isText ? content : JSON.stringify(content));
  }
  return root.replaceAll(path.sep, "/");
}

export function link(target: string, at: string): void {
  fs.mkdirSync(path.dirname(at), { recursive: true });
  fs.symlinkSync(target, at, fs.statSync(target).isDirectory() ? "junction" : "file");
}

/** A loaded workspace, addressed by paths relative to the folder that it was loaded from. */
export class Loaded {
  readonly workspace: LoadedWorkspace;

  constructor(
    readonly cwd: string,
    options: Partial<LoadOptions>,
  ) {
    this.workspace = loadWorkspace({ cwd, paths: [], ...options });
  }

  readonly short = (file: string): string => path.posix.relative(this.cwd, file);
  readonly full = (name: string): string => path.posix.join(this.cwd, name);

  file(name: string): WorkspaceFile {
    const file = this.workspace.files.get(this.full(name));
    if (!file) throw new Error(`${name} is not among ${this.names().join(", ")}`);
    return file;
  }

  names(test: (file: WorkspaceFile) => boolean = () => true): string[] {
    return [...this.workspace.files.values()].filter(test).map((file) => this.short(file.path));
  }

  get access(): Record<string, string> {
    return Object.fromEntries(this.names().map((name) => [name, this.file(name).access]));
  }

  get opaque(): Record<string, string[]> {
    return Object.fromEntries(
      this.workspace.opaqueFiles.map((file) => [this.short(file.path), file.imports.map(this.short)]),
    );
  }

  get notices(): string {
    return this.workspace.notices.map(({ file, message }) => `${file && this.short(file)}: ${message}`).join("\n");
  }

  core(name: string): [path: string, specifier: string] | undefined {
    const core = this.workspace.coreFor(this.full(name));
    return core && [this.short(core.path), core.specifier];
  }

  /** The declaration that the checker of that file finds behind its last statement, which is a call. */
  callee(name: string): ts.Declaration | undefined {
    const program = this.workspace.compile(this.file(name).project);
    const statement = program.getSourceFile(this.full(name))?.statements.at(-1) as ts.ExpressionStatement;
    return program.getTypeChecker().getResolvedSignature(statement.expression as ts.CallExpression)?.declaration;
  }

  calleeFile(name: string): string | undefined {
    const callee = this.callee(name);
    return callee && this.short(callee.getSourceFile().fileName);
  }

  errors(name: string, text?: string): string[] {
    const overlay = new Map(text === undefined ? [] : [[this.full(name), text]]);
    const program = this.workspace.compile(this.file(name).project, overlay);
    const diagnostics = program.getSemanticDiagnostics(program.getSourceFile(this.full(name)));
    return diagnostics.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, " "));
  }
}

export function load(cwd: string, ...args: (string | Partial<LoadOptions>)[]): Loaded {
  const paths = args.filter((arg) => typeof arg === "string");
  return new Loaded(cwd, { paths, ...args.find((arg) => typeof arg === "object") });
}

/** Two built packages of a workspace, in which `app` calls `net`. */
export function monorepo(files: Files = {}, { isLinked = true } = {}): string {
  const member = (name: string, references: object[]): Files => ({
    [`packages/${name}/package.json`]: {
      name: `@x/${name}`,
      private: true,
      type: "module",
      exports: "./dist/index.js",
    },
    [`packages/${name}/tsconfig.json`]: tsconfig(
      { ...NODE, composite: true, rootDir: "src", outDir: "dist" },
      { include: ["src"], references },
    ),
  });
  const root = folder({
    "package.json": { private: true, workspaces: ["packages/*"] },
    ...member("net", []),
    ...member("app", [{ path: "../net" }]),
    "packages/net/src/index.ts": PORT,
    "packages/app/src/index.ts": calling("@x/net"),
    ...files,
  });
  if (isLinked) link(`${root}/packages/net`, `${root}/node_modules/@x/net`);
  return root;
}
