import type { Project, WorkspaceFile } from "../codemods/workspace.js";
import { Cores } from "./core/cores.js";
import { CorePlacement } from "./core/placement.js";
import { PackageSources } from "./layout/package-sources.js";
import { Repository } from "./layout/repository.js";
import { FileNames } from "./modules/file-names.js";
import { ImportGraph } from "./modules/import-graph.js";
import { findNeededFiles } from "./modules/needed-files.js";
import { CompiledProject, type Compiler } from "./modules/program.js";
import { assignProjects } from "./modules/projects.js";
import { Resolver } from "./modules/resolver.js";
import { SourceFiles } from "./modules/source-files.js";
import { isTypeScript } from "./paths.js";
import { isTest, runsBuiltCode, whyReadOnly } from "./roles/access.js";
import { Conventions } from "./roles/conventions.js";
import { EntryPoints } from "./roles/entry-points.js";
import { checkDependencies } from "./roles/missing-dependencies.js";
import { findOpaqueFiles } from "./roles/opaque-files.js";
import { refuseBrokenSettings, selectionNotices } from "./roles/selection-faults.js";
import type { LoadedWorkspace, LoadOptions } from "./types.js";

export type { LoadedWorkspace, LoadOptions, Notice, Source } from "./types.js";

/** Reads the repository around the given paths. Writes nothing, and runs none of its code. */
export function loadWorkspace(options: LoadOptions): LoadedWorkspace {
  const repository = new Repository(options);
  refuseBrokenSettings(repository);
  const placement = new CorePlacement(repository, options.core);
  const sources = new PackageSources(repository);
  const names = new FileNames(repository);
  const resolver = new Resolver(repository, sources, names);
  const compiler: Compiler = {
    repository,
    resolver,
    sourceFiles: new SourceFiles(repository, resolver),
    imports: new Map(),
  };
  const graph = new ImportGraph(repository, resolver, names);

  const isReadOnly = (file: string): boolean =>
    whyReadOnly(repository, file) !== undefined || placement.isVendored(file);
  const selected = [...repository.files].filter((file) => repository.isSelected(file));
  const converted = new Set(selected.filter((file) => isTypeScript(file) && !isReadOnly(file)));
  const needed = findNeededFiles(compiler, graph, converted);
  const projects = assignProjects(compiler, needed);
  const analysed = new Set([...projects.keys()].filter((file) => !compiler.sourceFiles.original(file).fault).sort());
  const opaque = findOpaqueFiles(compiler, graph, new Set([...needed, ...projects.keys()].sort()), analysed);
  const dependencies = checkDependencies(compiler, [...converted]);
  const notices = [...selectionNotices(repository, selected), ...dependencies.notices, ...opaque.notices];

  const accessOf = (file: string): WorkspaceFile["access"] => {
    if (converted.has(file)) return dependencies.spared.has(file) ? "update" : "convert";
    return isReadOnly(file) || runsBuiltCode(compiler, file) ? "read" : "update";
  };
  const entryPoints = new EntryPoints(repository, sources);
  const conventions = new Conventions(repository);
  const describe = (path: string, project: Project): WorkspaceFile => ({
    path,
    project,
    access: accessOf(path),
    isTest: isTest(repository, path),
    isEntryPoint: entryPoints.isPublished(path),
    isLoadedByConvention: (exportName) => conventions.loads(path, exportName),
  });
  const owned = [...projects].filter(([path]) => analysed.has(path)).sort(([a], [b]) => (a < b ? -1 : 1));
  const files = new Map(owned.map(([path, project]) => [path, describe(path, project)]));
  const cores = new Cores(compiler, placement, sources, options.coreSource, (notice) => notices.push(notice));

  return {
    root: repository.root,
    files,
    opaqueFiles: opaque.opaqueFiles,
    notices,
    coreFor: cores.for,
    isCore: (path) => cores.isCore(path),
    compile(project, overlay) {
      if (!(project instanceof CompiledProject)) throw new Error(`${project.name} is not a project of this workspace`);
      return project.compile(overlay);
    },
    resolveModule(specifier, from) {
      const { resolvedModule, unseen = [] } =
        compiler.imports.get(from)?.get(specifier) ?? resolver.resolve(specifier, from);
      return [resolvedModule?.resolvedFileName ?? "", ...unseen].find((path) => files.has(path));
    },
    source(path) {
      const source = repository.disk.source(path);
      if (!source) throw new Error(`${path} is not a file of this workspace`);
      return source;
    },
  };
}

/** Where `init` vendors the core: the place that a migration would choose. */
export function defaultCorePath({ cwd, project, core }: Pick<LoadOptions, "cwd" | "project" | "core">): string {
  const repository = new Repository({ cwd, project, paths: [] });
  refuseBrokenSettings(repository);
  return new CorePlacement(repository, core).default();
}
