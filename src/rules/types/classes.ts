import type ts from "typescript";

/** The symbol of the class that `type` is an instance of. The platform declares its classes as interfaces. */
export function classOf(checker: ts.TypeChecker, type: ts.Type): ts.Symbol | undefined {
  const symbol = type.getSymbol();
  if (!symbol?.valueDeclaration || !declaredTypeOf(type).isClassOrInterface()) return undefined;
  return checker.getTypeOfSymbol(symbol).getProperty("prototype") ? symbol : undefined;
}

/** The class that a constructor such as the right side of `instanceof` stands for. */
export function classBuiltBy(checker: ts.TypeChecker, constructor: ts.Type): ts.Symbol | undefined {
  const instance = constructor.getConstructSignatures()[0]?.getReturnType();
  return instance && classOf(checker, instance);
}

/** Whether `type` is the class, or extends it: what `instanceof` asks, where the compiler only compares shapes. */
export function extendsClass(checker: ts.TypeChecker, type: ts.Type, wanted: ts.Symbol): boolean {
  // A set, since a class may extend itself by mistake.
  const lineage = new Set([type]);
  for (const ancestor of lineage) {
    if (ancestor.getSymbol() === wanted) return true;
    const bases = ancestor.isIntersection() ? ancestor.types : declaredTypeOf(ancestor).getBaseTypes();
    // The base of a mixin is a type parameter.
    for (const base of bases ?? []) lineage.add(checker.getBaseConstraintOfType(base) ?? base);
  }
  return false;
}

function declaredTypeOf(type: ts.Type): ts.Type {
  return (type as Partial<ts.TypeReference>).target ?? type;
}
