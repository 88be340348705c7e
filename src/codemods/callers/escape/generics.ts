import { ts } from "../../../compiler/index.js";
import { isFunctionNode, isStandardLibrary } from "../../../compiler/nodes.js";
import { convert, recordUnchecked } from "./conversion.js";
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
  const { catalog, shapes, facts } = tracing;
  const checker = catalog.checker(call);
  const { declaration } = signature;
  const generic = (signature as { target?: ts.Signature }).target;
  if (!generic?.typeParameters) return;
  const actuals = checker.getTypeArgumentsForResolvedSignature(signature) ?? [];
  generic.typeParameters.forEach((parameter, index) => {
    const actual = actuals[index];
    if (!actual) return;
    facts.defer(shapes.mentionedBy(actual), () => {
      const [declared] = parameter.symbol.declarations ?? [];
      const isReadable = declared && catalog.fileOf(declared) && !declared.getSourceFile().isDeclarationFile;
      const bodies = declaration ? tracing.implementationsOf(declaration) : [];
      if (isReadable && (bodies.length > 0 || ts.isClassLike(declared.parent))) {
        for (const body of bodies) bindTypeParameter(tracing, body.typeParameters?.[index], actual, call);
        bindTypeParameter(tracing, declared, actual, call);
      } else if (declared && catalog.isCore(declared)) {
        // The core module holds as an error value what used to be thrown. A handler may still take it as `any`.
        tracing.tracker.release({ type: actual, path: [] }, call);
      } else giveToLibrary(tracing, call, generic, parameter, actual);
    });
  });
}

/**
 * Records that a type parameter of the project's stands for `actual`. Whatever the generic code does to a `T` then
 * counts as done to the objects of that type.
 */
export function bindTypeParameter(
  tracing: Tracing,
  parameter: ts.Node | undefined,
  actual: ts.Type,
  place: ts.Node,
): void {
  const { catalog, shapes, facts, tracker } = tracing;
  if (!parameter || !ts.isTypeParameterDeclaration(parameter)) return;
  link(facts.usedAs, shapes.declarationsOf(actual), [parameter]);
  link(facts.parameters, shapes.heldBy(actual).flatMap(shapes.declarationsOf), [parameter]);
  const fields = piecesOf(actual).flatMap((one) => shapes.fieldsOf(one));
  link(facts.holdingParameters, fields.flatMap(shapes.declarationsOf), [parameter]);
  const type = catalog.typeOf(parameter.name);
  const bound = type.getConstraint() ?? checkerOf(type).getUnknownType();
  if (parameter.constraint) convert(tracing, actual, bound, { place });
  // That covers the object's own members. The objects in its fields, and the instances of a class, need tracking.
  const holdsMore = shapes
    .reachedFrom(actual, false)
    .some((one) => isClassObject(one) || !piecesOf(actual).includes(one));
  for (const one of holdsMore ? parametersUnder(parameter) : []) {
    const declared = catalog.typeOf(one);
    const path = ([[], ["[]"]] as const).find((steps) => typesAt(declared, steps)?.flatMap(piecesOf).includes(type));
    if (path) tracker.into(one, { type: actual, path, isGeneric: true });
  }
}

function parametersUnder({ parent }: ts.TypeParameterDeclaration): readonly ts.ParameterDeclaration[] {
  const members = ts.isClassLike(parent) ? [...parent.members] : [parent];
  return members.flatMap((one) => (isFunctionNode(one) ? one.parameters : []));
}

/**
 * Handles a type argument of a library's generic function. Storing a `T` and handing it back later is harmless. A
 * function that may wrap one, `<T>(value: T) => T`, or make one, `<T>() => T`, is recorded as an incident.
 */
function giveToLibrary(
  tracing: Tracing,
  call: Call,
  generic: ts.Signature,
  parameter: ts.TypeParameter,
  actual: ts.Type,
): void {
  const { shapes, facts } = tracing;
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
    for (const one of objects) facts.record(one, { kind: "reached", place: call });
  }
  if (sources.length > 0 || !ts.isCallOrNewExpression(call) || !mentions(returned, parameter)) return;
  const kind = isReturned ? "unchecked" : "asserted";
  recordUnchecked(tracing, actual, { kind, place: call }, kind);
}

/**
 * Whether the type is `T` or is derived from it, like `Partial<T>` and `Promise<T>`, rather than a container like
 * `T[]`.
 */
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
