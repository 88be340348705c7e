import { ts } from "../../compiler.js";
import { signatureOf } from "../../syntax/functions.js";
import {
  type FunctionNode,
  isFunctionNode,
  isInlineFunction,
  isStandardLibrary,
  skipTransparent,
} from "../../syntax/nodes.js";
import { restoresPrototype, type Use, useBy } from "./built-in-uses.js";
import { blindSpotsIn, type Held, opened, typesAt, wrapped } from "./held.js";
import { handOutside } from "./outside.js";
import { alternativesOf, checkerOf, isOpaque, isTypeParameter, propertiesOf } from "./shapes.js";
import type { Call, Tracing } from "./tracing.js";

/** The object is in an argument of this call. */
export function handOver(tracing: Tracing, call: Call, argument: ts.Node, held: Held): void {
  const { trail, catalog } = tracing;
  const index = indexOf(call, argument);
  const builtIn = tracing.builtInOf(call);
  const use = builtIn === undefined ? undefined : useBy(builtIn, index);
  if (use && ts.isCallOrNewExpression(call)) return giveToBuiltIn(tracing, call, index, held, use);

  const signature = catalog.checker(call).getResolvedSignature(call);
  const declaration = signature?.declaration;
  const expected = declaration && signature.getTypeParameterAtPosition(index);
  if (expected && !trail.isLostIn(expected, held, argument)) return;
  const promise = promiseSettledBy(tracing, call);
  if (promise) return trail.from(promise, held);
  const bodies = declaration ? implementationsOf(tracing, declaration) : [];
  const isSpread = ts.isCallOrNewExpression(call) && call.arguments?.slice(0, index + 1).some(ts.isSpreadElement);
  for (const body of bodies) {
    const indexes = isSpread ? [...body.parameters.keys()] : [index];
    for (const one of indexes) trail.intoParameter(body, one, held);
  }
  // Generic code may hand back what it was given under a type argument that is as blind.
  if (declaration && isGeneric(declaration) && ts.isCallOrNewExpression(call)) {
    const hidden = hiddenIn(expected, held);
    for (const one of hidden) pass(tracing, call, one, false);
  }
  if (bodies.length > 0) return;
  const isUnnamed = !expected || (typesAt(expected, held.path)?.flatMap(alternativesOf).some(isOpaque) ?? true);
  const mayBeOwn = declaration ? isOwnType(tracing, declaration) : isOwnValue(tracing, call);
  if (!declaration && ts.isCallExpression(call) && tracing.isFromImport(call)) return trail.release(held, argument);
  if (mayBeOwn || (isUnnamed && declaration && isStandardLibrary(declaration))) return trail.expose(held, argument);
  handOutside(tracing, call, argument, expected, held);
}

export function indexOf(call: Call, argument: ts.Node): number {
  if (ts.isCallOrNewExpression(call)) return call.arguments?.indexOf(argument as ts.Expression) ?? 0;
  const isTag = ts.isTaggedTemplateExpression(call) && ts.isTemplateExpression(call.template);
  return isTag ? (call.template as ts.TemplateExpression).templateSpans.indexOf(argument as ts.TemplateSpan) + 1 : 0;
}

function isGeneric(declaration: ts.Node): boolean {
  return ts.findAncestor(declaration, (up) => "typeParameters" in up && up.typeParameters !== undefined) !== undefined;
}

function isOwnType({ catalog }: Tracing, declaration: ts.Node): boolean {
  return catalog.fileOf(declaration) !== undefined && !isAmbient(declaration);
}

export function isAmbient(node: ts.Node): boolean {
  const isDeclared = (up: ts.Node): boolean =>
    ts.canHaveModifiers(up) && (up.modifiers?.some(({ kind }) => kind === ts.SyntaxKind.DeclareKeyword) ?? false);
  return node.getSourceFile().isDeclarationFile || ts.findAncestor(node, isDeclared) !== undefined;
}

/** Whether what is called is a parameter of the project's, which may be any function at all. */
function isOwnValue({ catalog }: Tracing, call: Call): boolean {
  const callee = ts.isCallOrNewExpression(call) && skipTransparent(call.expression);
  if (!callee || !ts.isIdentifier(callee)) return false;
  return catalog.declarationsAt(callee).some(ts.isParameter);
}

/** The `new Promise` whose `resolve` or `reject` this calls. */
function promiseSettledBy(tracing: Tracing, call: Call): ts.NewExpression | undefined {
  const [callee] = ts.isCallExpression(call) ? tracing.catalog.declarationsAt(call.expression) : [];
  const made = callee && ts.isParameter(callee) ? callee.parent.parent : undefined;
  return made && ts.isNewExpression(made) && tracing.builtInOf(made) === "Promise" ? made : undefined;
}

/** The bodies that a call of this signature may run: its own, an overload's implementation, overrides. */
export function implementationsOf({ catalog, members }: Tracing, declaration: ts.Declaration): FunctionNode[] {
  if (!catalog.fileOf(declaration)) return [];
  const holder = ts.isFunctionTypeNode(declaration) ? declaration.parent : declaration;
  const { name } = holder as ts.NamedDeclaration;
  let related: readonly ts.Node[] = [];
  if (ts.isConstructorDeclaration(holder)) related = holder.parent.members.filter(ts.isConstructorDeclaration);
  else if (!name || !ts.isMemberName(name)) related = [];
  else if (ts.isFunctionDeclaration(holder)) related = catalog.declarationsAt(name);
  else if (ts.isClassElement(holder) || ts.isTypeElement(holder))
    related = [...members.named(name.text).relatives(holder)];
  return [...new Set([declaration, ...related.map((one) => signatureOf(one) ?? one)])].filter(isFunctionNode);
}

/** The parts of the argument at which the expected type gives out. */
function hiddenIn(expected: ts.Type | undefined, held: Held): Held[] {
  const isWhole = !expected || alternativesOf(expected).some(isOpaque);
  return isWhole ? [held] : [held, ...opened(held, "[]"), ...opened(held, "()")];
}

function giveToBuiltIn(
  tracing: Tracing,
  call: ts.CallExpression | ts.NewExpression,
  index: number,
  held: Held,
  use: Use,
): void {
  const { trail, ledger, catalog } = tracing;
  const [first, second, ...others] = call.arguments ?? [];
  const isItself = held.path.length === 0;
  const receiver = ts.isPropertyAccessExpression(call.expression) ? call.expression.expression : undefined;
  const callees = (): FunctionNode[] =>
    (receiver ? catalog.typeOf(receiver).getCallSignatures() : []).flatMap(({ declaration }) =>
      declaration ? implementationsOf(tracing, declaration) : [],
    );
  switch (use) {
    case "looks":
      return;
    case "passes": {
      const expected = catalog.checker(call).getResolvedSignature(call)?.getTypeParameterAtPosition(index);
      if (expected && !trail.isLostIn(expected, held, call)) return;
      return hiddenIn(expected, held).forEach((one) => pass(tracing, call, one, true));
    }
    case "returns":
      return trail.from(call, held);
    case "enumerates":
      if (isItself) ledger.record(held.type, { kind: "reached", place: call, ownOnly: true });
      if (first && index > 0) trail.store(first, held, true);
      return opened(held, "[]").forEach((one) => comeOutOf(tracing, call, one));
    case "keyed":
      return (second ? trail.read(held, second, call) : []).forEach((one) => trail.from(call, one));
    case "assigns":
      for (const source of isItself && second ? [second, ...others] : [])
        ledger.record(held.type, {
          kind: "reached",
          place: call,
          names: propertyNames(catalog.typeOf(skipTransparent(source))),
        });
      return trail.from(call, held);
    case "binds":
      for (const {
        parameters: [self],
      } of callees())
        if (self?.name.getText() === "this") trail.into(self, held);
      return;
    case "forwards": {
      const expected = catalog.checker(call).getResolvedSignature(call)?.getTypeParameterAtPosition(index);
      if (expected && !trail.isLostIn(expected, held, call)) return;
      const items = tracing.builtInOf(call)?.endsWith("apply") ? opened(held, "[]") : [held];
      const isForeign =
        receiver &&
        catalog
          .typeOf(receiver)
          .getCallSignatures()
          .some(({ declaration }) => declaration && !catalog.fileOf(declaration));
      if (callees().length === 0) return isForeign ? trail.release(held, call) : trail.expose(held, call);
      for (const body of callees())
        for (const one of body.parameters.keys()) for (const item of items) trail.intoParameter(body, one, item);
      return;
    }
    case "reflects":
      if (!restoresPrototype(tracing.builtInOf(call), call.arguments ?? [])) trail.expose(held, call);
  }
}

/** The properties that an object of this type may have, or undefined if it may have any. */
export function propertyNames(type: ts.Type): string[] | undefined {
  const objects = alternativesOf(type);
  const isOpen = (one: ts.Type): boolean =>
    isTypeParameter(one) ||
    one.getStringIndexType() !== undefined ||
    (one.getProperties().length === 0 && !one.getSymbol()?.declarations?.some(ts.isObjectLiteralExpression));
  return objects.some(isOpen) ? undefined : objects.flatMap(propertiesOf).map(({ name }) => name);
}

/** The callee may keep the object in its receiver, give it back, or give it to a callback. */
function pass(tracing: Tracing, call: ts.CallExpression | ts.NewExpression, held: Held, isBuiltIn: boolean): void {
  const callee = skipTransparent(call.expression);
  const receiver = ts.isPropertyAccessExpression(callee) ? callee.expression : undefined;
  const stores = isBuiltIn && /#(push|unshift|splice|fill|set|add|enterWith|run)$/.test(tracing.builtInOf(call) ?? "");
  if (receiver && stores) tracing.trail.store(receiver, wrapped(held, "[]"), true);
  comeOutOf(tracing, call, held);
}

/** The object may be wherever the call's result, or a parameter of one of its callbacks, has a blind type. */
export function comeOutOf(tracing: Tracing, call: ts.CallExpression | ts.NewExpression, held: Held): void {
  const { trail, catalog, shapes } = tracing;
  const mayBe = (type: ts.Type): boolean =>
    checkerOf(type) !== checkerOf(held.type) ||
    held.path.length > 0 ||
    checkerOf(type).isTypeAssignableTo(held.type, type);
  const isBlind = (type: ts.Type): boolean => isOpaque(type) || isTypeParameter(type) || (shapes.ownersOf(type).length === 0 && mayBe(type));
  for (const path of blindSpotsIn(catalog.typeOf(call), isBlind)) trail.from(call, wrapped(held, ...path));
  for (const argument of call.arguments ?? []) {
    const callback = skipTransparent(argument);
    const type = catalog.typeOf(callback);
    const signatures = type.getCallSignatures();
    const bodies = signatures.flatMap(({ declaration }) =>
      declaration ? implementationsOf(tracing, declaration) : [],
    );
    const isUnknown = signatures.some(({ declaration }) => declaration && isOwnType(tracing, declaration));
    if (bodies.length === 0 && isUnknown && !isInlineFunction(callback)) trail.expose(held, argument);
    for (const parameter of bodies.flatMap(({ parameters }) => [...parameters])) {
      const declared = catalog.typeOf(parameter);
      const spots = blindSpotsIn(declared, isBlind);
      for (const path of spots) trail.into(parameter, wrapped(held, ...path));
      if (parameter.type && spots.length === 0) trail.isLostIn(declared, held, parameter);
    }
  }
}
