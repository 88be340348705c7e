import { ts } from "../../../compiler/index.js";
import type { SiteKind } from "../../../model/migration.js";
import type { Workspace } from "../../../model/workspace.js";
import type { SignatureGroup } from "../../callers/signature-groups.js";
import type { Call } from "../../plan/failures.js";
import { ownerOf, partIdOf, partNameOf } from "../../select/parts.js";
import type { Draft } from "../pass.js";

/** What a migration does to one named function, or to the rest of a file. */
export interface Part {
  readonly id: string;
  readonly file: string;
  readonly name: string;
  /** The line of the function. Undefined if it was found in a later pass, whose lines are not those on disk. */
  readonly line: number | undefined;
  sites: number;
  /** Where its signatures are declared. */
  readonly declaredIn: Set<string>;
  /** The calls that change with its signature: their files, by the id of the part that holds them. */
  readonly callers: Map<string, string>;
  /** The tests whose mocks change with it. */
  readonly mockedIn: Set<string>;
  /**
   * The ids of the functions whose throws this part catches by class. It can do so only in a run that selects them too.
   */
  readonly catchesFrom: Set<string>;
  /** The ids of the parts that cannot change later than this one: its callees and its signature group. */
  readonly needs: Set<string>;
}

/** Gathers, over the passes of a run, which parts change and what ties them together. */
export class Work {
  readonly parts = new Map<string, Part>();
  /** The files whose functions pay or not depending on which of their callers are converted in the same run. */
  readonly weighed = new Set<string>();
  /**
   * By function id, the kinds of site that were declined as `no-gain`. Picking the function would convert them anyway.
   */
  readonly unpaying = new Map<string, readonly SiteKind[]>();
  private isFirstPass = true;
  private lineOnDisk: Workspace["lineOnDisk"];

  add(draft: Draft): void {
    const { context, plan, files } = draft;
    this.lineOnDisk = context.catalog.workspace.lineOnDisk;
    const bridges = files.flatMap((file) => file.bridges);
    const bridged = new Set<ts.Node>(bridges.map(({ node }) => node));
    for (const [node, refusal] of plan.sites) if (!refusal) this.partAt(node).sites++;
    for (const failure of plan.failures) {
      const { catchesFrom } = this.partAt(failure.node);
      for (const origin of failure.kind === "catching" ? failure.thrown : [])
        if (ownerOf(origin)) catchesFrom.add(partIdOf(origin));
    }
    for (const node of files.flatMap(({ reusedBridges }) => reusedBridges)) this.partAt(node);
    // A call that ignores the Option it gets needs no edit.
    const isDropped = ({ group, value }: Call): boolean =>
      !plan.shapes.get(group)?.result && ts.isExpressionStatement(value.parent);
    const calls = plan.calls.filter((call) => !isDropped(call));
    const nulled = new Set<ts.Node>(bridges.filter(({ method }) => method !== "unwrapOrThrow").map(({ node }) => node));
    const usesOption = ({ group, node }: Call): boolean => !!plan.shapes.get(group)?.option && !nulled.has(node);
    for (const call of calls) {
      const isUsed = !bridged.has(call.timing === "passed" ? call.value : call.node) || usesOption(call);
      if (isUsed && context.choices.mayConvert(call.node)) this.partAt(call.node);
    }
    for (const group of [...plan.shapes.keys(), ...plan.widened]) this.addGroup(draft, group, bridged);
    for (const { node, group } of calls)
      for (const body of group.bodies) this.parts.get(partIdOf(body))?.callers.set(partIdOf(node), fileOf(node));

    for (const group of context.groups.found()) {
      const refusals = { throw: context.declined.results.get(group), nullable: context.declined.options.get(group) };
      const kinds = (["throw", "nullable"] as const).filter((kind) => refusals[kind]?.reason === "no-gain");
      if (kinds.length === 0) continue;
      this.markWeighed(group);
      for (const body of group.bodies) this.unpaying.set(partIdOf(body), kinds);
    }
    this.isFirstPass = false;
  }

  private addGroup({ context, plan }: Draft, group: SignatureGroup, bridged: ReadonlySet<ts.Node>): void {
    const { catalog, choices } = context;
    const isWidened = plan.widened.has(group);
    const parts = group.bodies.filter((body) => catalog.isSelected(body)).map((body) => this.partAt(body));
    // When a Result gains errors, so do the signatures of all functions that pass it up.
    const passers = isWidened ? [...plan.widened].filter((other) => other.bodies.some(callsFrom(group))) : [];
    const mates = [group, ...passers].flatMap(({ bodies }) => bodies.map(partIdOf));
    for (const part of parts) {
      for (const signature of group.signatures) part.declaredIn.add(fileOf(signature));
      for (const id of mates) part.needs.add(id);
      for (const { node } of isWidened ? [] : (group.mocks ?? [])) part.mockedIn.add(fileOf(node));
    }
    const wasted = group.calls.filter((call) => bridged.has(call) && catalog.isSelected(call) && ownerOf(call));
    if (wasted.length > 1 && !choices.takesAll(group.bodies[0])) this.markWeighed(group);
    for (const passer of passers)
      for (const body of passer.bodies) for (const { id } of parts) this.partAt(body).needs.add(id);
  }

  /** Every part, with its callees among its needs. */
  finish(): Part[] {
    for (const { id, callers } of this.parts.values())
      for (const caller of callers.keys()) this.parts.get(caller)?.needs.add(id);
    return [...this.parts.values()].sort((one, other) => (one.id < other.id ? -1 : 1));
  }

  private markWeighed({ bodies }: SignatureGroup): void {
    for (const body of bodies) this.weighed.add(fileOf(body));
  }

  private partAt(node: ts.Node): Part {
    const id = partIdOf(node);
    const known = this.parts.get(id);
    if (known) return known;
    const start = (ownerOf(node) ?? node).getStart();
    const line = node.getSourceFile().getLineAndCharacterOfPosition(start).line + 1;
    const part: Part = {
      id,
      file: fileOf(node),
      name: partNameOf(node),
      line: this.isFirstPass ? (this.lineOnDisk?.(fileOf(node), line) ?? line) : undefined,
      sites: 0,
      declaredIn: new Set(),
      callers: new Map(),
      mockedIn: new Set(),
      catchesFrom: new Set(),
      needs: new Set(),
    };
    this.parts.set(id, part);
    return part;
  }
}

const fileOf = (node: ts.Node): string => node.getSourceFile().fileName;

function callsFrom({ calls }: SignatureGroup): (body: ts.Node) => boolean {
  return (body) => calls.some((call) => ownerOf(call) === body);
}
