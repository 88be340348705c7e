import { signatureOf } from "../../../compiler/functions.js";
import { ts } from "../../../compiler/index.js";
import { type FunctionNode, isFunctionNode } from "../../../compiler/nodes.js";
import { typeOfContainer } from "../../catalog/members.js";
import { convert, recordUnchecked } from "./conversion.js";
import { link } from "./facts.js";
import { bindTypeParameter } from "./generics.js";
import { decoratorsOf, injectsOwnClass, isRegistering } from "./injection.js";
import { piecesOf, propertiesOf, propertyOf, typeArgumentsOf, typeOfMember } from "./shapes.js";
import { isAmbient, type Tracing } from "./tracing.js";

/**
 * Records the conversions that a declaration implies without any expression: `extends`, overloads, injection,
 * `declare`.
 */
export function readDeclaration(tracing: Tracing, node: ts.Node): void {
  if (ts.isClassLike(node) || ts.isInterfaceDeclaration(node)) readNamedType(tracing, node);
  else if (ts.isParameter(node) || ts.isPropertyDeclaration(node)) readInjected(tracing, node);
  else if (ts.isVariableDeclaration(node) || ts.isFunctionDeclaration(node)) readAmbient(tracing, node);
  if (isFunctionNode(node)) readOverloads(tracing, node);
  if (ts.isExportAssignment(node)) readExport(tracing, node, node.expression, "default");
  else if (ts.isVariableDeclaration(node) && ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Export)
    readExport(tracing, node, node.name, node.name.getText());
}

/** A framework that loads `export default new Worker()` calls the methods of that object. */
function readExport({ catalog, facts }: Tracing, place: ts.Node, value: ts.Node, name: string): void {
  if (catalog.fileOf(place)?.isLoadedByConvention(name))
    facts.record(catalog.typeOf(value), { kind: "reached", place, reason: "convention" });
}

function readNamedType(tracing: Tracing, node: ts.ClassLikeDeclaration | ts.InterfaceDeclaration): void {
  const { catalog, shapes, facts } = tracing;
  const checker = catalog.checker(node);
  const type = typeOfContainer(node, false, checker);
  const isGlobal = ts.isInterfaceDeclaration(node) && ts.findAncestor(node, ts.isModuleDeclaration) && isAmbient(node);
  const members = [...node.members].flatMap((member): readonly ts.Node[] =>
    ts.isConstructorDeclaration(member) ? member.parameters : [member],
  );
  for (const member of members) {
    const { name } = member as ts.NamedDeclaration;
    if (!name) continue;
    if (ts.isComputedPropertyName(name) && !tracing.keys.namesAt(name))
      facts.record(type, { kind: "reached", place: name });
    const memberType = catalog.typeOf(member);
    facts.hold(node, shapes.mentionedBy(memberType));
    // A global member gets its value out of sight. `window.api` may even be a proxy for another process.
    if (isGlobal)
      recordUncheckedLater(tracing, memberType, member, node.name.text === "Window" ? "unchecked" : "asserted");
  }
  for (const clause of node.heritageClauses ?? []) {
    for (const place of clause.types) {
      const base = catalog.typeOf(place);
      link(facts.usedAs, [node], shapes.declarationsOf(base));
      if (clause.token === ts.SyntaxKind.ExtendsKeyword) link(facts.subtypes, shapes.declarationsOf(base), [node]);
      facts.hold(node, shapes.mentionedBy(base));
      for (const piece of piecesOf(base)) inherit(tracing, node, type, piece, place);
      if (base.isIntersection()) linkMixedIn(tracing, base, place);
    }
  }
  // A class decorator can reach every method of the class, including inherited ones and those of subclasses.
  const decorator = decoratorsOf(node).find((one) => !isRegistering(catalog, one));
  if (decorator) facts.record(type, { kind: "reached", place: decorator, reason: "decorated" });
}

function inherit(tracing: Tracing, subtype: ts.Node, type: ts.Type, base: ts.Type, place: ts.Node): void {
  const { shapes, facts, tracker } = tracing;
  const parameters = (base as Partial<ts.TypeReference>).target?.typeParameters ?? [];
  typeArgumentsOf(base).forEach((actual, index) => {
    const [parameter] = parameters[index]?.symbol.declarations ?? [];
    if (!parameter || !tracing.catalog.fileOf(parameter)) return;
    facts.defer(shapes.mentionedBy(actual), () => bindTypeParameter(tracing, parameter, actual, place));
    // With `class List<U> extends Base<U>`, whatever List does to a `U`, it also does to the `T` of Base.
    if (!actual.isTypeParameter()) return;
    link(facts.usedAs, [parameter], shapes.declarationsOf(actual));
    link(facts.parameters, [parameter], shapes.declarationsOf(actual));
  });
  facts.defer([subtype, ...shapes.declarationsOf(base)], () => {
    for (const expected of propertiesOf(base)) {
      const given = propertyOf(type, expected.name);
      const [declaration] = expected.declarations ?? [];
      if (!given || !declaration || given.declarations?.includes(declaration)) continue;
      const own = typeOfMember(type, given);
      const isLost = convert(tracing, own, typeOfMember(base, expected), { place, castKind: "unchecked" });
      if (isLost) tracker.into(declaration, { type: own, path: [] });
    }
  });
}

/** Where a mixin and its base both have a member, one overrides the other. */
function linkMixedIn({ facts }: Tracing, base: ts.Type, place: ts.Node): void {
  for (const { declarations = [] } of base.getProperties()) {
    for (const one of declarations.filter(signatureOf))
      for (const other of declarations) if (other !== one) facts.recordStructuralUse(one, other, place);
  }
}

/** `@Inject(TOKEN) store: Store` may be given any object, unless the token is the class `Store` itself. */
function readInjected(tracing: Tracing, node: ts.ParameterDeclaration | ts.PropertyDeclaration): void {
  const { catalog } = tracing;
  for (const decorator of decoratorsOf(node)) {
    if (!injectsOwnClass(catalog, decorator, node.type))
      recordUncheckedLater(tracing, catalog.typeOf(node), decorator, "unchecked");
  }
}

function readAmbient(tracing: Tracing, node: ts.VariableDeclaration | ts.FunctionDeclaration): void {
  const isDefined = ts.isVariableDeclaration(node) ? node.initializer : node.body;
  if (!isDefined && node.type && isAmbient(node))
    recordUncheckedLater(tracing, tracing.catalog.typeOf(node.type), node, "unchecked");
}

function recordUncheckedLater(tracing: Tracing, type: ts.Type, place: ts.Node, kind: "unchecked" | "asserted"): void {
  tracing.facts.defer(tracing.shapes.mentionedBy(type), () => recordUnchecked(tracing, type, { kind, place }));
}

/**
 * Callers use the types of an overload, and the body those of the implementation, so each call converts between them.
 */
function readOverloads(tracing: Tracing, body: FunctionNode): void {
  const { catalog, shapes, facts, tracker } = tracing;
  if (!ts.isFunctionDeclaration(body) && !ts.isMethodDeclaration(body) && !ts.isConstructorDeclaration(body)) return;
  const checker = catalog.checker(body);
  if (!checker.isImplementationOfOverload(body)) return;
  const siblings = ts.isConstructorDeclaration(body)
    ? body.parent.members.filter(ts.isConstructorDeclaration)
    : catalog.declarationsAt(body.name ?? body).filter(ts.isFunctionLike);
  const own = checker.getSignatureFromDeclaration(body);
  for (const place of siblings.filter((one) => one !== body)) {
    const overload = checker.getSignatureFromDeclaration(place);
    if (!own || !overload) continue;
    overload.parameters.forEach((_, index) => {
      const type = overload.getTypeParameterAtPosition(index);
      facts.defer(shapes.mentionedBy(type), () => tracker.intoParameter(body, index, { type, path: [] }));
    });
    const [from, to] = [own.getReturnType(), overload.getReturnType()];
    facts.defer([...shapes.mentionedBy(from), ...shapes.mentionedBy(to)], () => {
      const isParametric = from.isTypeParameter() && to.isTypeParameter();
      if (!isParametric && convert(tracing, from, to, { place, castKind: "unchecked", isCast: true }))
        tracker.outOf(body, { type: from, path: [] });
    });
  }
}
