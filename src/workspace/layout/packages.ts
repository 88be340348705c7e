import { groupBy, memoize } from "../../shared/collections.js";
import type { Disk } from "../disk/disk.js";
import { childOf, folderOf, isWithin, nameOf, nearest, upwards } from "../paths.js";
import { dependenciesOf, describesPackage, type Manifest, readManifest } from "./manifest.js";

export interface Package {
  readonly folder: string;
  readonly manifest: Manifest;
  readonly fault?: string;
  /** Version ranges by name, with those of the packages around it, which are hoisted. */
  readonly dependencies: ReadonlyMap<string, string>;
}

/** A name that ends in "/" stands for a whole scope. */
export function dependsOnAny({ dependencies }: Package, names: readonly string[]): boolean {
  const isInScope = (scope: string): boolean => [...dependencies.keys()].some((name) => name.startsWith(scope));
  return names.some((name) => (name.endsWith("/") ? isInScope(name) : dependencies.has(name)));
}

/** Every package.json in the repository counts, so no package manager's list of members has to be understood. */
export class Packages {
  /** The folders that hold a package.json, be it a package's or a subfolder's. */
  readonly manifestFolders: readonly string[];
  private readonly byName: ReadonlyMap<unknown, readonly Package[]>;

  constructor(
    private readonly disk: Disk,
    private readonly root: string,
    files: readonly string[],
  ) {
    this.manifestFolders = files.filter((file) => nameOf(file) === "package.json").map(folderOf);
    this.byName = groupBy(new Set(this.manifestFolders.map(this.at)), ({ manifest }) => manifest.name);
  }

  of(file: string): Package {
    return this.at(folderOf(file));
  }

  readonly at: (folder: string) => Package = memoize((folder) => {
    if (!isWithin(this.root, folder)) return this.at(this.root);
    const read = readManifest(this.disk, folder);
    const outer = folder === this.root ? undefined : this.at(folderOf(folder));
    if (outer && !read.fault && !describesPackage(read.manifest)) return outer;
    return {
      folder,
      ...read,
      dependencies: new Map([...(outer?.dependencies ?? []), ...dependenciesOf(read.manifest)]),
    };
  });

  /** The package of this repository that `name` means in `folder`, whether or not it has been linked or built. */
  sibling(name: string, folder: string): Package | undefined {
    const importer = this.at(folder);
    if (importer.manifest.name === name) return importer;
    const installed = this.installed(name, folder);
    if (installed !== undefined && this.manifestFolders.includes(installed)) return this.at(installed);
    // A copy in node_modules came from a registry, unless the range says that it was copied from here.
    if (installed !== undefined && !/^(workspace|file|link|portal):/.test(importer.dependencies.get(name) ?? "")) {
      return undefined;
    }
    const namesakes = this.byName.get(name) ?? [];
    for (const around of upwards(folder, this.root)) {
      const closest = namesakes.find((candidate) => isWithin(around, candidate.folder));
      if (closest) return closest;
    }
    return undefined;
  }

  /** The packages of this repository on which `owner` depends. */
  readonly siblingsOf = memoize((owner: Package): readonly Package[] =>
    [...owner.dependencies.keys()].flatMap((name) => this.sibling(name, owner.folder) ?? []),
  );

  /** The real folder of a dependency as seen from `folder`. */
  installed(name: string, folder: string): string | undefined {
    const holder = nearest(folder, (above) => this.disk.isFolder(childOf(above, `node_modules/${name}`)));
    return holder && this.disk.realPath(childOf(holder, `node_modules/${name}`));
  }

  /** The major version of the TypeScript that checks `folder`, if one is installed or declared. */
  typescriptMajor(folder: string): number | undefined {
    const installed = this.installed("typescript", folder);
    const version = installed && readManifest(this.disk, installed).manifest.version;
    const range = typeof version === "string" ? version : this.at(folder).dependencies.get("typescript");
    const major = /(?:^|[@\s^~=v])(\d+)(?:\.|$|\s)/.exec(range ?? "")?.[1];
    return major === undefined ? undefined : Number(major);
  }
}
