import { ts } from "../../../compiler/index.js";
import { hasModifier, skipTransparent } from "../../../compiler/nodes.js";
import { typeOfContainer } from "../../catalog/members.js";
import { restoresPrototype, type Use } from "./built-in-uses.js";
import { convert } from "./conversion.js";
import { alternativesOf, checkerOf, isCollection, isOpaque, isTypeParameter, propertyNames } from "./shapes.js";
import type { Tracing } from "./tracing.js";
import { hidingPlacesIn, type TrackedObject, opened, typesAfter, wrapped } from "./tracked.js";

type Invocation = ts.CallExpression | ts.NewExpression;

/** Follows an object that is passed to a built-in, according to the `Use` that `built-in-uses.ts` lists for it. */
export function giveToBuiltIn(
  tracing: Tracing,
  call: Invocation,
  index: number,
  tracked: TrackedObject,
  use: Use,
): void {
  const { tracker, facts, catalog } = tracing;
  const [first, second] = call.arguments ?? [];
  const receiver = receiverOf(call);
  const expected = catalog.checker(call).getResolvedSignature(call)?.getTypeParameterAtPosition(index);
  const isLost = (): boolean => !expected || tracker.isLostIn(expected, tracked, call);
  switch (use) {
    case "looks":
      return;
    case "keeps":
      return tracker.release(tracked, call);
    case "stores":
    case "passes":
      if (!isLost()) return;
      if (use === "stores" && receiver) tracker.store(receiver, wrapped(tracked, "[]"), true);
      return passThrough(tracing, call, expected, tracked);
    case "returns":
      return tracker.from(call, tracked);
    case "describes":
    case "enumerates":
      if (tracked.path.length === 0)
        facts.record(tracked.type, { kind: "reached", place: call, ownOnly: use === "enumerates" });
      if (first && index > 0) tracker.store(first, tracked, true);
      return opened(tracked, "[]").forEach((one) => comeOutOf(tracing, call, one));
    case "keyed":
      return (second ? tracker.read(tracked, second, call) : []).forEach((one) => tracker.from(call, one));
    case "assigns":
      if (tracked.path.length === 0) assignTo(tracing, call, tracked.type);
      return tracker.from(call, tracked);
    case "binds":
      return receiver && bind(tracing, receiver, tracked);
    case "forwards":
      return receiver && isLost() ? forward(tracing, call, receiver, tracked) : undefined;
    case "reflects":
      if (!restoresPrototype(tracing.builtInOf(call), call.arguments ?? [])) tracker.expose(tracked, call);
  }
}

function receiverOf(call: Invocation): ts.Expression | undefined {
  const callee = skipTransparent(call.expression);
  return ts.isPropertyAccessExpression(callee) ? callee.expression : undefined;
}

function assignTo({ catalog, facts }: Tracing, call: Invocation, target: ts.Type): void {
  for (const source of call.arguments?.slice(1).map(skipTransparent) ?? []) {
    facts.record(target, { kind: "reached", place: call, names: propertyNames(catalog.typeOf(source)) });
    if (!ts.isObjectLiteralExpression(source)) facts.record(target, { kind: "extended", place: call });
  }
}

/** The declarations of the signatures that a function value has. */
function signaturesAt({ catalog }: Tracing, value: ts.Expression): ts.Declaration[] {
  const signatures = catalog.typeOf(value).getCallSignatures();
  return signatures.flatMap(({ declaration }) => declaration ?? []);
}

/** The `T` of a function that returns `value is T`. */
function typesClaimedBy({ catalog }: Tracing, value: ts.Expression): ts.Type[] {
  const signatures = catalog.typeOf(value).getCallSignatures();
  return signatures.flatMap((signature) => catalog.checker(value).getTypePredicateOfSignature(signature)?.type ?? []);
}

function bind(tracing: Tracing, callee: ts.Expression, tracked: TrackedObject): void {
  for (const { parameters } of signaturesAt(tracing, callee).flatMap(tracing.implementationsOf)) {
    const [self] = parameters;
    if (self?.name.getText() === "this") tracing.tracker.into(self, tracked);
  }
}

/** `store.save.call(other)` uses `other` as a `Store`, so it is recorded like a cast. */
export function borrowMethod(tracing: Tracing, call: Invocation, self: ts.Expression): void {
  const { catalog, facts } = tracing;
  const [callee, place] = [receiverOf(call), skipTransparent(self)];
  const [from, checker] = [catalog.typeOf(place), catalog.checker(call)];
  for (const method of callee ? signaturesAt(tracing, callee) : []) {
    if (!ts.isMethodDeclaration(method) && !ts.isMethodSignature(method)) continue;
    const to = typeOfContainer(method.parent, hasModifier(method, ts.SyntaxKind.StaticKeyword), checker);
    if (isOpaque(from)) facts.record(to, { kind: "reached", place });
    else convert(tracing, from, to, { place, isCast: true });
  }
}

function forward(tracing: Tracing, call: Invocation, callee: ts.Expression, tracked: TrackedObject): void {
  const { tracker } = tracing;
  const signatures = signaturesAt(tracing, callee);
  const bodies = signatures.flatMap(tracing.implementationsOf);
  const isForeign = signatures.length > 0 && !signatures.some((one) => tracing.isOwnCode(one));
  if (bodies.length === 0) return isForeign ? tracker.release(tracked, call) : tracker.expose(tracked, call);
  const items = tracing.builtInOf(call)?.endsWith("apply") ? opened(tracked, "[]") : [tracked];
  for (const body of bodies) {
    for (const index of body.parameters.keys()) for (const item of items) tracker.intoParameter(body, index, item);
  }
}

/**
 * Follows an argument that the callee may hand back. Unless the parameter's type is opaque, the callee may also hand
 * back its items, its entries, or what it returns when called.
 */
export function passThrough(
  tracing: Tracing,
  call: Invocation,
  expected: ts.Type | undefined,
  tracked: TrackedObject,
): void {
  const isWhole = !expected || alternativesOf(expected).some(isOpaque);
  const parts = isWhole ? [] : [...opened(tracked, "[]"), ...opened(tracked, "()")];
  // `flatMap` and `fromEntries` also take the items of the items.
  const mayBeList = ({ type, path }: TrackedObject): boolean =>
    path.length > 0 || alternativesOf(type).some(isCollection);
  const entries = parts.filter(mayBeList).flatMap((part) => opened(part, "[]"));
  for (const one of [tracked, ...parts, ...entries]) comeOutOf(tracing, call, one);
}

/**
 * Follows the object into every place where the call could hand it out under a type that hides it: the call's result,
 * and the parameters of its callbacks.
 */
export function comeOutOf(tracing: Tracing, call: Invocation, tracked: TrackedObject): void {
  const { tracker, catalog, shapes } = tracing;
  const checker = checkerOf(tracked.type);
  const mayFit = (type: ts.Type): boolean =>
    checkerOf(type) !== checker || tracked.path.length > 0 || checker.isTypeAssignableTo(tracked.type, type);
  // Even one of the project's own types may hide the object, in a field of type `unknown`.
  const [firstStep] = tracked.path;
  const hidesInside = (type: ts.Type): boolean =>
    (!firstStep || firstStep === "*" || typesAfter(type, firstStep).length > 0) &&
    tracker.isLostIn(type, tracked, call);
  const hidesObject = (type: ts.Type): boolean =>
    isOpaque(type) ||
    isTypeParameter(type) ||
    (mayFit(type) && (shapes.declarationsOf(type).length === 0 || hidesInside(type)));
  for (const path of hidingPlacesIn(catalog.typeOf(call), hidesObject)) tracker.from(call, wrapped(tracked, ...path));
  for (const argument of call.arguments ?? []) {
    // A type predicate, as in `items.filter(isStore)`, acts as a cast of the items that it accepts.
    for (const type of typesClaimedBy(tracing, argument)) tracker.isLostIn(type, tracked, argument);
    const signatures = signaturesAt(tracing, skipTransparent(argument));
    const bodies = signatures.flatMap(tracing.implementationsOf);
    if (bodies.length === 0 && signatures.some((one) => tracing.isOwnCode(one))) tracker.expose(tracked, argument);
    for (const parameter of bodies.flatMap(({ parameters }) => [...parameters])) {
      const declared = catalog.typeOf(parameter);
      const spots = hidingPlacesIn(declared, hidesObject);
      for (const path of spots) tracker.into(parameter, wrapped(tracked, ...path));
      if (parameter.type && spots.length === 0) tracker.isLostIn(declared, tracked, parameter);
    }
  }
}
