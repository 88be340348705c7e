// The migration runs on the text with named errors, while the user's picks and the report speak of the text on disk.
import { ts } from "../../../compiler/index.js";
import type { FileChange, Migration, Picked, Place } from "../../../model/migration.js";
import type { Workspace } from "../../../model/workspace.js";
import { editsBetween, Origins, originalText } from "../combine.js";
import type { Naming } from "./naming.js";

/** Moves a pick from the text on disk to the same function or statement in the named text. */
export function pickAfter(workspace: Workspace, changes: readonly FileChange[], pick: Picked): Picked {
  const change = changes.find(({ path }) => path === pick.file);
  if (!change || !("line" in pick)) return pick;
  const before = ts.createSourceFile(pick.file, originalText(workspace, pick.file), ts.ScriptTarget.Latest);
  const position = (before.getLineStarts()[pick.line - 1] ?? 0) + (pick.column ?? 1) - 1;
  const growth = change.edits
    .filter(({ end }) => end <= position)
    .reduce((sum, { start, end, text }) => sum + text.length - (end - start), 0);
  const after = ts.createSourceMapSource(pick.file, change.text).getLineAndCharacterOfPosition(position + growth);
  return { ...pick, line: after.line + 1, column: pick.column === undefined ? undefined : after.character + 1 };
}

/** One migration of the text on disk, which names the errors and then does what `migration` does. */
export function withNamings(workspace: Workspace, namings: readonly Naming[], migration: Migration): Migration {
  const renames = namings.flatMap(({ changes }) => changes);
  const classes = namings
    .filter(({ file, text }) => text !== file.text)
    .map(({ file, text }): FileChange => ({ path: file.path, text, edits: [], core: undefined, dropsCore: false }));
  const errorsFiles = new Map(namings.map(({ file }) => [file.path, file.text]));
  const earlier = new Map([...renames, ...classes].map((change) => [change.path, change]));
  const latest = new Map([...earlier, ...migration.changes.map((change) => [change.path, change] as const)]);
  const changes = [...latest.values()].map((change) => {
    const { path, text } = change;
    if (!earlier.has(path)) return change;
    return { ...change, edits: editsBetween(errorsFiles.get(path) ?? originalText(workspace, path), text) };
  });
  changes.sort((one, other) => (one.path < other.path ? -1 : 1));
  return { ...withPlacesBefore(placeBefore(workspace, renames), migration), changes };
}

type Line = Pick<Place, "file" | "line">;

/** Finds where a line or a place of the named text lies on disk. */
export function placeBefore(
  workspace: Workspace,
  changes: readonly FileChange[],
): <Found extends Line>(place: Found) => Found {
  const origins = new Origins(workspace, { changes });
  const renamed = new Set(changes.map(({ path }) => path));
  return (place) => {
    if (!renamed.has(place.file)) return place;
    const origin = origins.of({ column: 1, ...place });
    return "column" in place ? origin : { ...place, line: origin.line };
  };
}

/** Maps every `{ file, line }` in the migration's lists. Going by shape means that a new list cannot be forgotten. */
function withPlacesBefore(before: (place: Line) => Line, migration: Migration): Migration {
  const moved = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(moved);
    if (!isLine(value)) return value;
    return "because" in value ? { ...before(value), because: moved(value.because) } : before(value);
  };
  const lists = Object.entries(migration).map(([key, value]) => [key, moved(value)] as const);
  return { ...migration, ...Object.fromEntries(lists) };
}

function isLine(value: unknown): value is Line {
  return typeof value === "object" && value !== null && "file" in value && "line" in value;
}
