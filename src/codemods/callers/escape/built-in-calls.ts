import { ts } from "../../../compiler/index.js";
import { hasModifier, skipTransparent } from "../../../compiler/nodes.js";
import { typeOfContainer } from "../../catalog/members.js";
import { restoresPrototype, type Use } from "./built-in-uses.js";
import { convert } from "./conversion.js";
import { alternativesOf, checkerOf, isCollection, isOpaque, isTypeParameter, propertyNames } from "./shapes.js";
import type { Tracing } from "./tracing.js";
import { blindSpotsIn, type Held, opened, typesAfter, wrapped } from "./tracked.js";

type Invocation = ts.CallExpression | ts.NewExpression;

/** Does to the object what the table says that the built-in does to this argument. */
export function giveToBuiltIn(tracing: Tracing, call: Invocation, index: number, held: Held, use: Use): void {
  const { trail, ledger, catalog } = tracing;
  const [first, second] = call.arguments ?? [];
  const receiver = receiverOf(call);
  const expected = catalog.checker(call).getResolvedSignature(call)?.getTypeParameterAtPosition(index);
  const isLost = (): boolean => !expected || trail.isLostIn(expected, held, call);
  switch (use) {
    case "looks":
      return;
    case "keeps":
      return trail.release(held, call);
    case "stores":
    case "passes":
      if (!isLost()) return;
      if (use === "stores" && receiver) trail.store(receiver, wrapped(held, "[]"), true);
      return passThrough(tracing, call, expected, held);
    case "returns":
      return trail.from(call, held);
    case "describes":
    case "enumerates":
      if (held.path.length === 0)
        ledger.record(held.type, { kind: "reached", place: call, ownOnly: use === "enumerates" });
      if (first && index > 0) trail.store(first, held, true);
      return opened(held, "[]").forEach((one) => comeOutOf(tracing, call, one));
    case "keyed":
      return (second ? trail.read(held, second, call) : []).forEach((one) => trail.from(call, one));
    case "assigns":
      if (held.path.length === 0) assignTo(tracing, call, held.type);
      return trail.from(call, held);
    case "binds":
      return receiver && bind(tracing, receiver, held);
    case "forwards":
      return receiver && isLost() ? forward(tracing, call, receiver, held) : undefined;
    case "reflects":
      if (!restoresPrototype(tracing.builtInOf(call), call.arguments ?? [])) trail.expose(held, call);
  }
}

function receiverOf(call: Invocation): ts.Expression | undefined {
  const callee = skipTransparent(call.expression);
  return ts.isPropertyAccessExpression(callee) ? callee.expression : undefined;
}

function assignTo({ catalog, ledger }: Tracing, call: Invocation, target: ts.Type): void {
  for (const source of call.arguments?.slice(1).map(skipTransparent) ?? []) {
    ledger.record(target, { kind: "reached", place: call, names: propertyNames(catalog.typeOf(source)) });
    if (!ts.isObjectLiteralExpression(source)) ledger.record(target, { kind: "extended", place: call });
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

function bind(tracing: Tracing, callee: ts.Expression, held: Held): void {
  for (const { parameters } of signaturesAt(tracing, callee).flatMap(tracing.implementationsOf)) {
    const [self] = parameters;
    if (self?.name.getText() === "this") tracing.trail.into(self, held);
  }
}

/** A method that is called on another object takes that object for one of its own type. */
export function borrowMethod(tracing: Tracing, call: Invocation, self: ts.Expression): void {
  const { catalog, ledger } = tracing;
  const [callee, place] = [receiverOf(call), skipTransparent(self)];
  const [from, checker] = [catalog.typeOf(place), catalog.checker(call)];
  for (const method of callee ? signaturesAt(tracing, callee) : []) {
    if (!ts.isMethodDeclaration(method) && !ts.isMethodSignature(method)) continue;
    const to = typeOfContainer(method.parent, hasModifier(method, ts.SyntaxKind.StaticKeyword), checker);
    if (isOpaque(from)) ledger.record(to, { kind: "reached", place });
    else convert(tracing, from, to, { place, isCast: true });
  }
}

function forward(tracing: Tracing, call: Invocation, callee: ts.Expression, held: Held): void {
  const { trail } = tracing;
  const signatures = signaturesAt(tracing, callee);
  const bodies = signatures.flatMap(tracing.implementationsOf);
  const isForeign = signatures.length > 0 && !signatures.some((one) => tracing.isOwnCode(one));
  if (bodies.length === 0) return isForeign ? trail.release(held, call) : trail.expose(held, call);
  const items = tracing.builtInOf(call)?.endsWith("apply") ? opened(held, "[]") : [held];
  for (const body of bodies) {
    for (const index of body.parameters.keys()) for (const item of items) trail.intoParameter(body, index, item);
  }
}

/** The callee may give back the argument or, as far as its type opens it, an item, an entry or a callback's result. */
export function passThrough(tracing: Tracing, call: Invocation, expected: ts.Type | undefined, held: Held): void {
  const isWhole = !expected || alternativesOf(expected).some(isOpaque);
  const parts = isWhole ? [] : [...opened(held, "[]"), ...opened(held, "()")];
  // `flatMap` and `fromEntries` open one more level.
  const mayBeList = ({ type, path }: Held): boolean => path.length > 0 || alternativesOf(type).some(isCollection);
  const entries = parts.filter(mayBeList).flatMap((part) => opened(part, "[]"));
  for (const one of [held, ...parts, ...entries]) comeOutOf(tracing, call, one);
}

/** The object may be wherever the call's result, or a parameter of one of its callbacks, has a blind type. */
export function comeOutOf(tracing: Tracing, call: Invocation, held: Held): void {
  const { trail, catalog, shapes } = tracing;
  const checker = checkerOf(held.type);
  const mayFit = (type: ts.Type): boolean =>
    checkerOf(type) !== checker || held.path.length > 0 || checker.isTypeAssignableTo(held.type, type);
  // An item whose type is the project's own may still hide the object, in a field that is `unknown`.
  const [firstStep] = held.path;
  const hidesInside = (type: ts.Type): boolean =>
    (!firstStep || firstStep === "*" || typesAfter(type, firstStep).length > 0) && trail.isLostIn(type, held, call);
  const isBlind = (type: ts.Type): boolean =>
    isOpaque(type) ||
    isTypeParameter(type) ||
    (mayFit(type) && (shapes.ownersOf(type).length === 0 || hidesInside(type)));
  for (const path of blindSpotsIn(catalog.typeOf(call), isBlind)) trail.from(call, wrapped(held, ...path));
  for (const argument of call.arguments ?? []) {
    // `items.filter(isProbe)` casts what it lets through.
    for (const type of typesClaimedBy(tracing, argument)) trail.isLostIn(type, held, argument);
    const signatures = signaturesAt(tracing, skipTransparent(argument));
    const bodies = signatures.flatMap(tracing.implementationsOf);
    if (bodies.length === 0 && signatures.some((one) => tracing.isOwnCode(one))) trail.expose(held, argument);
    for (const parameter of bodies.flatMap(({ parameters }) => [...parameters])) {
      const declared = catalog.typeOf(parameter);
      const spots = blindSpotsIn(declared, isBlind);
      for (const path of spots) trail.into(parameter, wrapped(held, ...path));
      if (parameter.type && spots.length === 0) trail.isLostIn(declared, held, parameter);
    }
  }
}
