import { namedDeclarationOf } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import { isFunctionNode } from "../../compiler/nodes.js";
import type { Refusal } from "../../model/reasons.js";
import type { SignatureGroup } from "../callers/signature-groups.js";
import { checksMisuse, saysBug } from "../plan/defects.js";
import { failsWithUnknown } from "../plan/errors.js";
import type { Failure } from "../plan/failures.js";
import { leaksOf } from "../plan/leaks.js";
import type { BridgeAt, Context, Plan } from "../plan/plan.js";
import { onlyThrows } from "../plan/throwers.js";
import type { Declined } from "../select/declined.js";
import type { Choices } from "../select/index.js";
import { unpayingOptions, unpayingResults } from "./gain.js";
import { clumsyHoists } from "./hoists.js";

/**
 * Declines conversions that are safe but not worth making, and which `--all` would make. Each method returns whether it
 * declined anything, in which case the plan has to be made again.
 */
export class Policy {
  readonly declined = {
    nodes: new Map<ts.Node, Refusal>(),
    results: new Map<SignatureGroup, Refusal>(),
    options: new Map<SignatureGroup, Refusal>(),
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
    // A check for misuse is no reason to return a Result, but is converted if its function returns one anyway.
    const failing = new Set(returned.filter((one) => !isMisuse(one)).map(({ target }) => target));
    for (const failure of returned) {
      const isOwnThrow = failure.kind === "throw" || failure.kind === "thrower";
      // With `--errors`, even `--all` keeps the throw of an unknown value, which cannot be on the list.
      const takesAll = choices.takesAll(failure.node);
      if (takesAll && !choices.listsErrors(failure.node)) continue;
      const mayBeDefect = isOwnThrow && !takesAll && !isListed(choices, failure);
      if (mayBeDefect && (saysBug(failure.node) || !failing.has(failure.target)))
        nodes.set(failure.node, { reason: "defect" });
      else if (failsWithUnknown(context, failure)) nodes.set(failure.node, { reason: "rethrow" });
    }
    if (nodes.size > before) return true;
    const neverOk = [...plan.shapes.keys()].filter(
      (group) => mayDecline(choices, group) && group.bodies.every((body) => onlyThrows(context.catalog, body)),
    );
    for (const group of neverOk) results.set(group, { reason: "no-gain" });
    if (neverOk.some((group) => plan.shapes.get(group)?.result)) return true;
    const leaks = takesEveryBody(context, plan)
      ? []
      : leaksOf(context, plan).filter(({ group, body }) => !results.has(group) && !choices.takesAll(body));
    for (const { group, because } of leaks) results.set(group, { reason: "partial", because });
    return leaks.length > 0;
  }

  /** Only the written code shows which calls can use a Result or an Option, and which turn it straight back. */
  weighBridges(context: Context, plan: Plan, bridges: readonly BridgeAt[]): boolean {
    const { choices } = context;
    const { results, options } = this.declined;
    const before = results.size + options.size;
    if (![...plan.shapes.keys()].some((group) => mayDecline(choices, group))) return false;
    for (const [group, because] of unpayingResults(context, plan, bridges))
      if (mayDecline(choices, group)) results.set(group, { reason: "no-gain", because });
    for (const [group, because] of unpayingOptions(context, plan, bridges))
      if (mayDecline(choices, group)) options.set(group, { reason: "no-gain", because });
    return results.size + options.size > before;
  }
}

function mayDecline(choices: Choices, group: SignatureGroup): boolean {
  return !choices.takesAll(group.bodies[0]) && !choices.isPicked(group);
}

/** Whether `--errors` lists any class that this failure throws. Undefined if the list does not apply. */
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

/** The throws in functions that turn out to have no errors, like a rethrow after every class has been handled. */
function deadRethrows({ groups }: Context, { failures, errors }: Plan): ts.Node[] {
  return failures
    .filter(
      ({ kind, target }) =>
        kind === "throw" && isFunctionNode(target) && namedDeclarationOf(target) && !errors.has(groups.of(target)),
    )
    .map(({ node }) => node);
}
