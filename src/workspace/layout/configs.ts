import type { ts } from "../../compiler/index.js";
import { groupBy, memoize, remembered, unique } from "../../shared/collections.js";
import type { Disk } from "../disk/disk.js";
import { isConfigName } from "../disk/walk.js";
import { folderOf, isWithin, nameOf, upwards } from "../paths.js";
import type { Packages } from "./packages.js";
import { type Config, inferredConfig, readConfig } from "./tsconfig.js";

const isDefaultName = ({ path }: Config): boolean => /^[jt]sconfig\.json$/.test(nameOf(path));

/** The repository's tsconfigs, and which of them speaks for each file. */
export class Configs {
  /** The most authoritative first: `--project` and its references, then by name, reference and depth. */
  readonly all: readonly Config[];
  /** The config that `--project` named, and those that it references. */
  readonly chosen: ReadonlySet<Config>;
  private readonly byPath = new Map<string, Config>();
  private readonly byFolder: ReadonlyMap<string, readonly Config[]>;
  private readonly byFile = new Map<string, Config[]>();

  constructor(
    private readonly disk: Disk,
    private readonly packages: Packages,
    private readonly root: string,
    files: readonly string[],
    project: string | undefined,
    /** The options for files that no tsconfig covers. */
    private readonly fallback: ts.CompilerOptions,
  ) {
    const found = files.filter(isConfigName).map((path) => this.read(path));
    this.chosen = this.withReferences(project === undefined ? [] : [this.read(project)]);
    const defaults = found.filter(isDefaultName).sort((a, b) => nameOf(b.path).localeCompare(nameOf(a.path), "en"));
    const reached = this.withReferences([...this.chosen, ...defaults]);
    // A base that chooses no files would claim all that lies around it, and a broken variant is nobody's default.
    const bases = new Set(found.flatMap((config) => config.bases));
    const isUsable = (config: Config): boolean =>
      !config.fault && !(config.listing === "default" && bases.has(config.path));
    this.all = [...new Set([...this.chosen, ...reached, ...this.withReferences(found.filter(isUsable))])];
    this.byFolder = groupBy(this.all, (config) => config.folder);
    for (const config of this.all) {
      for (const file of config.files) remembered(this.byFile, file, () => []).push(config);
    }
  }

  listing(file: string): readonly Config[] {
    return this.byFile.get(file) ?? [];
  }

  /** The other configs that list some of this one's files. */
  overlapping(config: Config): Config[] {
    return unique([...config.files].flatMap((file) => this.listing(file))).filter((other) => other !== config);
  }

  /** The config whose options apply to a file, which that config need not list. */
  readonly of = memoize((file: string): Config => {
    const listing = this.listing(file);
    const chosen = listing.find((config) => this.chosen.has(config));
    if (chosen) return chosen;
    for (const folder of upwards(folderOf(file), this.root)) {
      const here = this.reachedFrom(folder);
      const owner =
        here.find((config) => listing.includes(config)) ??
        // A list of `files` often names only the entry points, and leaves the rest to their imports.
        here.find((config) => config.listing === "files" && config.sourceFolder && isWithin(config.sourceFolder, file));
      if (owner) return owner;
    }
    return listing[0] ?? this.around(folderOf(file));
  });

  /** The config for a file in `folder` that none lists. */
  readonly around = memoize((start: string): Config => {
    const [project] = this.chosen;
    const folders = [...upwards(start, this.root)];
    const folder =
      folders.find((above) =>
        this.byFolder.get(above)?.some((config) => config === project || isDefaultName(config)),
      ) ?? folders.find((above) => this.byFolder.has(above));
    const home = this.packages.at(start).folder;
    if (folder === undefined) return project?.files.size ? project : this.inferred(home);
    const near = this.reachedFrom(folder).filter(
      (config) => this.packages.at(config.folder) === this.packages.at(folder),
    );
    const candidates = near.filter((config) => config.files.size > 0 || config.fault);
    return (
      candidates.find((config) => config.fault ?? isWithin(config.sourceFolder ?? config.folder, start)) ??
      candidates[0] ??
      this.inferredFrom(near[0]) ??
      this.inferred(home)
    );
  });

  /** The configs that the compiler would read if it were run in `folder`. */
  governing(folder: string): Config[] {
    if (this.chosen.size > 0) return [...this.chosen];
    for (const above of upwards(folder, this.root)) {
      const config = this.byFolder.get(above)?.find(isDefaultName);
      if (config) return [...this.withReferences([config])];
    }
    return [];
  }

  withReferences(configs: readonly Config[]): Set<Config> {
    const reached = new Set(configs);
    for (const config of reached) for (const path of config.references) reached.add(this.read(path));
    return reached;
  }

  /** The configs in a folder and those that they reference, the most authoritative first. */
  private readonly reachedFrom = memoize((folder: string): readonly Config[] => {
    const here = this.byFolder.get(folder);
    if (!here) return [];
    const reached = this.withReferences(here);
    return this.all.filter((config) => reached.has(config));
  });

  private readonly inferred = memoize((folder: string) => inferredConfig(this.packages, folder, this.fallback));

  /** A config without files says little about how code runs, but its aliases and strictness still apply. */
  private readonly inferredFrom = memoize((config: Config | undefined) => {
    if (!config) return undefined;
    const { paths, pathsBasePath, baseUrl, strict, strictNullChecks, customConditions } = config.options;
    const inherited = { paths, pathsBasePath, baseUrl, strict, strictNullChecks, customConditions };
    return inferredConfig(this.packages, config.folder, inherited);
  });

  private read(path: string): Config {
    return remembered(this.byPath, path, () => readConfig(this.disk, this.packages, path));
  }
}
