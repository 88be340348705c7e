import { absencesIn, returnedBy } from "../analysis/types.js";
import { ts } from "../compiler.js";
import { isAbsentType } from "../plan/options.js";
import type { Shape } from "../plan/plan.js";
import { findAll } from "../syntax/nodes.js";
import type { Job } from "./job.js";

/** An inferred type longer than this is left to be inferred. */
const MAX_PRINTED_LENGTH = 70;

/** The type of the value that the signature returns, without its absence if that becomes an Option. */
export function valueTypeText(job: Job, signature: ts.SignatureDeclaration, isOption: boolean): string | undefined {
  const { catalog } = job.context;
  const { annotation, type } = returnedBy(catalog, signature);
  if (!annotation)
    return printType(job, isOption ? catalog.checker(signature).getNonNullableType(type) : type, signature);
  if (!isOption || absencesIn(type).size === 0) return annotation.getText();
  const members = ts.isUnionTypeNode(annotation) ? annotation.types.filter((one) => !isAbsentType(one)) : [annotation];
  const [only, other] = members;
  const text =
    only && !other && ts.isParenthesizedTypeNode(only)
      ? only.type.getText()
      : members.map((one) => one.getText()).join(" | ");
  return members.some((one) => absencesIn(catalog.typeOf(one)).size > 0) ? `NonNullable<${text}>` : text;
}

export function wrappedTypeText(
  { writer: { imports } }: Job,
  value: string,
  { result, option }: Shape,
  errors: string,
): string {
  const inner = option ? `${imports.type("Option")}<${value}>` : value;
  return result ? `${imports.type("Result")}<${inner}, ${errors}>` : inner;
}

/** The type as it could be written at `place`, if that takes no import, no `any` and little room. */
export function printType(
  { context: { catalog }, writer: { style } }: Job,
  type: ts.Type,
  place: ts.Node,
): string | undefined {
  const checker = catalog.checker(place);
  const quotes = style.quote === "'" ? ts.TypeFormatFlags.UseSingleQuotesForStringLiteralType : ts.TypeFormatFlags.None;
  const text = checker.typeToString(type, place, quotes);
  if (text.length > MAX_PRINTED_LENGTH || /\bany\b|\bimport\(|\.\.\.|\btypeof\b|\(Anonymous/.test(text))
    return undefined;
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
