import { ts } from "../../compiler/index.js";
import { findAll } from "../../compiler/nodes.js";
import type { Catalog } from "../catalog/catalog.js";

/** By default, a type longer than this is not written out. */
const MAX_PRINTED_LENGTH = 70;

/**
 * Whether the type is that of an object literal with functions. This run may convert them, which would change the type.
 */
function isObjectOfFunctions(checker: ts.TypeChecker, type: ts.Type, seen = new Set<ts.Type>()): boolean {
  if (seen.has(type)) return false;
  seen.add(type);
  if (type.isUnion()) return type.types.some((part) => isObjectOfFunctions(checker, part, seen));
  const entries = type.getProperties().filter(({ declarations: [first] = [] }) => {
    return first !== undefined && ts.isObjectLiteralExpression(first.parent);
  });
  return entries
    .map((entry) => checker.getTypeOfSymbol(entry))
    .some((value) => value.getCallSignatures().length > 0 || isObjectOfFunctions(checker, value, seen));
}

/** The type as it could be written at `place`, if that takes no import, no `any` and at most `room` characters. */
export function printType(
  catalog: Catalog,
  type: ts.Type,
  place: ts.Node,
  quote = '"',
  room = MAX_PRINTED_LENGTH,
): string | undefined {
  const checker = catalog.checker(place);
  if (isObjectOfFunctions(checker, type)) return undefined;
  const quotes = quote === "'" ? ts.TypeFormatFlags.UseSingleQuotesForStringLiteralType : ts.TypeFormatFlags.None;
  const isUnfit = (text: string): boolean => /\bany\b|\bimport\(|\.\.\.|\btypeof\b|\(Anonymous/.test(text);
  // Printing a type for a place is slow, as it searches the imports for every name. Try a cheap print first.
  const whole = room > MAX_PRINTED_LENGTH ? ts.TypeFormatFlags.NoTruncation : undefined;
  const roughly = checker.typeToString(type, undefined, whole);
  if (roughly.length > room || isUnfit(roughly)) return undefined;
  // Typed arrays take a type argument only since TypeScript 5.7, and the project's compiler may be older.
  const text = checker
    .typeToString(type, place, quotes | (whole ?? ts.TypeFormatFlags.None))
    .replace(/(?<=\b(?:Buffer|DataView|\w+(?:\d|Clamped)Array))<ArrayBufferLike>/g, "");
  const needsNewCompiler = /\b(Buffer|DataView|\w+(\d|Clamped)Array)</.test(text);
  if (text.length > room || isUnfit(text) || needsNewCompiler) return undefined;
  const parsed = ts.createSourceFile("type.ts", `type Printed = ${text}`, ts.ScriptTarget.Latest, true);
  const ownNames = new Set(findAll(parsed, ts.isTypeParameterDeclaration).map(({ name }) => name.text));
  const isInScope = ({ typeName }: ts.TypeReferenceNode): boolean => {
    const [name = ""] = typeName.getText().split(".");
    const symbol = checker.resolveName(name, place, ts.SymbolFlags.Type | ts.SymbolFlags.Namespace, false);
    return (
      ownNames.has(name) ||
      (symbol?.declarations?.some((one) => ts.findAncestor(one, ts.isBlock)?.parent !== place) ?? false)
    );
  };
  return findAll(parsed, ts.isTypeReferenceNode).every(isInScope) ? text.replaceAll("; }", " }") : undefined;
}
