import { ts } from "../../compiler/index.js";
import { isBinary, isFunctionNode, skipParentheses } from "../../compiler/nodes.js";
import { append } from "../../shared/collections.js";
import type { SignatureGroup } from "../callers/signature-groups.js";
import { calleeOf } from "../catalog/callees.js";
import type { Catalog } from "../catalog/catalog.js";
import {
  describeErrors,
  errorsOfResult,
  type ErrorType,
  isSameError,
  isSubtypeOf,
  nameableAt,
  UNKNOWN,
} from "./error-types.js";
import type { Failure } from "./failures.js";
import { classesMadeBy, classIdOf } from "./handlers/error-classes.js";
import type { Context } from "./plan.js";

/** How a handler passes errors up: `passes` picks those that it rethrows, and they go on to the `target`. */
export interface Relay {
  readonly target: Failure["target"] | undefined;
  readonly passes: (errors: readonly ErrorType[]) => readonly ErrorType[];
}

export interface ErrorFlow {
  /** What each signature lists. */
  readonly unions: ReadonlyMap<SignatureGroup, readonly ErrorType[]>;
  /** Like `unions`, but a subclass is listed even if its base class is. */
  readonly arriving: ReadonlyMap<SignatureGroup, readonly ErrorType[]>;
  /** The errors of each failure that a handler takes. */
  readonly caught: ReadonlyMap<Failure, readonly ErrorType[]>;
}

/** Where errors gather: in a function's signature, or at a call whose failure a handler takes. */
type Sink = SignatureGroup | Failure;

/** Follows each error from its throw, through the callers that pass it up, to the handlers that take it. */
export function planErrors(
  context: Context,
  failures: readonly Failure[],
  relays: ReadonlyMap<Failure, Relay>,
  widened: ReadonlyMap<SignatureGroup, readonly SignatureGroup[]>,
): ErrorFlow {
  const { catalog, groups } = context;
  const collectors = new Map<ts.Node, Failure>(failures.flatMap((one) => ("source" in one ? [[one.source, one]] : [])));
  const sinkAt = (target: ts.Node | undefined): Sink | undefined => {
    const collector = target && collectors.get(target);
    if (collector) return sinkOf(collector);
    return target && isFunctionNode(target) ? groups.of(target) : undefined;
  };
  const sinkOf = (failure: Failure): Sink | undefined => (relays.has(failure) ? failure : sinkAt(failure.target));

  const receivers = new Map<SignatureGroup, Sink[]>([...widened].map(([group, callers]) => [group, [...callers]]));
  const arrivals: [Sink, ErrorType][] = [];
  for (const failure of failures.toSorted((a, b) => a.node.pos - b.node.pos)) {
    const sink = sinkOf(failure);
    if (!sink) continue;
    const callee = calleeBehind(context, failure);
    if (callee) append(receivers, callee, sink);
    for (const error of errorsMadeAt(context, failure)) arrivals.push([sink, error]);
  }
  const gathered = new Map<SignatureGroup, ErrorType[]>();
  const caught = new Map<Failure, ErrorType[]>();
  const isNew = (error: ErrorType, known: readonly ErrorType[] = []): boolean =>
    !known.some((one) => isSameError(one, error) && one.isExact === error.isExact);
  // The list grows while it is read.
  for (const [sink, arriving] of arrivals) {
    if ("signatures" in sink) {
      const error = nameableAt(catalog, arriving, sink.signatures);
      if (!isNew(error, gathered.get(sink))) continue;
      append(gathered, sink, error);
      for (const receiver of receivers.get(sink) ?? []) arrivals.push([receiver, error]);
    } else if (isNew(arriving, caught.get(sink))) {
      append(caught, sink, arriving);
      const relay = relays.get(sink);
      const next = sinkAt(relay?.target);
      if (next) for (const error of relay?.passes(caught.get(sink) ?? []) ?? []) arrivals.push([next, error]);
    }
  }
  const distinct = (errors: readonly ErrorType[]): ErrorType[] =>
    errors.filter((error, index) => errors.findIndex((other) => isSameError(error, other)) === index);
  const arriving = new Map([...gathered].map(([group, errors]) => [group, distinct(errors)]));
  const unions = new Map([...arriving].map(([group, errors]) => [group, minimal(catalog, errors)]));
  return { unions, arriving, caught };
}

export function failsWithUnknown(context: Context, failure: Failure): boolean {
  return errorsMadeAt(context, failure).includes(UNKNOWN);
}

/** Drops each subclass whose base is in the union, unless code outside the tests checks for it with `instanceof`. */
function minimal(catalog: Catalog, union: readonly ErrorType[]): ErrorType[] {
  const isToldApart = ({ text }: ErrorType): boolean =>
    (catalog.names.get(text) ?? []).some(
      (name) => isBinary(name.parent, ts.SyntaxKind.InstanceOfKeyword) && !catalog.fileOf(name)?.isTest,
    );
  return union
    .filter((error) => !union.some((other) => isSubtypeOf(error, other) && (other === UNKNOWN || !isToldApart(error))))
    .sort((a, b) => Number(a.text > b.text) - Number(a.text < b.text));
}

/** The function whose errors the failure passes on. */
function calleeBehind({ catalog, groups }: Context, failure: Failure): SignatureGroup | undefined {
  if (failure.kind === "call") return failure.call.group;
  if (failure.kind !== "bridge") return undefined;
  const call = ts.isAwaitExpression(failure.result) ? skipParentheses(failure.result.expression) : failure.result;
  const callee = ts.isCallExpression(call) ? calleeOf(catalog, call) : undefined;
  return callee && groups.of(callee);
}

/** The errors that originate at the failure. For a bridge from an earlier run, those in its Result's type. */
function errorsMadeAt(context: Context, failure: Failure): readonly ErrorType[] {
  const { catalog } = context;
  const describe = (type: ts.Type): ErrorType[] => describeErrors(catalog, type, failure.node);
  switch (failure.kind) {
    case "call":
    case "map":
    case "spread":
    case "chain":
    case "all":
      return [];
    case "catching":
      return failure.classes.map(({ error }) => error);
    case "thrower":
      return failure.classes.flatMap(({ declaration }) =>
        declaration ? describe(catalog.checker(failure.node).getTypeAtLocation(declaration)) : [],
      );
    case "bridge":
      return errorsOfResult(catalog, failure.result).flatMap(describe);
    case "throw": {
      const errors = describe(catalog.typeOf(failure.node.expression));
      const listed = errors.map(({ declaration }) => classIdOf(declaration));
      const isExact =
        !listed.includes(undefined) &&
        classesMadeBy(context, failure.node.expression)?.every((id) => listed.includes(id));
      return isExact ? errors.map((error) => ({ ...error, isExact })) : errors;
    }
  }
}
