import type { ts } from "../../compiler/index.js";
import { isOfPlatform } from "../catalog/built-ins.js";
import type { ErrorType } from "./error-types.js";
import { actionsIn, mayLeaveFunction } from "./escapes.js";
import { knownFailuresOf, takesKnownFailures } from "./known-failures.js";
import { type Context, type Plan, resultGroups } from "./plan.js";

/** A converted function whose error type would be more precise with `--name-errors` or `--known-failures`. */
export interface Caveat {
  readonly body: ts.Node;
  readonly name: string;
}

/** The functions whose error type is a plain `Error`, which hides the other classes that they fail with. */
export function swallowedUnions(plan: Plan): Caveat[] {
  const isPlain = ({ text, declaration }: ErrorType): boolean =>
    text === "Error" && declaration !== undefined && isOfPlatform(declaration);
  return resultGroups(plan)
    .filter((group) => {
      const union = plan.arrivingErrors.get(group) ?? [];
      return union.length > 1 && union.some(isPlain);
    })
    .flatMap(({ bodies, name }) => bodies.slice(0, 1).map((body) => ({ body, name })));
}

/** The functions that still throw what `--known-failures` would put in their signatures. */
export function unlistedKnownFailures(context: Context, plan: Plan): Caveat[] {
  const { catalog } = context;
  const throwsKnown = (action: ts.Node): boolean =>
    mayLeaveFunction(catalog, action) && knownFailuresOf(catalog, action).length > 0;
  return resultGroups(plan).flatMap(({ bodies, name }) =>
    bodies
      .filter((body) => !takesKnownFailures(context, body) && actionsIn(body).some(throwsKnown))
      .map((body) => ({ body, name })),
  );
}
