import type { SpecifierPattern } from "../../model/workspace.js";
import { unique } from "../../shared/collections.js";
import { splitSpecifier } from "../layout/manifest.js";
import {
  childOf,
  folderOf,
  isCode,
  isDeclaration,
  isRelative,
  isTypeScript,
  isWithin,
  relative,
  resolve,
  withoutExtension,
} from "../paths.js";
import type { EntryPoints } from "../roles/entry-points.js";
import type { ImportGraph } from "./import-graph.js";
import type { Compiler } from "./program.js";

const ABSOLUTE = /^(?:[a-z]:)?\//i;
const SCHEME = /^\w{2,}:/;

/** The files that an import may load when only parts of its specifier are known. An unknown part holds no `..`. */
export class ComputedTargets {
  constructor(
    private readonly compiler: Compiler,
    private readonly graph: ImportGraph,
    private readonly entryPoints: EntryPoints,
  ) {}

  matching([written = "", ...rest]: SpecifierPattern, from: string): readonly string[] {
    const start = ABSOLUTE.test(written) ? this.asRelative(written, from) : written;
    const end = rest.at(-1);
    if (start === "" && end === undefined) return [];
    if (end === undefined) return this.graph.targetsOf(start, from);
    if (SCHEME.test(start)) return [];

    // The folders on the way may be those of the build, but a file keeps its name.
    const ending = withoutExtension(end.slice(Math.max(0, end.lastIndexOf("/")))).replace(/^\/$|\.$/, "");
    const endsSo = (file: string): boolean => stemsOf(file).some((stem) => stem.endsWith(ending));
    const { packages } = this.compiler.repository;
    const byName = packages
      .siblingsOf(packages.of(from))
      .filter(({ manifest }) => String(manifest.name).startsWith(start));
    const entries = byName.flatMap((sibling) => [...this.entryPoints.of(sibling)]);
    const folder = start.slice(0, start.lastIndexOf("/") + 1);
    const byPath = folder === "" ? this.withoutFolder(start, from) : this.below(folder, from, endsSo);
    return [...entries.filter((file) => start !== "" || endsSo(file)), ...byPath.filter(endsSo)];
  }

  /** Bundlers take a leading slash for the top of the package. */
  private asRelative(path: string, from: string): string {
    const { root, packages } = this.compiler.repository;
    const whole = isWithin(root, resolve(path)) ? resolve(path) : resolve(packages.of(from).folder, `.${path}`);
    return `./${relative(folderOf(from), whole)}${path.endsWith("/") ? "/" : ""}`;
  }

  private withoutFolder(start: string, from: string): readonly string[] {
    const { repository } = this.compiler;
    const { baseUrl, paths } = repository.configOf(from).options;
    const namesPackage = /^\w/.test(start) && baseUrl === undefined && paths === undefined;
    return namesPackage ? [] : repository.filesOf(repository.packages.of(from));
  }

  private below(folder: string, from: string, isWanted: (file: string) => boolean): readonly string[] {
    const { repository, resolver } = this.compiler;
    const { files, packages } = repository;
    const code = [...files].filter((file) => isCode(file) && !isDeclaration(file));
    const inside = isRelative(folder) ? code.filter((file) => isWithin(resolve(folderOf(from), folder), file)) : [];
    if (inside.some(isTypeScript)) return inside;
    if (!isRelative(folder) && this.isInstalled(folder, from)) return [];

    // An alias or a folder of built files: ask which files have a name that leads to them from there.
    const leadsTo = (file: string, specifier: string): boolean =>
      resolver.resolve(specifier, from).resolvedModule?.resolvedFileName === file;
    const reached = code
      .filter(isWanted)
      .filter((file) =>
        this.tailsOf(file).some((tail) => [tail, `${tail}.js`].some((end) => leadsTo(file, folder + end))),
      );
    if (reached.length > 0 || isRelative(folder)) return unique([...inside, ...reached]);
    // Only a bundler knows the alias, so the folders after it are all that there is to go by.
    return repository.filesOf(packages.of(from)).filter((file) => file.includes(folder.slice(folder.indexOf("/"))));
  }

  private isInstalled(folder: string, from: string): boolean {
    const { packages } = this.compiler.repository;
    const owner = packages.of(from);
    if (/^@[^/]+\/$/.test(folder)) return [...owner.dependencies.keys()].some((name) => name.startsWith(folder));
    const { name } = splitSpecifier(folder);
    return owner.dependencies.has(name) && !packages.sibling(name, owner.folder);
  }

  /** `c`, `b/c` and `a/b/c` for the file `a/b/c.ts` of the repository. */
  private tailsOf(file: string): string[] {
    const segments = withoutExtension(relative(this.compiler.repository.root, file)).split("/");
    return segments.map((_, index) => segments.slice(index).join("/"));
  }
}

function stemsOf(file: string): string[] {
  const stem = withoutExtension(file);
  return stem === childOf(folderOf(file), "index") ? [stem, folderOf(file)] : [stem];
}
