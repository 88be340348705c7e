import type { ts } from "../../compiler/index.js";

/** A variable, the name of a property, or one of those below. */
export type Location = ts.Declaration | string;
/** The members of any array, map or set. */
export const CONTENTS = "[contents]";
/** Any property, for a write under a computed key. */
export const ANY_PROPERTY = "[any]";
/** The same on an object whose type does not say what it is, so that even a method may be replaced. */
export const ANY_OBJECT = "[any object]";

/** What code may do to state that other code can see. */
export class Touches {
  readonly reads = new Set<Location>();
  readonly writes = new Set<Location>();
  /** The packages that it calls, each of which has state of its own and may call back. */
  readonly libraries = new Set<string>();
  /** Those whose objects it only looks at. */
  readonly inspected = new Set<string>();
  /** What it reads on `this` or on a variable from outside its function, and not on data that it was given. */
  readonly kept = new Set<Location>();
  readonly flags = new Set<"calls-unknown" | "prints" | "schedules" | "waits" | "enters-context">();
  /** The project's own functions, fields and accessors that it runs. */
  readonly runs = new Set<ts.Node>();

  get callsOut(): boolean {
    return this.libraries.size > 0 || this.flags.has("calls-unknown");
  }

  /** For code that cannot be looked into. */
  addAnything(): void {
    this.flags.add("calls-unknown");
    this.writes.add(ANY_PROPERTY).add(CONTENTS);
  }

  add(other: Touches): void {
    for (const key of ["reads", "writes", "libraries", "inspected", "kept", "flags", "runs"] as const)
      for (const item of other[key]) (this[key] as Set<unknown>).add(item);
  }
}

/** Whether one of the writes may land in one of the locations. */
export function mayChangeAny(writes: ReadonlySet<Location>, locations: ReadonlySet<Location>): boolean {
  const isProperty = (one: Location): boolean => typeof one === "string";
  if (writes.has(ANY_PROPERTY) && [...locations].some(isProperty)) return true;
  const coversProperties = locations.has(ANY_PROPERTY);
  const isCovered = (one: Location): boolean => coversProperties && isProperty(one) && one !== CONTENTS;
  return [...writes].some((one) => locations.has(one) || isCovered(one));
}
