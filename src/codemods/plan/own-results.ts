import { ts } from "../../compiler/index.js";
import type { Catalog } from "../catalog/catalog.js";
import { isPrimitive, partsOf } from "../catalog/types.js";

const FLAGS = /^_?(ok|success|succeeded|successful|isOk|isSuccess|isErr|isError|failed|valid|isValid)$/;
const TAGS = /^_?(tag|type|kind|status|result|outcome)$/;
const FAILURE_TAGS = /^(err|error|fail|failed|failure|left|rejected|invalid)$/i;
const SUCCESS_TAGS = /^(ok|success|succeeded|right|fulfilled|valid)$/i;
const ERRORS = /^(error|errors|err|issues)$/;

/**
 * Whether the type already reports failure: another library's Result, `{ ok: false }`, `[error, value]` and the like.
 */
export function reportsFailure(catalog: Catalog, type: ts.Type, place: ts.Node): boolean {
  const checker = catalog.checker(place);
  const parts = partsOf(checker.getNonNullableType(type));
  const typesOf = (part: ts.Type, names: RegExp): ts.Type[] =>
    part.getProperties().flatMap((one) => (names.test(one.name) ? checker.getTypeOfSymbol(one) : []));
  const has = (part: ts.Type, names: RegExp): boolean => part.getProperties().some(({ name }) => names.test(name));
  const isOwn = (part: ts.Type): boolean => part.getSymbol()?.declarations?.some((one) => catalog.fileOf(one)) ?? false;
  const isError = (part: ts.Type): boolean => ["name", "message", "stack"].every((name) => part.getProperty(name));
  const objects = parts.filter((part) => !isPrimitive(part) && !isError(part));

  // A promise of a Result, such as ResultAsync, has no `isOk`.
  const hasMethods = (part: ts.Type): boolean => has(part, /^(isOk|mapErr)$/) && has(part, /^map$/);
  // A library's type with an `ok` flag, such as a Response, counts only as part of a union.
  const hasFlag = (part: ts.Type): boolean =>
    (objects.length > 1 || isOwn(part)) &&
    typesOf(part, FLAGS).some((flag) => partsOf(flag).some(({ flags }) => flags & ts.TypeFlags.BooleanLike));
  const tags = objects
    .flatMap((part) => typesOf(part, TAGS))
    .flatMap(partsOf)
    .flatMap((one) => (one.isStringLiteral() ? one.value : []));
  const isTagged =
    tags.length === 2 && tags.some((tag) => FAILURE_TAGS.test(tag)) && tags.some((tag) => SUCCESS_TAGS.test(tag));
  const isPair = (part: ts.Type): boolean =>
    checker.isTupleType(part) &&
    checker
      .getTypeArguments(part as ts.TypeReference)
      .flatMap(partsOf)
      .some(isError);
  const isDataOrError =
    objects.some((part) => has(part, ERRORS)) && objects.some((part) => has(part, /^(data|value|result)$/));
  const isValueOrError = parts.some(isError) && !parts.every(isError);
  return (
    objects.some((part) => hasMethods(part) || hasFlag(part) || isPair(part)) ||
    isTagged ||
    isDataOrError ||
    isValueOrError
  );
}
