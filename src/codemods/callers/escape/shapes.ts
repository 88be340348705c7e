import { ts } from "../../../compiler/index.js";
import { isStandardLibrary } from "../../../compiler/nodes.js";
import { memoize, unique } from "../../../shared/collections.js";
import type { Catalog } from "../../catalog/catalog.js";
import { containerOf } from "../../catalog/members.js";
import { listsProviders } from "./injection.js";

/** What declares a type of the project's own: a class, an interface, a type or object literal, or a type parameter. */
export type TypeDeclaration = ts.Node;

const UNTYPED = ts.TypeFlags.Any | ts.TypeFlags.Unknown;
/** Template literal types and `keyof T` are instantiable too, but are always primitives. */
const HOLDS_OBJECTS =
  UNTYPED | ts.TypeFlags.NonPrimitive | ts.TypeFlags.StructuredType | ts.TypeFlags.InstantiableNonPrimitive;
/** How deep to look into a type. A recursive generic type can nest without end. */
const MAX_NESTING = 4;

/** The checker that made the type, and the only one that may be asked about it. Each project has its own. */
export function checkerOf(type: ts.Type): ts.TypeChecker {
  return (type as ts.Type & { readonly checker: ts.TypeChecker }).checker;
}

/**
 * The object types that a value of this type may have: a union's members, without primitives. `Promise<T>` counts as
 * `T`.
 */
export function alternativesOf(type: ts.Type): ts.Type[] {
  if (type.isUnion()) return type.types.flatMap(alternativesOf);
  if (!(type.flags & HOLDS_OBJECTS)) return [];
  if (type.isIntersection()) return type.types.some(({ flags }) => !(flags & HOLDS_OBJECTS)) ? [] : [type];
  if (type.flags & ts.TypeFlags.Instantiable) return alternativesOfGeneric(type);
  const [promised] = /^Promise(Like)?$/.test(type.getSymbol()?.name ?? "") ? typeArgumentsOf(type) : [];
  return promised ? alternativesOf(promised) : [type];
}

function alternativesOfGeneric(type: ts.Type): ts.Type[] {
  if (type.symbol?.flags & ts.SymbolFlags.TypeParameter) return isBoundToPrimitives(type) ? [] : [type];
  const [awaited] = type.aliasSymbol?.name === "Awaited" ? (type.aliasTypeArguments ?? []) : [];
  const bound = awaited ?? checkerOf(type).getBaseConstraintOfType(type);
  return bound && bound !== type ? alternativesOf(bound) : [checkerOf(type).getUnknownType()];
}

/** Whether the type parameter can only be a primitive, as in `Key extends string`. */
function isBoundToPrimitives(parameter: ts.Type): boolean {
  const bound = checkerOf(parameter).getBaseConstraintOfType(parameter);
  return bound !== undefined && bound !== parameter && alternativesOf(bound).length === 0;
}

/** Like `alternativesOf`, with intersections taken apart too. */
export function piecesOf(type: ts.Type): ts.Type[] {
  return alternativesOf(type).flatMap((one) =>
    one.isIntersection() ? one.types.filter((part) => !isOpaque(part)).flatMap(piecesOf) : [one],
  );
}

export function typeArgumentsOf(type: ts.Type): readonly ts.Type[] {
  if (!hasObjectFlag(type, ts.ObjectFlags.Reference)) return type.aliasTypeArguments ?? [];
  const reference = type as ts.TypeReference;
  // The checker may append the type of `this`, which is cut off. Of an iterator only the item type is kept, since its
  // other arguments are usually `any`.
  const isIterator = /^(Async)?(Iterable|Iterator|IterableIterator|IteratorObject|Generator)$/.test(
    type.getSymbol()?.name ?? "",
  );
  const count = isIterator ? 1 : (reference.target.typeParameters?.length ?? 0);
  return checkerOf(type).getTypeArguments(reference).slice(0, count);
}

export function hasObjectFlag(type: ts.Type, flag: ts.ObjectFlags): boolean {
  return (type.flags & ts.TypeFlags.Object) !== 0 && ((type as ts.ObjectType).objectFlags & flag) !== 0;
}

/** `any`, `unknown`, `object`, `{}` and the like, which say nothing of a value. */
export function isOpaque(type: ts.Type): boolean {
  if (type.flags & (UNTYPED | ts.TypeFlags.NonPrimitive)) return true;
  if (!(type.flags & ts.TypeFlags.Object)) return false;
  if (isStandard(type) && /^(Object|Function)$/.test(type.getSymbol()?.name ?? "")) return true;
  if (isNamed(type) || isClassObject(type) || isGenericMapping(type)) return false;
  return type.getProperties().length + signaturesOf(type).length === 0 && !type.getStringIndexType();
}

function isGenericMapping(type: ts.Type): boolean {
  return hasObjectFlag(type, ts.ObjectFlags.Mapped) && (type.aliasTypeArguments?.[0]?.isTypeParameter() ?? false);
}

export function isTypeParameter(type: ts.Type): boolean {
  return (type.flags & ts.TypeFlags.TypeParameter) !== 0;
}

/** Whether this is the instance type of a class or interface. Arrays and tuples count too. */
export function isNamed(type: ts.Type): boolean {
  return hasObjectFlag(type, ts.ObjectFlags.ClassOrInterface | ts.ObjectFlags.Reference);
}

export function isClassObject(type: ts.Type): boolean {
  return hasObjectFlag(type, ts.ObjectFlags.Anonymous) && (type.symbol?.flags & ts.SymbolFlags.Class) !== 0;
}

function isStandard(type: ts.Type): boolean {
  return isNamed(type) && (type.getSymbol()?.declarations?.some(isStandardLibrary) ?? true);
}

/** A list, tuple, map, iterator or the like. */
export function isCollection(type: ts.Type): boolean {
  return isStandard(type) && typeArgumentsOf(type).length > 0;
}

export function isIterable(type: ts.Type): boolean {
  return isCollection(type) && /^(Async)?Iterable$/.test(type.getSymbol()?.name ?? "");
}

/** What `for...of` gives, going by the iterator's type. */
export function iteratedBy(type: ts.Type): ts.Type | undefined {
  const method = propertiesOf(type).find(({ name }) => /^__@(iterator|asyncIterator)@/.test(name));
  const iterator = method && typeOfMember(type, method).getCallSignatures()[0]?.getReturnType();
  return iterator && typeArgumentsOf(iterator)[0];
}

function signaturesOf(type: ts.Type): ts.Signature[] {
  return [...type.getCallSignatures(), ...type.getConstructSignatures()];
}

export function propertiesOf(type: ts.Type): ts.Symbol[] {
  return checkerOf(type).getApparentType(type).getProperties();
}

export function propertyOf(type: ts.Type, name: string): ts.Symbol | undefined {
  return checkerOf(type).getApparentType(type).getProperty(name);
}

export function typeOfMember(object: ts.Type, member: ts.Symbol): ts.Type {
  return checkerOf(object).getTypeOfSymbol(member);
}

/** The types of the items of a collection, or of the values of an object that is read by key. */
export function contentsOf(type: ts.Type): readonly ts.Type[] {
  if (isCollection(type)) return typeArgumentsOf(type);
  const checker = checkerOf(type);
  const indexed = checker.getIndexInfosOfType(checker.getApparentType(type)).map((info) => info.type);
  return indexed.length > 0 || isNamed(type) ? indexed : propertiesOf(type).map((one) => typeOfMember(type, one));
}

/** The names that a key of this type may be, or undefined if it may be any. */
export function namesOf(key: ts.Type): string[] | undefined {
  const bound = checkerOf(key).getBaseConstraintOfType(key) ?? key;
  const parts = bound.isUnion() ? bound.types : [bound];
  const { NumberLike, ESSymbolLike, Null, VoidLike, Never } = ts.TypeFlags;
  const texts = parts.filter(({ flags }) => !(flags & (NumberLike | ESSymbolLike | Null | VoidLike | Never)));
  return texts.every((one) => one.isStringLiteral()) ? texts.map(({ value }) => value) : undefined;
}

/** The properties that an object of this type declares, or undefined if it may have any. */
export function propertyNames(type: ts.Type): string[] | undefined {
  const objects = alternativesOf(type);
  const isEmptyLiteral = (one: ts.Type): boolean =>
    one.getSymbol()?.declarations?.some(ts.isObjectLiteralExpression) ?? false;
  const isOpen = (one: ts.Type): boolean =>
    isTypeParameter(one) ||
    one.getStringIndexType() !== undefined ||
    (one.getProperties().length === 0 && !isEmptyLiteral(one));
  return objects.some(isOpen) ? undefined : objects.flatMap(propertiesOf).map(({ name }) => name);
}

/** Maps a type to the project's type declarations that it involves. */
export class Shapes {
  constructor(private readonly catalog: Catalog) {}

  /** The declarations of the type itself. A derived type such as `Pick<A, "b">` gives those of its properties: `A`. */
  readonly declarationsOf = memoize((type: ts.Type): TypeDeclaration[] => {
    const typeDeclarations = piecesOf(type).flatMap((piece): readonly TypeDeclaration[] => {
      const declared = piece.getSymbol()?.declarations ?? [];
      if (piece.flags & ts.TypeFlags.TypeParameter || isNamed(piece) || isClassObject(piece)) return declared;
      if (isOpaque(piece)) return declared.filter(ts.isObjectLiteralExpression);
      if (isGenericMapping(piece)) return this.declarationsOf(typeArgumentsOf(piece)[0] as ts.Type);
      const members = piece.getProperties().flatMap(({ declarations = [] }) => declarations);
      return [...declared, ...members.map(containerOf)].filter(declaresObjects);
    });
    return [...new Set(typeDeclarations)].filter((typeDeclaration) => this.catalog.fileOf(typeDeclaration));
  });

  /** The declarations that contain the type's members, which include its base types. */
  readonly declarationsOfMembers = memoize((type: ts.Type): TypeDeclaration[] =>
    unique(propertiesOf(type).flatMap(({ declarations = [] }) => declarations.map(containerOf))),
  );

  /**
   * The declarations that the type mentions in its type arguments, fields, parameters and return types. The members of
   * classes and interfaces are not searched: `(id: Id) => Store[]` gives `Id` and `Store`, and no field of theirs.
   */
  readonly mentionedBy = memoize((type: ts.Type): TypeDeclaration[] => [
    ...new Set(this.typesIn(type, true).flatMap(this.declarationsOf)),
  ]);

  /** The type, and those of the values that can be taken out of it. Like `mentionedBy`, but without parameters. */
  readonly heldBy = memoize((type: ts.Type): ts.Type[] => this.typesIn(type, false));

  readonly declarationsHeldBy = memoize((type: ts.Type): TypeDeclaration[] => [
    ...new Set(this.heldBy(type).flatMap(this.declarationsOf)),
  ]);

  /**
   * Like `heldBy`, but also through the members of classes and interfaces, at any depth. One type for each declaration.
   */
  reachedFrom(type: ts.Type, throughMethods: boolean): readonly ts.Type[] {
    return throughMethods ? this.reachedThroughMethods(type) : this.reachedThroughFields(type);
  }

  private readonly reachedThroughMethods = memoize((type: ts.Type) => this.findReached(type, true));
  private readonly reachedThroughFields = memoize((type: ts.Type) => this.findReached(type, false));

  private findReached(type: ts.Type, throughMethods: boolean): ts.Type[] {
    const seen = new Set<TypeDeclaration>();
    const found: ts.Type[] = [];
    const pending = [...this.heldBy(type)];
    for (const one of pending) {
      const typeDeclarations = this.declarationsOf(one).filter((typeDeclaration) => !seen.has(typeDeclaration));
      if (typeDeclarations.length === 0) continue;
      for (const typeDeclaration of typeDeclarations) seen.add(typeDeclaration);
      found.push(one);
      const fields = this.fieldsOf(one).filter((field) => throughMethods || field.getCallSignatures().length === 0);
      pending.push(...fields.flatMap(this.heldBy));
    }
    return found;
  }

  /** The types of the properties that the project declares for it. */
  readonly fieldsOf = memoize((type: ts.Type): readonly ts.Type[] =>
    propertiesOf(type)
      .filter(({ declarations }) =>
        declarations?.some((one) => this.catalog.fileOf(one) && !listsProviders(this.catalog, one)),
      )
      .map((property) => typeOfMember(type, property)),
  );

  private readonly piecesOf = memoize(piecesOf);

  private typesIn(root: ts.Type, withParameters: boolean): ts.Type[] {
    const found = new Set<ts.Type>();
    let level = [root];
    for (let depth = 0; depth < MAX_NESTING; depth++) {
      const fresh = unique(unique(level).flatMap(this.piecesOf)).filter((one) => !found.has(one));
      for (const one of fresh) found.add(one);
      level = fresh.flatMap((one) => this.insideOf(one, withParameters));
    }
    return [...found];
  }

  private insideOf(type: ts.Type, withParameters: boolean): readonly ts.Type[] {
    if (!(type.flags & ts.TypeFlags.Object) || isClassObject(type)) return [];
    if (isNamed(type)) return typeArgumentsOf(type);
    const signatures = signaturesOf(type);
    return [
      ...typeArgumentsOf(type),
      ...[type.getStringIndexType() ?? []].flat(),
      ...this.fieldsOf(type),
      ...signatures.map((signature) => signature.getReturnType()),
      ...(withParameters ? signatures.flatMap(({ parameters }) => parameters) : []).map((one) =>
        typeOfMember(type, one),
      ),
    ];
  }
}

function declaresObjects(node: ts.Node): boolean {
  return (
    ts.isClassLike(node) ||
    ts.isInterfaceDeclaration(node) ||
    ts.isTypeLiteralNode(node) ||
    ts.isObjectLiteralExpression(node)
  );
}
