import type { ChangingNames } from "../../model/workspace.js";
import { reachable } from "../../shared/collections.js";
import { isCode } from "../paths.js";
import { addsOnlyNamedGlobals, globalNames } from "./declared-names.js";
import { allBut, findDependents, methodsOf, namingMethods, restOfProjects, withComputedImports } from "./dependents.js";
import { followExports } from "./export-routes.js";
import type { ImportGraph } from "./import-graph.js";
import type { Compiler, LeavesOut } from "./program.js";
import { mayDeclareGlobals, mayDeclareGlobalTypes, mentionsAny } from "./scan.js";

/** Which of the user's files to load. What they import is left to the compiler. */
export interface Scope {
  readonly files: ReadonlySet<string>;
  readonly leavesOut: LeavesOut;
}

export const NO_NAMES: ChangingNames = { functions: new Set(), members: new Set(), owners: new Set() };

/** The `converted` files and every file that may use anything that they declare: what writing a migration calls for. */
export function fullScope(compiler: Compiler, graph: ImportGraph, converted: ReadonlySet<string>): Scope {
  const dependents = findDependents(compiler, graph, converted);
  const needed = new Set([...dependents, ...restOfProjects(compiler, dependents, allBut(compiler, dependents))]);
  const left = allBut(compiler, needed);
  const methods = left.length > 0 ? methodsOf(compiler, converted) : new Set<string>();
  const files = new Set([
    ...needed,
    ...withComputedImports(compiler, graph, dependents, left),
    ...namingMethods(compiler, methods, dependents, left),
  ]);
  return { files, leavesOut: () => false };
}

/**
 * The `converted` files and those that may use the changing names. A file that names none of it is only a link on the
 * way, as a barrel or an application's root is, and comes without the rest of what it imports.
 */
export function narrowScope(
  compiler: Compiler,
  graph: ImportGraph,
  converted: ReadonlySet<string>,
  { functions, members, owners }: ChangingNames,
): Scope {
  const textOf = (file: string): string => compiler.repository.disk.text(file) ?? "";
  const { users, found } = followExports(compiler, graph, converted, functions);
  // Unlike a function, an object can get anywhere without being named.
  const dependents = members.size > 0 ? findDependents(compiler, graph, converted) : found;
  const rest = functions.size + members.size > 0 ? allBut(compiler, dependents) : [];
  const words = new Set([...members, ...owners]);
  const typed = [
    ...converted,
    ...users,
    ...[...dependents].filter((file) => mentionsAny(textOf(file), words)),
    ...namingMethods(compiler, members, dependents, rest),
  ];
  const files = new Set([...typed, ...dependents, ...withComputedImports(compiler, graph, dependents, rest)]);

  // Every project takes in the files that may declare globals.
  const global = [...compiler.repository.files].filter((file) => isCode(file) && mayDeclareGlobals(file, textOf(file)));
  const declaring = global.filter((file) => mayDeclareGlobalTypes(file, textOf(file)));
  const whole = withTypesUsedBy(compiler, graph, typed, declaring);
  const partial = new Set([...files, ...global].filter((file) => !whole.has(file)));
  return { files, leavesOut: (from, target) => partial.has(from) && !whole.has(target) && !files.has(target) };
}

/** The files, those of `declaring` whose globals they may use, and what all of these import. */
function withTypesUsedBy(
  { repository, sourceFiles }: Compiler,
  graph: ImportGraph,
  files: readonly string[],
  declaring: readonly string[],
): Set<string> {
  const always: string[] = [];
  const unused = new Map<string, ReadonlySet<string>>();
  for (const file of declaring) {
    const parsed = sourceFiles.original(file).file;
    if (parsed && addsOnlyNamedGlobals(parsed)) unused.set(file, new Set(globalNames(parsed)));
    else always.push(file);
  }
  return reachable([...files, ...always], (file) => {
    const text = repository.disk.text(file) ?? "";
    const used = [...unused].filter(([, names]) => mentionsAny(text, names)).map(([home]) => home);
    for (const home of used) unused.delete(home);
    return [...graph.importsOf(file), ...used];
  });
}
