import { groupBy } from "../../shared/collections.js";
import { isCode, isJavaScript, isTemplate, isTypeScript, upwards } from "../paths.js";
import { isTest } from "../roles/access.js";
import { globalNames, methodNames } from "./declared-names.js";
import type { ImportGraph } from "./import-graph.js";
import type { Compiler } from "./program.js";
import { CALLED_MEMBERS, mayDeclareGlobals, mentionsAny, WORDS } from "./scan.js";

/** Up to this many files a project is loaded whole, since leaving some out would save next to nothing. */
export const SMALL_PROJECT = 100;

/** Those that import a converted file or name one of its globals, through any number of steps. */
export function findDependents(compiler: Compiler, graph: ImportGraph, converted: ReadonlySet<string>): Set<string> {
  const { repository, sourceFiles } = compiler;
  const others = allBut(compiler, converted);
  const dependents = new Set<string>();
  const globals = new Set<string>();
  for (let found = [...converted]; found.length > 0;) {
    for (const file of found) {
      if (dependents.has(file)) continue;
      dependents.add(file);
      for (const importer of graph.importersOf(file)) found.push(importer);
      if (!isCode(file) || isJavaScript(file) || !mayDeclareGlobals(file, repository.disk.text(file) ?? "")) continue;
      const parsed = sourceFiles.original(file).file;
      for (const name of parsed ? globalNames(parsed) : []) globals.add(name);
    }
    const sharesGlobals = isNear(compiler, dependents);
    found = others.filter(
      (file) => !dependents.has(file) && sharesGlobals(file) && mentionsAny(repository.disk.text(file) ?? "", globals),
    );
  }
  return dependents;
}

/** A computed import may load anything in its package, in a folder that its file mentions, or in a sibling. */
export function withComputedImports(
  { repository }: Compiler,
  graph: ImportGraph,
  dependents: ReadonlySet<string>,
  rest: readonly string[],
): string[] {
  const affected = new Set([...dependents].flatMap((file) => [...upwards(file)]));
  return rest.filter((file) => {
    const folders = graph.computedFolders(file);
    if (!folders) return false;
    const owner = repository.packages.of(file);
    const near = [owner, ...repository.packages.siblingsOf(owner)].map(({ folder }) => folder);
    return [...folders, ...near].some((folder) => affected.has(folder));
  });
}

/** All of a project that is small or mostly needed anyway. */
export function restOfProjects(
  { repository }: Compiler,
  dependents: ReadonlySet<string>,
  rest: readonly string[],
): string[] {
  const configs = new Set([...dependents].map((file) => repository.configOf(file)));
  return [...groupBy(rest, (file) => repository.configOf(file))].flatMap(([config, files]) => {
    const listed = files.filter((file) => config.files.has(repository.placeOf(file)));
    const isWhole = config.files.size <= Math.max(SMALL_PROJECT, 2 * (config.files.size - listed.length));
    return configs.has(config) && isWhole ? listed : [];
  });
}

export function methodsOf({ repository, sourceFiles }: Compiler, converted: ReadonlySet<string>): Set<string> {
  const sources = [...converted].filter((file) => !isTest(repository, file));
  return new Set(sources.flatMap((file) => sourceFiles.original(file).file ?? []).flatMap(methodNames));
}

/** An object can reach a file that imports nothing: as a prop, through a registry, or as the argument of a plugin. */
export function namingMethods(
  compiler: Compiler,
  methods: ReadonlySet<string>,
  dependents: ReadonlySet<string>,
  rest: readonly string[],
): string[] {
  const { repository } = compiler;
  return rest.filter(isNear(compiler, dependents)).filter((file) => {
    // Prose and tool settings are full of everyday words, so there only a call counts.
    const isSource = isTemplate(file)
      ? !/\.(?:html?|mdx)$/.test(file)
      : isTypeScript(file) && repository.listing(file).length > 0;
    return mentionsAny(repository.disk.text(file) ?? "", methods, isSource ? WORDS : CALLED_MEMBERS);
  });
}

/** Whether a file shares a package or a tsconfig with any of `files`. */
export function isNear({ repository }: Compiler, files: ReadonlySet<string>): (file: string) => boolean {
  const packages = new Set([...files].map((file) => repository.packages.of(file)));
  const configs = new Set([...files].map((file) => repository.configOf(file)));
  return (file) => packages.has(repository.packages.of(file)) || configs.has(repository.configOf(file));
}

export function allBut({ repository }: Compiler, files: ReadonlySet<string>): string[] {
  return [...repository.files].filter((file) => !files.has(file));
}
