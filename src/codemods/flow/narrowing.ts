import { ts } from "../../compiler/index.js";
import {
  dottedName,
  enclosingFunction,
  findOwn,
  isConstant,
  isNegation,
  isPropertyName,
  isWithin,
  isWritten,
} from "../../compiler/nodes.js";
import type { Catalog } from "../catalog/catalog.js";
import { isUntyped } from "../catalog/types.js";

/**
 * A reference in `nodes` that relies on narrowing done before them, which the compiler would forget inside a closure.
 */
export function narrowedOutside(catalog: Catalog, nodes: readonly ts.Node[]): ts.Node | undefined {
  const range = { pos: nodes[0]?.pos ?? 0, end: nodes.at(-1)?.end ?? 0 };
  const isDeclaredInside = (declaration: ts.Node, use: ts.Node): boolean =>
    declaration.getSourceFile() === use.getSourceFile() && isWithin(declaration, range);
  // Only the first mention of each name is examined, since a later one may be narrowed by a check inside `nodes`.
  const seen = new Set<string>();
  const references = nodes.flatMap((node) =>
    findOwn(node, (one) => dottedName(one) !== undefined && !isPropertyName(one)),
  );
  return references.find((reference) => {
    const name = dottedName(reference) ?? "";
    if (seen.has(name) || ts.isPartOfTypeNode(reference)) return false;
    seen.add(name);
    if (name === "this" || isWritten(reference)) return false;
    let root = reference;
    while (ts.isPropertyAccessExpression(root)) root = root.expression;
    const [variable] = ts.isIdentifier(root) ? catalog.declarationsAt(root) : [];
    if (variable && isDeclaredInside(variable, root)) return false;
    if (root === reference && (!variable || keepsNarrowing(catalog, variable))) return false;
    const checker = catalog.checker(reference);
    const symbol = checker.getSymbolAtLocation(reference);
    if (!symbol || symbol.flags & (ts.SymbolFlags.Method | ts.SymbolFlags.Function)) return false;
    const [declared, actual] = [checker.getTypeOfSymbol(symbol), catalog.typeOf(reference)];
    if (root === reference && variable && isEvolving(variable))
      return enclosingFunction(variable) === enclosingFunction(root);
    if (declared === actual || isUntyped(actual)) return false;
    const isNoNarrower =
      checker.isTypeAssignableTo(declared, actual) || checker.getBaseConstraintOfType(declared) === actual;
    if (isNoNarrower) return false;
    return !references
      .filter((one) => dottedName(one) === name)
      .every((one) => toleratesType(checker, one as ts.Expression, declared, actual));
  });
}

/** Whether this use would compile just as well with the wider, declared type. */
function toleratesType(checker: ts.TypeChecker, use: ts.Expression, declared: ts.Type, actual: ts.Type): boolean {
  const { parent } = use;
  if (ts.isTemplateSpan(parent) || isNegation(parent)) return true;
  const isDropped =
    ts.isPropertyAccessExpression(parent) && parent.questionDotToken && ts.isExpressionStatement(parent.parent.parent);
  if (isDropped) return checker.isTypeAssignableTo(checker.getNonNullableType(declared), actual);
  const signature =
    ts.isCallOrNewExpression(parent) && parent.expression !== use
      ? checker.getResolvedSignature(parent)?.declaration
      : undefined;
  const expected = signature && !signature.typeParameters ? checker.getContextualType(use) : undefined;
  return expected !== undefined && checker.isTypeAssignableTo(declared, expected);
}

function keepsNarrowing(catalog: Catalog, variable: ts.Declaration): boolean {
  if (isEvolving(variable)) return false;
  if (isConstant(variable) || !catalog.fileOf(variable)) return true;
  const root = ts.isBindingElement(variable) ? ts.walkUpBindingElementsAndPatterns(variable) : variable;
  if (ts.isParameter(root) || (ts.isVariableDeclaration(root) && ts.isCatchClause(root.parent)))
    return !catalog.usesOf(variable).some(isWritten);
  return !ts.isVariableDeclaration(root);
}

/**
 * Whether the variable is like `let x;` or `const xs = []`. The compiler infers such a type from later assignments, but
 * not across a closure.
 */
export function isEvolving(variable: ts.Declaration): boolean {
  if (!ts.isVariableDeclaration(variable) || variable.type || !ts.isVariableStatement(variable.parent.parent))
    return false;
  const start = variable.initializer?.getText();
  const startsAbsent = start === undefined || start === "null" || start === "undefined";
  return start === "[]" || (startsAbsent && !isConstant(variable));
}
