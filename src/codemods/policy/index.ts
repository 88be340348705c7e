import { holderOf } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import { isFunctionNode } from "../../compiler/nodes.js";
import type { Refusal } from "../../model/reasons.js";
import type { Family } from "../callers/signature-groups.js";
import { checksMisuse, saysBug } from "../plan/defects.js";
import { failsWithUnknown } from "../plan/errors.js";
import { leaksOf } from "../plan/leaks.js";
import type { BridgeAt, Context, Failure, Plan } from "../plan/plan.js";
import { onlyThrows } from "../plan/throwers.js";
import type { Declined } from "../select/declined.js";
import type { Choices } from "../select/index.js";
import { unpayingOptions, unpayingResults } from "./gain.js";
import { clumsyHoists } from "./hoists.js";

/**
 * Decides what pays. It is shown only what is safe, so `--all` would take whatever it declines.
 * Each method tells whether it declined anything, in which case the plan has to be made again.
 */
export class Worth {
  readonly declined = {
    nodes: new Map<ts.Node, Refusal>(),
    results: new Map<Family, Refusal>(),
    options: new Map<Family, Refusal>(),
  } satisfies Declined;

  weighPlan(context: Context, plan: Plan): boolean {
    const { nodes, results } = this.declined;
    const before = nodes.size;
    for (const node of deadRethrows(context, plan)) nodes.set(node, { reason: "unreachable" });
    const { choices } = context;
    for (const one of plan.failures) if (isListed(choices, one) === false) nodes.set(one.node, { reason: "defect" });

    for (const { node } of clumsyHoists(plan)) if (!choices.takesAll(node)) nodes.set(node, { reason: "no-gain" });
    const returned = plan.failures.filter(({ target }) => !ts.isTryStatement(target));
    const isMisuse = (one: Failure): boolean =>
      one.kind !== "call" &&
      !choices.takesAll(one.node) &&
      !isListed(choices, one) &&
      checksMisuse(context.catalog, one.node);
    // A check for misuse starts no Result, but joins one that is there anyway.
    const failing = new Set(returned.filter((one) => !isMisuse(one)).map(({ target }) => target));
    for (const failure of returned) {
      const isOwnThrow = failure.kind === "throw" || failure.kind === "thrower";
      // The user's list of errors says what is a defect, and no unknown value is on it.
      const takesAll = choices.takesAll(failure.node);
      if (takesAll && !choices.listsErrors(failure.node)) continue;
      const mayBeDefect = isOwnThrow && !takesAll && !isListed(choices, failure);
      if (mayBeDefect && (saysBug(failure.node) || !failing.has(failure.target)))
        nodes.set(failure.node, { reason: "defect" });
      else if (failsWithUnknown(context, failure)) nodes.set(failure.node, { reason: "rethrow" });
    }
    if (nodes.size > before) return true;
    const neverOk = [...plan.shapes.keys()].filter(
      (family) => mayDecline(choices, family) && family.bodies.every((body) => onlyThrows(context.catalog, body)),
    );
    for (const family of neverOk) results.set(family, { reason: "no-gain" });
    if (neverOk.some((family) => plan.shapes.get(family)?.result)) return true;
    const leaks = takesEveryBody(context, plan)
      ? []
      : leaksOf(context, plan).filter(({ family, body }) => !results.has(family) && !choices.takesAll(body));
    for (const { family, because } of leaks) results.set(family, { reason: "partial", because });
    return leaks.length > 0;
  }

  /** Only the written code shows which calls can use a Result or an Option, and which turn it straight back. */
  weighBridges(context: Context, plan: Plan, bridges: readonly BridgeAt[]): boolean {
    const { choices } = context;
    const { results, options } = this.declined;
    const before = results.size + options.size;
    if (![...plan.shapes.keys()].some((family) => mayDecline(choices, family))) return false;
    for (const [family, because] of unpayingResults(context, plan, bridges))
      if (mayDecline(choices, family)) results.set(family, { reason: "no-gain", because });
    for (const [family, because] of unpayingOptions(context, plan, bridges))
      if (mayDecline(choices, family)) options.set(family, { reason: "no-gain", because });
    return results.size + options.size > before;
  }
}

function mayDecline(choices: Choices, family: Family): boolean {
  return !choices.takesAll(family.bodies[0]) && !choices.isPicked(family);
}

/** Whether the user's list of errors has what is thrown here, or by the thrower that is called. */
function isListed(choices: Choices, failure: Failure): boolean | undefined {
  const throws =
    failure.kind === "thrower" || failure.kind === "catching"
      ? failure.thrown.map((one) => ts.findAncestor(one, ts.isThrowStatement) ?? one)
      : [failure.node];
  const verdicts = throws.map(choices.isFailure);
  return verdicts.includes(true) || verdicts.find((one) => one === false);
}

function takesEveryBody({ choices }: Context, { shapes, widened }: Plan): boolean {
  return [...shapes.keys(), ...widened].every(({ bodies }) => bodies.every((body) => choices.takesAll(body)));
}

/** A rethrow after every class has been handled would make a Result that cannot fail. */
function deadRethrows({ families }: Context, { failures, errors }: Plan): ts.Node[] {
  return failures
    .filter(
      ({ kind, target }) =>
        kind === "throw" && isFunctionNode(target) && holderOf(target) && !errors.has(families.of(target)),
    )
    .map(({ node }) => node);
}
