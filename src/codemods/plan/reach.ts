import { catchingTry, runningFunction } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import { findOwn } from "../../compiler/nodes.js";
import { isHook } from "../../compiler/react.js";
import type { SignatureGroup } from "../callers/signature-groups.js";
import { isAtEdge } from "./edges.js";
import type { Context } from "./plan.js";

/**
 * A throw that would need more bridges than this is most likely a misuse check in a function that is used everywhere.
 * Bridges in tests count too, since somebody has to review them.
 */
const MAX_BRIDGES_PER_THROW = 200;

/** Counts the bridges that converting a function would need, through all its callers and theirs. */
export class Reach {
  private readonly bridges = new Map<SignatureGroup, ReadonlySet<ts.Node>>();
  private readonly upperBounds = new Map<SignatureGroup, number>();
  private readonly lowerBounds = new Map<SignatureGroup, number>();

  constructor(private readonly context: Context) {}

  isTooWide(start: SignatureGroup): boolean {
    const throws = start.bodies.flatMap(({ body }) => findOwn(body, ts.isThrowStatement));
    const limit = MAX_BRIDGES_PER_THROW * Math.max(throws.length, 1);
    if ((this.upperBounds.get(start) ?? Infinity) <= limit) return false;
    const bridges = new Set<ts.Node>();
    const visited = new Set([start]);
    for (const group of visited) {
      const known = this.bridges.get(group);
      for (const bridge of known ?? []) bridges.add(bridge);
      for (const call of known ? [] : group.calls) {
        if (catchingTry(call)) continue;
        const owner = runningFunction(call);
        const caller = owner && !isHook(owner) ? this.context.groups.of(owner) : undefined;
        if (caller && !caller.refusal) visited.add(caller);
        else if (this.context.catalog.fileOf(call)?.isTest || !isAtEdge(this.context, call)) bridges.add(call);
      }
      const count = Math.max(bridges.size, this.lowerBounds.get(group) ?? 0);
      if (count <= limit) continue;
      this.lowerBounds.set(start, count);
      return true;
    }
    this.bridges.set(start, bridges);
    for (const group of visited)
      this.upperBounds.set(group, Math.min(bridges.size, this.upperBounds.get(group) ?? Infinity));
    return false;
  }
}
