import { isBuiltin } from "node:module";
import { ts } from "../../compiler/index.js";
import { memoize, remembered, unique } from "../../shared/collections.js";
import { fieldsOf, matchStar, splitSpecifier, targetsIn } from "../layout/manifest.js";
import { isCodeTarget, type PackageSources } from "../layout/package-sources.js";
import type { Package } from "../layout/packages.js";
import type { Repository } from "../layout/repository.js";
import type { Config } from "../layout/tsconfig.js";
import { folderOf, isDeclaration, isJavaScript, isRelative, nameOf, resolve } from "../paths.js";
import type { FileNames } from "./file-names.js";

export interface Resolution {
  /** What the checker is given. */
  readonly resolvedModule: ts.ResolvedModuleFull | undefined;
  /** Whether at run time the import loads built output, which stays as it is until the next build. */
  readonly isBuilt?: boolean;
  /** Whether the user's compiler would reject the import, which only a bundler follows. */
  readonly isLenient?: boolean;
  /** Files that the import may reach although the checker will not, or not always, see them behind it. */
  readonly unseen?: readonly string[];
}

/** Resolves as the compiler does, but to source in place of built output, and as a bundler would where that fails. */
export class Resolver {
  readonly host: ts.ModuleResolutionHost;
  /** Shared by all programs for what it knows of package.json files. */
  readonly cache: ts.ModuleResolutionCache;
  private readonly resolutions = new Map<Config, Map<string, Resolution>>();

  constructor(
    private readonly repository: Repository,
    private readonly sources: PackageSources,
    private readonly names: FileNames,
  ) {
    const { disk, root } = repository;
    this.host = {
      fileExists: (file) => disk.isFile(file),
      readFile: (file) => disk.text(file),
      directoryExists: (folder) => disk.isFolder(folder.replace(/(?<=[^:/])\/$/, "")),
      getDirectories: (folder) =>
        [...disk.entries(folder)].flatMap(([name, { kind }]) => (kind === "folder" ? name : [])),
      realpath: disk.realPath,
      getCurrentDirectory: () => root,
      useCaseSensitiveFileNames: ts.sys.useCaseSensitiveFileNames,
    };
    this.cache = ts.createModuleResolutionCache(root, canonicalName);
  }

  /** An import in one of the user's files, which keeps its own aliases in whichever program it appears. */
  resolve(specifier: string, from: string, mode?: ts.ResolutionMode): Resolution {
    const config = this.repository.configOf(from);
    return this.remember(config, specifier, from, mode, () => this.find(specifier, from, config, mode));
  }

  /** An import in a dependency, which follows the options of the program. */
  resolveInDependency(specifier: string, from: string, mode: ts.ResolutionMode, config: Config): Resolution {
    return this.remember(config, specifier, from, mode, () => {
      const resolvedModule = this.ask(specifier, from, config.options, mode);
      if (!resolvedModule || this.repository.isDependency(resolvedModule.resolvedFileName)) return { resolvedModule };
      return this.local(resolvedModule, [], undefined);
    });
  }

  /** Whether a specifier is sure to lead out of the repository. Much cheaper than resolving it. */
  isThirdParty(specifier: string, from: string): boolean {
    if (specifier.startsWith("node:")) return true;
    const { packages } = this.repository;
    const { paths = {}, baseUrl } = this.repository.configOf(from).options;
    if (baseUrl ?? Object.keys(paths).some((key) => key === specifier || matchStar(key, specifier) !== undefined))
      return false;
    const owner = packages.of(from);
    const { name } = splitSpecifier(specifier);
    return isBuiltin(specifier) || (owner.dependencies.has(name) && !packages.sibling(name, owner.folder));
  }

  private find(specifier: string, from: string, config: Config, mode: ts.ResolutionMode): Resolution {
    const { repository } = this;
    const place = repository.placeOf(from);
    if (specifier.startsWith("node:")) return { resolvedModule: undefined };
    const strict = this.ask(specifier, from, config.options, mode);
    const found = strict ?? this.askLeniently(specifier, from, config);
    const { owner, targets } = this.manifestTargets(specifier, place);
    if (found && !repository.isDependency(found.resolvedFileName)) {
      return { ...this.local(found, targets, owner), isLenient: !strict };
    }
    if (owner && targets.length > 0) return this.throughBuild(found, targets, owner);
    if (found) return { resolvedModule: found };
    if (isRelative(specifier)) {
      const path = resolve(folderOf(place), specifier);
      const isUnbuilt = isCodeTarget(path) && repository.output.wouldHold(path);
      if (isUnbuilt) return this.throughBuild(undefined, [path], repository.packages.of(path));
      return { resolvedModule: undefined, unseen: this.names.beside(from, specifier) };
    }
    const isPackage =
      isBuiltin(specifier) || repository.packages.of(place).dependencies.has(splitSpecifier(specifier).name);
    return { resolvedModule: undefined, unseen: isPackage ? [] : this.names.behindAlias(from, specifier) };
  }

  private local(found: ts.ResolvedModuleFull, targets: readonly string[], owner: Package | undefined): Resolution {
    const { disk, output, packages } = this.repository;
    const file = this.repository.files.has(found.resolvedFileName)
      ? found.resolvedFileName
      : disk.realPath(found.resolvedFileName);
    if (output.has(file)) return this.throughBuild(moduleAt(file), [file, ...targets], owner ?? packages.of(file));
    // A declaration written by hand hides the code that it describes.
    const described = isDeclaration(file) ? this.names.beside(file, `./${nameOf(file)}`) : [];
    const variants = unique([file, ...described, ...this.sources.sourcesOf(targets)]);
    // An alias or a condition may lead the compiler to source while Node goes to the build.
    const isBuilt = targets.some((target) => output.has(target) && !isDeclaration(target));
    return { resolvedModule: moduleAt(file, found), isBuilt, unseen: variants.length > 1 ? variants : [] };
  }

  private throughBuild(
    built: ts.ResolvedModuleFull | undefined,
    targets: readonly string[],
    owner: Package,
  ): Resolution {
    const variants = this.sources.sourcesOf(targets);
    const [source] = variants;
    if (source === undefined) {
      // A bundle is of no use to the checker, and can be huge.
      const resolvedModule = built && isJavaScript(built.resolvedFileName) ? undefined : built;
      return { resolvedModule, isBuilt: true, unseen: this.sources.likelyEntries(owner) };
    }
    return {
      resolvedModule: moduleAt(source),
      isBuilt: !targets.includes(source),
      unseen: variants.length > 1 ? variants : [],
    };
  }

  private manifestTargets(specifier: string, from: string): { owner?: Package | undefined; targets: string[] } {
    if (isRelative(specifier)) return { targets: [] };
    const { packages } = this.repository;
    const importer = packages.of(from);
    if (specifier.startsWith("#")) {
      const packaged = targetsIn(fieldsOf(importer.manifest.imports), specifier)
        .filter((target) => !/^[.#]/.test(target))
        .map((target) => this.manifestTargets(target, from));
      return {
        owner: packaged.find(({ owner }) => owner)?.owner ?? importer,
        targets: [...this.sources.targets(importer, specifier), ...packaged.flatMap(({ targets }) => targets)],
      };
    }
    const { name, subpath } = splitSpecifier(specifier);
    const owner = isBuiltin(specifier) ? undefined : packages.sibling(name, importer.folder);
    return { owner, targets: owner ? this.sources.targets(owner, subpath) : [] };
  }

  /** Test runners and bundlers accept imports that the tsconfig does not, and a call behind one is still a call. */
  private askLeniently(specifier: string, from: string, config: Config): ts.ResolvedModuleFull | undefined {
    const place = this.repository.placeOf(from);
    for (const around of unique([config, this.repository.configs.around(folderOf(place))])) {
      const found = this.ask(specifier, place, this.asBundler(around), undefined);
      if (found && !this.repository.isDependency(found.resolvedFileName)) return found;
    }
    return undefined;
  }

  private readonly asBundler = memoize(({ options }: Config): ts.CompilerOptions => ({
    ...options,
    module: ts.ModuleKind.Preserve,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
  }));

  private ask(
    specifier: string,
    from: string,
    options: ts.CompilerOptions,
    mode: ts.ResolutionMode,
  ): ts.ResolvedModuleFull | undefined {
    return ts.resolveModuleName(specifier, from, options, this.host, this.cacheFor(options), undefined, mode)
      .resolvedModule;
  }

  private readonly cacheFor = memoize((options: ts.CompilerOptions) =>
    ts.createModuleResolutionCache(this.repository.root, canonicalName, options, this.cache.getPackageJsonInfoCache()),
  );

  private remember(
    config: Config,
    specifier: string,
    from: string,
    mode: ts.ResolutionMode,
    find: () => Resolution,
  ): Resolution {
    const known = remembered(this.resolutions, config, () => new Map<string, Resolution>());
    return remembered(known, `${mode}\0${folderOf(this.repository.placeOf(from))}\0${specifier}`, find);
  }
}

export const canonicalName = (file: string): string => (ts.sys.useCaseSensitiveFileNames ? file : file.toLowerCase());

/** Without the marks of a library, which would make the compiler treat a sibling package as one. */
function moduleAt(file: string, found?: ts.ResolvedModuleFull): ts.ResolvedModuleFull {
  return {
    resolvedFileName: file,
    extension: found?.extension ?? /(?:\.d)?\.\w+$/.exec(file)?.[0] ?? ts.Extension.Ts,
    isExternalLibraryImport: false,
    resolvedUsingTsExtension: found?.resolvedUsingTsExtension ?? false,
  };
}
