import type { ts } from "../../../compiler/index.js";
import type { Reason } from "../../../model/reasons.js";
import { append, reachable } from "../../../shared/collections.js";
import { containerOf } from "../../catalog/members.js";
import { isClassObject, type Owner, piecesOf, type Shapes } from "./shapes.js";

/** Something that happens to the objects of a type, and that a call by name does not account for. */
export interface Incident {
  /**
   * - `reached`: members are read or written without being named.
   * - `released`: the object goes to code that cannot be followed, and may come back as another type.
   * - `extended`: it is given the properties of an object that may have more than its type says.
   * - `forged`: a value gets the type from something that may have made up its methods.
   * - `asserted`: a value gets the type unchecked, but is an object that was declared somewhere.
   */
  readonly kind: "reached" | "released" | "extended" | "forged" | "asserted";
  readonly place: ts.Node;
  /** The members that it concerns, if not all. */
  readonly names?: readonly string[] | undefined;
  /** Enumerating an object does not find the methods of its class. */
  readonly ownOnly?: boolean;
  readonly reason?: Reason;
}

export interface Entry extends Incident {
  /** Whether it happens to the class itself rather than to an instance. */
  readonly isStatic: boolean;
  /** The file whose reading brought it to light. */
  readonly origin: ts.SourceFile;
}

/** A value that has one declaration of a member is used as having another. */
export interface Posing {
  /** Undefined for a property of a mapped type. */
  readonly other: ts.Declaration | undefined;
  readonly place: ts.Node;
  readonly origin: ts.SourceFile;
}

/** The declarations for whose sake an object is followed. */
export interface Scope {
  /** The same for equal sets. */
  readonly id: string;
  readonly owners: ReadonlySet<Owner>;
}

/** What has been found so far, by the declaration that it concerns. */
export class Ledger {
  readonly incidents = new Map<Owner, Entry[]>();
  readonly posings = new Map<ts.Declaration, Posing[]>();
  /** The types as which a type's objects are used: bases, interfaces of the same shape, type parameters. */
  readonly views = new Map<Owner, Set<Owner>>();
  /** The type parameters that stand for a type, or for something that holds it. */
  readonly parameters = new Map<Owner, Set<Owner>>();
  readonly holdingParameters = new Map<Owner, Set<Owner>>();
  readonly heirs = new Map<Owner, Set<Owner>>();
  /** The file that is being read, or for whose sake a task runs. */
  origin: ts.SourceFile | undefined;
  /**
   * Set while an object is followed only for the sake of something in it that its new type hides, as when a
   * `Store<Props>` becomes a `Store<unknown>`. The types still account for the rest, so nothing is recorded of that.
   */
  scope: Scope | undefined;
  private readonly holders = new Map<Owner, Set<Owner>>();
  private readonly waiting = new Map<Owner, Task[]>();

  constructor(private readonly shapes: Shapes) {}

  record(type: ts.Type, incident: Incident): void {
    const origin = this.origin ?? incident.place.getSourceFile();
    for (const piece of piecesOf(type)) {
      for (const owner of this.shapes.ownersOf(piece).filter(this.isInScope))
        append(this.incidents, owner, { ...incident, origin, isStatic: isClassObject(piece) });
    }
  }

  pose(member: ts.Declaration, other: ts.Declaration | undefined, place: ts.Node): void {
    if (!this.isInScope(containerOf(member))) return;
    append(this.posings, member, { other, place, origin: this.origin ?? place.getSourceFile() });
  }

  /** Notes that objects of the first types are used as the second. */
  view(owners: readonly Owner[], as: readonly Owner[]): void {
    link(this.views, owners.filter(this.isInScope), as);
  }

  readonly isInScope = (owner: Owner): boolean => this.scope?.owners.has(owner) ?? true;

  within(scope: Scope | undefined, run: () => void): void {
    const outer = this.scope;
    this.scope = scope;
    run();
    this.scope = outer;
  }

  /** The declarations whose incidents may concern this one's objects. */
  readonly relatedTo = (owner: Owner): Owner[] =>
    [this.views, this.parameters, this.holdingParameters].flatMap((links) => [...(links.get(owner) ?? [])]);

  /** Puts off work until one of these types, or something that it holds, is asked about. Most never are. */
  defer(owners: readonly Owner[], run: () => void): void {
    const task: Task = { run, origin: this.origin, scope: this.scope };
    for (const owner of owners) append(this.waiting, owner, task);
  }

  /** Notes that the objects of `holder` lead to those of `held`. */
  hold(holder: Owner, held: readonly Owner[]): void {
    link(this.holders, held, [holder]);
  }

  /**
   * Runs some of the tasks that wait for these types or their holders, those of the first before the others.
   * They may bring more. Returns how many ran.
   */
  work(owners: Iterable<Owner>, count: number): number {
    let left = count;
    for (const owner of reachable(owners, (one) => this.holders.get(one) ?? [])) {
      const tasks = this.waiting.get(owner) ?? [];
      let taken = 0;
      for (; taken < tasks.length && left > 0; taken++) if (this.run(tasks[taken] as Task)) left--;
      tasks.splice(0, taken);
      if (left === 0) break;
    }
    return count - left;
  }

  /** False for a task that has already run for the sake of another type. */
  private run(task: Task): boolean {
    const { run } = task;
    task.run = undefined;
    this.origin = task.origin;
    if (run) this.within(task.scope, run);
    return run !== undefined;
  }
}

interface Task {
  run: (() => void) | undefined;
  readonly origin: ts.SourceFile | undefined;
  readonly scope: Scope | undefined;
}

export function link(links: Map<Owner, Set<Owner>>, from: readonly Owner[], to: readonly Owner[]): void {
  for (const owner of from) {
    const known = links.get(owner) ?? new Set();
    links.set(owner, known);
    for (const other of to) if (other !== owner) known.add(other);
  }
}
