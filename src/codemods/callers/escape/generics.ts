import { ts } from "../../../compiler/index.js";
import { isFunctionNode, isStandardLibrary } from "../../../compiler/nodes.js";
import { convert, forge } from "./conversion.js";
import { link } from "./facts.js";
import { asksForObject, giveClass, isObserver, recordNamedMembers } from "./outside.js";
import {
  alternativesOf,
  checkerOf,
  contentsOf,
  hasObjectFlag,
  isClassObject,
  isCollection,
  isNamed,
  piecesOf,
  typeArgumentsOf,
  typeOfMember,
} from "./shapes.js";
import type { Call, Tracing } from "./tracing.js";
import { typesAt } from "./tracked.js";

/** Records what a generic function may do with the types that this call gives it. */
export function instantiate(tracing: Tracing, call: Call, signature: ts.Signature): void {
  const { catalog, shapes, ledger } = tracing;
  const checker = catalog.checker(call);
  const { declaration } = signature;
  const generic = (signature as { target?: ts.Signature }).target;
  if (!generic?.typeParameters) return;
  const actuals = checker.getTypeArgumentsForResolvedSignature(signature) ?? [];
  generic.typeParameters.forEach((parameter, index) => {
    const actual = actuals[index];
    if (!actual) return;
    ledger.defer(shapes.mentionedBy(actual), () => {
      const [declared] = parameter.symbol.declarations ?? [];
      const isReadable = declared && catalog.fileOf(declared) && !declared.getSourceFile().isDeclarationFile;
      const bodies = declaration ? tracing.implementationsOf(declaration) : [];
      if (isReadable && (bodies.length > 0 || ts.isClassLike(declared.parent))) {
        for (const body of bodies) standFor(tracing, body.typeParameters?.[index], actual, call);
        standFor(tracing, declared, actual, call);
      } else if (declared && catalog.isCore(declared)) {
        // What was thrown is now an error value, which a handler may still take as `any`.
        tracing.trail.release({ type: actual, path: [] }, call);
      } else lend(tracing, call, generic, parameter, actual);
    });
  });
}

/** Whatever the project's own code does to a value of the type parameter, it does to these objects. */
export function standFor(tracing: Tracing, parameter: ts.Node | undefined, actual: ts.Type, place: ts.Node): void {
  const { catalog, shapes, ledger, trail } = tracing;
  if (!parameter || !ts.isTypeParameterDeclaration(parameter)) return;
  link(ledger.views, shapes.ownersOf(actual), [parameter]);
  link(ledger.parameters, shapes.heldBy(actual).flatMap(shapes.ownersOf), [parameter]);
  const fields = piecesOf(actual).flatMap((one) => shapes.fieldsOf(one));
  link(ledger.holdingParameters, fields.flatMap(shapes.ownersOf), [parameter]);
  const type = catalog.typeOf(parameter.name);
  const bound = type.getConstraint() ?? checkerOf(type).getUnknownType();
  if (parameter.constraint) convert(tracing, actual, bound, { place });
  // The parameter speaks for the object itself, but not for what it holds or, if it is a class, for its instances.
  const holdsMore = shapes
    .reachedFrom(actual, false)
    .some((one) => isClassObject(one) || !piecesOf(actual).includes(one));
  for (const one of holdsMore ? parametersUnder(parameter) : []) {
    const declared = catalog.typeOf(one);
    const path = ([[], ["[]"]] as const).find((steps) => typesAt(declared, steps)?.flatMap(piecesOf).includes(type));
    if (path) trail.into(one, { type: actual, path, isGeneric: true });
  }
}

function parametersUnder({ parent }: ts.TypeParameterDeclaration): readonly ts.ParameterDeclaration[] {
  const owners = ts.isClassLike(parent) ? [...parent.members] : [parent];
  return owners.flatMap((one) => (isFunctionNode(one) ? one.parameters : []));
}

/** Code that cannot be read is trusted to keep and give back a value, but not to make or wrap one. */
function lend(tracing: Tracing, call: Call, generic: ts.Signature, parameter: ts.TypeParameter, actual: ts.Type): void {
  const { shapes, ledger } = tracing;
  if (isObserver(tracing, call)) return;
  const given = ts.isCallOrNewExpression(call) ? [...(call.arguments ?? [])] : [];
  const sources = given.filter((_, index) => mentions(generic.getTypeParameterAtPosition(index), parameter));
  const itself = given.find((_, index) => isJust(generic.getTypeParameterAtPosition(index), parameter));
  const bound = parameter.getConstraint();
  if (bound) convert(tracing, actual, bound, { place: call });
  if (itself && recordNamedMembers(tracing, call, itself, actual)) return;
  if (itself) for (const type of shapes.heldBy(actual).filter(isClassObject)) giveClass(tracing, type, itself);

  const returned = generic.getReturnType();
  const isReturned = isJust(returned, parameter);
  const isUnknownBuiltIn =
    generic.declaration !== undefined &&
    isStandardLibrary(generic.declaration) &&
    tracing.builtInOf(call) !== undefined;
  const wantsObject = bound !== undefined && alternativesOf(bound).some(asksForObject);
  const mayWrap = isReturned || wantsObject || isUnknownBuiltIn;
  if (itself && mayWrap) {
    const objects = [actual, ...alternativesOf(actual).filter(isCollection).flatMap(contentsOf)];
    for (const one of objects) ledger.record(one, { kind: "reached", place: call });
  }
  if (sources.length > 0 || !ts.isCallOrNewExpression(call) || !mentions(returned, parameter)) return;
  const kind = isReturned ? "forged" : "asserted";
  forge(tracing, actual, { kind, place: call }, kind);
}

/** Whether a value of this type is the parameter's, or one made in its image, as opposed to one that holds it. */
function isJust(type: ts.Type, parameter: ts.Type): boolean {
  if (type === parameter) return true;
  if (type.isUnionOrIntersection()) return type.types.some((one) => isJust(one, parameter));
  if (isNamed(type))
    return /^Promise/.test(type.symbol?.name ?? "") && typeArgumentsOf(type).some((one) => isJust(one, parameter));
  if (type.flags & ts.TypeFlags.Conditional) return mentions(type, parameter);
  if (!hasObjectFlag(type, ts.ObjectFlags.Mapped) || type.aliasSymbol?.name === "Record") return false;
  return namesParameter(type, parameter) || (type.aliasTypeArguments ?? []).some((one) => isJust(one, parameter));
}

function mentions(type: ts.Type, parameter: ts.Type, depth = 4): boolean {
  if (type === parameter) return true;
  if (depth === 0) return false;
  const inner = [...typeArgumentsOf(type), ...(type.aliasTypeArguments ?? [])];
  if (type.isUnionOrIntersection()) inner.push(...type.types);
  else if (type.flags & ts.TypeFlags.Conditional) inner.push((type as ts.ConditionalType).checkType);
  else if (type.flags & ts.TypeFlags.Index) inner.push((type as ts.IndexType).type);
  else if (hasObjectFlag(type, ts.ObjectFlags.Mapped)) {
    if (namesParameter(type, parameter)) return true;
  } else if (hasObjectFlag(type, ts.ObjectFlags.Anonymous)) {
    const signatures = [...type.getCallSignatures(), ...type.getConstructSignatures()];
    inner.push(
      ...signatures.map((one) => one.getReturnType()),
      ...type.getProperties().map((one) => typeOfMember(type, one)),
    );
  }
  return inner.some((one) => mentions(one, parameter, depth - 1));
}

function namesParameter(mapped: ts.Type, parameter: ts.Type): boolean {
  const words = mapped.symbol.declarations?.[0]?.getText().split(/\W+/);
  return words?.includes(parameter.symbol.name) ?? false;
}
