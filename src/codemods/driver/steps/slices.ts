import { groupBy, reachable, unique } from "../../../shared/collections.js";
import type { Part } from "./work.js";

/**
 * Divides the work into slices, in an order in which they can be converted. A slice is a file that no other part needs,
 * such as a controller, plus the files that it needs and no earlier slice has, such as its service and repository.
 *
 * A slice of one file would be too small. Such files are grouped by folder, or go into one last slice if they change no
 * caller in another file.
 */
export function slicesOf(parts: readonly Part[], isTest: (file: string) => boolean): Part[][] {
  const byId = new Map(parts.map((part) => [part.id, part]));
  const left = groupBy(parts, ({ file }) => file);
  const partsIn = (file: string): Part[] => left.get(file) ?? [];
  const filesNeededBy = (file: string): string[] =>
    unique(partsIn(file).flatMap(({ needs }) => [...needs].flatMap((id) => byId.get(id)?.file ?? []))).filter(
      (other) => other !== file && left.has(other),
    );

  const take = (files: Iterable<string>): Part[] => {
    const taken = [...files].flatMap(partsIn);
    for (const file of files) left.delete(file);
    return taken;
  };
  const changesCallers = (file: string): boolean =>
    partsIn(file).some(({ callers }) => [...callers.values()].some((other) => other !== file && !isTest(other)));

  const needed = new Set([...left.keys()].flatMap(filesNeededBy));
  const slices: Part[][] = [];
  const single: string[] = [];
  for (const top of [...left.keys()].filter((file) => !needed.has(file))) {
    const files = reachable([top], filesNeededBy);
    if (files.size > 1) slices.push(take(files));
    else if (changesCallers(top)) single.push(top);
  }
  for (const files of groupBy(single, folderOf).values()) slices.push(take(files));
  return [...slices, take([...left.keys()])].filter((slice) => slice.length > 0);
}

const folderOf = (file: string): string => file.slice(0, file.lastIndexOf("/"));
