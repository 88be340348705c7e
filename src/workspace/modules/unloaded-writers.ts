import type { ts } from "../../compiler/index.js";
import { once, remembered } from "../../shared/collections.js";
import { isTypeScript } from "../paths.js";
import { allBut, isNear } from "./dependents.js";
import type { ImportGraph } from "./import-graph.js";
import type { Compiler } from "./program.js";
import { writtenPropertiesIn } from "./scan.js";

/**
 * For a property's name, the files outside `loaded` that appear to write it, each parsed only when its turn comes.
 * They matter where no file imports both them and the converted ones, as when a framework or a template loads them.
 */
export function unloadedWriters(
  compiler: Compiler,
  graph: ImportGraph,
  loaded: ReadonlySet<string>,
): (name: string) => Iterable<ts.SourceFile | undefined> {
  const { repository, sourceFiles } = compiler;
  // A bundled library or a static page writes every everyday name, and has none of the project's objects.
  const isPartOfProgram = (file: string): boolean => isTypeScript(file) || graph.importsOf(file).length > 0;
  const index = once(() => {
    const writers = new Map<string, string[]>();
    for (const file of allBut(compiler, loaded).filter(isNear(compiler, loaded)).filter(isPartOfProgram)) {
      for (const name of writtenPropertiesIn(repository.disk.text(file) ?? ""))
        remembered(writers, name, () => []).push(file);
    }
    return writers;
  });
  return function* (name) {
    for (const file of index().get(name) ?? []) {
      const parsed = sourceFiles.original(file);
      yield parsed.fault ? undefined : parsed.file;
    }
  };
}
