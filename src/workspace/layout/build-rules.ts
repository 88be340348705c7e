import { memoize } from "../../shared/collections.js";
import { isWithin, resolve } from "../paths.js";
import type { Configs } from "./configs.js";
import type { Links } from "./links.js";
import type { Packages } from "./packages.js";
import type { Config } from "./tsconfig.js";

/** The rules on where source may lie. Analysis drops them to see across packages, but the user's build enforces them. */
export class BuildRules {
  constructor(
    private readonly configs: Configs,
    private readonly packages: Packages,
    private readonly links: Links,
  ) {}

  /** Whether each tsconfig that builds `file` still does once that file imports `target` by a relative path. */
  allowsImport(file: string, target: string): boolean {
    if (!this.links.leadsEverywhereTo(file, target)) return false;
    // A config that cannot build the importer either, such as a shared base, is never built on its own.
    return [this.configs.of(file), ...this.configs.listing(file)].every(
      (config) => this.admits(config, target) || !this.admits(config, file),
    );
  }

  admits(config: Config, file: string): boolean {
    return this.verdicts(config)(file);
  }

  private readonly verdicts = memoize((config: Config) => memoize((file: string) => this.judge(config, file)));

  private judge(config: Config, file: string): boolean {
    const includes = (each: Config): boolean => each.files.has(file) || each.wouldInclude(file);
    const referenced = [...this.configs.withReferences([config])].slice(1);
    if (referenced.some(includes)) return true;
    const { rootDir, composite, noResolve, outDir, declarationDir, noEmit } = config.options;
    if ((composite || noResolve) && !includes(config)) return false;
    if (rootDir !== undefined) return isWithin(resolve(rootDir), file);
    if (composite) return isWithin(config.folder, file);
    if (noEmit || (outDir ?? declarationDir) === undefined) return true;
    // Before version 6 the output mirrors the folder that holds all sources, and a file outside it would move the rest.
    const isInferred = (this.packages.typescriptMajor(config.folder) ?? 5) < 6;
    return isWithin((isInferred && config.sourceFolder) || config.folder, file);
  }
}
