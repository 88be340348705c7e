import { namedDeclarationOf } from "../../compiler/functions.js";
import type { ts } from "../../compiler/index.js";
import { isFunctionNode } from "../../compiler/nodes.js";
import { reachable } from "../../shared/collections.js";
import { ErrorSources } from "../proofs/error-sources.js";
import { ThrowProof } from "../proofs/throwing.js";
import type { Failure } from "./failures.js";
import type { Context, RemainingThrows } from "./plan.js";
import type { ResultPlan } from "./results.js";

/** The failures that take effect: those of named functions, those `taken` by handlers, and those of their callbacks. */
export function liveFailures({ failures }: ResultPlan, taken: readonly Failure[]): Failure[] {
  const returned = [...failures].flatMap(([target, own]) =>
    isFunctionNode(target) && namedDeclarationOf(target) ? own : [],
  );
  return withGathered(failures, [...returned, ...taken]);
}

/** These failures, and for each that is a collector such as `items.map(callback)`, the failures of its callback. */
export function withGathered(failures: ResultPlan["failures"], roots: readonly Failure[]): Failure[] {
  return [...reachable(roots, (one) => ("source" in one ? (failures.get(one.source) ?? []) : []))];
}

/** `rethrown` are the failures that a handler takes and may then throw again. */
export function remainingThrowsOf(
  context: Context,
  results: ResultPlan,
  failures: readonly Failure[],
  rethrown: ReadonlySet<Failure>,
): RemainingThrows {
  const thrownAgain = new Set(withGathered(results.failures, [...rethrown]));
  const returned = new Set(failures.filter((one) => !thrownAgain.has(one)).flatMap(nodesOf));
  const converted = new Set(
    [...results.converted].flatMap(({ calls, passes = [] }) => [...calls, ...passes.map(({ parent }) => parent)]),
  );
  const throwProof = new ThrowProof(context, (node) => returned.has(node));
  return { returned, converted, throwProof, errorSources: new ErrorSources(context, { returned, throwProof }) };
}

/** The throws and calls that no longer throw any of the project's failures once this failure is converted. */
export function nodesOf(failure: Failure): ts.Node[] {
  // The promise before a `then` may still reject with anything, and `Result.catching` lets other classes through.
  if (failure.kind === "chain" || failure.kind === "catching") return [];
  if (failure.kind === "all") return [failure.node, failure.call, failure.source.parent];
  return [failure.kind === "call" ? failure.call.node : failure.node];
}
