import { ts } from "../../../compiler/index.js";
import { skipTransparent } from "../../../compiler/nodes.js";
import {
  alternativesOf,
  checkerOf,
  contentsOf,
  isClassObject,
  isCollection,
  isOpaque,
  namesOf,
  propertyOf,
} from "./shapes.js";
import type { Call, Tracing } from "./tracing.js";
import { type TrackedObject, typesAt } from "./tracked.js";

/** Assertion and formatting functions, which accept any value and call none of its methods. */
const OBSERVERS =
  /^(expect|expectTypeOf|assertType|assert|strict|inspect|format|isDeepStrictEqual|util\.(inspect|format|isDeepStrictEqual|types))\b/;

/**
 * Library functions that take an object as `any` and do use its methods: to mock them, or to offer them to a worker.
 */
const TAKES_METHODS = /(?:^|\.)(?:\w*(?:mock|stub|spy|fake)\w*|expose\w*|proxy|promisifyAll|autoBind)$/i;

export function isObserver({ catalog }: Tracing, call: Call): boolean {
  if (!ts.isCallOrNewExpression(call) || !OBSERVERS.test(call.expression.getText())) return false;
  const declaration = catalog.checker(call).getResolvedSignature(call)?.declaration;
  return !declaration || !catalog.fileOf(declaration);
}

/**
 * A library receives the object under a type that hides it. The library cannot know the names of its methods, so it is
 * assumed to call none, unless it:
 * - is told a name, as in `spyOn(object, "save")`;
 * - is given the class;
 * - asks for an `object` or a dictionary, whose properties it may enumerate.
 */
export function handOutside(
  tracing: Tracing,
  call: Call,
  place: ts.Node,
  expected: ts.Type | undefined,
  tracked: TrackedObject,
): void {
  const { tracker, facts, shapes } = tracing;
  if (isObserver(tracing, call)) return;
  tracker.release(tracked, place);
  if (tracked.path.at(-1) === "new") tracker.expose(tracked, place);
  for (const type of shapes.heldBy(tracked.type).filter(isClassObject)) giveClass(tracing, type, place);
  if (recordNamedMembers(tracing, call, place, tracked.type)) return;
  // A library without type declarations may do anything with the object.
  if (!expected) return tracked.path.length === 0 ? facts.record(tracked.type, { kind: "reached", place }) : undefined;
  const wanted = typesAt(expected, tracked.path)?.flatMap(alternativesOf) ?? [];
  const takesAnything = (type: ts.Type): boolean => (type.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown)) !== 0;
  if (wanted.some(takesAnything))
    facts.record(tracked.type, { kind: "reached", place, ownOnly: !getsAtMethods(call, place) });
  else if (wanted.some(asksForObject)) facts.record(tracked.type, { kind: "reached", place });
}

function getsAtMethods(call: Call, argument: ts.Node): boolean {
  const isPrototype = ts.isPropertyAccessExpression(argument) && argument.name.text === "prototype";
  return isPrototype || (ts.isCallExpression(call) && TAKES_METHODS.test(call.expression.getText()));
}

export function asksForObject(type: ts.Type): boolean {
  const isUntyped = (type.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown)) !== 0;
  return !isUntyped && (isOpaque(type) || type.getStringIndexType() !== undefined);
}

/** Records that a library has the class, and so can create, extend, wrap and replace its instances. */
export function giveClass({ facts }: Tracing, type: ts.Type, place: ts.Node): void {
  for (const side of [type, checkerOf(type).getDeclaredTypeOfSymbol(type.symbol)]) {
    facts.record(side, { kind: "reached", place });
    facts.record(side, { kind: "unchecked", place });
  }
}

/**
 * Records the members that later arguments name, as in `spyOn(object, "save")`. Returns whether there are any, in which
 * case the call is assumed to touch no others.
 */
export function recordNamedMembers({ catalog, facts }: Tracing, call: Call, argument: ts.Node, type: ts.Type): boolean {
  const all = ts.isCallOrNewExpression(call) ? [...(call.arguments ?? [])] : [];
  const withItems = (one: ts.Type): ts.Type[] => [one, ...alternativesOf(one).filter(isCollection).flatMap(contentsOf)];
  const namesIn = (node: ts.Expression): string[] =>
    ts.isArrayLiteralExpression(node)
      ? node.elements.flatMap(namesIn)
      : withItems(catalog.typeOf(node)).flatMap((one) => namesOf(one) ?? []);
  const names = all
    .slice(all.indexOf(argument as ts.Expression) + 1)
    .map(skipTransparent)
    .flatMap(namesIn);
  const objects = names.length > 0 ? withItems(type).flatMap(alternativesOf) : [];
  const named = objects.filter((one) => names.some((name) => propertyOf(one, name)));
  for (const one of named) facts.record(one, { kind: "reached", place: call, names });
  return named.length > 0;
}
