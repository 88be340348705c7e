import type { CoreLocation } from "../../codemods/workspace.js";
import { memoize } from "../../collections.js";
import { dependenciesOf, exportMap, readManifest } from "../layout/manifest.js";
import type { PackageSources } from "../layout/package-sources.js";
import type { Package } from "../layout/packages.js";
import type { Compiler } from "../modules/program.js";
import { isDeclaration } from "../paths.js";
import type { Notice } from "../types.js";
import { CoreErrors } from "./core-errors.js";
import type { CorePlacement } from "./placement.js";
import type { Specifiers } from "./specifier.js";

/** Hands each file its core module, and makes one that has yet to be written visible to the compiler. */
export class Cores {
  private readonly errors: CoreErrors;
  private readonly planned = new Set<string>();
  private readonly reported = new Set<string>();

  constructor(
    private readonly compiler: Compiler,
    private readonly placement: CorePlacement,
    private readonly sources: PackageSources,
    private readonly specifiers: Specifiers,
    private readonly coreSource: string,
    private readonly notify: (notice: Notice) => void,
  ) {
    this.errors = new CoreErrors(compiler, coreSource);
  }

  readonly for = memoize((file: string): CoreLocation | undefined => {
    const { packages } = this.compiler.repository;
    const shared = this.sharedWith(packages.of(file));
    if (shared) return shared;
    const path = this.placement.for(file);
    if (path === undefined) {
      this.reportHomeless(file);
      return undefined;
    }
    if (!this.wouldCompile(file, path)) return undefined;
    this.plan(path);
    return { path, specifier: this.specifiers.between(file, path), offers: this.offersOf(path) };
  });

  private readonly isPackagedCore = memoize((file: string): boolean => {
    if (!isDeclaration(file)) return false;
    const folder = /^(.*)\/dist\/core\//.exec(file)?.[1];
    return (
      folder !== undefined && readManifest(this.compiler.repository.disk, folder).manifest.name === "result-migrate"
    );
  });

  isCore(file: string): boolean {
    return this.planned.has(file) || this.placement.isVendored(file) || this.isPackagedCore(file);
  }

  /** A core that a sibling package exports under a name of its own is there to be shared. */
  private readonly sharedWith = memoize((owner: Package): CoreLocation | undefined => {
    const { repository } = this.compiler;
    const chosen = this.placement.chosenIn(owner);
    if (chosen === undefined && repository.sourcesOf(owner).some(this.placement.isVendored)) return undefined;
    for (const [name] of dependenciesOf(owner.manifest)) {
      const sibling = repository.packages.sibling(name, owner.folder);
      if (!sibling || sibling === owner) continue;
      for (const subpath of Object.keys(exportMap(sibling.manifest)).filter((key) => !key.includes("*"))) {
        const [path] = this.sources.sourcesOf(this.sources.targets(sibling, subpath));
        if (path && this.placement.isVendored(path) && (chosen ?? path) === path)
          return { path, specifier: name + subpath.slice(1), offers: this.offersOf(path) };
      }
    }
    return undefined;
  });

  private readonly offersOf = memoize((path: string): CoreLocation["offers"] => {
    const source = this.compiler.sourceFiles.textOf(path) ?? "";
    return (helper) => new RegExp(`readonly ${helper}\\s*:\\s*typeof\\b`).test(source);
  });

  private plan(path: string): void {
    const { disk } = this.compiler.repository;
    if (disk.isFile(path)) return;
    disk.plan(path, Buffer.from(this.coreSource));
    this.planned.add(path);
  }

  /** Whether every tsconfig of `file` would compile a new module at `path`. */
  private wouldCompile(file: string, path: string): boolean {
    const { repository } = this.compiler;
    if (repository.disk.isFile(path) && !this.planned.has(path)) return true;
    const configs = [repository.configOf(file), ...repository.listing(file)];
    return configs.every((config) => {
      const [error] = config.path === config.folder ? [] : this.errors.under(config, path);
      if (error !== undefined) this.report(config.path, `would not compile the core module (${error})`);
      return error === undefined;
    });
  }

  private reportHomeless(file: string): void {
    const { repository } = this.compiler;
    const chosen = this.placement.chosenIn(repository.packages.of(file));
    const [link] = repository.links.placesOf(file);
    const { path: config } = repository.configOf(file);
    if (link !== undefined) {
      this.report(file, `is linked as ${repository.show(link)}, and no import of the core module works in both places`);
    } else if (chosen === undefined) {
      const advice = 'Run `result-migrate init`, add that file to "files" or widen "rootDir", and run again.';
      this.report(config, `would not compile a new result.ts, outside the folders that frameworks scan. ${advice}`);
    } else {
      const cause = 'which is outside its "rootDir", its file lists and its references.';
      this.report(config, `cannot import ${repository.show(chosen)}, ${cause}`);
    }
  }

  private report(file: string, message: string): void {
    if (!this.reported.has(file)) this.notify({ file, message });
    this.reported.add(file);
  }
}
