import { memoize } from "../../shared/collections.js";
import {
  exportMap,
  fieldsOf,
  mainTargets,
  type Manifest,
  matchStar,
  readManifest,
  stringsIn,
  targetsIn,
} from "../layout/manifest.js";
import { isCodeTarget, type PackageSources } from "../layout/package-sources.js";
import type { Package } from "../layout/packages.js";
import type { Repository } from "../layout/repository.js";
import { childOf, isCode, isDeclaration, isJavaScript, resolve, withoutExtension } from "../paths.js";

/** The source files whose exports a package hands to code outside the repository. */
export class EntryPoints {
  constructor(
    private readonly repository: Repository,
    private readonly sources: PackageSources,
  ) {}

  isPublished(file: string): boolean {
    const owner = this.repository.packages.of(file);
    const { private: isPrivate } = owner.manifest;
    return isPrivate !== true && isPrivate !== "true" && this.of(owner).has(file);
  }

  /** Whether or not the package is private. */
  readonly of = memoize((owner: Package): ReadonlySet<string> => {
    const { disk, packages } = this.repository;
    const { folder, manifest } = owner;
    const redirects = packages.manifestFolders
      .filter((inner) => inner !== folder && packages.at(inner) === owner)
      .flatMap((inner) => this.behind(inner, mainTargets(readManifest(disk, inner).manifest)));
    const published = { ...manifest, ...fieldsOf(manifest.publishConfig) };
    const jsr = ["jsr.json", "deno.json"].map((name) => ({
      exports: readManifest(disk, folder, name).manifest.exports,
    }));
    // Node falls back on index.js, and the Angular packager writes the entry points itself.
    const implied = typeof manifest.name === "string" && !manifest.exports && !manifest.main ? ["index.js"] : [];
    return new Set([
      ...[manifest, published, ...jsr].flatMap((fields) => this.exported(owner, fields)),
      ...this.behind(folder, [...stringsIn([manifest.bin, fieldsOf(manifest.browser)]), ...implied]),
      ...(disk.isFile(childOf(folder, "ng-package.json")) ? this.sources.likelyEntries(owner) : []),
      ...redirects,
    ]);
  });

  private exported(owner: Package, manifest: Manifest): string[] {
    const map = exportMap(manifest);
    const subpaths: [string, unknown][] = [...Object.entries(map), [".", mainTargets(manifest)]];
    return subpaths.flatMap(([subpath, conditions]) => {
      const targets = stringsIn(conditions).filter(isCodeTarget);
      const isFolder = subpath.endsWith("/");
      if (isFolder || subpath.includes("*")) {
        const isOpen = (star: string): boolean => isFolder || targetsIn(map, subpath.split("*").join(star)).length > 0;
        const matches = targets.flatMap((target) => this.matching(owner, isFolder ? `${target}*` : target, isOpen));
        return matches.length === 0 && targets.some(isCode) ? this.sources.likelyEntries(owner) : matches;
      }
      const found = this.behind(owner.folder, targets);
      const isTraced = targets.length === 0 || found.some((file) => !isDeclaration(file));
      return isTraced ? found : [...found, ...this.sources.likelyEntries(owner)];
    });
  }

  private behind(folder: string, targets: readonly string[]): string[] {
    const paths = targets.map((target) => resolve(folder, target));
    const written = paths.flatMap((path) => (this.repository.files.has(path) ? path : this.sources.handwritten(path)));
    return [...this.sources.sourcesOf(paths), ...written];
  }

  private matching(owner: Package, target: string, isOpen: (star: string) => boolean): string[] {
    const files = this.repository.filesOf(owner).filter(isCode);
    const matches = this.repository.output.sourceStems(resolve(owner.folder, target)).map((pattern) =>
      files.filter((file) => {
        const star = matchStar(pattern, withoutExtension(file));
        return star !== undefined && isOpen(star);
      }),
    );
    const likeliest = matches.findIndex((found) => found.some((file) => !isJavaScript(file)));
    return matches.slice(0, likeliest < 0 ? undefined : likeliest + 1).flat();
  }
}
