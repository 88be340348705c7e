import { printType } from "../analysis/printing.js";
import { absencesIn, returnedBy } from "../analysis/types.js";
import { ts } from "../compiler.js";
import { isAbsentType } from "../plan/options.js";
import type { Shape } from "../plan/plan.js";
import type { Job } from "./job.js";

/** The type of the value that the signature returns, without its absence if that becomes an Option. */
export function valueTypeText(job: Job, signature: ts.SignatureDeclaration, isOption: boolean): string | undefined {
  const { catalog } = job.context;
  const { annotation, type } = returnedBy(catalog, signature);
  if (!annotation)
    return printType(
      catalog,
      isOption ? catalog.checker(signature).getNonNullableType(type) : type,
      signature,
      job.writer.style.quote,
    );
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
