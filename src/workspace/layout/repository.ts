import { groupBy, memoize } from "../../shared/collections.js";
import { UserError } from "../../shared/user-error.js";
import { Disk } from "../disk/disk.js";
import { GitRules } from "../disk/git-rules.js";
import { isInstalled, walk } from "../disk/walk.js";
import { childOf, folderOf, isTypeScript, isWithin, nameOf, relative, resolve, upwards } from "../paths.js";
import type { LoadOptions } from "../types.js";
import { BuildRules } from "./build-rules.js";
import { BuiltOutput } from "./built-output.js";
import { Configs } from "./configs.js";
import { Links } from "./links.js";
import { type Package, Packages } from "./packages.js";
import { select } from "./root.js";
import { StoredSettings } from "./settings.js";
import type { Config } from "./tsconfig.js";

/** What lies where, found without parsing any code. */
export class Repository {
  readonly disk: Disk;
  readonly cwd: string;
  readonly root: string;
  /** The files and folders that the user named. */
  readonly given: ReadonlySet<string>;
  readonly regenerated: ReadonlySet<string>;
  readonly rules: GitRules;
  readonly settings: StoredSettings;
  readonly packages: Packages;
  readonly configs: Configs;
  readonly output: BuiltOutput;
  readonly links: Links;
  readonly buildRules: BuildRules;
  /** All code and templates that may call something, by real path. Built output is not among them. */
  readonly files: ReadonlySet<string>;
  /** For a file outside the root, the link through which it is part of the project. */
  private readonly outsiders = new Map<string, string>();
  private readonly otherRepositories: readonly string[];
  private readonly filesByPackage: ReadonlyMap<Package, readonly string[]>;

  constructor(options: LoadOptions) {
    this.regenerated = options.regenerated ?? new Set();
    const disk = (this.disk = new Disk(options.contents, options.fileSystem));
    this.cwd = disk.realPath(resolve(options.cwd));
    const { root, paths } = select(disk, this.cwd, options.paths);
    this.root = root;
    this.given = new Set(paths);
    this.settings = new StoredSettings(disk, root, this.cwd);
    this.rules = new GitRules(disk, root);
    const { files, links, repositories } = walk(disk, this.rules, root);
    this.otherRepositories = disk.exists(childOf(root, ".git"))
      ? repositories.filter((folder) => !paths.some((path) => isWithin(folder, path)))
      : [];
    this.packages = new Packages(disk, root, files);
    const project = this.findProject(options.project);
    this.configs = new Configs(disk, this.packages, root, files, project, { ...options.compilerOptions });
    this.output = new BuiltOutput(disk, this.rules, this.packages, this.configs, files);
    this.links = new Links(disk, links);
    this.buildRules = new BuildRules(this.configs, this.packages, this.links);
    const listed = this.configs.all.flatMap((config) => [...config.files]);
    this.files = this.withoutLinks([...files.filter((file) => !file.endsWith(".json")), ...listed]);
    this.filesByPackage = groupBy(this.files, (file) => this.packages.of(file));
  }

  /** Where a file appears in the project. */
  placeOf(file: string): string {
    return this.outsiders.get(file) ?? file;
  }

  configOf(file: string): Config {
    return this.configs.of(this.placeOf(file));
  }

  /** The configs that name a file through `files` or `include`. */
  listing(file: string): readonly Config[] {
    return this.configs.listing(this.placeOf(file));
  }

  filesOf(owner: Package): readonly string[] {
    return this.filesByPackage.get(owner) ?? [];
  }

  /** A package's own TypeScript. */
  readonly sourcesOf = memoize((owner: Package): readonly string[] =>
    this.filesOf(owner).filter(
      (file) => isTypeScript(file) && isWithin(this.root, file) && !this.rules.isIgnored(file),
    ),
  );

  isSelected(file: string): boolean {
    for (const path of upwards(file)) if (this.given.has(path)) return true;
    return false;
  }

  isDependency(file: string): boolean {
    return isInstalled(this.root, file);
  }

  isInOtherRepository(file: string): boolean {
    return this.otherRepositories.some((folder) => isWithin(folder, file));
  }

  /** A path as the user would type it. */
  show(path: string): string {
    return relative(this.cwd, path) || ".";
  }

  private findProject(typed: string | undefined): string | undefined {
    if (typed === undefined) return undefined;
    const path = this.disk.realPath(resolve(this.cwd, typed));
    const file = this.disk.isFolder(path) ? childOf(path, "tsconfig.json") : path;
    if (!this.disk.isFile(file)) throw new UserError(`--project ${typed}: there is no ${this.show(file)}`);
    return file;
  }

  private withoutLinks(found: readonly string[]): Set<string> {
    const { disk } = this;
    const files = new Set<string>();
    for (const file of new Set(found)) {
      if (this.output.has(file)) continue;
      const folder = folderOf(file);
      const isLinked = disk.realPath(folder) !== folder || disk.entries(folder).get(nameOf(file))?.isLink;
      const real = isLinked ? disk.realPath(file) : file;
      if (real !== file && !isWithin(this.root, real)) this.outsiders.set(real, file);
      if (!this.isDependency(real)) files.add(real);
    }
    return files;
  }
}
