import fs from "node:fs";
import path from "node:path";
import { Project as MorphProject } from "ts-morph";
import { ts } from "../codemods/compiler.js";
import type { Project, WorkspaceFile } from "../codemods/workspace.js";
import { UserError } from "../user-error.js";
import type { LoadedWorkspace, LoadOptions } from "./types.js";

export type { LoadedWorkspace, LoadOptions, Notice, Source } from "./types.js";

const LIB = "/node_modules/typescript/lib";
const slash = (file: string): string => file.split(path.sep).join("/");

function readConfig(cwd: string, project: string | undefined): { name: string; parsed: ts.ParsedCommandLine } {
  const name = slash(path.resolve(cwd, project ?? "tsconfig.json"));
  const { config, error } = ts.readConfigFile(name, (file) => ts.sys.readFile(file));
  const parsed = ts.parseJsonConfigFileContent(config, ts.sys, path.dirname(name), undefined, name);
  const fault = error ?? parsed.errors.find(({ code }) => code !== 18003);
  if (fault) throw new UserError(`${name}: ${ts.flattenDiagnosticMessageText(fault.messageText, " ")}`);
  return { name, parsed };
}

export function defaultCorePath(options: Pick<LoadOptions, "cwd" | "project" | "core">): string {
  const root = fs.realpathSync(options.cwd);
  const sourceRoot = fs.existsSync(path.join(root, "src")) ? "src" : ".";
  return slash(path.resolve(root, options.core ?? path.join(sourceRoot, "result.ts")));
}

export function loadWorkspace(options: LoadOptions): LoadedWorkspace {
  const root = slash(fs.realpathSync(options.cwd));
  const selected = (options.paths.length > 0 ? options.paths : ["."]).map((given) => {
    if (!fs.existsSync(path.resolve(root, given))) throw new UserError(`${given}: no such file or folder`);
    return slash(path.resolve(root, given));
  });
  const { name, parsed } = readConfig(root, options.project);
  const strictNullChecks = parsed.options.strictNullChecks ?? parsed.options.strict ?? true;
  const project: Project = { name, options: { ...parsed.options, strictNullChecks } };
  const core = defaultCorePath(options);
  const libs = new MorphProject({ useInMemoryFileSystem: true }).getModuleResolutionHost();
  const read = (file: string): string | undefined =>
    file.startsWith(LIB)
      ? libs.readFile(file)
      : (ts.sys.readFile(file) ?? (file === core ? options.coreSource : undefined));
  const parsedFiles = new Map<string, ts.SourceFile>();
  const host: ts.CompilerHost = {
    ...ts.createCompilerHost(project.options),
    getDefaultLibLocation: () => LIB,
    getDefaultLibFileName: (given) => `${LIB}/${ts.getDefaultLibFileName(given)}`,
    fileExists: (file) => file === core || ts.sys.fileExists(file),
  };
  const create = (overlay?: ReadonlyMap<string, string>): ts.Program =>
    ts.createProgram(parsed.fileNames, project.options, {
      ...host,
      getSourceFile(file, version) {
        const known = parsedFiles.get(file);
        const text = overlay?.get(file) ?? known?.text ?? read(file);
        if (text === undefined || known?.text === text) return known;
        const created = ts.createSourceFile(file, text, version, true);
        if (!overlay?.has(file)) parsedFiles.set(file, created);
        return created;
      },
    });
  const program = create();
  const files = new Map<string, WorkspaceFile>();
  for (const { fileName, isDeclarationFile } of program.getSourceFiles()) {
    if (fileName.includes("/node_modules/") || fileName.endsWith(".json")) continue;
    const isSelected = selected.some((given) => fileName === given || fileName.startsWith(`${given}/`));
    files.set(fileName, {
      path: fileName,
      project,
      access: isDeclarationFile || fileName === core ? "read" : isSelected ? "convert" : "update",
      isTest: /[._](test|spec)\.\w+$|\/(tests?|__tests__)\//.test(fileName.slice(root.length)),
      isEntryPoint: false,
      isLoadedByConvention: () => false,
    });
  }
  return {
    root,
    files,
    notices: [],
    opaqueFiles: [],
    isCore: (file) => file === core,
    compile: (_project, overlay) => (overlay?.size ? create(overlay) : program),
    resolveModule: (specifier, from) =>
      ts.resolveModuleName(specifier, from, project.options, host).resolvedModule?.resolvedFileName,
    coreFor(file) {
      const usesSuffix = (project.options.module ?? 0) >= 100 && project.options.module !== ts.ModuleKind.Preserve;
      const relative = path.posix.relative(path.posix.dirname(file), core).replace(/\.ts$/, usesSuffix ? ".js" : "");
      return { path: core, specifier: relative.startsWith("../") ? relative : `./${relative}` };
    },
    source(file) {
      const bytes = fs.readFileSync(file);
      const text = read(file) ?? "";
      return {
        bytes,
        text,
        encode: (edits) =>
          Buffer.from(
            edits.reduceRight((all, edit) => all.slice(0, edit.start) + edit.text + all.slice(edit.end), text),
          ),
      };
    },
  };
}
