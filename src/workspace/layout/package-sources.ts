import { memoize, unique } from "../../shared/collections.js";
import { folderOf, isCode, isJavaScript, isTypeScript, nameOf, resolve, withoutExtension } from "../paths.js";
import { exportMap, fieldsOf, stringsIn, targetsIn } from "./manifest.js";
import type { Package } from "./packages.js";
import type { Repository } from "./repository.js";

const ENTRY_NAME = /^(?:index|main|mod|lib|public[-_]api)$/;
const BUILD_SCRIPT = /config|build|bundle|gulpfile/i;

/** Whether a target in a manifest names code, as opposed to styles, data or assets. */
export const isCodeTarget = (target: string): boolean => isCode(target) || !/\.\w+$/.test(nameOf(target));

/** Leads from the targets in a package.json, which are mostly built files, to the source behind them. */
export class PackageSources {
  constructor(private readonly repository: Repository) {}

  /** What an import of `subpath` (".", "./x" or "#x") may load, under any condition. */
  targets({ folder, manifest }: Package, subpath: string): string[] {
    const isImport = subpath.startsWith("#");
    const named = targetsIn(isImport ? fieldsOf(manifest.imports) : exportMap(manifest), subpath);
    const isOpen = !isImport && (manifest.exports ?? undefined) === undefined && named.length === 0;
    return (isOpen ? [subpath === "." ? "./index.js" : subpath] : named)
      .filter((target) => isCodeTarget(target) && (!isImport || target.startsWith("./")))
      .map((target) => resolve(folder, target));
  }

  /** The files that people wrote for these targets: TypeScript where there is any, else plain JavaScript. */
  sourcesOf(targets: readonly string[]): string[] {
    return unique(targets.flatMap((target) => this.repository.output.sourceOf(target) ?? this.handwritten(target)));
  }

  handwritten(target: string): string[] {
    return [target, `${target}.js`, `${target}/index.js`].filter(
      (file) => isJavaScript(file) && this.repository.files.has(file),
    );
  }

  /** Where a bundler may start, for a target whose name does not lead to its source. Errs on the side of too many. */
  readonly likelyEntries = memoize((owner: Package): readonly string[] => {
    const sources = this.repository.sourcesOf(owner);
    const built = new Set(this.namedByBuild(owner));
    const depthOf = (file: string): number => file.split("/").length;
    const usual = sources.filter((file) => ENTRY_NAME.test(nameOf(withoutExtension(file))));
    const top = usual.reduce((least, file) => Math.min(least, depthOf(file)), Infinity);
    const likely = unique([
      ...sources.filter((file) => built.has(file)),
      ...usual.filter((file) => depthOf(file) === top),
    ]);
    return likely.length > 0 ? likely : sources;
  });

  /** The TypeScript files that the package's scripts and its bundler's configuration mention. */
  private namedByBuild(owner: Package): string[] {
    const { disk } = this.repository;
    const scripts = this.repository
      .filesOf(owner)
      .filter((file) => folderOf(file) === owner.folder && BUILD_SCRIPT.test(nameOf(file)));
    const texts = [
      ...stringsIn([owner.manifest.scripts, owner.manifest.tsup]),
      ...[...scripts, resolve(owner.folder, "ng-package.json")].map((file) => disk.text(file) ?? ""),
    ];
    return texts
      .flatMap((text) => text.split(/[^\w./@-]+/))
      .filter(isTypeScript)
      .map((name) => resolve(owner.folder, `./${name}`));
  }
}
