import { ts } from "../../compiler/index.js";
import type { OpaqueFile } from "../../model/workspace.js";
import { unique } from "../../shared/collections.js";
import { codeIn } from "../disk/embedded-code.js";
import { isCode, isComponent, isRelative, isTypeScript } from "../paths.js";
import type { Notice } from "../types.js";
import type { ComputedTargets } from "./computed-targets.js";
import type { ImportGraph } from "./import-graph.js";
import type { Compiler } from "./program.js";
import { computedPatternsIn } from "./scan.js";

/**
 * The files whose calls the checker cannot see: templates, files that were not parsed, and parsed files with an
 * import that the checker cannot follow. The last kind is opaque only towards what lies behind that import.
 */
export function findOpaqueFiles(
  compiler: Compiler,
  graph: ImportGraph,
  computed: ComputedTargets,
  candidates: ReadonlySet<string>,
  analysed: ReadonlySet<string>,
): { opaqueFiles: OpaqueFile[]; notices: Notice[] } {
  const { repository, sourceFiles } = compiler;
  const isScript = (file: string): boolean => {
    const parsed = sourceFiles.original(file).file;
    return parsed !== undefined && isTypeScript(file) && !ts.isExternalModule(parsed);
  };
  const scripts = [...analysed].filter(isScript);
  const reachedBy = (file: string): readonly string[] => {
    if (analysed.has(file)) return unseenBehindImports(compiler, graph, file);
    // A bundle or a static page loads its own parts by computed names, and never the source.
    const mayLoadAnything = isComponent(file) || isTypeScript(file);
    const globbed = computedPatternsIn(codeIn(repository.disk, file))
      .filter(([start]) => start !== "" || mayLoadAnything)
      .flatMap((pattern) => computed.matching(pattern, file));
    const globals = scripts.filter((script) => repository.packages.of(script) === repository.packages.of(file));
    return [...graph.importsOf(file), ...globbed, ...globals];
  };

  const opaqueFiles: OpaqueFile[] = [];
  const notices: Notice[] = [];
  for (const path of candidates) {
    const { fault } = sourceFiles.original(path);
    if (fault)
      notices.push({
        file: path,
        message: `${fault}, so it is left as it is and what it may call keeps its signature`,
      });
    const reached = unique(reachedBy(path)).filter((file) => file !== path && analysed.has(file));
    if (!analysed.has(path) || reached.length > 0)
      opaqueFiles.push({ path, text: codeIn(repository.disk, path), imports: reached });
  }
  // The components among the paths have a notice of their own.
  const isCounted = (path: string): boolean => isComponent(path) && repository.isSelected(path);
  const templates = opaqueFiles.filter(
    ({ path }) => !isCode(path) && !isCounted(path) && !sourceFiles.original(path).file,
  );
  if (templates[0]) {
    const more = templates.length > 1 ? ` (and ${templates.length - 1} more like it)` : "";
    notices.push({
      file: templates[0].path,
      message: `cannot be analysed${more}, so what it may call keeps its signature`,
    });
  }
  return { opaqueFiles, notices };
}

function unseenBehindImports({ repository, imports }: Compiler, graph: ImportGraph, file: string): string[] {
  const places = repository.links.placesOf(file);
  return [...(imports.get(file) ?? [])].flatMap(([specifier, { resolvedModule, unseen = [] }]) => {
    // One call in a linked file may mean another function in each place.
    const meant = isRelative(specifier) ? places.flatMap((place) => graph.targetsOf(specifier, place)) : [];
    const seen = resolvedModule?.resolvedFileName ?? "";
    return meant.some((target) => target !== seen) ? [...unseen, seen, ...meant] : unseen;
  });
}
