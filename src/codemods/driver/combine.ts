import { ts } from "../../compiler/index.js";
import { diffOfLines } from "../../compiler/lines.js";
import type { Ending, FileChange, Migration, Place, Site, TextEdit } from "../../model/migration.js";
import type { Workspace } from "../../model/workspace.js";
import { append, memoize, unique } from "../../shared/collections.js";

const LINE_END = /\r\n|[\n\r\u2028\u2029]/g;

/** Merges the migrations of two consecutive passes. All places refer to the text before the first. */
export function combine(workspace: Workspace, first: Migration, second: Migration): Migration {
  const changes = new Map(first.changes.map((change) => [change.path, change]));
  for (const change of second.changes) {
    const { path, text, dropsCore } = change;
    const core = change.core ?? (dropsCore ? undefined : changes.get(path)?.core);
    changes.set(path, { ...change, core, edits: editsBetween(originalText(workspace, path), text) });
  }
  const coreFiles = unique([...changes.values()].flatMap(({ core }) => core ?? []));
  const later = new Map<string, Site[]>();
  for (const site of second.sites) append(later, keyOf(site), site);
  const kept = new Map<string, Site[]>();
  for (const site of first.sites) if (site.status === "kept") append(kept, keyOf(site), site);
  // The second pass finds the sites that the first kept, in the same order, so they are matched by position in the
  // list.
  const isMigratedLater = (site: Site): boolean =>
    later.get(keyOf(site))?.[kept.get(keyOf(site))?.indexOf(site) ?? -1]?.status === "migrated";
  const origins = new Origins(workspace, first);
  return {
    ...first,
    endings: endingsOf(first, second, origins),
    trusted: [...first.trusted, ...second.trusted.map((defence) => origins.of(defence))],
    // The second pass plans again whatever the first withdrew.
    planned: first.planned + second.planned - second.withdrawn,
    changes: [...changes.values()].sort((a, b) => (a.path < b.path ? -1 : 1)),
    coreFiles,
    sites: first.sites.map((site) => {
      const { file, line, column, name, kind } = site;
      return isMigratedLater(site) ? { file, line, column, name, kind, status: "migrated" } : site;
    }),
  };
}

/**
 * The endings of both passes. On a line that the second pass rewrote or reports on, those of the first are outdated.
 */
function endingsOf(first: Migration, second: Migration, origins: Origins): Ending[] {
  const later = second.endings.map((ending) => origins.of(ending));
  const reported = new Set(later.map(lineKeyOf));
  const rewritten = new Set(second.changes.flatMap((change) => origins.linesEditedBy(change)).map(lineKeyOf));
  const isOutdated = (ending: Ending): boolean =>
    reported.has(lineKeyOf(ending)) || (ending.kind !== "handled" && rewritten.has(lineKeyOf(ending)));
  return [...first.endings.filter((ending) => !isOutdated(ending)), ...later];
}

function lineKeyOf({ file, line }: Place): string {
  return `${file}:${line}`;
}

/** Maps a place in the text after a migration to the place in the text before it. */
export class Origins {
  private readonly changes: ReadonlyMap<string, FileChange>;

  constructor(
    private readonly workspace: Workspace,
    { changes }: Pick<Migration, "changes">,
  ) {
    this.changes = new Map(changes.map((change) => [change.path, change]));
  }

  of<Found extends Place>(place: Found): Found {
    const { file, line, column } = place;
    const lineStart = this.sourcesOf(file).lineStarts[line - 1] ?? 0;
    return { ...place, ...this.at(file, lineStart + column - 1) };
  }

  linesEditedBy({ path, edits }: FileChange): Place[] {
    return edits.map(({ start }) => this.at(path, start));
  }

  /** A position inside new text counts as the start of what that text replaced. */
  private at(file: string, position: number): Place {
    let original = position;
    for (const { start, end, text } of this.changes.get(file)?.edits ?? []) {
      if (original < start) break;
      if (original < start + text.length) {
        original = start;
        break;
      }
      original += end - start - text.length;
    }
    const { line, character } = this.sourcesOf(file).before.getLineAndCharacterOfPosition(original);
    return { file, line: line + 1, column: character + 1 };
  }

  private readonly sourcesOf = memoize((file: string) => {
    const before = originalText(this.workspace, file);
    const after = this.changes.get(file)?.text ?? before;
    const lineStarts = [0, ...[...after.matchAll(LINE_END)].map((end) => end.index + end[0].length)];
    return { before: ts.createSourceMapSource(file, before), lineStarts };
  });
}

export function originalText(workspace: Workspace, path: string): string {
  const project = workspace.files.get(path)?.project;
  return (project && workspace.compile(project).getSourceFile(path)?.text) ?? "";
}

function keyOf({ file, kind, name }: Site): string {
  return [file, kind, name].join("\n");
}

export function editsBetween(original: string, text: string): TextEdit[] {
  const edits: TextEdit[] = [];
  let start = 0;
  for (const { value, added, removed } of diffOfLines(original, text)) {
    const lines = value.join("");
    if (added || removed) edits.push({ start, end: removed ? start + lines.length : start, text: added ? lines : "" });
    if (!added) start += lines.length;
  }
  return edits;
}
