import { DEFAULT_TARGET } from "../libraries/index.js";
import type { Migration } from "../model/migration.js";
import type { ChosenLibrary, LoadedWorkspace, ModuleContents, Notice } from "../workspace/types.js";
import type { Analysis } from "./analyse.js";
import type { Write } from "./disk/transaction.js";
import type { Settings } from "./options.js";
import type { ModuleChange } from "./report.js";
import { coreWrite, exemptionNotices, inspectCore } from "./tools/core-module.js";

/** A migration as bytes to write. */
export interface Prepared {
  readonly migration: Migration;
  readonly libraries: readonly ChosenLibrary[];
  readonly modules: readonly ModuleChange[];
  readonly writes: readonly Write[];
  readonly notices: readonly Notice[];
}

/** Enough to count the changes. */
export function unformatted(analysis: Analysis): Prepared {
  const { workspace, migration } = analysis;
  const converted = migration.sites.filter(({ status }) => status === "migrated").map(({ file }) => file);
  const modules = modulesToWrite(analysis);
  const notices = [
    ...workspace.notices,
    ...workspace.libraryNotices(converted),
    ...outdatedCores(
      workspace,
      migration.coreFiles.filter((file) => !modules.some(({ path }) => path === file)),
    ),
  ];
  return {
    migration,
    libraries: workspace.librariesOf(converted),
    modules: modules.map((module) => changeOf(workspace, module)),
    writes: plannedWrites(analysis, modules),
    notices,
  };
}

/** With the final bytes. */
export async function prepare(analysis: Analysis, { onProgress }: Settings): Promise<Prepared> {
  const plain = unformatted(analysis);
  if (plain.writes.length === 0) return plain;
  onProgress?.("format");
  // It parses configs with the compiler, which must stay out of this module's start-up.
  const { keepFormatted } = await import("./tools/format.js");
  const { writes, notices } = await keepFormatted(plain.writes);
  const exemptions = plain.modules.flatMap(({ file, change }) => (change === "added" ? exemptionNotices(file) : []));
  return { ...plain, writes, notices: [...plain.notices, ...exemptions, ...notices] };
}

/** The vendored modules that are new, and those that lack a part which the migrated code uses. */
function modulesToWrite({ workspace, migration }: Analysis): ModuleContents[] {
  const growing = workspace.modulesGrowingFor(new Map(migration.changes.map(({ path, text }) => [path, text])));
  const basic = migration.coreFiles
    .filter((file) => !workspace.exists(file) && !growing.some(({ path }) => path === file))
    .map((path) => ({ path, target: workspace.libraryDeclaredIn(path) ?? DEFAULT_TARGET, parts: [] }));
  return [...basic, ...growing];
}

function changeOf(workspace: LoadedWorkspace, { path, target }: ModuleContents): ModuleChange {
  return { file: path, change: workspace.exists(path) ? "updated" : "added", description: target.module.contents };
}

function plannedWrites({ workspace, migration }: Analysis, modules: readonly ModuleContents[]): Write[] {
  const edited = migration.changes.map(({ path, edits }) => {
    const source = workspace.source(path);
    return { path, before: workspace.exists(path) ? source.bytes : null, after: source.encode(edits) };
  });
  const neighbours = edited.flatMap(({ before }) => before ?? []);
  const vendored = modules.map((module) => {
    if (!workspace.exists(module.path)) return coreWrite(module, neighbours);
    const before = workspace.source(module.path).bytes;
    return { ...coreWrite(module, [before]), before };
  });
  return [...vendored, ...edited.filter(({ before, after }) => !before?.equals(after))];
}

function outdatedCores(workspace: LoadedWorkspace, coreFiles: readonly string[]): Notice[] {
  const isOutdated = (core: string): boolean =>
    workspace.exists(core) && inspectCore(core, workspace.source(core).text) === "outdated";
  return coreFiles.filter(isOutdated).map((file) => ({
    file,
    message:
      "comes from an older release, or was written for other linters; `result-migrate init` brings it up to date",
  }));
}
