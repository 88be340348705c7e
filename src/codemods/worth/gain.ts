import { append, memoize } from "../../collections.js";
import { ts } from "../compiler.js";
import type { Context, Failure, Plan } from "../plan/plan.js";
import type { BridgeAt } from "../rewrite/job.js";
import type { Family } from "../survey/families.js";
import { holderOf, runningFunction } from "../syntax/functions.js";
import type { FunctionNode } from "../syntax/nodes.js";

/** A single call is too little to tell against its callee. */
const SEVERAL_CALLS = 2;
const NEARLY_ALL = 0.8;
/** One bridge less is no reason to leave a signature silent about its failures. */
const LEAST_SAVING = 2;
/** What reaches further than this is judged by its own calls alone. */
const MAX_DEPENDENTS = 50;

/** What keeping a function as it is would come to, with the callers that could then list only some of their failures. */
interface Stake {
  readonly families: ReadonlySet<Family>;
  /** The calls in them that would need a bridge. */
  readonly newBridges: readonly ts.Node[];
  readonly bridgesSaved: number;
  readonly throws: number;
}

/** Weighs a new signature against the calls that would only turn its value back. */
export class Gain {
  private readonly unwrapped = new Set<ts.Node>();
  private readonly nulled = new Set<ts.Node>();
  private readonly kept = new Set<Family>();
  private readonly failuresOf = new Map<Family, Failure[]>();
  private readonly propagators = new Map<Family, Family[]>();

  constructor(
    private readonly context: Context,
    plan: Plan,
    bridges: readonly BridgeAt[],
  ) {
    for (const { node, method } of bridges) (method === "unwrapOrThrow" ? this.unwrapped : this.nulled).add(node);
    for (const failure of plan.failures) {
      const owner = ts.isTryStatement(failure.target) ? undefined : namedFunctionAround(failure.node);
      const family = owner && context.families.of(owner);
      if (!family || !plan.shapes.get(family)?.result) continue;
      append(this.failuresOf, family, failure);
      if (failure.kind === "call") append(this.propagators, failure.call.family, family);
    }
  }

  /** A call that shows why an Option would not pay. */
  againstOption(family: Family): ts.Node | undefined {
    return this.ifNearlyAll(family, this.nulled, SEVERAL_CALLS);
  }

  /** A call that shows why a Result would not pay, even with the throws of the callers that depend on it. */
  againstResult(family: Family): ts.Node | undefined {
    const ownThrows = this.throwsIn(family);
    // Two calls outweigh no more than two throws.
    const wasted = this.ifNearlyAll(family, this.unwrapped, SEVERAL_CALLS + Number(ownThrows > SEVERAL_CALLS));
    const stake = wasted && this.stakeOf(family);
    const paysInCallers = stake && stake.throws > ownThrows && stake.throws >= stake.bridgesSaved;
    return paysInCallers ? undefined : wasted;
  }

  /**
   * Whether the family only passes a failure up to where it takes more bridges, with no throw converted on the way.
   * Those asked about later are weighed with this one kept.
   */
  multipliesBridges(family: Family): boolean {
    const stake = this.kept.has(family) || this.throwsIn(family) > 0 ? undefined : this.stakeOf(family);
    if (!stake || stake.throws > 0 || stake.bridgesSaved < LEAST_SAVING) return false;
    for (const one of stake.families) this.kept.add(one);
    for (const call of stake.newBridges) this.unwrapped.add(call);
    return true;
  }

  private ifNearlyAll(family: Family, turnedBack: ReadonlySet<ts.Node>, several: number): ts.Node | undefined {
    const calls = this.countedCalls(family);
    const wasted = calls.filter((call) => turnedBack.has(call));
    return calls.length >= several && wasted.length >= calls.length * NEARLY_ALL ? wasted[0] : undefined;
  }

  private stakeOf(start: Family): Stake | undefined {
    // The set grows while it is read.
    const families = new Set([start]);
    for (const family of families) {
      for (const caller of this.propagators.get(family) ?? []) if (!this.kept.has(caller)) families.add(caller);
      if (families.size > MAX_DEPENDENTS) return undefined;
    }
    const bridgeFor = (one: Failure): ts.Node | [] => {
      if (one.kind === "call") return families.has(one.call.family) ? [] : one.call.node;
      return one.kind === "bridge" ? one.node : [];
    };
    const oldBridges = [...families].flatMap(this.countedCalls).filter((call) => this.unwrapped.has(call));
    const newBridges = [...families].flatMap((family) => this.failuresOf.get(family) ?? []).flatMap(bridgeFor);
    const throws = [...families].reduce((sum, family) => sum + this.throwsIn(family), 0);
    return { families, newBridges, bridgesSaved: oldBridges.length - newBridges.length, throws };
  }

  private throwsIn(family: Family): number {
    return this.failuresOf.get(family)?.filter(({ kind }) => kind === "throw").length ?? 0;
  }

  /** Top-level code and tests are where bridges belong, and a later run may take up the files outside this one's paths. */
  private readonly countedCalls = memoize(({ calls, passes = [] }: Family): ts.Expression[] =>
    [...calls, ...passes].filter((call) => this.context.choices.mayConvert(call) && namedFunctionAround(call)),
  );
}

function namedFunctionAround(node: ts.Node): FunctionNode | undefined {
  const owner = runningFunction(node);
  return owner && (holderOf(owner) ? owner : namedFunctionAround(owner));
}
