import { reachable } from "../../collections.js";
import { ErrorSources } from "../analysis/error-sources.js";
import { ThrowProof } from "../analysis/throwing.js";
import { ts } from "../compiler.js";
import type { Refusal } from "../reasons.js";
import type { Family } from "../survey/families.js";
import { catchingTry, holderOf } from "../syntax/functions.js";
import { type Absent, isFunctionNode } from "../syntax/nodes.js";
import { callsTo } from "./calls.js";
import { planErrors } from "./errors.js";
import { planOptions } from "./options.js";
import type { Context, Failure, Outlook, Plan, Shape, TryPlan } from "./plan.js";
import { planResults, type ResultPlan } from "./results.js";
import { planTry } from "./tries.js";

/** Decides everything before any text is touched. Each step depends only on those before it. */
export function planMigration(context: Context): Plan {
  const { catalog, options } = context;
  const { absences, sites: nullables } = planOptions(context);
  const results = planResults(context, absences);
  const sites = new Map<ts.Node, Refusal | undefined>(nullables);

  const tries = new Map<ts.TryStatement, TryPlan>();
  const outlook = outlookOf(context, results);
  for (const node of options.kinds.has("catch") ? catalog.tries : []) {
    const candidates = (results.failures.get(node) ?? []).filter(
      (one) => one.kind !== "call" || !absences.has(one.call.family),
    );
    const plan = context.declined.nodes.get(node) ?? planTry(context, outlook, node, candidates);
    if ("reason" in plan) sites.set(node, plan);
    else {
      sites.set(node, undefined);
      tries.set(node, plan);
    }
  }

  const failures = liveFailures(results, tries);
  const live = new Set<ts.Node>(failures.map(({ node }) => node));
  for (const node of options.kinds.has("throw") ? catalog.throws : []) {
    const catcher = catchingTry(node);
    const caught = (catcher && context.declined.nodes.get(catcher)) ?? { reason: "caught-locally" };
    sites.set(node, live.has(node) ? undefined : (results.refusals.get(node) ?? caught));
  }

  const shapes = shapesOf(results.converted, absences);
  const calls = [...shapes.keys()].flatMap((family) => callsTo(context, family));
  const errors = planErrors(context, failures, tries, results.widened);
  return { shapes, widened: new Set(results.widened.keys()), errors, calls, failures, tries, sites };
}

function shapesOf(converted: ReadonlySet<Family>, absences: ReadonlyMap<Family, Absent>): Map<Family, Shape> {
  return new Map(
    [...converted, ...absences.keys()].map((family) => [
      family,
      { result: converted.has(family), option: absences.get(family) },
    ]),
  );
}

function liveFailures({ failures }: ResultPlan, tries: ReadonlyMap<ts.TryStatement, TryPlan>): Failure[] {
  const roots = [...failures.keys()].filter((target) =>
    ts.isTryStatement(target) ? tries.has(target) : isFunctionNode(target) && holderOf(target),
  );
  const targets = reachable(roots, (target) =>
    (failures.get(target) ?? []).flatMap((one) => ("source" in one ? one.source : [])),
  );
  return [...targets].flatMap((target) => failures.get(target) ?? []);
}

function outlookOf(context: Context, results: ResultPlan): Outlook {
  const returned = new Set<ts.Node>();
  for (const [target, failures] of results.failures) {
    if (ts.isTryStatement(target)) continue;
    // The promise at the head of a chain may still reject with anything, and what is caught by class may throw others.
    for (const failure of failures.filter(({ kind }) => kind !== "chain" && kind !== "catching"))
      returned.add(failure.kind === "call" ? failure.call.node : failure.node);
  }
  const converted = new Set(
    [...results.converted].flatMap(({ calls, passes = [] }) => [...calls, ...passes.map(({ parent }) => parent)]),
  );
  const throwProof = new ThrowProof(context, (node) => returned.has(node));
  return { returned, converted, throwProof, errorSources: new ErrorSources(context, { returned, throwProof }) };
}
