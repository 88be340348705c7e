import { hasCommentOutside } from "../../../compiler/comments.js";
import { ts } from "../../../compiler/index.js";
import { absencesIn, returnedBy } from "../../catalog/types.js";
import { indentOf } from "../../emit/style.js";
import { printType } from "../../flow/printing.js";
import { isAbsentType } from "../../plan/options.js";
import type { Shape } from "../../plan/plan.js";
import type { Job } from "../job.js";

/**
 * The `T` for a new `Result<T, E>` or `Option<T>`. For an Option, null and undefined are left out. `room` limits its
 * length.
 */
export function valueTypeText(
  job: Job,
  signature: ts.SignatureDeclaration,
  isOption: boolean,
  room?: number,
): string | undefined {
  const { catalog } = job.context;
  const { annotation, type } = returnedBy(catalog, signature);
  if (!annotation)
    return printType(
      catalog,
      isOption ? catalog.checker(signature).getNonNullableType(type) : type,
      signature,
      job.writer.style.quote,
      room,
    );
  if (!isOption || absencesIn(type).size === 0) return annotation.getText();
  const members = ts.isUnionTypeNode(annotation) ? annotation.types.filter((one) => !isAbsentType(one)) : [annotation];
  const present = members.map((one) => presentPartOf(job, one));
  const hasComment = hasCommentOutside(annotation, ...members);
  if (!hasComment && present.every((one) => one !== undefined)) {
    const [only, other] = members;
    const isParenthesised = only && !other && ts.isParenthesizedTypeNode(only) && !hasCommentOutside(only, only.type);
    return isParenthesised ? only.type.getText() : present.join(" | ");
  }
  const text = hasComment
    ? withOnly(members, annotation, job.writer.style.eol)
    : members.map((one) => one.getText()).join(" | ");
  return members.some((one) => absencesIn(catalog.typeOf(one)).size > 0) ? `NonNullable<${text}>` : text;
}

/** The type's text without null and undefined, where that can be written: `Pet` for `Maybe<Pet>`. */
function presentPartOf(job: Job, node: ts.TypeNode): string | undefined {
  const { catalog } = job.context;
  const type = catalog.typeOf(node);
  if (absencesIn(type).size === 0) return node.getText();
  if (!ts.isTypeReferenceNode(node) || hasCommentOutside(node)) return undefined;
  const present = catalog.checker(node).getNonNullableType(type);
  const [argument, other] = node.typeArguments ?? [];
  if (argument && !other && catalog.typeOf(argument) === present) return argument.getText();
  // Use the printed type only if it is a name. An object type or a union would be copied out in full.
  const printed = printType(catalog, present, node, job.writer.style.quote);
  return printed && !/[{|]|NonNullable/.test(printed) ? printed : undefined;
}

/** The text of the union with only these members, and with all of its comments. */
function withOnly(members: readonly ts.Node[], union: ts.TypeNode, eol: string): string {
  const parts = union.getChildren().flatMap((list) => list.getChildren());
  const isNeeded = (part: ts.Node, index: number): boolean =>
    members.includes(part) || members.slice(1).some((member) => member === parts[index + 1]);
  const text = parts
    .map((part, index) => {
      const trivia = index === 0 ? "" : part.getFullText().slice(0, part.getLeadingTriviaWidth());
      if (isNeeded(part, index)) return trivia + part.getText();
      const comments = trivia.trimEnd();
      const isOpen = /\/\/.*$/.test(comments);
      const isFollowedByBreak = /^\s*\n/.test(parts[index + 1]?.getFullText() ?? "");
      return isOpen && !isFollowedByBreak ? comments + eol + indentOf(part) : comments;
    })
    .join("");
  return text.trimStart();
}

export function wrappedTypeText(
  { writer: { imports, spell } }: Job,
  value: string,
  { result, option }: Shape,
  errors: string,
): string {
  const inner = option ? `${imports.type("Option")}<${value}>` : value;
  return result ? spell.resultType(inner, errors) : inner;
}
