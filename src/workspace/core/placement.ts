import type { Target } from "../../libraries/target.js";
import { groupBy, memoize, replayable, unique } from "../../shared/collections.js";
import { UserError } from "../../shared/user-error.js";
import { dependenciesOf, exportMap } from "../layout/manifest.js";
import type { PackageSources } from "../layout/package-sources.js";
import type { Package } from "../layout/packages.js";
import type { Repository } from "../layout/repository.js";
import type { Config } from "../layout/tsconfig.js";
import {
  childOf,
  commonFolder,
  folderOf,
  isNeverWritten,
  isTypeScript,
  isWithin,
  nearest,
  relative,
  resolve,
} from "../paths.js";
import { isTest } from "../roles/access.js";
import { isScanned, mayBeScanned } from "./scanned-folders.js";

/** Decides where one library's vendored module lives, such that every tsconfig that compiles its importers still builds. */
export class CorePlacement {
  private readonly flagged: string | undefined;

  constructor(
    private readonly repository: Repository,
    private readonly sources: PackageSources,
    private readonly target: Target,
    typed: string | undefined,
    private readonly vendoredFor: (file: string) => Target | undefined,
  ) {
    this.flagged = typed === undefined ? undefined : this.validate(repository.cwd, typed, `--core ${typed}`);
  }

  /** The file that `--core` or the package's settings name. */
  readonly chosenIn = memoize(({ folder }: Package): string | undefined => {
    const { settings } = this.repository;
    const stored = this.flagged === undefined ? settings.find(folder, "core") : undefined;
    if (!stored) return this.flagged;
    return this.validate(stored.folder, stored.value, settings.describe(stored.folder, "core"));
  });

  readonly isVendored = (file: string): boolean => this.vendoredFor(file) === this.target;

  /** Whether the package has the module already, or can share one. */
  isThere(owner: Package): boolean {
    const chosen = this.chosenIn(owner);
    if (chosen !== undefined && this.isVendored(chosen)) return true;
    return this.existing(owner).length > 0 || this.sharedWith(owner) !== undefined;
  }

  /** A module that a sibling package exports under a name of its own is there to be shared. */
  readonly sharedWith = memoize((owner: Package): { path: string; specifier: string } | undefined => {
    const { repository } = this;
    const chosen = this.chosenIn(owner);
    if (chosen === undefined && repository.sourcesOf(owner).some(this.isVendored)) return undefined;
    for (const [name] of dependenciesOf(owner.manifest)) {
      const sibling = repository.packages.sibling(name, owner.folder);
      if (!sibling || sibling === owner) continue;
      for (const subpath of Object.keys(exportMap(sibling.manifest)).filter((key) => !key.includes("*"))) {
        const [path] = this.sources.sourcesOf(this.sources.targets(sibling, subpath));
        if (path && this.isVendored(path) && (chosen ?? path) === path)
          return { path, specifier: name + subpath.slice(1) };
      }
    }
    return undefined;
  });

  refuseOtherModule(owner: Package): void {
    const chosen = this.chosenIn(owner);
    if (chosen === undefined || !this.isOfOther(chosen)) return;
    const [found, wanted] = [this.vendoredFor(chosen)?.module.description, this.target.module.description];
    const advice = "Name another file with --core.";
    throw new UserError(`${this.repository.show(chosen)} is the ${found}, and not the ${wanted}. ${advice}`);
  }

  private isOfOther(file: string): boolean {
    return (this.vendoredFor(file) ?? this.target) !== this.target;
  }

  /** The module that `file` can import by a relative path, be it there already or not. */
  for(file: string): string | undefined {
    const config = this.repository.configOf(file);
    const allows = (core: string): boolean => this.repository.buildRules.allowsImport(file, core);
    const owner = this.repository.packages.of(file);
    const chosen = this.chosenIn(owner);
    if (chosen !== undefined) return allows(chosen) && !this.isOfOther(chosen) ? chosen : undefined;
    for (const core of this.candidatesOf(owner)(config)) if (allows(core)) return core;
    return undefined;
  }

  /** A free path with one of these names that `file` can import, in the folder that a new module would get. */
  otherFileFor(file: string, names: readonly string[]): string | undefined {
    const { repository } = this;
    const owner = repository.packages.of(file);
    const configs = unique([this.mainConfig(owner) ?? [], repository.configOf(file)].flat());
    // The module may have been given such a name, and is in no listing until it is written.
    const isFree = (path: string): boolean => path !== this.chosenIn(owner);
    for (const config of configs)
      for (const path of this.places(owner, config, names))
        if (isFree(path) && repository.buildRules.allowsImport(file, path)) return path;
    return undefined;
  }

  /** Finding them takes a look at every file of the package, and every file asks. */
  private readonly candidatesOf = memoize((owner: Package) =>
    memoize((config: Config) => replayable(this.candidates(owner, config))),
  );

  /** For `init`, which has no importer to go by. */
  defaultIn(owner: Package): string {
    const { configs, disk } = this.repository;
    const chosen = this.chosenIn(owner);
    if (chosen !== undefined) return chosen;
    const config = [...configs.chosen].find((each) => this.sourcesByConfig(owner).has(each)) ?? this.mainConfig(owner);
    const [source] = (config && this.sourcesByConfig(owner).get(config)) ?? [];
    const sourceFolder = childOf(owner.folder, "src");
    const fallback = (): string => this.freeName(disk.isFolder(sourceFolder) ? sourceFolder : owner.folder, ".ts");
    return (source && this.for(source)) ?? this.existing(owner)[0] ?? fallback();
  }

  /** The same whichever files are selected, so that migrating folder by folder ends like migrating at once. */
  private *candidates(owner: Package, config: Config): Generator<string> {
    const main = this.mainConfig(owner);
    const related = this.repository.configs.withReferences(main ? [config, main] : [config]);
    const existing = this.existing(owner);
    for (const each of related) yield* existing.filter((core) => this.repository.configOf(core) === each);
    yield* existing.filter((core) => this.repository.listing(core).length === 0);
    if (main) yield* this.places(owner, main);
    yield* existing;
    yield* this.places(owner, config);
  }

  private readonly existing = memoize((owner: Package): readonly string[] => {
    const cores = this.repository.sourcesOf(owner).filter(this.isVendored);
    // A copy among the fixtures is no home for production code.
    return cores.filter((core) => !isTest(this.repository, core));
  });

  private readonly sourcesByConfig = memoize((owner: Package): ReadonlyMap<Config, readonly string[]> => {
    const { repository } = this;
    const sources = repository.sourcesOf(owner).filter((file) => !isTest(repository, file) && !this.vendoredFor(file));
    const groups = groupBy(sources, (file) => repository.configOf(file));
    for (const [config, files] of groups) {
      const listed = files.filter((file) => config.files.has(file));
      if (listed.length > 0) groups.set(config, listed);
    }
    return groups;
  });

  private readonly mainConfig = memoize((owner: Package): Config | undefined => {
    const groups = [...this.sourcesByConfig(owner)].filter(([config]) => !config.fault);
    return groups.sort(([, a], [, b]) => b.length - a.length)[0]?.[0];
  });

  /** Free paths for a new module, the source root first. */
  private *places(owner: Package, config: Config, fileNames?: readonly string[]): Generator<string> {
    const { repository } = this;
    const sources =
      this.sourcesByConfig(owner).get(config) ?? repository.sourcesOf(owner).filter((file) => config.files.has(file));
    const common = commonFolder(sources);
    if (common === undefined) return;
    const usual = [config.folder, owner.folder]
      .flatMap((folder) => [childOf(folder, "src"), childOf(folder, "source")])
      .filter((folder) => isWithin(owner.folder, folder) && sources.some((file) => isWithin(folder, file)));
    const inner = unique(sources.map(folderOf)).sort((a, b) => a.split("/").length - b.split("/").length);
    const extension = [".mts", ".cts"].find((each) => sources.every((file) => file.endsWith(each))) ?? ".ts";
    const folders = unique([...usual, common, ...inner]);
    const isUnscanned = (folder: string): boolean => !mayBeScanned(owner, folder);
    const suspect = folders.filter((folder) => !isUnscanned(folder) && !isScanned(owner, folder));
    const outside = folders
      .filter((folder) => !isUnscanned(folder))
      .map((folder) => nearest(folder, isUnscanned) ?? owner.folder);
    const leftOut: string[] = [];
    for (const folder of unique([...folders.filter(isUnscanned), ...outside, ...suspect])) {
      const core = this.freeName(folder, extension, fileNames);
      if (repository.rules.isIgnored(core) || !repository.buildRules.admits(config, core)) continue;
      if (outside.includes(folder) || config.listing === "files" || config.wouldInclude(core)) yield core;
      else leftOut.push(core);
    }
    yield* leftOut;
  }

  /** A namesake with any extension or case, or a folder, would compete for the import. */
  private freeName(folder: string, extension: string, fileNames = this.target.module.fileNames): string {
    const names = [...this.repository.disk.entries(folder).keys()];
    const taken = new Set(
      names.map((name) => name.toLowerCase().replace(/(?:\.d)?\.(?:[cm]?[jt]sx?|json|vue|svelte)$/, "")),
    );
    let name = fileNames.find((one) => !taken.has(one));
    for (let count = 2; name === undefined || taken.has(name); count++) name = `${fileNames.at(-1)}-${count}`;
    return childOf(folder, name + extension);
  }

  private validate(folder: string, written: string, origin: string): string {
    const { disk, root } = this.repository;
    // A setting that was written on Windows is read on every system.
    const core = disk.realPath(resolve(folder, written.replaceAll("\\", "/")));
    const refuse = (cause: string): UserError => new UserError(`${origin}: ${cause}`);
    if (disk.isFolder(core) || !isTypeScript(core)) throw refuse("name a TypeScript file, such as src/result.ts");
    if (!isWithin(root, core) || this.repository.isDependency(core))
      throw refuse(`it lies outside the project at ${root}`);
    if (isNeverWritten(relative(root, core))) throw refuse("nothing is written into .git or node_modules");
    if (disk.isFile(core) && !this.vendoredFor(core))
      throw refuse("the file exists and is not the result-migrate module");
    return core;
  }
}
