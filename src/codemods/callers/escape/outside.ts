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
import { type Held, typesAt } from "./tracked.js";

/** Assertions and printers take anything, and call none of its methods. */
const OBSERVERS =
  /^(expect|expectTypeOf|assertType|assert|strict|inspect|format|isDeepStrictEqual|util\.(inspect|format|isDeepStrictEqual|types))\b/;

/** These take an object as `any` and still get at its methods: to replace them, or to serve them to another thread. */
const TAKES_METHODS = /(?:^|\.)(?:\w*(?:mock|stub|spy|fake)\w*|expose\w*|proxy|promisifyAll|autoBind)$/i;

export function isObserver({ catalog }: Tracing, call: Call): boolean {
  if (!ts.isCallOrNewExpression(call) || !OBSERVERS.test(call.expression.getText())) return false;
  const declaration = catalog.checker(call).getResolvedSignature(call)?.declaration;
  return !declaration || !catalog.fileOf(declaration);
}

/**
 * A library gets the object under a type that says too little. It is taken to call no method by a name that it cannot
 * know, unless it is told the name, is given the class, or asks for an object whose properties it could go through.
 */
export function handOutside(
  tracing: Tracing,
  call: Call,
  place: ts.Node,
  expected: ts.Type | undefined,
  held: Held,
): void {
  const { trail, ledger, shapes } = tracing;
  if (isObserver(tracing, call)) return;
  trail.release(held, place);
  if (held.path.at(-1) === "new") trail.expose(held, place);
  for (const type of shapes.heldBy(held.type).filter(isClassObject)) giveClass(tracing, type, place);
  if (recordNamedMembers(tracing, call, place, held.type)) return;
  // A library without types may ask for anything.
  if (!expected) return held.path.length === 0 ? ledger.record(held.type, { kind: "reached", place }) : undefined;
  const wanted = typesAt(expected, held.path)?.flatMap(alternativesOf) ?? [];
  const takesAnything = (type: ts.Type): boolean => (type.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown)) !== 0;
  if (wanted.some(takesAnything))
    ledger.record(held.type, { kind: "reached", place, ownOnly: !getsAtMethods(call, place) });
  else if (wanted.some(asksForObject)) ledger.record(held.type, { kind: "reached", place });
}

function getsAtMethods(call: Call, argument: ts.Node): boolean {
  const isPrototype = ts.isPropertyAccessExpression(argument) && argument.name.text === "prototype";
  return isPrototype || (ts.isCallExpression(call) && TAKES_METHODS.test(call.expression.getText()));
}

export function asksForObject(type: ts.Type): boolean {
  const isUntyped = (type.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown)) !== 0;
  return !isUntyped && (isOpaque(type) || type.getStringIndexType() !== undefined);
}

/** Whoever has the class can make, extend, wrap and replace its instances. */
export function giveClass({ ledger }: Tracing, type: ts.Type, place: ts.Node): void {
  for (const side of [type, checkerOf(type).getDeclaredTypeOfSymbol(type.symbol)]) {
    ledger.record(side, { kind: "reached", place });
    ledger.record(side, { kind: "forged", place });
  }
}

/** As in `spyOn(object, "name")`. Returns whether the call is about those members and no others. */
export function recordNamedMembers(
  { catalog, ledger }: Tracing,
  call: Call,
  argument: ts.Node,
  type: ts.Type,
): boolean {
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
  for (const one of named) ledger.record(one, { kind: "reached", place: call, names });
  return named.length > 0;
}
