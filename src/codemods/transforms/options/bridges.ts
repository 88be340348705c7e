import { ts } from "../../../compiler/index.js";
import { type Absent, isMethodCall, type MethodCall, skipParentheses } from "../../../compiler/nodes.js";
import { placeRefusal } from "../../callers/signatures.js";
import { absencesIn, hidesAbsence } from "../../catalog/types.js";
import { OPTION_BRIDGES } from "../../flow/library.js";
import type { Context } from "../../plan/plan.js";

/** Picks the bridges of earlier runs that may be removed, and maps each to the value that it gives for None. */
export function removableBridges(context: Context, bridges: readonly MethodCall[]): Map<MethodCall, Absent> {
  const { catalog } = context;
  const isRemovable = (bridge: MethodCall): boolean => {
    // `map` can produce `Some(null)`. The bridge turns that into null, whereas `isSome()` would call it present.
    const mayHoldAbsence = isMethodCall(skipParentheses(bridge.expression.expression), "map");
    const hasToStay = ts.isOptionalChain(bridge) || mayHoldAbsence || ts.isExpressionStatement(bridge.parent);
    if (hasToStay || !mayRewriteUse(context, bridge)) return false;
    const type = catalog.typeOf(bridge);
    return !hidesAbsence(type, catalog.checker(bridge)) && absencesIn(type).size <= 1;
  };
  const absenceOf = ({ expression: { name } }: MethodCall): Absent =>
    name.text === OPTION_BRIDGES.null ? "null" : "undefined";
  return new Map(bridges.filter(isRemovable).map((bridge) => [bridge, absenceOf(bridge)]));
}

/**
 * Whether code may be rewritten at this place: it is not refused, declined or withdrawn, and has `strictNullChecks`.
 */
export function mayRewriteUse({ catalog, declined, withdrawn }: Context, value: ts.Expression): boolean {
  const isKept = declined.nodes.get(value) ?? placeRefusal(catalog, value);
  return !isKept && !withdrawn.has(value) && !!catalog.fileOf(value)?.project.options.strictNullChecks;
}
