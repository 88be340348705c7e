import { signatureOf } from "../../../compiler/functions.js";
import { ts } from "../../../compiler/index.js";
import { reachable } from "../../../shared/collections.js";
import type { Incident } from "./facts.js";
import {
  alternativesOf,
  checkerOf,
  contentsOf,
  hasObjectFlag,
  isClassObject,
  isCollection,
  isIterable,
  isNamed,
  isOpaque,
  isTypeParameter,
  iteratedBy,
  piecesOf,
  propertiesOf,
  propertyOf,
  typeArgumentsOf,
  typeOfMember,
} from "./shapes.js";
import type { Tracing } from "./tracing.js";

/** How deep two types are compared member by member. Below that depth, the object counts as lost and is tracked. */
const MAX_DEPTH = 5;

/**
 * The incident to record when an untyped value is given one of the project's types (see `Incident.kind`). Undefined if
 * that is harmless, as for the result of `JSON.parse`, which has no methods.
 */
export type CastKind = "unchecked" | "asserted" | undefined;

export interface Conversion {
  readonly place: ts.Node;
  readonly castKind?: CastKind;
  /** The compiler has not checked that the types fit. */
  readonly isCast?: boolean;
  /** The tracker brought the value here through untyped code, so the cast to the new type is recorded already. */
  readonly isTraced?: boolean;
}

/**
 * Records the facts that follow, at any depth, from using a value of type `from` as type `to`. Returns whether `to`
 * hides one of the project's objects, in which case the caller has to track the value.
 */
export function convert(tracing: Tracing, from: ts.Type, to: ts.Type, conversion: Conversion): boolean {
  return typesLostBy(tracing, from, to, conversion).length > 0;
}

/** Like `convert`, but returns the types that `to` hides: that of the value itself, or only some inside it. */
export function typesLostBy(tracing: Tracing, from: ts.Type, to: ts.Type, conversion: Conversion): ts.Type[] {
  if (from === to) return [];
  const comparison = new Comparison(tracing, conversion);
  return comparison.compare(from, to, 0, conversion.castKind) ? comparison.lost : [];
}

/**
 * Records that a value of this type has an unknown origin. The objects in its fields get an incident of kind `deep`.
 */
export function recordUnchecked(
  tracing: Tracing,
  type: ts.Type,
  incident: Incident,
  deep: "unchecked" | "asserted" = "asserted",
): void {
  const { shapes, facts } = tracing;
  const direct = new Set(shapes.heldBy(type));
  for (const one of direct) facts.record(one, incident);
  for (const one of shapes.reachedFrom(type, deep === "unchecked"))
    if (!direct.has(one)) facts.record(one, { ...incident, kind: deep });
}

class Comparison {
  readonly lost: ts.Type[] = [];
  private readonly seen = new Map<ts.Type, Set<ts.Type>>();

  constructor(
    private readonly tracing: Tracing,
    private readonly conversion: Conversion,
  ) {}

  compare(from: ts.Type, to: ts.Type, depth: number, castKind: CastKind): boolean {
    const { shapes } = this.tracing;
    if (from === to || shapes.mentionedBy(from).length + shapes.mentionedBy(to).length === 0) return false;
    const compared = this.seen.get(from) ?? new Set();
    if (compared.has(to)) return false;
    this.seen.set(from, compared.add(to));
    if (depth > MAX_DEPTH) return this.matters(from) && this.lose(from);
    const [sources, targets] = [alternativesOf(from), alternativesOf(to)];
    // `shape as Circle`, where `shape` is a `Circle | Square`, is trusted as a narrowing that the compiler missed.
    const isNarrowing = this.conversion.isCast && targets.length > 0 && targets.every((one) => sources.includes(one));
    if (isNarrowing) return false;
    const losses = sources
      .filter((source) => !targets.includes(source))
      .flatMap((source) =>
        fitting(source, targets).map((target) => this.compareObjects(source, target, depth, castKind)),
      );
    return losses.includes(true);
  }

  private matters(type: ts.Type): boolean {
    return this.tracing.shapes.declarationsHeldBy(type).length > 0;
  }

  private lose(type: ts.Type): true {
    this.lost.push(type);
    return true;
  }

  private compareObjects(source: ts.Type, target: ts.Type, depth: number, castKind: CastKind): boolean {
    const { shapes, facts } = this.tracing;
    if (isOpaque(target)) return this.matters(source) && this.lose(source);
    if (target.isIntersection()) {
      const missing = piecesOf(target).filter((piece) => !piecesOf(source).includes(piece));
      return missing.map((piece) => this.compareObjects(source, piece, depth, castKind)).includes(true);
    }
    if (piecesOf(source).includes(target)) return false;
    if (isOpaque(source)) {
      const isUnchecked = this.conversion.isCast || source.flags & ts.TypeFlags.Any;
      this.recordCast(target, isUnchecked ? castKind : weakened(castKind));
      return false;
    }
    const [sources, targets] = [shapes.declarationsOf(source), shapes.declarationsOf(target)];
    facts.recordUseAs(sources, targets);
    if (isTypeParameter(target)) {
      const isDowncast = isNamed(source) && this.isDeclared(source);
      if (this.conversion.isCast) this.recordCast(target, isDowncast ? weakened(castKind) : castKind);
      // After `object as T`, each caller may choose any type for the object, so it is lost.
      const { isCast, isTraced, place } = this.conversion;
      const isUnchecked = isCast || (isTraced && !ts.isParameter(place));
      return (isUnchecked || sources.length === 0) && this.matters(source) && this.lose(source);
    }
    // An object literal has only the methods that it shows. Any other type of the project's may have more.
    const mayHaveMethods = isLiteral(source)
      ? source.getProperties().some(({ declarations }) => declarations?.some(signatureOf))
      : sources.length > 0;
    const hidesObject = targets.length === 0 && (mayHaveMethods || target.getStringIndexType() !== undefined);
    if (hidesObject) this.lose(source);
    const items = isIterable(target) && !isIterable(source) ? iteratedBy(source) : undefined;
    if (items) return this.compare(items, typeArgumentsOf(target)[0] as ts.Type, depth + 1, castKind) || hidesObject;
    if (isInstanceOf(source, target) || (isCollection(source) && isCollection(target)))
      return this.compareArguments(source, target, depth, castKind) || hidesObject;
    const losses = [
      this.compareMembers(source, target, depth, castKind),
      this.compareContents(source, target, depth, castKind),
      this.compareSignatures(source, target, depth, castKind),
    ];
    return losses.includes(true) || (hidesObject && this.matters(source));
  }

  /** Whether the members of the type are declared somewhere, as opposed to being added by key at run time. */
  private isDeclared(type: ts.Type): boolean {
    const hasDeclaration = this.tracing.shapes.declarationsOf(type).length > 0 || isNamed(type);
    return hasDeclaration && type.getStringIndexType() === undefined;
  }

  private recordCast(type: ts.Type, kind: CastKind): void {
    if (kind && !this.conversion.isTraced) recordUnchecked(this.tracing, type, { kind, place: this.conversion.place });
  }

  private compareArguments(source: ts.Type, target: ts.Type, depth: number, castKind: CastKind): boolean {
    const [given, expected] = [typeArgumentsOf(source), typeArgumentsOf(target)];
    const isParallel = Boolean(source.symbol) === Boolean(target.symbol) && given.length === expected.length;
    // A type without a symbol is a tuple. Between a list and a tuple, any item may end up at any position.
    const pairs = isParallel
      ? given.map((one, index) => [one, expected[index] as ts.Type] as const)
      : given.flatMap((one) => expected.slice(0, target.symbol ? 1 : undefined).map((other) => [one, other] as const));
    const inner = isCollection(source) ? castKind : weakened(castKind);
    // When a `Box<any>` becomes a `Box<Store>`, its methods that take `any` start to receive stores.
    const gainsTypeArgument =
      !isCollection(source) && pairs.some(([one, other]) => isOpaque(one) && this.matters(other));
    if (gainsTypeArgument && depth === 0) this.compareMembers(source, target, MAX_DEPTH - 2, undefined);
    const lost = pairs.filter(([one, other]) => this.compare(one, other, depth + 1, inner)).map(([one]) => one);
    // Passing up a Result's error is the converted form of throwing it. So it is released, as a thrown value is, and
    // not tracked: otherwise a second run would see escapes that the first did not.
    const error = this.errorIn(source);
    if (!error || !lost.includes(error)) return lost.length > 0;
    this.tracing.tracker.release({ type: error, path: [] }, this.conversion.place);
    return lost.length > 1;
  }

  /** The error type, if this is a Result. Every supported library names that type parameter `E`. */
  private errorIn(type: ts.Type): ts.Type | undefined {
    const [declaration] = type.getSymbol()?.declarations ?? [];
    if (!declaration || !this.tracing.catalog.libraryOf(declaration)) return undefined;
    const parameters = (type as Partial<ts.TypeReference>).target?.typeParameters ?? [];
    return typeArgumentsOf(type)[parameters.findIndex(({ symbol }) => symbol.name === "E")];
  }

  private compareMembers(source: ts.Type, target: ts.Type, depth: number, castKind: CastKind): boolean {
    const { facts } = this.tracing;
    const { place, isTraced, isCast } = this.conversion;
    let isLost = false;
    const missing: ts.Symbol[] = [];
    const mayHaveMore = (): boolean => isCast || !isLiteral(source) || source.getStringIndexType() !== undefined;
    for (const expected of isCollection(target) ? [] : propertiesOf(target)) {
      const given = propertyOf(source, expected.name);
      const [own, others] = [given?.declarations ?? [], expected.declarations ?? []];
      if (!given && mayHaveMore()) missing.push(expected);
      if (!given || given === expected) continue;
      if (!own.some((one) => others.includes(one))) {
        for (const one of own.filter(signatureOf)) facts.recordStructuralUse(one, others[0], place);
        if (!isTraced) for (const other of others.filter(signatureOf)) facts.recordStructuralUse(other, own[0], place);
      }
      if (![...own, ...others].some((one) => this.tracing.catalog.fileOf(one)) && others.length > 0) continue;
      // In `{ store: load() }`, `load()` gets a conversion of its own, which knows more about where the value came
      // from.
      const isSpelledHere = !isTraced && own.some((one) => one.parent === place && !ts.isFunctionLike(one));
      if (isSpelledHere && !isCast) continue;
      const inner = isSpelledHere ? undefined : castKind;
      if (this.compare(typeOfMember(source, given), typeOfMember(target, expected), depth + 1, inner)) isLost = true;
    }
    if (missing.length > 0 && !isTraced) this.recordMissingMembers(source, target, missing, castKind);
    return isLost;
  }

  /** Records that `target` has members that `source` does not declare, and that the object may have all the same. */
  private recordMissingMembers(source: ts.Type, target: ts.Type, missing: ts.Symbol[], castKind: CastKind): void {
    const { facts } = this.tracing;
    const { place, isCast } = this.conversion;
    const kind = this.isDeclared(source) || !isCast ? "asserted" : (castKind ?? "asserted");
    facts.record(target, {
      kind: source.getStringIndexType() && castKind ? castKind : kind,
      place,
      names: missing.map(({ name }) => name),
    });
    for (const member of isCast ? missing : []) {
      const type = typeOfMember(target, member);
      if (type.getCallSignatures().length === 0) this.recordCast(type, "asserted");
    }
  }

  private compareContents(source: ts.Type, target: ts.Type, depth: number, castKind: CastKind): boolean {
    const [expected] = isCollection(target) ? typeArgumentsOf(target) : [target.getStringIndexType()];
    if (expected)
      return contentsOf(source)
        .map((one) => this.compare(one, expected, depth + 1, castKind))
        .includes(true);
    // Two generic types from libraries, such as `Subject<T>` and `Observable<T>`, are matched by their type arguments.
    const isForeign = (type: ts.Type): boolean =>
      isNamed(type) && this.tracing.shapes.declarationsOf(type).length === 0;
    return isForeign(source) && isForeign(target) && this.compareArguments(source, target, depth, castKind);
  }

  private compareSignatures(source: ts.Type, target: ts.Type, depth: number, castKind: CastKind): boolean {
    let isLost = false;
    for (const kind of [ts.SignatureKind.Call, ts.SignatureKind.Construct]) {
      const given = checkerOf(source).getSignaturesOfType(source, kind).at(-1);
      const expected = checkerOf(target).getSignaturesOfType(target, kind).at(-1);
      if (!given || !expected) continue;
      // The returned expressions of an inline function get conversions of their own.
      const isInline = given.declaration === this.conversion.place && !given.declaration.type;
      if (!isInline && this.compare(given.getReturnType(), expected.getReturnType(), depth + 1, castKind))
        isLost = true;
      // Passing a class as a constructor type casts no argument. What the receiver does with the class is tracked.
      const argumentCastKind = isClassObject(source) ? undefined : "asserted";
      // The arguments are not part of the tracked object, so its scope does not apply to them.
      this.tracing.facts.within(undefined, () => this.compareParameters(given, expected, depth, argumentCastKind));
    }
    return isLost;
  }

  /** Arguments flow in the opposite direction: from the callers of the expected type into the given function. */
  private compareParameters(given: ts.Signature, expected: ts.Signature, depth: number, castKind: CastKind): void {
    const { declaration } = given;
    const hasRest = given.parameters.some(
      ({ valueDeclaration: one }) => one && ts.isParameter(one) && one.dotDotDotToken,
    );
    const count = hasRest ? Math.max(given.parameters.length, expected.parameters.length) : given.parameters.length;
    for (let index = 0; index < count; index++) {
      const argument = expected.getTypeParameterAtPosition(index);
      if (!this.compare(argument, given.getTypeParameterAtPosition(index), depth + 1, castKind) || !declaration)
        continue;
      const [bodies, tracked] = [this.tracing.implementationsOf(declaration), { type: argument, path: [] }];
      for (const body of bodies) this.tracing.tracker.intoParameter(body, index, tracked);
      if (bodies.length === 0 && this.tracing.isOwnCode(declaration))
        this.tracing.tracker.release(tracked, declaration);
    }
  }
}

function weakened(castKind: CastKind): CastKind {
  return castKind && "asserted";
}

function isLiteral(type: ts.Type): boolean {
  return hasObjectFlag(type, ts.ObjectFlags.ObjectLiteral);
}

/** The members of a union to which the source is assignable, or all of them if it is assignable to none. */
function fitting(source: ts.Type, targets: ts.Type[]): ts.Type[] {
  if (targets.length < 2 || isOpaque(source)) return targets;
  const checker = checkerOf(source);
  const widened = checker.getWidenedType(source);
  const fits = targets.filter((one) => checkerOf(one) === checker && checker.isTypeAssignableTo(widened, one));
  return fits.length > 0 ? fits : targets;
}

/**
 * Whether `source` is or extends `target`, whatever their type arguments. Their members need no comparing here, since
 * `declarations.ts` does that once, at the `extends` clause.
 */
function isInstanceOf(source: ts.Type, target: ts.Type): boolean {
  if (!isNamed(source) || !isNamed(target) || !target.symbol) return false;
  const declared = (type: ts.Type): ts.Type => (type as Partial<ts.TypeReference>).target ?? type;
  const bases = reachable([declared(source)], (one) => (one.getBaseTypes() ?? []).map(declared));
  return bases.has(declared(target));
}
