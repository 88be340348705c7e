import { isBuiltin } from "node:module";
import { groupBy, unique } from "../../shared/collections.js";
import { UserError } from "../../shared/user-error.js";
import { splitSpecifier } from "../layout/manifest.js";
import type { Package } from "../layout/packages.js";
import type { Repository } from "../layout/repository.js";
import { childOf, nearest } from "../paths.js";
import { isTest } from "../roles/access.js";
import type { Notice } from "../types.js";
import type { Compiler } from "./program.js";

/**
 * Without a dependency's types there is no telling which signatures it dictates, so a file that imports a declared but
 * missing package is not converted. If that is because nothing is installed, the run is refused.
 */
export function checkDependencies(
  compiler: Compiler,
  converted: readonly string[],
): { spared: Set<string>; notices: Notice[] } {
  const { repository } = compiler;
  const spared = new Set<string>();
  const notices: Notice[] = [];
  const sources = converted.filter((file) => !isTest(repository, file));
  const groups = groupBy(sources, (file) => repository.packages.of(file));
  const isAnyInstalled = [...groups.keys()].some((owner) => holds(repository, owner, "node_modules"));
  for (const [owner, files] of groups) {
    const lacking = files.filter((file) => missingIn(compiler, owner, file).length > 0);
    const types = files.flatMap((file) => repository.configOf(file).options.types ?? []);
    const missingTypes = unique(types)
      .map((name) => `@types/${name}`)
      .filter((name) => isMissing(repository, owner, name));
    const names = unique([...lacking.flatMap((file) => missingIn(compiler, owner, file)), ...missingTypes]).sort();
    if (names.length === 0) continue;
    const file = childOf(owner.folder, "package.json");
    const listed = names.length > 5 ? `${names.slice(0, 5).join(", ")} and ${names.length - 5} more` : names.join(", ");
    const advice = holds(repository, owner, ".pnp.cjs")
      ? "Plug'n'Play archives cannot be read: install with Yarn's nodeLinker set to node-modules, and run again."
      : "Install them and run again.";
    const cause = `dependencies are not installed (${listed})`;
    if (!isAnyInstalled) throw new UserError(`${repository.show(file)}: ${cause}. ${advice}`);
    const effect = lacking.length > 0 ? `, so files that import them are not converted (${lacking.length})` : "";
    notices.push({ file, message: `${cause}${effect}. ${advice}` });
    for (const path of lacking) spared.add(path);
  }
  return { spared, notices };
}

function missingIn({ repository, imports }: Compiler, owner: Package, file: string): string[] {
  return [...(imports.get(file) ?? [])]
    .filter(([specifier, { resolvedModule }]) => !resolvedModule && !isBuiltin(specifier))
    .map(([specifier]) => splitSpecifier(specifier).name)
    .filter((name) => isMissing(repository, owner, name));
}

function isMissing({ packages }: Repository, { dependencies, folder }: Package, name: string): boolean {
  return dependencies.has(name) && !packages.installed(name, folder) && !packages.sibling(name, folder);
}

function holds({ disk, root }: Repository, owner: Package, name: string): boolean {
  return nearest(owner.folder, (folder) => disk.exists(childOf(folder, name)), root) !== undefined;
}
