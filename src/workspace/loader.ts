import type { FileSettings, Project, WorkspaceFile } from "../model/workspace.js";
import { unique } from "../shared/collections.js";
import { Copies } from "./core/copies.js";
import { Cores } from "./core/cores.js";
import { ErrorsFiles } from "./core/errors-files.js";
import { Libraries } from "./core/libraries.js";
import { libraryNotices, manifestOf, refuseUnusable } from "./core/library-faults.js";
import { Specifiers } from "./core/specifier.js";
import { upgradeErrors } from "./core/upgrade-errors.js";
import { PackageSources } from "./layout/package-sources.js";
import type { Package } from "./layout/packages.js";
import { dependsOnAny } from "./layout/packages.js";
import { Repository } from "./layout/repository.js";
import { runsBuiltCode } from "./modules/built-code.js";
import { ComputedTargets } from "./modules/computed-targets.js";
import { ConfiguredFiles } from "./modules/configured-files.js";
import { FileNames } from "./modules/file-names.js";
import { ImportGraph } from "./modules/import-graph.js";
import { checkDependencies } from "./modules/missing-dependencies.js";
import { findOpaqueFiles } from "./modules/opaque-files.js";
import { CompiledProject, type Compiler } from "./modules/program.js";
import { assignProjects } from "./modules/projects.js";
import { Resolver } from "./modules/resolver.js";
import type { Scope } from "./modules/scope.js";
import { SourceFiles } from "./modules/source-files.js";
import { unloadedWriters } from "./modules/unloaded-writers.js";
import { folderOf, isTypeScript } from "./paths.js";
import { isTest, whyReadOnly } from "./roles/access.js";
import { Conventions } from "./roles/conventions.js";
import { refuseIfChanged, refuseUnreadable } from "./roles/disk-faults.js";
import { EntryPoints } from "./roles/entry-points.js";
import { selectionNotices } from "./roles/selection-faults.js";
import { unexaminedComponents } from "./roles/unexamined-components.js";
import type { CompileError, LoadedWorkspace, LoadOptions, Notice } from "./types.js";

/** Makes a workspace of some of a repository's files. Its workspaces share whatever has been read and parsed. */
export class Loader {
  readonly compiler: Compiler;
  readonly graph: ImportGraph;
  readonly converted: ReadonlySet<string>;
  /** The compiler errors that a new text of the vendored module at `path` would add to the project. */
  readonly upgradeErrors: (path: string, text: string) => CompileError[];
  private readonly selected: readonly string[];
  private readonly libraries: Libraries;
  private readonly entryPoints: EntryPoints;
  private readonly computed: ComputedTargets;
  private readonly configured: ConfiguredFiles;
  private readonly conventions: Conventions;
  private readonly specifiers: Specifiers;
  private readonly cores: Cores;
  private readonly errorsFiles: ErrorsFiles;
  private readonly coreNotices: Notice[] = [];

  constructor(
    private readonly repository: Repository,
    private readonly options: LoadOptions,
  ) {
    const { only } = options;
    const sources = new PackageSources(repository);
    const names = new FileNames(repository);
    const resolver = new Resolver(repository, sources, names);
    this.compiler = {
      repository,
      resolver,
      sourceFiles: new SourceFiles(repository, resolver),
      imports: new Map(),
    };
    this.libraries = new Libraries(repository, sources, options);
    this.selected = [...repository.files].filter((file) => repository.isSelected(file) && (only?.has(file) ?? true));
    this.converted = new Set(this.selected.filter((file) => isTypeScript(file) && !this.isReadOnly(file)));
    this.graph = new ImportGraph(repository, resolver, names, this.converted);
    this.entryPoints = new EntryPoints(repository, sources);
    this.computed = new ComputedTargets(this.compiler, this.graph, this.entryPoints);
    this.configured = new ConfiguredFiles(repository, names, this.graph);
    this.conventions = new Conventions(repository, (file) => this.configured.defaultPathsOf(file));
    this.specifiers = new Specifiers(this.compiler, this.graph);
    this.upgradeErrors = (path, text) =>
      upgradeErrors(this.compiler, new ImportGraph(repository, resolver, names, new Set([path])), path, text);
    const notify = (notice: Notice): void => void this.coreNotices.push(notice);
    const copies = new Copies(repository, this.upgradeErrors, notify);
    this.cores = new Cores(this.compiler, this.libraries, this.specifiers, copies, notify);
    this.errorsFiles = new ErrorsFiles(repository, (file) =>
      this.libraries.placementOf(this.libraries.for(file).target),
    );
  }

  load(scope: Scope): LoadedWorkspace {
    const { repository, compiler, libraries, cores, coreNotices } = this;
    const projects = assignProjects(compiler, scope);
    const analysed = new Set([...projects.keys()].filter((file) => !compiler.sourceFiles.original(file).fault).sort());
    const opaque = findOpaqueFiles(
      compiler,
      this.graph,
      this.computed,
      new Set([...scope.files, ...projects.keys()].sort()),
      analysed,
    );
    refuseUnreadable(repository);
    const packagesOf = (paths: readonly string[]): Package[] =>
      unique(paths.map((path) => repository.packages.of(path)));
    for (const owner of packagesOf([...this.converted].filter((file) => !isTest(repository, file))))
      refuseUnusable(repository, libraries, owner);
    const dependencies = checkDependencies(compiler, [...this.converted]);
    const notices = [
      ...selectionNotices(repository, this.selected),
      ...dependencies.notices,
      ...opaque.notices,
      ...unexaminedComponents(repository, this.selected),
    ];
    const owned = [...projects].filter(([path]) => analysed.has(path)).sort(([a], [b]) => (a < b ? -1 : 1));
    const files = new Map(owned.map(([path, project]) => [path, this.describe(path, project, dependencies.spared)]));

    return {
      root: repository.root,
      files,
      opaqueFiles: opaque.opaqueFiles,
      get notices() {
        return [...notices, ...coreNotices];
      },
      unloadedWriters: unloadedWriters(compiler, this.graph, analysed),
      libraryFor: libraries.for,
      librariesOf: (paths) =>
        packagesOf(paths).map((owner) => {
          const { target, because } = libraries.in(owner);
          return { file: manifestOf(owner), name: target.name, because };
        }),
      libraryNotices: (paths) => packagesOf(paths).flatMap((owner) => libraryNotices(libraries, owner)),
      coreFor: cores.for,
      errorsFileFor: this.errorsFiles.for,
      modulesGrowingFor: (texts) => cores.growingFor(texts),
      modulesMatching: (pattern, from) => this.computed.matching(pattern, from),
      specifierFor: (target, from) => this.specifiers.between(from, target),
      libraryDeclaredIn: (path) => cores.libraryDeclaredIn(path),
      compile(project, overlay) {
        if (!(project instanceof CompiledProject))
          throw new Error(`${project.name} is not a project of this workspace`);
        return project.compile(overlay && cores.withModules(overlay));
      },
      release: () => new Set(projects.values()).forEach((project) => project.release()),
      resolveModule(specifier, from) {
        const { resolvedModule, unseen = [] } =
          compiler.imports.get(from)?.get(specifier) ?? compiler.resolver.resolve(specifier, from);
        return [resolvedModule?.resolvedFileName ?? "", ...unseen].find((path) => files.has(path));
      },
      refuseIfChanged: (options) =>
        refuseIfChanged(repository, new Repository(this.options), options?.sourcesOnly ?? false),
      exists: (path) => repository.disk.isFile(path) && !repository.disk.isPlanned(path),
      source(path) {
        const source = repository.disk.source(path);
        if (!source) throw new Error(`${path} is not a file of this workspace`);
        return source;
      },
    };
  }

  private describe(path: string, project: Project, spared: ReadonlySet<string>): WorkspaceFile {
    return {
      path,
      project,
      access: this.accessOf(path, spared),
      settings: this.settingsOf(path),
      isTest: isTest(this.repository, path),
      isLintedWithTypes: dependsOnAny(this.repository.packages.of(path), ["typescript-eslint", "@typescript-eslint/"]),
      isEntryPoint: this.entryPoints.isPublished(path),
      isLoadedByConvention: (exportName) => this.conventions.loads(path, exportName),
      namedByConfig: this.configured.namedBy(path),
      hasToolOption: (option) => this.configured.isOn(option, path),
    };
  }

  private settingsOf(file: string): FileSettings {
    const stored = this.repository.settings.in(folderOf(this.repository.placeOf(file)));
    const given = Object.entries(this.options.overrides ?? {}).filter(([, value]) => value !== undefined);
    return { ...stored, ...Object.fromEntries(given) };
  }

  private accessOf(file: string, spared: ReadonlySet<string>): WorkspaceFile["access"] {
    if (this.converted.has(file)) return spared.has(file) ? "update" : "convert";
    return this.isReadOnly(file) || runsBuiltCode(this.compiler, file) ? "read" : "update";
  }

  private isReadOnly(file: string): boolean {
    return whyReadOnly(this.repository, file) !== undefined || this.libraries.vendoredFor(file) !== undefined;
  }
}
