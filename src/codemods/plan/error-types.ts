import { ts } from "../../compiler/index.js";
import { findAll, hasModifier } from "../../compiler/nodes.js";
import { isOfPlatform } from "../catalog/built-ins.js";
import type { Catalog } from "../catalog/catalog.js";
import { resolveAlias } from "../catalog/symbols.js";
import { partsOf } from "../catalog/types.js";

/** A member of an error union, described so that it can be named in other files, and under other checkers. */
export interface ErrorType {
  /** A name, or the whole text of a type that needs no names. */
  readonly text: string;
  readonly declaration?: ts.Declaration;
  /** The base type, which is written where this one cannot be named. */
  readonly wider?: ErrorType;
  /** Set if every such error is known to be made by `new` of exactly this class, and not of a subclass. */
  readonly isExact?: true;
  /** How the file that throws it imports it from a package. */
  readonly origin?: { readonly specifier: string; readonly file: ts.SourceFile };
}

export const UNKNOWN: ErrorType = { text: "unknown" };

export function describeErrors(catalog: Catalog, type: ts.Type, place: ts.Node): ErrorType[] {
  const checker = catalog.checker(place);
  const describe = (part: ts.Type): ErrorType => {
    if (part.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown)) return UNKNOWN;
    if (part.flags & ts.TypeFlags.TypeParameter)
      return describe(checker.getBaseConstraintOfType(part) ?? checker.getUnknownType());
    if (part.isIntersection()) return part.types.map(describe).find(({ declaration }) => declaration) ?? UNKNOWN;
    const target = (part as ts.TypeReference).target ?? part;
    const declaration = part
      .getSymbol()
      ?.declarations?.find((one) => ts.isClassLike(one) || ts.isInterfaceDeclaration(one));
    if (!declaration || !target.isClassOrInterface()) return describeUnnamed(part);
    const [base] = checker.getBaseTypes(target);
    const wider = base ? describe(base) : UNKNOWN;
    const name = declaration.name?.text;
    // A generic class gives way to its base: its type arguments would need names too, and their defaults may not fit.
    if (!name || declaration.typeParameters) return wider;
    return { text: name, declaration, wider, ...originOf(catalog, name, place) };
  };
  const describeUnnamed = (part: ts.Type): ErrorType => {
    const widened = checker.getWidenedType(checker.getBaseTypeOfLiteralType(part));
    const node = checker.typeToTypeNode(widened, undefined, ts.NodeBuilderFlags.InTypeAlias);
    const needsNames = (one: ts.Node): one is ts.Node =>
      ts.isTypeReferenceNode(one) ||
      ts.isTypeQueryNode(one) ||
      ts.isImportTypeNode(one) ||
      one.kind === ts.SyntaxKind.AnyKeyword;
    const text = checker.typeToString(widened, undefined, ts.TypeFormatFlags.InTypeAlias).replaceAll("; }", " }");
    return node && findAll(node, needsNames).length === 0 && !/\.\.\.|=>|"/.test(text) ? { text } : UNKNOWN;
  };
  return type.flags & ts.TypeFlags.Never ? [] : partsOf(type).map(describe);
}

function originOf(catalog: Catalog, name: string, place: ts.Node): Pick<ErrorType, "origin"> {
  const file = place.getSourceFile();
  const specifier = catalog.importsByName(file).get(name)?.moduleSpecifier;
  return specifier && ts.isStringLiteral(specifier) && !specifier.text.startsWith(".")
    ? { origin: { specifier: specifier.text, file } }
    : {};
}

/** How a type is named at some place: `{}` if it is in scope, or else with the package or file to import it `from`. */
export type Naming = { readonly from?: string | ts.SourceFile };

export function namingOf(
  catalog: Catalog,
  { text, declaration, origin }: ErrorType,
  place: ts.Node,
): Naming | undefined {
  if (!declaration) return {};
  const checker = catalog.checker(place);
  // Resolve from the parent, since a signature cannot name a class that is declared in its own body.
  const symbol = checker.resolveName(text, place.parent, ts.SymbolFlags.Type | ts.SymbolFlags.Value, false);
  if (symbol) return resolveAlias(checker, symbol).declarations?.includes(declaration) ? {} : undefined;
  const project = catalog.fileOf(place)?.project;
  if (catalog.mentions(text, place.getSourceFile()).length > 0) return undefined;
  if (origin && catalog.fileOf(origin.file)?.project === project) return { from: origin.specifier };
  const isExported =
    hasModifier(declaration, ts.SyntaxKind.ExportKeyword) && !hasModifier(declaration, ts.SyntaxKind.DefaultKeyword);
  const file = catalog.fileOf(declaration);
  return isExported && ts.isSourceFile(declaration.parent) && file?.project === project && !file?.isTest
    ? { from: declaration.parent }
    : undefined;
}

/** This type, or its nearest base type, that can be named at all of these places. */
export function nameableAt(catalog: Catalog, error: ErrorType, places: readonly ts.Node[]): ErrorType {
  let type = error;
  while (!places.every((place) => namingOf(catalog, type, place))) type = type.wider ?? UNKNOWN;
  return type;
}

export function isSameError(a: ErrorType, b: ErrorType): boolean {
  return a.text === b.text && a.declaration === b.declaration;
}

export function isSubtypeOf(error: ErrorType, other: ErrorType): boolean {
  for (let type = error.wider; type; type = type.wider) if (isSameError(type, other)) return true;
  return other === UNKNOWN && error !== UNKNOWN;
}

/** Whether the error is of one of these classes, or of a subclass. */
export function isOneOf(error: ErrorType | undefined, classes: readonly ts.Declaration[]): boolean {
  return error?.declaration !== undefined && (classes.includes(error.declaration) || isOneOf(error.wider, classes));
}

/** Whether the project has declared the class or taken it from a package, unlike `Error` and `TypeError`. */
export function isOwnClass({ declaration }: ErrorType): boolean {
  return declaration !== undefined && ts.isClassLike(declaration) && !isOfPlatform(declaration);
}

/** The error types of an expression that gives a Result, or a promise of one. */
export function errorsOfResult(catalog: Catalog, result: ts.Expression): ts.Type[] {
  const checker = catalog.checker(result);
  return partsOf(checker.getAwaitedType(catalog.typeOf(result)) ?? checker.getNeverType())
    .flatMap((part) => part.getProperty("error") ?? [])
    .map((error) => checker.getTypeOfSymbol(error));
}

/** Whether the compiler would drop one of these from an inferred union, as it does if one is assignable to another. */
export function wouldMerge(catalog: Catalog, errors: readonly ErrorType[], place: ts.Node): boolean {
  const checker = catalog.checker(place);
  const types = errors.flatMap(({ declaration, wider }) => {
    const declared = declaration ?? wider?.declaration;
    return declared ? checker.getTypeAtLocation(declared) : [];
  });
  return types.some((one, index) => types.some((other, at) => at !== index && checker.isTypeAssignableTo(one, other)));
}
