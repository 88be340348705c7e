import { append, unique } from "../collections.js";
import type { Migration, Site, TextEdit } from "./migration.js";
import { diffOfLines } from "./syntax/lines.js";
import type { Workspace } from "./workspace.js";

/** One migration that does the work of two in a row. Places stay those of the text before both. */
export function combine(workspace: Workspace, first: Migration, second: Migration): Migration {
  const changes = new Map(first.changes.map((change) => [change.path, change]));
  for (const change of second.changes) {
    const { path, text, dropsCore } = change;
    const core = change.core ?? (dropsCore ? undefined : changes.get(path)?.core);
    changes.set(path, { ...change, core, edits: editsTo(workspace, path, text) });
  }
  const coreFiles = unique([...changes.values()].flatMap(({ core }) => core ?? []));
  const later = new Map<string, Site[]>();
  for (const site of second.sites) append(later, keyOf(site), site);
  const kept = new Map<string, Site[]>();
  for (const site of first.sites) if (site.status === "kept") append(kept, keyOf(site), site);
  // What the first pass kept is what the second one finds, in the same order.
  const isMigratedLater = (site: Site): boolean =>
    later.get(keyOf(site))?.[kept.get(keyOf(site))?.indexOf(site) ?? -1]?.status === "migrated";
  return {
    ...first,
    // The second pass plans again whatever the first withdrew.
    planned: first.planned + second.planned - second.withdrawn,
    changes: [...changes.values()].sort((a, b) => (a.path < b.path ? -1 : 1)),
    helperFiles: coreFiles.filter((core) => first.helperFiles.includes(core) || second.helperFiles.includes(core)),
    coreFiles,
    sites: first.sites.map((site) => {
      const { file, line, column, name, kind } = site;
      return isMigratedLater(site) ? { file, line, column, name, kind, status: "migrated" } : site;
    }),
  };
}

function keyOf({ file, kind, name }: Site): string {
  return [file, kind, name].join("\n");
}

function editsTo(workspace: Workspace, path: string, text: string): TextEdit[] {
  const project = workspace.files.get(path)?.project;
  const original = (project && workspace.compile(project).getSourceFile(path)?.text) ?? "";
  const edits: TextEdit[] = [];
  let start = 0;
  for (const { value, added, removed } of diffOfLines(original, text)) {
    const lines = value.join("");
    if (added || removed) edits.push({ start, end: removed ? start + lines.length : start, text: added ? lines : "" });
    if (!added) start += lines.length;
  }
  return edits;
}
