import { calleeOf } from "../analysis/callees.js";
import { partsOf } from "../analysis/types.js";
import { append } from "../collections.js";
import { ts } from "../compiler.js";
import type { Family } from "../survey/families.js";
import { runningFunction } from "../syntax/functions.js";
import { isFunctionNode, isWritten, skipParentheses } from "../syntax/nodes.js";
import { describeErrors, type ErrorType, isSameError, isSubtypeOf, nameableAt } from "./error-types.js";
import type { Context, Failure, TryPlan } from "./plan.js";

/** Beyond this many members, a union no longer lists the subclasses of a class that it holds. */
const SHORT_UNION = 3;

/** Works out each family's error union: what it throws, and what reaches it from those it calls. */
export function planErrors(
  context: Context,
  failures: readonly Failure[],
  tries: ReadonlyMap<ts.TryStatement, TryPlan>,
  widened: ReadonlyMap<Family, readonly Family[]>,
): Map<Family, ErrorType[]> {
  const { catalog, families } = context;
  const errors = new Map<Family, ErrorType[]>();
  const callers = new Map<Family, Family[]>([...widened].map(([family, next]) => [family, [...next]]));
  const arrivals: [Family, ErrorType][] = [];
  const mappings = new Map<ts.Node, Failure["target"]>(
    failures.flatMap((one) => ("source" in one ? [[one.source, one.target]] : [])),
  );

  for (const failure of failures.toSorted((a, b) => a.node.pos - b.node.pos)) {
    let { target } = failure;
    while (mappings.has(target)) target = mappings.get(target) ?? target;
    if (!isFunctionNode(target)) continue;
    const family = families.of(target);
    const { types, from } = sourcesOf(context, failure, tries);
    if (from) append(callers, from, family);
    for (const type of types)
      for (const error of describeErrors(catalog, type, failure.node)) arrivals.push([family, error]);
  }
  // The list grows while it is read.
  for (const [family, arriving] of arrivals) {
    const error = nameableAt(catalog, arriving, family.signatures);
    if (errors.get(family)?.some((known) => isSameError(known, error))) continue;
    append(errors, family, error);
    for (const caller of callers.get(family) ?? []) arrivals.push([caller, error]);
  }
  return new Map([...errors].map(([family, union]) => [family, minimal(union)]));
}

function minimal(union: readonly ErrorType[]): ErrorType[] {
  const subsumes = (wide: ErrorType): boolean => wide.text === "unknown" || union.length > SHORT_UNION;
  return union
    .filter((error) => !union.some((other) => subsumes(other) && isSubtypeOf(error, other)))
    .sort((a, b) => Number(a.text > b.text) - Number(a.text < b.text));
}

function sourcesOf(
  context: Context,
  failure: Failure,
  tries: ReadonlyMap<ts.TryStatement, TryPlan>,
): { types: ts.Type[]; from?: Family | undefined } {
  const { catalog, families } = context;
  switch (failure.kind) {
    case "call":
      return { types: [], from: failure.call.family };
    case "map":
    case "all":
      return { types: [] };
    case "helper":
      return { types: [catalog.checker(failure.node).getTypeAtLocation(failure.thrown)] };
    case "bridge": {
      const checker = catalog.checker(failure.node);
      const types = partsOf(checker.getAwaitedType(catalog.typeOf(failure.result)) ?? checker.getNeverType()).flatMap(
        (part) => part.getProperty("error") ?? [],
      );
      const call = ts.isAwaitExpression(failure.result) ? skipParentheses(failure.result.expression) : failure.result;
      const callee = ts.isCallExpression(call) ? calleeOf(catalog, call) : undefined;
      return { types: types.map((error) => checker.getTypeOfSymbol(error)), from: callee && families.of(callee) };
    }
    case "throw": {
      const thrown = failure.node.expression;
      const [caught] = ts.isIdentifier(thrown) ? catalog.declarationsAt(thrown) : [];
      const plan = caught && ts.isCatchClause(caught.parent) ? tries.get(caught.parent.parent) : undefined;
      const isExact = plan && keepsExactError(context, plan) && runningFunction(plan.node) === runningFunction(thrown);
      return isExact && plan.direct?.kind === "call"
        ? { types: [], from: plan.direct.call.family }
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
  return (
    !uses.some(isWritten) && uses.filter(isTest).length <= 1 && uses.every((use) => isTest(use) || isUntouched(use))
  );
}
