import { inOrder } from "./order.js";
import { slicesOf } from "./slices.js";
import type { Part } from "./work.js";

export interface Batch {
  readonly parts: readonly Part[];
  /** The files that converting the parts changes, once the earlier batches are done. */
  readonly files: ReadonlySet<string>;
}

export interface Limits {
  readonly maxFiles: number;
  /** The files that one whole run changes. */
  readonly changed: ReadonlySet<string>;
  /** The core module that a file would import, if it has yet to be written. */
  readonly newCoreOf: (file: string) => string | undefined;
  readonly isTest: (file: string) => boolean;
}

interface Group {
  readonly parts: readonly Part[];
  readonly files: readonly string[];
  readonly cores: readonly string[];
  /** The ids of the parts outside the group that have to be converted before it, and still are not. */
  readonly waitsFor: Set<string>;
}

/** Cuts the work into batches: one for each slice, or several where a slice has too many files. */
export function cut(parts: readonly Part[], limits: Limits): Batch[] {
  const written = new Set<string>();
  const batches: Batch[] = [];
  for (const slice of slicesOf(parts, limits.isTest)) addBatches(slice, limits, batches, written);
  return batches;
}

/**
 * Splits one slice, callees first. A batch always takes the group that adds the fewest files, and so stays in one area.
 */
function addBatches(slice: readonly Part[], limits: Limits, batches: Batch[], written: Set<string>): void {
  const ids = new Set(slice.map(({ id }) => id));
  const pending = new Set(inOrder(slice).map((group) => groupOf(group, ids, limits)));
  while (pending.size > 0) {
    const taken: Part[] = [];
    const files = new Set<string>();
    const addedBy = (group: Group): string[] =>
      [...group.files, ...group.cores.filter((core) => !written.has(core))].filter((file) => !files.has(file));
    for (let next = cheapest(pending, addedBy); next; next = cheapest(pending, addedBy)) {
      const added = addedBy(next);
      if (taken.length > 0 && added.length > 0 && files.size + added.length > limits.maxFiles) break;
      pending.delete(next);
      taken.push(...next.parts);
      for (const file of added) files.add(file);
      for (const core of next.cores) written.add(core);
      for (const { waitsFor } of pending) for (const { id } of next.parts) waitsFor.delete(id);
    }
    batches.push({ parts: taken, files: withoutUntouched(files, taken, batches, limits) });
  }
}

function groupOf(parts: readonly Part[], all: ReadonlySet<string>, { newCoreOf }: Limits): Group {
  const own = new Set(parts.map(({ id }) => id));
  const converted = parts.flatMap(({ file, declaredIn, mockedIn }) => [file, ...declaredIn, ...mockedIn]);
  return {
    parts,
    files: [...new Set([...converted, ...parts.flatMap(({ callers }) => [...callers.values()])])],
    cores: [...new Set(converted.flatMap((file) => newCoreOf(file) ?? []))],
    waitsFor: new Set(parts.flatMap(({ needs }) => [...needs]).filter((id) => all.has(id) && !own.has(id))),
  };
}

function cheapest(groups: Iterable<Group>, addedBy: (group: Group) => readonly string[]): Group | undefined {
  let best: Group | undefined;
  let least = Infinity;
  for (const group of groups) {
    const cost = group.waitsFor.size === 0 ? addedBy(group).length : Infinity;
    if (cost < least) [best, least] = [group, cost];
    if (least === 0) break;
  }
  return best;
}

/**
 * Drops the files that need no edit. A caller like `return load(id)` changes its type but not its text, unless it is in
 * a later batch than its callee: then it gains a bridge in one batch, and loses it in the other.
 */
function withoutUntouched(
  files: ReadonlySet<string>,
  parts: readonly Part[],
  earlier: readonly Batch[],
  { changed }: Limits,
): Set<string> {
  const ids = new Set(parts.map(({ id }) => id));
  const calls = (some: readonly Part[]): [string, string][] => some.flatMap(({ callers }) => [...callers]);
  const gainBridge = calls(parts).filter(([id]) => !ids.has(id));
  const loseBridge = calls(earlier.flatMap((batch) => batch.parts)).filter(([id]) => ids.has(id));
  const bridged = new Set([...gainBridge, ...loseBridge].map(([, file]) => file));
  return new Set([...files].filter((file) => changed.has(file) || bridged.has(file)));
}
