import { memoize, unique } from "../../shared/collections.js";
import type { Disk } from "../disk/disk.js";
import type { GitRules } from "../disk/git-rules.js";
import { TOOL_OUTPUT } from "../disk/walk.js";
import {
  childOf,
  folderOf,
  isCode,
  isDeclaration,
  isTypeScript,
  isWithin,
  nameOf,
  nearest,
  relative,
  resolve,
  upwards,
  withoutExtension,
} from "../paths.js";
import type { Configs } from "./configs.js";
import { exportMap, mainTargets, stringsIn } from "./manifest.js";
import type { Packages } from "./packages.js";

/** Folder names that tell of a build or a module format. */
const BUILD_FOLDER =
  /^[_.]?(?:(?:dist|build|lib|out|types)(?:[-_.]\w+)*|output|target|bundles?|compiled|distribution|f?esm?(?:\d+|next)?|[cm]js|commonjs|module|main|umd|dts|typings|declarations|node|browser|src|[jt]s|dev|prod|development|production)$/;
const SOURCE_FOLDERS = ["src", "source", "lib"];
const SOURCE_EXTENSIONS = [".ts", ".tsx", ".mts", ".cts"];

/** Tells built files from source, and finds the source of one whether or not it has been built. */
export class BuiltOutput {
  private readonly folders = new Set<string>();
  /** For each `outDir`, the folders that it may mirror. */
  private readonly mirrors = new Map<string, string[]>();
  private readonly foldersWithSource = new Set<string>();

  constructor(
    private readonly disk: Disk,
    private readonly rules: GitRules,
    private readonly packages: Packages,
    private readonly configs: Configs,
    files: readonly string[],
  ) {
    for (const folder of unique(files.filter((file) => isTypeScript(file) && !rules.isIgnored(file)).map(folderOf))) {
      for (const above of upwards(folder)) this.foldersWithSource.add(above);
    }
    for (const { options, folder, sourceFolder } of configs.all) {
      const mirrored = options.rootDir ? [options.rootDir] : [sourceFolder ?? folder, folder];
      for (const output of [options.outDir, options.declarationDir].flatMap((path) => (path ? resolve(path) : []))) {
        this.mirrors.set(output, [...(this.mirrors.get(output) ?? []), ...mirrored]);
        if (!this.foldersWithSource.has(output)) this.folders.add(output);
      }
    }
    for (const folder of packages.manifestFolders) this.addPublishedFolders(folder);
  }

  readonly has = memoize((file: string): boolean => {
    if (isTypeScript(file) || !isCode(file)) return false;
    // Frameworks keep the declarations of their globals in hidden folders such as .nuxt.
    const isHidden = isDeclaration(file) && /^\.\w/.test(relative(this.packages.of(file).folder, file));
    if (isHidden && this.sourceOf(file) === undefined) return false;
    if (this.isOutputFolder(folderOf(file))) return true;
    if (this.rules.isIgnored(file)) return this.sourceOf(file) !== undefined;
    return this.isEmittedInPlace(file);
  });

  /** Whether a build could put a file at `path`, where there is none now. */
  wouldHold(path: string): boolean {
    const isInIgnoredBuild = this.rules.isFolderIgnored(folderOf(path)) && this.sourceOf(path) !== undefined;
    return this.isOutputFolder(path) || isInIgnoredBuild;
  }

  /** The TypeScript file that `path` would be built from. `path` may lack its extension, or name a folder. */
  readonly sourceOf = memoize((path: string): string | undefined => {
    const format = /\.([cm])[jt]s$/.exec(path)?.[1];
    const extensions = format ? [`.${format}ts`, ...SOURCE_EXTENSIONS] : SOURCE_EXTENSIONS;
    // Bundlers name formats in the file: index.esm.js, index.cjs.prod.js.
    const plain = path.replace(/(?:\.(?:esm?|[cm]js|umd|min|modern|module|prod|dev))+(?=\.[cm]?js$)/, "");
    const stems = unique([path, plain]).flatMap((form) => this.sourceStems(form));
    return [...stems, ...stems.map((stem) => `${stem}/index`)]
      .flatMap((stem) => extensions.map((extension) => stem + extension))
      .find((file) => this.disk.isFile(file));
  });

  /** Where the source of `path` may lie, without extension and the likeliest first. */
  sourceStems(path: string): string[] {
    const stem = withoutExtension(path);
    const stems = [stem];
    for (const output of upwards(folderOf(stem))) {
      for (const source of this.mirrors.get(output) ?? []) stems.push(resolve(source, relative(output, stem)));
    }
    const { folder } = this.packages.of(path);
    const segments = relative(folder, stem).split("/");
    for (let skipped = 0; skipped < segments.length; skipped++) {
      const rest = segments.slice(skipped).join("/");
      stems.push(...[...SOURCE_FOLDERS, "."].map((source) => resolve(folder, source, rest)));
      if (!BUILD_FOLDER.test(segments[skipped] ?? "")) break;
    }
    return unique(stems);
  }

  private readonly isOutputFolder: (folder: string) => boolean = memoize((folder) => {
    const parent = folderOf(folder);
    if (this.folders.has(folder)) return true;
    if (parent === folder || this.foldersWithSource.has(folder)) return false;
    return (
      (TOOL_OUTPUT.has(nameOf(folder)) && this.packages.at(parent).folder === parent) || this.isOutputFolder(parent)
    );
  });

  /** A bundler's output folder is known by a manifest pointing into it, at files that have a source elsewhere. */
  private addPublishedFolders(folder: string): void {
    const { manifest, folder: home } = this.packages.at(folder);
    if (home !== folder) return;
    for (const target of [...mainTargets(manifest), ...stringsIn(exportMap(manifest)), ...stringsIn(manifest.bin)]) {
      const path = resolve(folder, target);
      const output = nearest(folderOf(path), (above) => folderOf(above) === folder, folder);
      if (output === undefined || !BUILD_FOLDER.test(nameOf(output)) || this.foldersWithSource.has(output)) continue;
      if (this.sourceOf(path) !== undefined || this.rules.isFolderIgnored(output)) this.folders.add(output);
    }
  }

  private isEmittedInPlace(file: string): boolean {
    const stem = withoutExtension(file);
    const source = SOURCE_EXTENSIONS.map((extension) => stem + extension).find((twin) => this.disk.isFile(twin));
    if (source === undefined) return false;
    const { noEmit, outDir } = this.configs.of(source).options;
    if (noEmit || (outDir && !isWithin(outDir, file))) return false;
    // A launcher that loads its TypeScript namesake was written by hand.
    return !this.disk.text(file)?.includes(childOf(".", nameOf(source)));
  }
}
