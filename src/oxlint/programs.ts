import fs from "node:fs";
import type { ts } from "../compiler/index.js";
import { groupBy, remembered } from "../shared/collections.js";
import { UserError } from "../shared/user-error.js";
import { PackageSources } from "../workspace/layout/package-sources.js";
import { Repository } from "../workspace/layout/repository.js";
import type { Config } from "../workspace/layout/tsconfig.js";
import { FileNames } from "../workspace/modules/file-names.js";
import { CompiledProject, type Compiler } from "../workspace/modules/program.js";
import { Resolver } from "../workspace/modules/resolver.js";
import { mayDeclareGlobals } from "../workspace/modules/scan.js";
import { SourceFiles } from "../workspace/modules/source-files.js";
import { isTypeScript, resolve } from "../workspace/paths.js";

export interface TypedSource {
  readonly program: ts.Program;
  readonly source: ts.SourceFile;
}

/** Gives each linted file its compiler program. A run reads the project once; an editor reads it again after a change. */
export class Programs {
  private readonly snapshots = new Map<string, Snapshot>();

  /** `text` is what the linter has, which in an editor may not be saved yet. */
  open(cwd: string, filename: string, text: string): TypedSource {
    const file = resolve(cwd, filename);
    if (this.snapshots.get(cwd)?.isOutdatedFor(file)) this.snapshots.delete(cwd);
    return remembered(this.snapshots, cwd, () => new Snapshot(cwd)).open(file, text);
  }
}

/** The repository as it was read at one moment, with the tsconfigs and imports understood as the command does. */
class Snapshot {
  private readonly readAt = Date.now();
  private readonly compiler: Compiler;
  private readonly sourcesByConfig: ReadonlyMap<Config, readonly string[]>;
  private readonly listedProjects = new Map<Config, CompiledProject>();
  /** For the files that a tsconfig leaves out, such as tests. Kept apart, so that their globals do not leak. */
  private readonly unlistedProjects = new Map<Config, CompiledProject>();
  private readonly opened = new Set<string>();

  constructor(cwd: string) {
    const repository = new Repository({ cwd, paths: [] });
    const resolver = new Resolver(repository, new PackageSources(repository), new FileNames(repository));
    const sourceFiles = new SourceFiles(repository, resolver);
    this.compiler = { repository, resolver, sourceFiles, imports: new Map() };
    this.sourcesByConfig = groupBy([...repository.files].filter(isTypeScript), (file) => repository.configOf(file));
  }

  open(path: string, text: string): TypedSource {
    const { repository, sourceFiles } = this.compiler;
    const file = repository.disk.realPath(path);
    this.opened.add(path);
    const project = this.projectOf(file);
    project.add(file);
    const program = project.compile(new Map([[file, text]]));
    const source = program.getSourceFile(file);
    if (source) return { program, source };
    throw new UserError(`${repository.show(file)}: ${sourceFiles.original(file).fault ?? "cannot be read"}`);
  }

  /** A run from the command line lints each file once, so only a file that comes again is worth a look at the disk. */
  isOutdatedFor(path: string): boolean {
    const { repository } = this.compiler;
    const isNew = !repository.disk.isFile(path);
    if (isNew || !this.opened.has(path)) return isNew;
    const configs = repository.configs.all.map((config) => config.path);
    return [...repository.files, ...configs].some((file) => {
      const stats = fs.statSync(file, { throwIfNoEntry: false });
      return !stats || stats.ctimeMs >= this.readAt;
    });
  }

  private projectOf(file: string): CompiledProject {
    const { repository } = this.compiler;
    const config = repository.configOf(file);
    if (config.fault) throw new UserError(`${repository.show(config.path)}: ${config.fault}`);
    const isListed = (one: string): boolean => config.files.has(repository.placeOf(one));
    return remembered(isListed(file) ? this.listedProjects : this.unlistedProjects, config, () => {
      const project = new CompiledProject(this.compiler, config, config.path, () => false);
      const peers = (this.sourcesByConfig.get(config) ?? []).filter((one) => isListed(one) === isListed(file));
      const globals = [...config.files].filter((one) => mayDeclareGlobals(one, repository.disk.text(one) ?? ""));
      for (const root of [...peers, ...globals]) project.add(repository.disk.realPath(root));
      return project;
    });
  }
}
