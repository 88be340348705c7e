import type { ts } from "../../codemods/compiler.js";
import { once, remembered } from "../collections.js";
import { isDeclaration, isTemplate } from "../paths.js";
import type { Compiler } from "./program.js";
import { writtenPropertiesIn } from "./scan.js";

/** For a property's name, the files outside `loaded` that appear to write it. Each is parsed only when its turn comes. */
export function unloadedWriters(
  { repository, sourceFiles }: Compiler,
  loaded: ReadonlySet<string>,
): (name: string) => Iterable<ts.SourceFile | undefined> {
  const index = once(() => {
    const writers = new Map<string, string[]>();
    for (const file of repository.files) {
      if (loaded.has(file) || isDeclaration(file)) continue;
      for (const name of writtenPropertiesIn(repository.disk.text(file) ?? ""))
        remembered(writers, name, () => []).push(file);
    }
    return writers;
  });
  return function* (name) {
    for (const file of index().get(name) ?? []) {
      const parsed = isTemplate(file) ? undefined : sourceFiles.original(file);
      yield parsed?.fault ? undefined : parsed?.file;
    }
  };
}
