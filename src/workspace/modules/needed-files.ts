import { groupBy, remembered } from "../collections.js";
import { isJavaScript, isTemplate, upwards } from "../paths.js";
import { globalNames, methodNames } from "./declared-names.js";
import type { ImportGraph } from "./import-graph.js";
import type { Compiler } from "./program.js";
import { mayDeclareGlobals, mentionsAny } from "./scan.js";

/** Up to this many files a project is loaded whole, since leaving some out would save next to nothing. */
const SMALL_PROJECT = 100;

/** The `converted` files and every file that may use what they declare. What those import is left to the compiler. */
export function findNeededFiles(compiler: Compiler, graph: ImportGraph, converted: ReadonlySet<string>): Set<string> {
  const others = [...compiler.repository.files].filter((file) => !converted.has(file));
  const dependents = findDependents(compiler, graph, converted, others);
  const rest = others.filter((file) => !dependents.has(file));
  return new Set([
    ...dependents,
    ...withComputedImports(compiler, graph, dependents, rest),
    ...restOfProjects(compiler, converted, dependents, rest),
  ]);
}

/** Those that import a converted file or name one of its globals, through any number of steps. */
function findDependents(
  compiler: Compiler,
  graph: ImportGraph,
  converted: ReadonlySet<string>,
  others: readonly string[],
): Set<string> {
  const { repository, sourceFiles } = compiler;
  const importers = new Map<string, string[]>();
  for (const file of converted.size > 0 ? others : []) {
    for (const imported of graph.importsOf(file)) remembered(importers, imported, () => []).push(file);
  }
  const dependents = new Set<string>();
  const globals = new Set<string>();
  for (let found = [...converted]; found.length > 0;) {
    for (const file of found) {
      if (dependents.has(file)) continue;
      dependents.add(file);
      for (const importer of importers.get(file) ?? []) found.push(importer);
      if (isTemplate(file) || isJavaScript(file) || !mayDeclareGlobals(file, repository.disk.text(file) ?? ""))
        continue;
      const parsed = sourceFiles.original(file).file;
      for (const name of parsed ? globalNames(parsed) : []) globals.add(name);
    }
    const packages = new Set([...dependents].map((file) => repository.packages.of(file)));
    const configs = new Set([...dependents].flatMap((file) => repository.listing(file)));
    const sharesGlobals = (file: string): boolean =>
      packages.has(repository.packages.of(file)) || configs.has(repository.configOf(file));
    found = others.filter(
      (file) => !dependents.has(file) && sharesGlobals(file) && mentionsAny(repository.disk.text(file) ?? "", globals),
    );
  }
  return dependents;
}

/** A computed import may load anything in its package, or in a folder that its file mentions. */
function withComputedImports(
  { repository }: Compiler,
  graph: ImportGraph,
  dependents: ReadonlySet<string>,
  rest: readonly string[],
): string[] {
  const affected = new Set([...dependents].flatMap((file) => [...upwards(file)]));
  return rest.filter((file) => {
    const folders = graph.computedFolders(file);
    return folders && [...folders, repository.packages.of(file).folder].some((folder) => affected.has(folder));
  });
}

/** All of a project that is small or mostly needed. Of any other, the files that may call a method through `any`. */
function restOfProjects(
  compiler: Compiler,
  converted: ReadonlySet<string>,
  dependents: ReadonlySet<string>,
  rest: readonly string[],
): string[] {
  const { repository, sourceFiles } = compiler;
  const configs = new Set([...dependents].map((file) => repository.configOf(file)));
  let methods: Set<string> | undefined;
  const methodsOf = (file: string): string[] => {
    const parsed = sourceFiles.original(file).file;
    return parsed ? methodNames(parsed) : [];
  };
  const mentionsMethod = (file: string): boolean =>
    mentionsAny(repository.disk.text(file) ?? "", (methods ??= new Set([...converted].flatMap(methodsOf))));
  return [...groupBy(rest, (file) => repository.configOf(file))].flatMap(([config, files]) => {
    if (!configs.has(config)) return [];
    if (config.files.size === 0) return files.filter(mentionsMethod);
    const listed = files.filter((file) => config.files.has(repository.placeOf(file)));
    const isWhole = config.files.size <= Math.max(SMALL_PROJECT, 2 * (config.files.size - listed.length));
    return isWhole ? listed : listed.filter(mentionsMethod);
  });
}
