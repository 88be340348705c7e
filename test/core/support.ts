import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import ts from "typescript";
import type * as Core from "../../src/core/index.js";
import { vendoredSource } from "../../src/libraries/vendoring.js";

export class Missing extends Error {
  override readonly name = "Missing";
}

export class Invalid extends Error {
  override readonly name = "Invalid";
}

export function notCalled(): never {
  throw new Error("This callback must not be called.");
}

export function thrownBy(run: () => unknown): unknown {
  try {
    run();
  } catch (thrown) {
    return thrown;
  }
  throw new Error("Nothing was thrown.");
}

/** The compiler spells paths with forward slashes on every system. */
export const pathOf = (relative: string): string =>
  fileURLToPath(new URL(relative, import.meta.url)).replaceAll("\\", "/");

/** The oldest compiler that the vendored file supports. What these tests use of its API has not changed. */
export const oldestCompiler = createRequire(import.meta.url)("typescript-5") as typeof ts;

const libraries = new Map<string, ts.SourceFile | undefined>();

/** Compiles `files`, reading those named in `replaced` from there, and lists the errors, of declarations too. */
export function typeErrors(
  files: string[],
  compilerOptions: object,
  replaced: Record<string, string> = {},
  compiler: typeof ts = ts,
): string[] {
  const defaults = { module: "esnext", moduleResolution: "bundler", types: [], skipLibCheck: true, declaration: true };
  const { options, errors } = compiler.convertCompilerOptionsFromJson({ ...defaults, ...compilerOptions }, pathOf("."));
  const host = compiler.createCompilerHost(options);
  host.readFile = (file) => replaced[file] ?? compiler.sys.readFile(file);
  const parse = host.getSourceFile;
  host.getSourceFile = (file, version) => {
    if (!file.includes("/node_modules/")) return parse(file, version);
    if (!libraries.has(file)) libraries.set(file, parse(file, version));
    return libraries.get(file);
  };
  const diagnostics = compiler.getPreEmitDiagnostics(compiler.createProgram(files, options, host));
  return [...errors, ...diagnostics].map((diagnostic) => compiler.formatDiagnostic(diagnostic, host));
}

/** A separate copy of the vendored module, with `extra` code appended, as compiled for `target`. */
export function loadCopy<Extra = object>(target = ts.ScriptTarget.ES2022, extra = ""): typeof Core & Extra {
  const compilerOptions = { target, module: ts.ModuleKind.CommonJS, downlevelIteration: true };
  const exports = {};
  new Function("exports", ts.transpileModule(vendoredSource() + extra, { compilerOptions }).outputText)(exports);
  return exports as typeof Core & Extra;
}
