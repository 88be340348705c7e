import { DEFAULT_TARGET, targetNamed, TARGETS } from "../../libraries/index.js";
import type { Target } from "../../libraries/target.js";
import { vendoredFor } from "../../libraries/vendoring.js";
import type { Library } from "../../model/workspace.js";
import { memoize } from "../../shared/collections.js";
import { dependenciesOf, readManifest } from "../layout/manifest.js";
import type { PackageSources } from "../layout/package-sources.js";
import type { Package } from "../layout/packages.js";
import type { Repository } from "../layout/repository.js";
import { isDeclaration, isTypeScript, isWithin } from "../paths.js";
import { isTest } from "../roles/access.js";
import type { LibraryCause, LoadOptions } from "../types.js";
import { CorePlacement } from "./placement.js";

export interface Choice extends Library {
  readonly because: LibraryCause;
}

/** Chooses the library for each package, and knows the files of every library. */
export class Libraries {
  readonly placementOf: (target: Target) => CorePlacement;
  private readonly flagged: Target | undefined;

  constructor(
    private readonly repository: Repository,
    sources: PackageSources,
    { core, library }: Pick<LoadOptions, "core" | "library">,
  ) {
    this.flagged = targetNamed(library);
    this.placementOf = memoize((target) => new CorePlacement(repository, sources, target, core, this.vendoredFor));
    // It checks `--core`, which has to fail even if no file asks for a module.
    this.placementOf(DEFAULT_TARGET);
  }

  readonly for = memoize((file: string): Choice => this.in(this.repository.packages.of(file)));

  readonly in = memoize((owner: Package): Choice => {
    const { target, because } = this.choose(owner);
    const folder = target.package && this.repository.packages.installed(target.package.name, owner.folder);
    const version = folder && readManifest(this.repository.disk, folder).manifest.version;
    return { target, because, version: typeof version === "string" ? version : undefined };
  });

  /** The library whose vendored module the file is. */
  readonly vendoredFor = memoize((file: string): Target | undefined =>
    isTypeScript(file) ? vendoredFor(this.repository.disk.text(file) ?? "") : undefined,
  );

  /** The library whose installed package has this file of declarations. */
  readonly packaged = memoize((file: string): Target | undefined => {
    const folder = isDeclaration(file) ? /^(.*)\/dist\//.exec(file)?.[1] : undefined;
    if (folder === undefined) return undefined;
    const { name } = readManifest(this.repository.disk, folder).manifest;
    if (name === "result-migrate") return isWithin(`${folder}/dist/core`, file) ? DEFAULT_TARGET : undefined;
    // A fork may be installed under the library's name.
    const isCalled = (one: string): boolean => name === one || folder.endsWith(`/node_modules/${one}`);
    return TARGETS.find((target) => target.package && isCalled(target.package.name));
  });

  private choose(owner: Package): Pick<Choice, "target" | "because"> {
    if (this.flagged) return { target: this.flagged, because: "flag" };
    const stored = targetNamed(this.repository.settings.find(owner.folder, "library")?.value);
    if (stored) return { target: stored, because: "setting" };
    const used = TARGETS.find((target) => target.package && this.dependsOn(owner, target.package.name));
    if (!used) return { target: DEFAULT_TARGET, because: "default" };
    const hasCore = this.placementOf(DEFAULT_TARGET).isThere(owner);
    return hasCore ? { target: DEFAULT_TARGET, because: "module" } : { target: used, because: "dependency" };
  }

  /** A dependency for development, or one of the packages around it, counts only if its production code imports it. */
  dependsOn(owner: Package, name: string): boolean {
    const { repository } = this;
    if (!owner.dependencies.has(name)) return false;
    const production = dependenciesOf({ ...owner.manifest, devDependencies: {} });
    const importsIt = (file: string): boolean =>
      new RegExp(String.raw`\bfrom\s*["']${name}["'/]`).test(repository.disk.text(file) ?? "");
    return (
      production.some(([one]) => one === name) ||
      repository.sourcesOf(owner).some((file) => !isTest(repository, file) && importsIt(file))
    );
  }
}
