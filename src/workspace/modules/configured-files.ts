// What a tool's configuration says about the project's files, where no import shows it:
//
//   globalSetup: "./src/seed.ts"                        the tool calls the exports of that file
//   moduleNameMapper: { "^./geo$": "./geo.fake.ts" }    one module stands in for another
//   srcDir: "client", pageExtensions: ["page.ts"]       a framework looks for its files under other names
import type { NamedByConfig } from "../../model/workspace.js";
import { groupBy, memoize, once } from "../../shared/collections.js";
import { dependsOnAny } from "../layout/packages.js";
import type { Repository } from "../layout/repository.js";
import { folderOf, isCode, isRelative, isWithin, nameOf, relative, resolve, withoutExtension } from "../paths.js";
import type { FileNames } from "./file-names.js";
import type { ImportGraph } from "./import-graph.js";
import { readToolSettings, type ToolSetting } from "./tool-settings.js";

/** Under these keys a file is only listed, or is the published API, which has rules of its own. */
const ONLY_LISTED =
  /^(?:entry|entries|entryPoints|entryFile|input|output|outfile|size-limit|main|source|exports|imports|publishConfig|typesVersions|bin|browser|scripts|sideEffects|files|content|mutate|external|result-migrate)$|include|exclude|ignore|coverage|watch/i;
const REPLACES_MODULES = /^(?:moduleNameMapper|alias|resolveAlias)$/;
/** The group is the folder's usual name: `src` for `srcDir`. */
const FOLDER_KEY = /^(\w*?)(?:dir|directory|folder|roots?)$/i;
/** Stands for the top of the package. */
const ROOT_PREFIX = /^(?:<rootDir>|~~?|@@?)?\//;

export class ConfiguredFiles {
  constructor(
    private readonly repository: Repository,
    private readonly names: FileNames,
    private readonly graph: ImportGraph,
  ) {}

  namedBy(file: string): NamedByConfig | undefined {
    return this.named().get(file);
  }

  /** Whether a configuration around the file turns this option on. */
  isOn(option: string, file: string): boolean {
    const owner = this.repository.packages.of(file);
    // Create React App sets it for its users.
    if (option === "resetMocks" && dependsOnAny(owner, ["react-scripts"])) return true;
    return this.turningOn(option).some((setting) => isWithin(this.packageOf(setting), file));
  }

  /** The paths, without extension, that the file would have in a project that kept its framework's defaults. */
  defaultPathsOf(file: string): string[] {
    const around = this.renamings().filter((setting) => isWithin(this.packageOf(setting), file));
    const stems = around
      .filter(({ keys, value }) => keys.at(-1) === "pageExtensions" && file.endsWith(`.${value}`))
      .map(({ value }) => file.slice(0, -value.length - 1));
    return around.flatMap((setting) => {
      const usualName = usualFolderOf(setting);
      if (usualName === undefined) return stems.map((stem) => relative(this.packageOf(setting), stem));
      return this.pathsOf(setting)
        .filter((folder) => isWithin(folder, file))
        .map((folder) => `${usualName}/${relative(folder, withoutExtension(file))}`);
    });
  }

  private readonly settings = once(() => readToolSettings(this.repository, this.graph));

  private readonly turningOn = memoize((option: string) =>
    this.settings().filter(({ keys, value }) =>
      keys[0] === "scripts" ? value.includes(`--${option}`) : keys.at(-1) === option && value === "true",
    ),
  );

  private readonly renamings = once(() =>
    this.settings().filter((setting) => setting.keys.at(-1) === "pageExtensions" || usualFolderOf(setting)),
  );

  private readonly named = once(() => {
    const named = new Map<string, NamedByConfig>();
    const replacements: ToolSetting[] = [];
    for (const setting of this.settings()) {
      if (REPLACES_MODULES.test(setting.keys.at(-2) ?? "")) replacements.push(setting);
      else for (const file of this.loadedBy(setting)) named.set(file, { config: setting.config, how: "loaded" });
    }
    for (const [config, rules] of groupBy(replacements, (setting) => setting.config))
      for (const file of this.swappedBy(config, rules)) named.set(file, { config, how: "replaced" });
    return named;
  });

  private loadedBy(setting: ToolSetting): string[] {
    const { config, keys, value } = setting;
    // Folders of automatic imports, as in `imports: { dirs: ["lib/**"] }`.
    if (keys.at(-1) === "dirs") {
      const folders = this.pathsOf({ ...setting, value: value.replace(/[^/]*[*{].*/, "") });
      return [...this.repository.files].filter((file) => folders.some((folder) => isWithin(folder, file)));
    }
    const isManifestField = nameOf(config) === "package.json" && keys.length === 1;
    const isOnlyListed = isManifestField || keys.some((key) => ONLY_LISTED.test(key));
    const mayBeFile = isCode(value) || (/[\w>]\/./.test(value) && !FOLDER_KEY.test(keys.at(-1) ?? ""));
    return mayBeFile && !isOnlyListed ? this.filesAt(setting) : [];
  }

  /** Both modules of each pair where the compiler follows an import to one, and the tool to another. */
  private swappedBy(config: string, rules: readonly ToolSetting[]): string[] {
    const { folder } = this.repository.packages.of(config);
    const patterns = rules.map((rule) => ({ rule, pattern: patternOf(rule) }));
    const importers = [...this.repository.files].filter((file) => isWithin(folder, file));
    return importers.flatMap((importer) =>
      [...this.graph.specifiersOf(importer)].flatMap((specifier) => {
        const { rule, pattern } = patterns.find((one) => one.pattern?.test(specifier)) ?? {};
        if (!rule || !pattern) return [];
        const value = mapped(specifier, pattern, rule);
        const beside = isRelative(value) ? this.names.beside(importer, value) : [];
        const used = [...beside, ...this.filesAt({ ...rule, value })];
        const compiled = this.graph.targetsOf(specifier, importer);
        const isSwapped = used.length > 0 && !used.some((file) => compiled.includes(file));
        return isSwapped ? [...used, ...compiled] : [];
      }),
    );
  }

  private filesAt(setting: ToolSetting): string[] {
    const { disk, output } = this.repository;
    const paths = this.pathsOf(setting);
    const built = paths.filter((path) => isCode(path) && !disk.isFolder(path) && output.wouldHold(path));
    return [...paths.flatMap((path) => this.names.at(path)), ...built.flatMap((path) => output.sourceOf(path) ?? [])];
  }

  /** Tools differ in what a path starts from, so each start is tried. */
  private pathsOf(setting: ToolSetting): string[] {
    const top = this.packageOf(setting);
    const path = setting.value.replace(ROOT_PREFIX, "");
    const starts = [folderOf(setting.config), top, ...(path === setting.value ? [] : [`${top}/src`])];
    return starts.map((start) => resolve(start, path));
  }

  private packageOf({ config }: ToolSetting): string {
    return this.repository.packages.of(config).folder;
  }
}

/** `src` for `srcDir: "client"`, `pages` for `dir: { pages: "views" }` and `seeds` for `seeds: { directory: "db" }`. */
function usualFolderOf({ keys }: ToolSetting): string | undefined {
  const [outer, inner = ""] = [keys.at(-2), keys.at(-1)];
  if (outer === "dir") return inner;
  const name = FOLDER_KEY.exec(inner)?.[1];
  return name === "" ? outer : name;
}

/** Jest's keys are regular expressions. An alias is the start of a specifier, unless it is anchored like one of them. */
function patternOf({ keys }: ToolSetting): RegExp | undefined {
  const key = keys.at(-1) ?? "";
  const isPattern = keys.at(-2) === "moduleNameMapper" || /^\^|.\$$/.test(key);
  try {
    return new RegExp(isPattern ? key : `^${key.replace(/\W/g, "\\$&")}(?=/|$|(?<=/))`);
  } catch {
    return undefined;
  }
}

/** Jest replaces the whole specifier, and an alias the part that matches. */
function mapped(specifier: string, pattern: RegExp, { keys, value }: ToolSetting): string {
  if (keys.at(-2) !== "moduleNameMapper") return specifier.replace(pattern, value);
  const groups = pattern.exec(specifier);
  return value.replace(/\$(\d+)/g, (_all, index: string) => groups?.[Number(index)] ?? "");
}
