import { ts } from "../../compiler/index.js";
import { withParentheses } from "../../compiler/nodes.js";
import { append } from "../../shared/collections.js";
import type { Failure } from "../plan/failures.js";
import type { Plan } from "../plan/plan.js";
import type { HoistPlan } from "../proofs/hoisting.js";
import type { Temporary } from "../proofs/temporaries.js";

/** With a thousand early returns in one function, the compiler gives up on its control flow (error 2563). */
const MAX_HOISTS_IN_FUNCTION = 600;

/**
 * The failing calls that are better off behind a bridge than in statements of their own. To hoist the calls of a
 * statement, at most one earlier operand may be saved, as it is, and no chain of calls may be cut in two.
 *
 * ```ts
 * return { started: Date.now(), port: parsePort(text) }; // hoisted, after `const started = Date.now()`
 * return { ...rest, title: saved.title, theme: await load(name) }; // bridged
 * ```
 */
export function clumsyHoists({ failures }: Plan): Failure[] {
  const byTarget = new Map<ts.Node, Failure[]>();
  const byStatement = new Map<ts.Node, Failure[]>();
  for (const failure of failures) {
    const outermost = hoistPlansOf(failure).at(-1);
    if (!outermost) continue;
    append(byTarget, failure.target, failure);
    append(byStatement, outermost.anchor, failure);
  }
  const tooMany = [...byTarget.values()].filter(({ length }) => length > MAX_HOISTS_IN_FUNCTION).flat();
  return [...tooMany, ...[...byStatement.values()].flatMap(savingTooMuch)];
}

function savingTooMuch(ofStatement: readonly Failure[]): Failure[] {
  // Hoisted calls and conditionals get a variable anyway, so they do not count as temporaries.
  const hoisted = new Set<ts.Node>([
    ...ofStatement.map(({ node }) => node),
    ...ofStatement.flatMap(hoistPlansOf).flatMap(({ outer }) => outer?.conditional.node ?? []),
  ]);
  const isSaved = ({ node, keeps }: Temporary): boolean =>
    keeps !== "nothing" && !(keeps === "value" && hoisted.has(node));
  const savedFor = (failure: Failure): Temporary[] =>
    hoistPlansOf(failure).flatMap(({ temporaries }) => temporaries.filter(isSaved));
  const saved = ofStatement.flatMap(savedFor);
  const readsWell = new Set(saved.map(({ node }) => node)).size <= 1 && saved.every(isPlain);
  return readsWell ? [] : ofStatement.filter((failure) => savedFor(failure).length > 0);
}

/** The hoist plans from the call outwards: one for each conditional around it, and one for its statement. */
function hoistPlansOf({ hoistPlan }: Failure): HoistPlan[] {
  const hoistPlans: HoistPlan[] = [];
  for (let one = hoistPlan; one; one = one.outer?.hoistPlan) hoistPlans.push(one);
  return hoistPlans;
}

function isPlain({ node, keeps }: Temporary): boolean {
  const { parent } = withParentheses(node);
  const cutsChain = ts.isCallExpression(node) && ts.isPropertyAccessExpression(parent);
  return (keeps === "value" || keeps === "target") && !cutsChain;
}
