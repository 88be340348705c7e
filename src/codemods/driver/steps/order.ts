import { append, reachable } from "../../../shared/collections.js";
import type { Part } from "./work.js";

/** Groups the parts that need each other, and puts each group after those that it needs (Kosaraju's algorithm). */
export function inOrder(parts: readonly Part[]): Part[][] {
  const byId = new Map(parts.map((part) => [part.id, part]));
  const needsOf = ({ needs }: Part): Part[] => [...needs].flatMap((id) => byId.get(id) ?? []);
  const neededBy = new Map<Part, Part[]>();
  for (const part of parts) for (const need of needsOf(part)) append(neededBy, need, part);

  const placed = new Set<Part>();
  const groups: Part[][] = [];
  for (const root of finishingOrder(parts.toReversed(), (part) => neededBy.get(part) ?? []).reverse()) {
    if (placed.has(root)) continue;
    const group = [...reachable([root], (part) => needsOf(part).filter((need) => !placed.has(need)))];
    for (const part of group) placed.add(part);
    groups.push(group);
  }
  return groups;
}

/**
 * The order in which a depth-first search finishes the parts. It does not recurse, since chains can be thousands long.
 */
function finishingOrder(roots: readonly Part[], next: (part: Part) => readonly Part[]): Part[] {
  const seen = new Set<Part>();
  const finished: Part[] = [];
  const stack = roots.toReversed().map((part) => ({ part, isEntered: false }));
  for (let top = stack.pop(); top; top = stack.pop()) {
    const { part, isEntered } = top;
    if (isEntered) finished.push(part);
    if (seen.has(part)) continue;
    seen.add(part);
    stack.push({ part, isEntered: true }, ...next(part).map((other) => ({ part: other, isEntered: false })));
  }
  return finished;
}
