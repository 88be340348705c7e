import { ts } from "../../compiler/index.js";
import { type FolderEntries, matchFiles } from "../../compiler/internals.js";
import { unique } from "../../shared/collections.js";
import type { Disk } from "../disk/disk.js";
import { childOf, commonFolder, folderOf, isCode, isDeclaration, isWithin, nameOf, resolve } from "../paths.js";
import { isNodeModule, UNCONFIGURED, withDefaults } from "./compiler-options.js";
import { fieldsOf, stringsIn } from "./manifest.js";
import type { Packages } from "./packages.js";

export interface Config {
  /** The tsconfig, or the folder of a package that has none. */
  readonly path: string;
  readonly folder: string;
  /** As the user's compiler sees them. */
  readonly options: ts.CompilerOptions;
  /** What `files` and `include` name, by the paths under which they were found. */
  readonly files: ReadonlySet<string>;
  /** The folder that holds all of those that are compiled. */
  readonly sourceFolder: string | undefined;
  readonly references: readonly string[];
  readonly bases: readonly string[];
  /** Whether it chooses its files: by `include`, by `files` alone, or not at all. */
  readonly listing: "include" | "files" | "default";
  /** Why its files cannot be migrated. */
  readonly fault?: string | undefined;
  /** Faults that loading can do without, such as the options of a newer compiler. */
  readonly warnings: readonly string[];
  /** Whether `include` would pick up a new file. */
  wouldInclude(file: string): boolean;
}

const NO_INPUTS = new Set([18002, 18003]);
const UNKNOWN_OPTION = new Set([5023, 5025, 6046]);
/** A value of `target` or `lib`, such as "es2022" or "es2022.array". */
const EDITION = /"es(\d{4})(?:\.[\w.]+)?"/gi;

export function readConfig(disk: Disk, packages: Packages, path: string): Config {
  const folder = folderOf(path);
  let match: ((entriesOf: (folder: string) => FolderEntries) => string[]) | undefined;
  const readFile = (file: string): string | undefined => disk.text(file)?.replace(EDITION, knownEdition);
  const host: ts.ParseConfigHost = {
    useCaseSensitiveFileNames: ts.sys.useCaseSensitiveFileNames,
    fileExists: (file) => disk.isFile(file),
    readFile,
    realpath: disk.realPath,
    readDirectory(base, extensions, excludes, includes, depth) {
      const isCaseSensitive = ts.sys.useCaseSensitiveFileNames;
      match = (entriesOf) =>
        matchFiles(base, extensions, excludes, includes, isCaseSensitive, folder, depth, entriesOf, disk.realPath);
      return match((inner) => entriesOnDisk(disk, inner));
    },
  };
  const json = ts.readJsonConfigFile(path, readFile);
  const parsed =
    disk.text(path) === undefined
      ? undefined
      : ts.parseJsonSourceFileConfigFileContent(json, host, folder, undefined, path);
  const errors = parsed ? ts.getConfigFileParsingDiagnostics(parsed).filter(({ code }) => !NO_INPUTS.has(code)) : [];
  const fatal = errors.find(({ code }) => !UNKNOWN_OPTION.has(code));
  const files = parsed?.fileNames.filter((file) => isCode(file) && disk.isFile(file)) ?? [];
  const { include, files: named } = fieldsOf(parsed?.raw);
  return {
    path,
    folder,
    options: withDefaults(parsed?.options ?? {}, packages.typescriptMajor(folder)),
    files: new Set(files),
    sourceFolder: commonFolder(files.filter((file) => !isDeclaration(file))),
    references: (parsed?.projectReferences ?? []).map((to) => disk.realPath(ts.resolveProjectReferencePath(to))),
    bases: unique(json.extendedSourceFiles ?? []).map((base) => resolve(base)),
    listing: listingOf(named, include),
    fault: parsed ? fatal && describe(fatal, path) : "cannot be read",
    warnings: fatal ? [] : errors.map((error) => describe(error, path)),
    wouldInclude: (file) => match?.((inner) => entriesTowards(file, inner)).includes(file) ?? false,
  };
}

/** The bundled compiler would drop an edition that is newer than itself, and be left with no standard library. */
function knownEdition(written: string, year: string): string {
  return `ES${year}` in ts.ScriptTarget ? written : '"esnext"';
}

function listingOf(files: unknown, include: unknown): Config["listing"] {
  if (stringsIn(include).length > 0) return "include";
  return files === undefined && include === undefined ? "default" : "files";
}

/** Stands in where a package has no tsconfig. */
export function inferredConfig(packages: Packages, folder: string, inherited: ts.CompilerOptions = {}): Config {
  // Node's module formats allow only their own resolution.
  const resolution = isNodeModule(inherited.module) ? { moduleResolution: ts.ModuleResolutionKind.NodeNext } : {};
  return {
    path: folder,
    folder,
    options: withDefaults({ ...UNCONFIGURED, ...resolution, ...inherited }, packages.typescriptMajor(folder)),
    files: new Set(),
    sourceFolder: undefined,
    references: [],
    bases: [],
    listing: "default",
    warnings: [],
    wouldInclude: () => true,
  };
}

function describe({ file, start, messageText }: ts.Diagnostic, config: string): string {
  const message = ts.flattenDiagnosticMessageText(messageText, " ");
  if (!file || start === undefined) return message;
  const line = `line ${file.getLineAndCharacterOfPosition(start).line + 1}`;
  return `${file.fileName === config ? line : `${file.fileName}, ${line}`}: ${message}`;
}

function entriesOnDisk(disk: Disk, folder: string): FolderEntries {
  const entries = [...disk.entries(resolve(folder))];
  const named = (wanted: string): string[] => entries.filter(([, { kind }]) => kind === wanted).map(([name]) => name);
  return { files: named("file"), directories: named("folder") };
}

/** The entries of `folder` in a file system that holds nothing but `file`. */
function entriesTowards(file: string, folder: string): FolderEntries {
  const here = resolve(folder);
  if (here === folderOf(file)) return { files: [nameOf(file)], directories: [] };
  return { files: [], directories: isWithin(here, file) ? file.slice(childOf(here, "").length).split("/", 1) : [] };
}
