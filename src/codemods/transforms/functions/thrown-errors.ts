import { catchingTry, runningFunction } from "../../../compiler/functions.js";
import { ts } from "../../../compiler/index.js";
import { findOwn, isWithin } from "../../../compiler/nodes.js";
import { append, memoize, once, reachable } from "../../../shared/collections.js";
import type { SignatureGroup } from "../../callers/signature-groups.js";
import { describeErrors } from "../../plan/error-types.js";
import type { Failure } from "../../plan/failures.js";
import type { Context, Plan } from "../../plan/plan.js";

/** Tells whether the errors that a function's `@throws` tags describe are now returned or still thrown. */
export class ThrownErrors {
  constructor(
    private readonly context: Context,
    private readonly plan: Plan,
  ) {}

  /**
   * What happens now to errors of these classes, or of any class if the list is empty. `count` is the number of tags
   * that describe them.
   */
  fateOf(group: SignatureGroup, classes: readonly string[], count: number): "returned" | "thrown" | "unclear" {
    const { returned, thrown } = this.originsOf(group);
    const fates = (classes.length > 0 ? classes : [undefined]).map((name) => {
      const countIn = (origins: readonly ts.Node[]): number =>
        origins.filter((origin) => name === undefined || this.classesOf(origin).includes(name.replace(/.*\./, "")))
          .length;
      if (countIn(returned) === 0) return "thrown";
      // If there are more tags than converted throws, one tag may describe an exception from a library.
      return countIn(thrown) === 0 && count <= countIn(returned) ? "returned" : "unclear";
    });
    return fates.reduce((all, one) => (all === one ? all : "unclear"));
  }

  /** The thrown expressions that reach the signature group's callers as an `Err`, and those that still reach them as exceptions. */
  private readonly originsOf = memoize((group: SignatureGroup) => {
    const failuresOf = ({ bodies }: SignatureGroup): Failure[] =>
      bodies.flatMap((body) =>
        (this.failuresByFile().get(body.getSourceFile()) ?? []).filter(
          ({ node, target }) => isWithin(node, body) && !ts.isTryStatement(target),
        ),
      );
    const groups = [
      ...reachable([group], (one) =>
        failuresOf(one).flatMap((failure) => (failure.kind === "call" ? failure.call.group : [])),
      ),
    ];
    const failures = groups.flatMap(failuresOf);
    const converted = new Set<ts.Node>(failures.map(({ node }) => node));
    const bodies = new Set<ts.Node | undefined>(groups.flatMap((one) => one.bodies));
    const escapes = (node: ts.Node): boolean => !converted.has(node) && !catchingTry(node);
    const kept = groups
      .flatMap((one) => one.bodies)
      .flatMap(({ body }) => findOwn(body, ts.isThrowStatement))
      .filter(escapes);
    const bridged = this.plan.calls.filter(
      ({ value, group: callee }) =>
        this.plan.shapes.get(callee)?.result && bodies.has(runningFunction(value)) && escapes(value),
    );
    const behindBridges = bridged.flatMap((call) => failuresOf(call.group).flatMap(thrownBy));
    return {
      returned: failures.flatMap(thrownBy),
      thrown: [...kept.map(({ expression }) => expression), ...behindBridges],
    };
  });

  private readonly classesOf = memoize((thrown: ts.Node): string[] => {
    const { catalog } = this.context;
    const errors = describeErrors(catalog, catalog.typeOf(thrown), thrown);
    return [...reachable(errors, ({ wider }) => (wider ? [wider] : []))].map(({ text }) => text);
  });

  private readonly failuresByFile = once(() => {
    const byFile = new Map<ts.SourceFile, Failure[]>();
    for (const failure of this.plan.failures) append(byFile, failure.node.getSourceFile(), failure);
    return byFile;
  });
}

function thrownBy(failure: Failure): ts.Node[] {
  if (failure.kind === "throw") return [failure.node.expression];
  if (failure.kind === "catching") return failure.thrown.filter(ts.isThrowStatement).map((one) => one.expression);
  return failure.kind === "thrower" ? [...failure.thrown] : [];
}
