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

/** How far apart two types may be and still be compared member by member. Beyond it the value is followed instead. */
const MAX_DEPTH = 5;

/** What it means that a value of an opaque type gets one of the project's. Undefined where that is harmless. */
export type Gain = "forged" | "asserted" | undefined;

export interface Conversion {
  readonly place: ts.Node;
  readonly gain?: Gain;
  /** The compiler has not checked that the types fit. */
  readonly isCast?: boolean;
  /** The value was followed here through opaque types, so what it means for the new type is on record already. */
  readonly isTraced?: boolean;
}

/**
 * Records what it means that a value of one type is used as another, at any depth. Returns whether the new type loses
 * sight of an object of the project's, in which case the value itself has to be followed.
 */
export function convert(tracing: Tracing, from: ts.Type, to: ts.Type, conversion: Conversion): boolean {
  return typesLostBy(tracing, from, to, conversion).length > 0;
}

/** Like `convert`, and tells of what the new type loses sight: the value itself, or only some types inside it. */
export function typesLostBy(tracing: Tracing, from: ts.Type, to: ts.Type, conversion: Conversion): ts.Type[] {
  if (from === to) return [];
  const comparison = new Comparison(tracing, conversion);
  return comparison.compare(from, to, 0, conversion.gain) ? comparison.lost : [];
}

/** Records that a value of this type comes from nowhere that can be seen, and so does all that it holds. */
export function forge(
  tracing: Tracing,
  type: ts.Type,
  incident: Incident,
  deep: "forged" | "asserted" = "asserted",
): void {
  const { shapes, ledger } = tracing;
  const direct = new Set(shapes.heldBy(type));
  for (const one of direct) ledger.record(one, incident);
  for (const one of shapes.reachedFrom(type, deep === "forged"))
    if (!direct.has(one)) ledger.record(one, { ...incident, kind: deep });
}

class Comparison {
  readonly lost: ts.Type[] = [];
  private readonly seen = new Map<ts.Type, Set<ts.Type>>();

  constructor(
    private readonly tracing: Tracing,
    private readonly conversion: Conversion,
  ) {}

  compare(from: ts.Type, to: ts.Type, depth: number, gain: Gain): boolean {
    const { shapes } = this.tracing;
    if (from === to || shapes.mentionedBy(from).length + shapes.mentionedBy(to).length === 0) return false;
    const compared = this.seen.get(from) ?? new Set();
    if (compared.has(to)) return false;
    this.seen.set(from, compared.add(to));
    if (depth > MAX_DEPTH) return this.matters(from) && this.lose(from);
    const [sources, targets] = [alternativesOf(from), alternativesOf(to)];
    // A cast to some of a union's own types is taken as a narrowing that the compiler could not follow.
    const isNarrowing = this.conversion.isCast && targets.length > 0 && targets.every((one) => sources.includes(one));
    if (isNarrowing) return false;
    const losses = sources
      .filter((source) => !targets.includes(source))
      .flatMap((source) => fitting(source, targets).map((target) => this.compareObjects(source, target, depth, gain)));
    return losses.includes(true);
  }

  private matters(type: ts.Type): boolean {
    return this.tracing.shapes.ownersHeldBy(type).length > 0;
  }

  private lose(type: ts.Type): true {
    this.lost.push(type);
    return true;
  }

  private compareObjects(source: ts.Type, target: ts.Type, depth: number, gain: Gain): boolean {
    const { shapes, ledger } = this.tracing;
    if (isOpaque(target)) return this.matters(source) && this.lose(source);
    if (target.isIntersection()) {
      const missing = piecesOf(target).filter((piece) => !piecesOf(source).includes(piece));
      return missing.map((piece) => this.compareObjects(source, piece, depth, gain)).includes(true);
    }
    if (piecesOf(source).includes(target)) return false;
    if (isOpaque(source)) {
      const isUnchecked = this.conversion.isCast || source.flags & ts.TypeFlags.Any;
      this.gain(target, isUnchecked ? gain : weakened(gain));
      return false;
    }
    const [sources, targets] = [shapes.ownersOf(source), shapes.ownersOf(target)];
    ledger.view(sources, targets);
    if (isTypeParameter(target)) {
      const isDowncast = isNamed(source) && this.isDeclared(source);
      if (this.conversion.isCast) this.gain(target, isDowncast ? weakened(gain) : gain);
      // An object that is cast to a type parameter comes out as whatever a caller takes that for.
      const { isCast, isTraced, place } = this.conversion;
      const isUnchecked = isCast || (isTraced && !ts.isParameter(place));
      return (isUnchecked || sources.length === 0) && this.matters(source) && this.lose(source);
    }
    // Only a class can have methods that a literal's own members do not show.
    const mayHaveMethods = isLiteral(source)
      ? source.getProperties().some(({ declarations }) => declarations?.some(signatureOf))
      : sources.length > 0;
    const isBlind = targets.length === 0 && (mayHaveMethods || target.getStringIndexType() !== undefined);
    if (isBlind) this.lose(source);
    const items = isIterable(target) && !isIterable(source) ? iteratedBy(source) : undefined;
    if (items) return this.compare(items, typeArgumentsOf(target)[0] as ts.Type, depth + 1, gain) || isBlind;
    if (isInstanceOf(source, target) || (isCollection(source) && isCollection(target)))
      return this.compareArguments(source, target, depth, gain) || isBlind;
    const losses = [
      this.compareMembers(source, target, depth, gain),
      this.compareContents(source, target, depth, gain),
      this.compareSignatures(source, target, depth, gain),
    ];
    return losses.includes(true) || (isBlind && this.matters(source));
  }

  /** Whether the members of its objects are written down somewhere, and not made up at run time. */
  private isDeclared(type: ts.Type): boolean {
    const hasDeclaration = this.tracing.shapes.ownersOf(type).length > 0 || isNamed(type);
    return hasDeclaration && type.getStringIndexType() === undefined;
  }

  private gain(type: ts.Type, kind: Gain): void {
    if (kind && !this.conversion.isTraced) forge(this.tracing, type, { kind, place: this.conversion.place });
  }

  private compareArguments(source: ts.Type, target: ts.Type, depth: number, gain: Gain): boolean {
    const [given, expected] = [typeArgumentsOf(source), typeArgumentsOf(target)];
    const isParallel = Boolean(source.symbol) === Boolean(target.symbol) && given.length === expected.length;
    // A tuple has no symbol, and any of a list's items may land in any of its places.
    const pairs = isParallel
      ? given.map((one, index) => [one, expected[index] as ts.Type] as const)
      : given.flatMap((one) => expected.slice(0, target.symbol ? 1 : undefined).map((other) => [one, other] as const));
    const inner = isCollection(source) ? gain : weakened(gain);
    // Where the old type argument said nothing, the methods that take one are now given objects.
    const isFed = !isCollection(source) && pairs.some(([one, other]) => isOpaque(one) && this.matters(other));
    if (isFed && depth === 0) this.compareMembers(source, target, MAX_DEPTH - 2, undefined);
    const lost = pairs.filter(([one, other]) => this.compare(one, other, depth + 1, inner)).map(([one]) => one);
    // An error that is passed up is one that is thrown, by another spelling, and is no more followed than that.
    const error = this.errorIn(source);
    if (!error || !lost.includes(error)) return lost.length > 0;
    this.tracing.trail.release({ type: error, path: [] }, this.conversion.place);
    return lost.length > 1;
  }

  /** What a Result of this type fails with. Every library calls that parameter `E`. */
  private errorIn(type: ts.Type): ts.Type | undefined {
    const [declaration] = type.getSymbol()?.declarations ?? [];
    if (!declaration || !this.tracing.catalog.libraryOf(declaration)) return undefined;
    const parameters = (type as Partial<ts.TypeReference>).target?.typeParameters ?? [];
    return typeArgumentsOf(type)[parameters.findIndex(({ symbol }) => symbol.name === "E")];
  }

  private compareMembers(source: ts.Type, target: ts.Type, depth: number, gain: Gain): boolean {
    const { ledger } = this.tracing;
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
        for (const one of own.filter(signatureOf)) ledger.pose(one, others[0], place);
        if (!isTraced) for (const other of others.filter(signatureOf)) ledger.pose(other, own[0], place);
      }
      if (![...own, ...others].some((one) => this.tracing.catalog.fileOf(one)) && others.length > 0) continue;
      // A literal's own expressions are converted where they stand, which tells more of their origin.
      const isSpelledHere = !isTraced && own.some((one) => one.parent === place && !ts.isFunctionLike(one));
      if (isSpelledHere && !isCast) continue;
      const inner = isSpelledHere ? undefined : gain;
      if (this.compare(typeOfMember(source, given), typeOfMember(target, expected), depth + 1, inner)) isLost = true;
    }
    if (missing.length > 0 && !isTraced) this.gainMembers(source, target, missing, gain);
    return isLost;
  }

  /** The object may have these members for all that its type says. */
  private gainMembers(source: ts.Type, target: ts.Type, missing: ts.Symbol[], gain: Gain): void {
    const { ledger } = this.tracing;
    const { place, isCast } = this.conversion;
    const kind = this.isDeclared(source) || !isCast ? "asserted" : (gain ?? "asserted");
    ledger.record(target, {
      kind: source.getStringIndexType() && gain ? gain : kind,
      place,
      names: missing.map(({ name }) => name),
    });
    for (const member of isCast ? missing : []) {
      const type = typeOfMember(target, member);
      if (type.getCallSignatures().length === 0) this.gain(type, "asserted");
    }
  }

  private compareContents(source: ts.Type, target: ts.Type, depth: number, gain: Gain): boolean {
    const [expected] = isCollection(target) ? typeArgumentsOf(target) : [target.getStringIndexType()];
    if (expected)
      return contentsOf(source)
        .map((one) => this.compare(one, expected, depth + 1, gain))
        .includes(true);
    // Two generic types of a library, such as a subject and an observable.
    const isForeign = (type: ts.Type): boolean => isNamed(type) && this.tracing.shapes.ownersOf(type).length === 0;
    return isForeign(source) && isForeign(target) && this.compareArguments(source, target, depth, gain);
  }

  private compareSignatures(source: ts.Type, target: ts.Type, depth: number, gain: Gain): boolean {
    let isLost = false;
    for (const kind of [ts.SignatureKind.Call, ts.SignatureKind.Construct]) {
      const given = checkerOf(source).getSignaturesOfType(source, kind).at(-1);
      const expected = checkerOf(target).getSignaturesOfType(target, kind).at(-1);
      if (!given || !expected) continue;
      // What an inline function returns is looked at where it stands.
      const isInline = given.declaration === this.conversion.place && !given.declaration.type;
      if (!isInline && this.compare(given.getReturnType(), expected.getReturnType(), depth + 1, gain)) isLost = true;
      // Whoever takes any class is judged by what it does with the class.
      const gainOfArguments = isClassObject(source) ? undefined : "asserted";
      // The arguments are other objects than the one that is being followed.
      this.tracing.ledger.within(undefined, () => this.compareParameters(given, expected, depth, gainOfArguments));
    }
    return isLost;
  }

  /** Arguments go the other way: from the callers of the expected type into the given function. */
  private compareParameters(given: ts.Signature, expected: ts.Signature, depth: number, gain: Gain): void {
    const { declaration } = given;
    const hasRest = given.parameters.some(
      ({ valueDeclaration: one }) => one && ts.isParameter(one) && one.dotDotDotToken,
    );
    const count = hasRest ? Math.max(given.parameters.length, expected.parameters.length) : given.parameters.length;
    for (let index = 0; index < count; index++) {
      const argument = expected.getTypeParameterAtPosition(index);
      if (!this.compare(argument, given.getTypeParameterAtPosition(index), depth + 1, gain) || !declaration) continue;
      const [bodies, held] = [this.tracing.implementationsOf(declaration), { type: argument, path: [] }];
      for (const body of bodies) this.tracing.trail.intoParameter(body, index, held);
      if (bodies.length === 0 && this.tracing.isOwnCode(declaration)) this.tracing.trail.release(held, declaration);
    }
  }
}

function weakened(gain: Gain): Gain {
  return gain && "asserted";
}

function isLiteral(type: ts.Type): boolean {
  return hasObjectFlag(type, ts.ObjectFlags.ObjectLiteral);
}

/** Those of a union's types as which the value may be taken. */
function fitting(source: ts.Type, targets: ts.Type[]): ts.Type[] {
  if (targets.length < 2 || isOpaque(source)) return targets;
  const checker = checkerOf(source);
  const widened = checker.getWidenedType(source);
  const fits = targets.filter((one) => checkerOf(one) === checker && checker.isTypeAssignableTo(widened, one));
  return fits.length > 0 ? fits : targets;
}

/** Whether the one is or extends the other, whatever their type arguments. Their members are compared at `extends`. */
function isInstanceOf(source: ts.Type, target: ts.Type): boolean {
  if (!isNamed(source) || !isNamed(target) || !target.symbol) return false;
  const declared = (type: ts.Type): ts.Type => (type as Partial<ts.TypeReference>).target ?? type;
  const bases = reachable([declared(source)], (one) => (one.getBaseTypes() ?? []).map(declared));
  return bases.has(declared(target));
}
