import { append } from "../../collections.js";
import { calleeOf } from "../analysis/callees.js";
import { isUntyped } from "../analysis/types.js";
import { ts } from "../compiler.js";
import type { Catalog } from "../survey/catalog.js";
import type { Family } from "../survey/families.js";
import { runningFunction } from "../syntax/functions.js";
import { isBinary, isFunctionNode, isWritten, skipParentheses } from "../syntax/nodes.js";
import {
  describeErrors,
  errorsOfResult,
  type ErrorType,
  isOneOf,
  isSameError,
  isSubtypeOf,
  nameableAt,
  UNKNOWN,
} from "./error-types.js";
import { classesFilteredBy, classesHandledBefore } from "./handlers.js";
import type { Context, Failure, Plan, TryPlan } from "./plan.js";

/** A function to which another's errors are passed up, but for the classes that it deals with itself. */
interface Receiver {
  readonly family: Family;
  readonly handled?: readonly ts.Declaration[] | undefined;
}

/** Works out each family's error union: what it throws, and what reaches it from those it calls. */
export function planErrors(
  context: Context,
  failures: readonly Failure[],
  tries: ReadonlyMap<ts.TryStatement, TryPlan>,
  widened: ReadonlyMap<Family, readonly Family[]>,
): Map<Family, ErrorType[]> {
  const errors = arrivingErrors(context, failures, tries, widened);
  return new Map([...errors].map(([family, union]) => [family, minimal(context.catalog, union)]));
}

/** The same, with each subclass still listed beside its base. */
export function arrivingErrors(
  context: Context,
  failures: readonly Failure[],
  tries: ReadonlyMap<ts.TryStatement, TryPlan>,
  widened: ReadonlyMap<Family, readonly Family[]>,
): Map<Family, ErrorType[]> {
  const { catalog, families } = context;
  const errors = new Map<Family, ErrorType[]>();
  const callers = new Map<Family, Receiver[]>(
    [...widened].map(([family, next]) => [family, next.map((one) => ({ family: one }))]),
  );
  const arrivals: [Family, ErrorType][] = [];
  const mappings = new Map<ts.Node, Failure["target"]>(
    failures.flatMap((one) => ("source" in one ? [[one.source, one.target]] : [])),
  );

  for (const failure of failures.toSorted((a, b) => a.node.pos - b.node.pos)) {
    let { target } = failure;
    while (mappings.has(target)) target = mappings.get(target) ?? target;
    if (!isFunctionNode(target)) continue;
    const family = families.of(target);
    const { types, from, handled } = sourcesOf(context, failure, tries);
    if (from) append(callers, from, { family, handled });
    if (failure.kind === "catching") for (const { error } of failure.classes) arrivals.push([family, error]);
    for (const type of types)
      for (const error of describeErrors(catalog, type, failure.node)) arrivals.push([family, error]);
  }
  // The list grows while it is read.
  for (const [family, arriving] of arrivals) {
    const error = nameableAt(catalog, arriving, family.signatures);
    if (errors.get(family)?.some((known) => isSameError(known, error))) continue;
    append(errors, family, error);
    for (const { family: caller, handled = [] } of callers.get(family) ?? [])
      if (!isOneOf(error, handled)) arrivals.push([caller, error]);
  }
  return errors;
}

export function failsWithUnknown(context: Context, failure: Failure, tries: Plan["tries"]): boolean {
  const { types } = sourcesOf(context, failure, tries);
  return types.some((type) => describeErrors(context.catalog, type, failure.node).includes(UNKNOWN));
}

/** A subclass is listed beside its base only if some code tells the two apart. */
function minimal(catalog: Catalog, union: readonly ErrorType[]): ErrorType[] {
  const isToldApart = ({ text }: ErrorType): boolean =>
    (catalog.names.get(text) ?? []).some(
      (name) => isBinary(name.parent, ts.SyntaxKind.InstanceOfKeyword) && !catalog.fileOf(name)?.isTest,
    );
  return union
    .filter((error) => !union.some((other) => isSubtypeOf(error, other) && (other === UNKNOWN || !isToldApart(error))))
    .sort((a, b) => Number(a.text > b.text) - Number(a.text < b.text));
}

function sourcesOf(
  context: Context,
  failure: Failure,
  tries: ReadonlyMap<ts.TryStatement, TryPlan>,
): { types: ts.Type[]; from?: Family | undefined; handled?: ts.Declaration[] } {
  const { catalog, families } = context;
  switch (failure.kind) {
    case "call":
      return { types: [], from: failure.call.family };
    case "catching":
    case "map":
    case "spread":
    case "chain":
    case "all":
      return { types: [] };
    case "thrower":
      return {
        types: failure.classes.flatMap(({ declaration }) =>
          declaration ? catalog.checker(failure.node).getTypeAtLocation(declaration) : [],
        ),
      };
    case "bridge": {
      const call = ts.isAwaitExpression(failure.result) ? skipParentheses(failure.result.expression) : failure.result;
      const callee = ts.isCallExpression(call) ? calleeOf(catalog, call) : undefined;
      return { types: errorsOfResult(catalog, failure.result), from: callee && families.of(callee) };
    }
    case "throw": {
      const thrown = failure.node.expression;
      const [caught] = ts.isIdentifier(thrown) ? catalog.declarationsAt(thrown) : [];
      const plan = caught && ts.isCatchClause(caught.parent) ? tries.get(caught.parent.parent) : undefined;
      const isExact = plan && keepsExactError(context, plan) && runningFunction(plan.node) === runningFunction(thrown);
      return isExact && plan.direct?.kind === "call"
        ? {
            types: [],
            from: plan.direct.call.family,
            handled: classesHandledBefore(catalog, plan.handler, failure.node),
          }
        : { types: [catalog.typeOf(thrown)] };
    }
  }
}

/** Whether the handler can see the callee's own error type, where it saw `unknown`: narrowing could leave it `never`. */
export function keepsExactError({ catalog }: Context, { direct, handler }: TryPlan): boolean {
  const variable = handler.variableDeclaration;
  if (!direct || !variable || variable.type?.kind === ts.SyntaxKind.AnyKeyword) return false;
  const uses = catalog.usesOf(variable);
  const isOpaqueUse = ({ parent }: ts.Node): boolean => ts.isThrowStatement(parent) || ts.isTemplateSpan(parent);
  const isTest = ({ parent }: ts.Node): boolean =>
    ts.isBinaryExpression(parent) && parent.operatorToken.kind === ts.SyntaxKind.InstanceOfKeyword;
  const isUntouched = (use: ts.Identifier): boolean =>
    isOpaqueUse(use) || ts.isCallLikeExpression(use.parent) || ts.isPropertyAssignment(use.parent);
  const isFilter = classesFilteredBy(catalog, handler) !== undefined;
  const isNarrowedRead = (use: ts.Identifier): boolean => isFilter && !isUntyped(catalog.typeOf(use));
  return (
    !uses.some(isWritten) &&
    (isFilter || uses.filter(isTest).length <= 1) &&
    uses.every((use) => isTest(use) || isUntouched(use) || isNarrowedRead(use))
  );
}
