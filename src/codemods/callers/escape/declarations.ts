import { signatureOf } from "../../../compiler/functions.js";
import { ts } from "../../../compiler/index.js";
import { type FunctionNode, isFunctionNode } from "../../../compiler/nodes.js";
import { typeOfContainer } from "../../catalog/members.js";
import { convert, forge } from "./conversion.js";
import { link } from "./facts.js";
import { standFor } from "./generics.js";
import { decoratorsOf, injectsOwnClass, isRegistering } from "./injection.js";
import { piecesOf, propertiesOf, propertyOf, typeArgumentsOf, typeOfMember } from "./shapes.js";
import { isAmbient, type Tracing } from "./tracing.js";

/** Records the changes of type that a declaration makes, with no expression to show for them. */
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
function readExport({ catalog, ledger }: Tracing, place: ts.Node, value: ts.Node, name: string): void {
  if (catalog.fileOf(place)?.isLoadedByConvention(name))
    ledger.record(catalog.typeOf(value), { kind: "reached", place, reason: "convention" });
}

function readNamedType(tracing: Tracing, node: ts.ClassLikeDeclaration | ts.InterfaceDeclaration): void {
  const { catalog, shapes, ledger } = tracing;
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
      ledger.record(type, { kind: "reached", place: name });
    const memberType = catalog.typeOf(member);
    ledger.hold(node, shapes.mentionedBy(memberType));
    // Whoever fills in `window.api` may be another process.
    if (isGlobal) forgeLater(tracing, memberType, member, node.name.text === "Window" ? "forged" : "asserted");
  }
  for (const clause of node.heritageClauses ?? []) {
    for (const place of clause.types) {
      const base = catalog.typeOf(place);
      link(ledger.views, [node], shapes.ownersOf(base));
      if (clause.token === ts.SyntaxKind.ExtendsKeyword) link(ledger.heirs, shapes.ownersOf(base), [node]);
      ledger.hold(node, shapes.mentionedBy(base));
      for (const piece of piecesOf(base)) inherit(tracing, node, type, piece, place);
      if (base.isIntersection()) linkMixedIn(tracing, base, place);
    }
  }
  // A decorator is given the class, and so has the methods that it inherits and those of its heirs.
  const decorator = decoratorsOf(node).find((one) => !isRegistering(catalog, one));
  if (decorator) ledger.record(type, { kind: "reached", place: decorator, reason: "decorated" });
}

function inherit(tracing: Tracing, heir: ts.Node, type: ts.Type, base: ts.Type, place: ts.Node): void {
  const { shapes, ledger, trail } = tracing;
  const parameters = (base as Partial<ts.TypeReference>).target?.typeParameters ?? [];
  typeArgumentsOf(base).forEach((actual, index) => {
    const [parameter] = parameters[index]?.symbol.declarations ?? [];
    if (!parameter || !tracing.catalog.fileOf(parameter)) return;
    ledger.defer(shapes.mentionedBy(actual), () => standFor(tracing, parameter, actual, place));
    // A caller of the base's methods gives and takes the heir's own type parameter.
    if (!actual.isTypeParameter()) return;
    link(ledger.views, [parameter], shapes.ownersOf(actual));
    link(ledger.parameters, [parameter], shapes.ownersOf(actual));
  });
  ledger.defer([heir, ...shapes.ownersOf(base)], () => {
    for (const expected of propertiesOf(base)) {
      const given = propertyOf(type, expected.name);
      const [declaration] = expected.declarations ?? [];
      if (!given || !declaration || given.declarations?.includes(declaration)) continue;
      const own = typeOfMember(type, given);
      const isLost = convert(tracing, own, typeOfMember(base, expected), { place, gain: "forged" });
      if (isLost) trail.into(declaration, { type: own, path: [] });
    }
  });
}

/** Where a mixin and its base both have a member, one overrides the other. */
function linkMixedIn({ ledger }: Tracing, base: ts.Type, place: ts.Node): void {
  for (const { declarations = [] } of base.getProperties()) {
    for (const one of declarations.filter(signatureOf))
      for (const other of declarations) if (other !== one) ledger.pose(one, other, place);
  }
}

/** What a decorator injects under a token other than the type's own class may be anything. */
function readInjected(tracing: Tracing, node: ts.ParameterDeclaration | ts.PropertyDeclaration): void {
  const { catalog } = tracing;
  for (const decorator of decoratorsOf(node)) {
    if (!injectsOwnClass(catalog, decorator, node.type)) forgeLater(tracing, catalog.typeOf(node), decorator, "forged");
  }
}

function readAmbient(tracing: Tracing, node: ts.VariableDeclaration | ts.FunctionDeclaration): void {
  const isDefined = ts.isVariableDeclaration(node) ? node.initializer : node.body;
  if (!isDefined && node.type && isAmbient(node))
    forgeLater(tracing, tracing.catalog.typeOf(node.type), node, "forged");
}

function forgeLater(tracing: Tracing, type: ts.Type, place: ts.Node, kind: "forged" | "asserted"): void {
  tracing.ledger.defer(tracing.shapes.mentionedBy(type), () => forge(tracing, type, { kind, place }));
}

/** Callers see an overload's types, and the body its own. */
function readOverloads(tracing: Tracing, body: FunctionNode): void {
  const { catalog, shapes, ledger, trail } = tracing;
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
      ledger.defer(shapes.mentionedBy(type), () => trail.intoParameter(body, index, { type, path: [] }));
    });
    const [from, to] = [own.getReturnType(), overload.getReturnType()];
    ledger.defer([...shapes.mentionedBy(from), ...shapes.mentionedBy(to)], () => {
      const isParametric = from.isTypeParameter() && to.isTypeParameter();
      if (!isParametric && convert(tracing, from, to, { place, gain: "forged", isCast: true }))
        trail.outOf(body, { type: from, path: [] });
    });
  }
}
