import type { ts } from "../../compiler/index.js";

/**
 * A place that holds state: a variable's declaration, a property name (on any object), or one of the constants below.
 */
export type Location = ts.Declaration | string;
/** The items of any array, map or set. */
export const CONTENTS = "[contents]";
/** Any property at all, as in `object[key]`. */
export const ANY_PROPERTY = "[any]";
/** Like `ANY_PROPERTY`, for a write to an object that has methods or an unknown type, which may replace a method. */
export const ANY_OBJECT = "[any object]";

/** What a piece of code may read, write and call, as far as other code could notice. */
export class Touches {
  readonly reads = new Set<Location>();
  readonly writes = new Set<Location>();
  /** The packages that it calls, each of which has state of its own and may call back. */
  readonly libraries = new Set<string>();
  /** The packages whose objects it accesses without calling them. */
  readonly inspected = new Set<string>();
  /**
   * The reads of long-lived state: through `this` or a variable from outside the function, and not through an argument.
   */
  readonly kept = new Set<Location>();
  readonly flags = new Set<"calls-unknown" | "prints" | "schedules" | "waits" | "enters-context">();
  /** The project's own functions, fields and accessors that it runs. */
  readonly runs = new Set<ts.Node>();

  get callsOut(): boolean {
    return this.libraries.size > 0 || this.flags.has("calls-unknown");
  }

  /** Records the worst case, for code that cannot be analysed. */
  addAnything(): void {
    this.flags.add("calls-unknown");
    this.writes.add(ANY_PROPERTY).add(CONTENTS);
  }

  add(other: Touches): void {
    for (const key of ["reads", "writes", "libraries", "inspected", "kept", "flags", "runs"] as const)
      for (const item of other[key]) (this[key] as Set<unknown>).add(item);
  }
}

/** Whether any of the writes may affect any of the locations. */
export function mayChangeAny(writes: ReadonlySet<Location>, locations: ReadonlySet<Location>): boolean {
  const isProperty = (one: Location): boolean => typeof one === "string";
  if (writes.has(ANY_PROPERTY) && [...locations].some(isProperty)) return true;
  const coversProperties = locations.has(ANY_PROPERTY);
  const isCovered = (one: Location): boolean => coversProperties && isProperty(one) && one !== CONTENTS;
  return [...writes].some((one) => locations.has(one) || isCovered(one));
}
