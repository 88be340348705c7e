import { catchingTry, namedDeclarationOf, runningFunction } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import type { FunctionNode } from "../../compiler/nodes.js";
import { append, reachable } from "../../shared/collections.js";
import type { SignatureGroup } from "../callers/signature-groups.js";
import type { Catalog } from "../catalog/catalog.js";
import { libraryOfResult, returnedBy } from "../catalog/types.js";
import { rethrowsOf } from "../flow/rethrows.js";
import { isOneOf } from "./error-types.js";
import { actionsIn, type Escape, mayLeaveFunction } from "./escapes.js";
import type { Call } from "./failures.js";
import { type Context, type Plan, resultGroups } from "./plan.js";

/** A function that returns a Result, and a throw of the project's own that can still come out of it. */
export interface Leak {
  readonly body: FunctionNode;
  readonly group: SignatureGroup;
  readonly because: ts.Node;
}

/**
 * Finds the Result functions that could still throw a failure which their signature does not list. Defects and rethrows
 * of unknown values do not count.
 */
export function leaksOf(context: Context, plan: Plan, others: readonly SignatureGroup[] = []): Leak[] {
  const groups = [...new Set([...resultGroups(plan), ...plan.widened, ...others])];
  const causes = causesOfLeaks(
    context,
    plan,
    groups.flatMap(({ bodies }) => bodies),
  );
  return groups.flatMap((group) =>
    group.bodies.flatMap((body) => {
      const because = causes.get(body);
      return because ? { body, group, because } : [];
    }),
  );
}

/** The functions that already return a Result, and that get one of these bridges in their body. */
export function resultsAround({ catalog, groups }: Context, bridges: readonly ts.Node[]): SignatureGroup[] {
  const owners = new Set(bridges.filter((one) => catalog.isSelected(one)).flatMap((one) => runningFunction(one) ?? []));
  const returnsResult = (owner: FunctionNode): boolean =>
    namedDeclarationOf(owner) !== undefined && libraryOfResult(catalog, returnedBy(catalog, owner).type) !== undefined;
  return [...owners].filter(returnsResult).map((owner) => groups.of(owner));
}

/** For each of these functions, and each callback that starts to return a Result, one exception that can leave it. */
function causesOfLeaks(context: Context, plan: Plan, bodies: readonly FunctionNode[]): Map<ts.Node, ts.Node> {
  const { catalog, escapes } = context;
  const handled = [...plan.handlers.values()].flatMap(({ calls }) => calls);
  const rethrown = new Set(
    handled.filter((one) => one.arms.rethrows.size > 0 && !one.passesUp).map((one) => one.failure),
  );
  const values = plan.failures.filter((one) => !rethrown.has(one));
  const failing = new Set<ts.Node>(values.map(({ node }) => node));
  const returned = new Set([...failing, ...values.flatMap((one) => ("call" in one ? callNodeOf(one.call) : []))]);
  const changed = new Set<ts.Node>([...bodies, ...plan.failures.map(({ target }) => target)]);
  const isBridged = ({ node, value, group, timing }: Call): boolean =>
    !!plan.shapes.get(group)?.result && !(timing === "passed" ? failing.has(value) : returned.has(node));
  const bridged = new Map<ts.Node, SignatureGroup>(
    plan.calls.filter(isBridged).map(({ node, group }) => [node, group]),
  );
  const implementations = new Map<ts.Node, readonly ts.Node[]>(
    plan.calls.filter(({ timing }) => timing !== "passed").map(({ node, group }) => [node, group.bodies]),
  );
  const caught = classesCaughtAt(plan);

  const causes = new Map<ts.Node, ts.Node>();
  const callers = new Map<ts.Node, ts.Node[]>();
  reachable<ts.Node>(bodies, (owner) =>
    actionsIn(owner)
      .filter((action) => !isStopped(catalog, plan, action))
      .flatMap((action) => {
        const getsOut = ({ error }: Pick<Escape, "error">): boolean =>
          !isOneOf(error, caught.get(action) ?? []) && mayLeaveFunction(catalog, action, error);
        const callees = [...escapes.runBy(action), ...(implementations.get(action) ?? [])];
        const callee = bridged.get(action);
        const isRethrown = callee !== undefined && plan.errors.get(callee)?.some((error) => getsOut({ error }));
        const escape = [
          ...(returned.has(action) ? [] : escapes.raisedBy(action)),
          ...callees.filter((one) => !changed.has(one)).flatMap((one) => escapes.through(action, one)),
        ].find(getsOut);
        const cause = isRethrown ? action : escape?.origin;
        if (cause && !causes.has(owner)) causes.set(owner, cause);
        const changedCallees = callees.filter((one) => changed.has(one));
        for (const one of changedCallees) append(callers, one, owner);
        return changedCallees;
      }),
  );
  // The map grows while it is read.
  for (const [callee, cause] of causes)
    for (const caller of callers.get(callee) ?? []) if (!causes.has(caller)) causes.set(caller, cause);
  return causes;
}

function callNodeOf(call: Call | ts.CallExpression): ts.Node {
  return "group" in call ? call.node : call;
}

/** For each action that the plan wraps, the classes that become an Err there. */
function classesCaughtAt({ failures }: Plan): Map<ts.Node, ts.Declaration[]> {
  return new Map(
    failures.flatMap((failure): [ts.Node, ts.Declaration[]][] => {
      if (failure.kind === "thrower") return [[failure.call, failure.classes.flatMap((one) => one.declaration ?? [])]];
      if (failure.kind !== "catching") return [];
      const classes = failure.classes.flatMap(({ error }) => error.declaration ?? []);
      return actionsIn(failure.attempt).map((action) => [action, classes]);
    }),
  );
}

/** Whether an exception from the node ends in a handler of its own function. */
function isStopped(catalog: Catalog, plan: Plan, node: ts.Node): boolean {
  if (!mayLeaveFunction(catalog, node)) return true;
  const around = catchingTry(node);
  if (!around?.catchClause) return false;
  const isReturned = (rethrow: ts.Node): boolean => plan.sites.has(rethrow) && !plan.sites.get(rethrow);
  const letsThrough = plan.handlers.has(around) || !rethrowsOf(catalog, around.catchClause).every(isReturned);
  return !letsThrough || isStopped(catalog, plan, around);
}
