// The shapes that the codemods write. They must compile with strict on and off.
/* eslint-disable @typescript-eslint/no-explicit-any -- users' code has it */
import { a, exactly, type Invalid, type Missing } from "./exactly.js";
import { Err, None, Ok, Option, Result, Some } from "./result.js";

type Shape = { kind: "circle"; radius: number } | { kind: "point" };

// The declared return type reaches the argument.
export const literal = (): Result<"a" | "b", "bad"> => (a<boolean>() ? Ok("a") : Err("bad"));
export const tuple = (): Result<[string, number], Missing> => Ok(["a", 1]);
export const lambda = (): Result<(text: string) => number, Missing> => Ok((text) => text.length);
export const nested = (): Result<Option<Shape>, Missing> => Ok(Some({ kind: "point" }));
export const nestedNone = (): Result<Option<Shape>, Missing> => Ok(None);
export const nestedFrom = (): Result<Option<[1, 2]>, Missing> => Ok(Option.from(a<boolean>() ? [1, 2] : null));
export const promised = async (): Promise<Result<Shape, { code: 404 }>> =>
  a<boolean>() ? Ok({ kind: "point" }) : Err({ code: 404 });
export const fromShape = (): Option<Shape> => Option.from(a<boolean>() ? { kind: "point" } : undefined);
export const fromLambda = (): Option<(n: number) => string> => Option.from(a<boolean>() ? (n) => n.toFixed() : null);
export const tried = (): Result<Shape, unknown> => Result.try(() => ({ kind: "point" }));
export const triedOk = (): Option<Shape> => Result.try((): Shape => ({ kind: "point" })).ok();
export const triedAsync = (): Promise<Result<Shape, unknown>> => Result.tryAsync(async () => ({ kind: "point" }));
export const mapped = (): Result<Shape, Missing> => a<Result<1, Missing>>().map(() => ({ kind: "point" }));
export const nothing = (): Result<void, Missing> => Ok();
export const undefinedValue = (): Result<undefined, Missing> => Ok();

export function widens(): Result<number, Missing | Invalid> {
  const text = a<Result<string, Missing>>();
  if (text.isErr()) return text;
  return Ok(text.value.length);
}

export async function isNotThenable(): Promise<void> {
  exactly<Result<string, Missing>>()(await a<Result<string, Missing>>());
  exactly<Option<string>>()(await a<Option<string>>());
}

export function narrowsAny(result: Result<any, any>, option: Option<any>): void {
  if (result.isErr()) exactly<Err<any>>()(result);
  else exactly<Ok<any>>()(result);
  if (result.isOk()) exactly<Ok<any>>()(result);
  else exactly<Err<any>>()(result);
  if (option.isNone()) exactly<None>()(option);
  else exactly<Some<any>>()(option);
}

export function narrowsUnknown(result: Result<unknown, unknown>, option: Option<unknown>): void {
  if (result.isErr()) exactly<Err<unknown>>()(result);
  else exactly<Ok<unknown>>()(result);
  if (option.isSome()) exactly<Some<unknown>>()(option);
  else exactly<None>()(option);
}

export function narrowsNeverAndVoid(first: Result<never, void>, second: Result<void, never>, option: Option<never>) {
  if (first.isErr()) exactly<Err<void>>()(first);
  else exactly<Ok<never>>()(first);
  if (second.isOk()) exactly<Ok<void>>()(second);
  else exactly<Err<never>>()(second);
  if (option.isNone()) exactly<None>()(option);
  else exactly<Some<never>>()(option);
}

export function narrowsTypeParameters<T, E>(result: Result<T, E>, option: Option<T>): Result<T[], E | "none"> {
  if (result.isErr()) return result;
  if (option.isNone()) return Err("none");
  return Ok([result.value, option.value]);
}

export function narrowsAConstrainedResult<R extends Result<number, string>>(result: R): number {
  return result.isErr() ? result.error.length : result.value + result.map((n) => n + 1).unwrapOr(0);
}

export function bridges<T, E, X>(result: Result<T, E>, option: Option<T>, fallback: X) {
  return {
    thrown: result.unwrapOrThrow(),
    nullable: option.toNullable(),
    optional: option.toUndefined(),
    either: option.unwrapOr(fallback),
    same: result.unwrapOr(a<T>()),
  };
}
exactly<{ thrown: 1; nullable: 1 | null; optional: 1 | undefined; either: 1 | 3; same: 1 }>()(
  bridges(a<Result<1, 2>>(), a<Option<1>>(), a<3>()),
);

export function bridgesStayUsable<T extends { id: number }>(result: Result<T, Missing>, find: () => T | undefined): T {
  const found: Option<T> = Option.from(find());
  return result.unwrapOrThrow().id > 0 ? result.unwrapOrThrow() : found.unwrapOrElse(() => result.unwrap());
}

export const besideATag = <K extends string>(kind: K): { tag: K } | Err<K> => Err(kind);
export const first = <T>(items: T[]): Option<T> => Option.from(items[0]);
export const present = <T>(item: T): Option<NonNullable<T>> => Option.from(item);
export const awaited = async <T>(run: () => Promise<T>): Promise<Result<T, unknown>> => Result.tryAsync(() => run());
export const each = <T, U, E>(items: T[], f: (item: T) => Result<U, E>): Result<U[], E> => Result.traverse(items, f);
export const flat = <T, E>(run: () => Result<T, E>): Result<T, unknown> => Result.try(run).flatten();
export const chained = <T, U, E, F>(result: Result<T, E>, f: (value: T) => Result<U, F>): Result<U, E | F> =>
  result.andThen(f);

exactly<any>()(Result.try(() => JSON.parse("")).unwrapOr({}));
exactly<any>()(a<Result<any, Missing>>().unwrapOrThrow());
exactly<unknown>()(a<Option<unknown>>().toNullable());
exactly<Record<string, number>>()(a<Option<Record<string, number>>>().unwrapOr({}));
exactly<{ port?: number }>()(a<Result<{ port?: number }, Missing>>().unwrapOr({}));
exactly<"a" | "b">()(a<Option<"a" | "b">>().unwrapOr("a"));
exactly<"a" | "b">()(a<Option<"a" | "b">>().unwrapOrElse(() => "a"));
exactly<{ port?: number }>()(a<Option<{ port?: number }>>().unwrapOrElse(() => ({})));
exactly<(n: number) => string>()(a<Option<(n: number) => string>>().unwrapOr((n) => n.toFixed()));
exactly<Result<string, unknown>>()(Result.try(() => a<Result<string, Missing>>()).flatten());
exactly<Result<number[], Invalid>>()(
  Result.traverse(a<string[] | number[]>(), (item, index) => (item ? Ok(index) : Err(a<Invalid>()))),
);

export async function triesAsync(): Promise<void> {
  exactly<Result<string | number, unknown>>()(await Result.tryAsync(() => a<Promise<string> | Promise<number>>()));
  exactly<Result<string, unknown>>()((await Result.tryAsync(() => a<Promise<Result<string, Missing>>>())).flatten());
}
