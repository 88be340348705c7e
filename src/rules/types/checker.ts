// Only types are imported from the compiler. The copy that this package would load may not be the one that the
// parser used, and the numbers behind its flags differ between versions; so flags come from the checker in hand.
import type ts from "typescript";

export function membersOf(type: ts.Type): readonly ts.Type[] {
  return type.isUnion() ? type.types : [type];
}

/** The types that a value can have at run time: a union's members, with type parameters replaced by their bounds. */
export function alternativesOf(checker: ts.TypeChecker, type: ts.Type): readonly ts.Type[] {
  return membersOf(checker.getBaseConstraintOfType(type) ?? type);
}

export function isNever(checker: ts.TypeChecker, type: ts.Type): boolean {
  return type.flags === checker.getNeverType().flags;
}

export function isVoid(checker: ts.TypeChecker, type: ts.Type): boolean {
  return type.flags === checker.getVoidType().flags;
}

export function isUntyped(checker: ts.TypeChecker, type: ts.Type): boolean {
  return type.flags === checker.getAnyType().flags || checker.typeToString(type) === "unknown";
}

export function isNullOrUndefined(checker: ts.TypeChecker, type: ts.Type): boolean {
  return type.flags === checker.getNullType().flags || type.flags === checker.getUndefinedType().flags;
}

export function isString(checker: ts.TypeChecker, type: ts.Type): boolean {
  return checker.getBaseTypeOfLiteralType(type).flags === checker.getStringType().flags;
}

export function isBooleanLiteral(checker: ts.TypeChecker, type: ts.Type): boolean {
  return type.flags === checker.getTrueType().flags;
}

/** Whether the type has exactly one value, as a literal or an enum member does. */
export function isUnit(checker: ts.TypeChecker, type: ts.Type): boolean {
  if (type.isUnion()) return false;
  return type.isLiteral() || isBooleanLiteral(checker, type) || isNullOrUndefined(checker, type);
}

/** Without `strictNullChecks`, any type may hide a null. */
export function tracksNull(checker: ts.TypeChecker): boolean {
  return isNever(checker, checker.getNonNullableType(checker.getUndefinedType()));
}

export function callSignaturesOf(checker: ts.TypeChecker, type: ts.Type): ts.Signature[] {
  return alternativesOf(checker, type).flatMap((member) => member.getCallSignatures());
}

export function propertyType(checker: ts.TypeChecker, type: ts.Type, name: string): ts.Type | undefined {
  const property = type.getProperty(name);
  return property && checker.getTypeOfSymbol(property);
}

export function typeArgumentsOf(type: ts.Type): readonly ts.Type[] {
  return (type as Partial<ts.TypeReference>).typeArguments ?? [];
}

export function awaited(checker: ts.TypeChecker, type: ts.Type): ts.Type {
  return checker.getAwaitedType(type) ?? type;
}

export function isThenable(checker: ts.TypeChecker, type: ts.Type): boolean {
  return alternativesOf(checker, type).some((member) => member.getProperty("then") !== undefined);
}

export function withoutReadonly(type: ts.Type): ts.Type {
  return (type.aliasSymbol?.name === "Readonly" ? type.aliasTypeArguments?.[0] : undefined) ?? type;
}

export function isBuiltIn(program: ts.Program, symbol: ts.Symbol | undefined): boolean {
  return symbol?.declarations?.some((node) => program.isSourceFileDefaultLibrary(node.getSourceFile())) ?? false;
}

export function isReadonlyIn(owner: ts.Type, property: ts.Symbol | undefined): boolean {
  const declaration = property?.valueDeclaration as Partial<ts.PropertyDeclaration> | undefined;
  const isDeclared = declaration?.modifiers?.some((modifier) => modifier.getText() === "readonly") ?? false;
  return isDeclared || withoutReadonly(owner) !== owner;
}
