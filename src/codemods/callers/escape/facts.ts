import type { ts } from "../../../compiler/index.js";
import type { Reason } from "../../../model/reasons.js";
import { append, reachable } from "../../../shared/collections.js";
import { containerOf } from "../../catalog/members.js";
import { isClassObject, type TypeDeclaration, piecesOf, type Shapes } from "./shapes.js";

/** Something that is done with the objects of a type, other than calling a member by its name. */
export interface Incident {
  /**
   * - `reached`: members are read or written without being named, as in `object[key]`.
   * - `released`: the object goes to code that cannot be followed, and may come back as another type.
   * - `extended`: it gets the properties of an object that may have more than its type says:
   *   `Object.assign(it, other)`.
   * - `unchecked`: a cast or `any` gives the type to a value whose methods may be made at run time, as a proxy's are.
   * - `asserted`: a cast or `any` gives the type to a value whose methods are at least declared somewhere.
   */
  readonly kind: "reached" | "released" | "extended" | "unchecked" | "asserted";
  readonly place: ts.Node;
  /** The members that are affected. Undefined means all of them. */
  readonly names?: readonly string[] | undefined;
  /** Only own properties are affected: `Object.values(object)` does not find the methods of its class. */
  readonly ownOnly?: boolean;
  readonly reason?: Reason;
}

export interface RecordedIncident extends Incident {
  /** Whether it happens to the class itself rather than to an instance. */
  readonly isStatic: boolean;
  /** The file that was being read when this was found. */
  readonly origin: ts.SourceFile;
}

/** An object is used as an unrelated type that has a member of the same name: `const shape: Drawable = circle`. */
export interface StructuralUse {
  /** That type's declaration of the member. Undefined for a property of a mapped type, which has none. */
  readonly other: ts.Declaration | undefined;
  readonly place: ts.Node;
  readonly origin: ts.SourceFile;
}

/** The only type declarations about which facts are recorded while an object is followed. */
export interface Scope {
  /** Equal for scopes with the same declarations. */
  readonly id: string;
  readonly typeDeclarations: ReadonlySet<TypeDeclaration>;
}

/** What has been found so far about each type declaration, and the queue of work that may find more. */
export class EscapeFacts {
  readonly incidents = new Map<TypeDeclaration, RecordedIncident[]>();
  readonly structuralUses = new Map<ts.Declaration, StructuralUse[]>();
  /** For each type, those that its objects are used as: base types, interfaces of the same shape, type parameters. */
  readonly usedAs = new Map<TypeDeclaration, Set<TypeDeclaration>>();
  /**
   * For each type, the type parameters that are instantiated with it: the `T` of `wrap<Store>()` or `wrap<Store[]>()`.
   */
  readonly parameters = new Map<TypeDeclaration, Set<TypeDeclaration>>();
  /** For each type, the type parameters that are instantiated with an object that has a field of that type. */
  readonly holdingParameters = new Map<TypeDeclaration, Set<TypeDeclaration>>();
  readonly subtypes = new Map<TypeDeclaration, Set<TypeDeclaration>>();
  /** The file that is being read, or that was being read when the running task was queued. */
  origin: ts.SourceFile | undefined;
  /**
   * Set while only a part of an object is hidden. When a `Store<Props>` becomes a `Store<unknown>`, the compiler still
   * sees every use of `Store`, so facts are recorded about `Props` alone.
   */
  scope: Scope | undefined;
  private readonly holders = new Map<TypeDeclaration, Set<TypeDeclaration>>();
  private readonly waiting = new Map<TypeDeclaration, Task[]>();

  constructor(private readonly shapes: Shapes) {}

  record(type: ts.Type, incident: Incident): void {
    const origin = this.origin ?? incident.place.getSourceFile();
    for (const piece of piecesOf(type)) {
      for (const typeDeclaration of this.shapes.declarationsOf(piece).filter(this.isInScope))
        append(this.incidents, typeDeclaration, { ...incident, origin, isStatic: isClassObject(piece) });
    }
  }

  recordStructuralUse(member: ts.Declaration, other: ts.Declaration | undefined, place: ts.Node): void {
    if (!this.isInScope(containerOf(member))) return;
    append(this.structuralUses, member, { other, place, origin: this.origin ?? place.getSourceFile() });
  }

  /** Records that objects of the first types are used as the types in `as`. */
  recordUseAs(typeDeclarations: readonly TypeDeclaration[], as: readonly TypeDeclaration[]): void {
    link(this.usedAs, typeDeclarations.filter(this.isInScope), as);
  }

  readonly isInScope = (typeDeclaration: TypeDeclaration): boolean =>
    this.scope?.typeDeclarations.has(typeDeclaration) ?? true;

  within(scope: Scope | undefined, run: () => void): void {
    const outer = this.scope;
    this.scope = scope;
    run();
    this.scope = outer;
  }

  /** The declarations whose incidents may also apply to the objects of this one. */
  readonly relatedTo = (typeDeclaration: TypeDeclaration): TypeDeclaration[] =>
    [this.usedAs, this.parameters, this.holdingParameters].flatMap((links) => [...(links.get(typeDeclaration) ?? [])]);

  /** Queues work until one of these types, or a type that it holds, is asked about. Most types never are. */
  defer(typeDeclarations: readonly TypeDeclaration[], run: () => void): void {
    const task: Task = { run, origin: this.origin, scope: this.scope };
    for (const typeDeclaration of typeDeclarations) append(this.waiting, typeDeclaration, task);
  }

  /** Records that the members of `holder` lead to objects of the types in `contents`. */
  hold(holder: TypeDeclaration, contents: readonly TypeDeclaration[]): void {
    link(this.holders, contents, [holder]);
  }

  /**
   * Runs up to `count` queued tasks: first those for these types, then those for the types that hold them. A task may
   * queue more. Returns how many ran.
   */
  work(typeDeclarations: Iterable<TypeDeclaration>, count: number): number {
    let left = count;
    for (const typeDeclaration of reachable(typeDeclarations, (one) => this.holders.get(one) ?? [])) {
      const tasks = this.waiting.get(typeDeclaration) ?? [];
      let taken = 0;
      for (; taken < tasks.length && left > 0; taken++) if (this.run(tasks[taken] as Task)) left--;
      tasks.splice(0, taken);
      if (left === 0) break;
    }
    return count - left;
  }

  /** A task is queued under several types, and runs only once. Returns false if it has run before. */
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

export function link(
  links: Map<TypeDeclaration, Set<TypeDeclaration>>,
  from: readonly TypeDeclaration[],
  to: readonly TypeDeclaration[],
): void {
  for (const typeDeclaration of from) {
    const known = links.get(typeDeclaration) ?? new Set();
    links.set(typeDeclaration, known);
    for (const other of to) if (other !== typeDeclaration) known.add(other);
  }
}
