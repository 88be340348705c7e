import { a, exactly, type Invalid, type Missing } from "./exactly.js";
import type * as Theirs from "./other-copy.js";
import { Ok, Result, type Either, type LazyOption, type LazyResult, type Option } from "./result.js";

const theirs = a<Theirs.Result<string, Missing>>();

export const result: Result<string, Missing | Invalid> = theirs;
export const option: Option<string> = a<Theirs.Option<string>>();
export const either: Either<1, 2> = a<Theirs.Either<1, 2>>();
export const lazyResult: LazyResult<1, 2> = a<Theirs.LazyResult<1, 2>>();
export const lazyOption: LazyOption<1> = a<Theirs.LazyOption<1>>();
// @ts-expect-error the value types still have to agree
export const wrong: Result<number, Missing> = theirs;

exactly<Result<string, Missing>>()(Ok(1).andThen(() => theirs));
exactly<Result<[string, number], Missing>>()(Result.all([theirs, Ok(1)]));

function mixedUnion() {
  if (theirs.isErr()) return theirs;
  return Ok(theirs.value.length);
}
exactly<number | null>()(mixedUnion().unwrapOr(null));
export const mapped: Result<string, Missing> = mixedUnion().map((length) => length.toFixed());
