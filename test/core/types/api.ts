// Exact types of the API under strict. Inferred exports also check that declarations can name every type.
import { a, exactly, Invalid, Missing } from "./exactly.js";
import { Either, Err, LazyOption, LazyResult, Left, None, Ok, Option, Result, Right, Some } from "./result.js";
import { UnwrapError, type AbortError, type ErrorOf, type ValueOf } from "./result.js";

const text = a<Result<string, Missing>>();
const count = a<Result<number, Invalid>>();
const name = a<Option<string>>();
const side = a<Either<string, number>>();

export function inferred(n: number) {
  if (n === 0) return Err(a<Missing>());
  if (n === 1) return Err(a<Invalid>());
  return n === 2 ? Ok("two") : Ok(n);
}
export const inferredOption = (n: number) => (n === 0 ? None : n === 1 ? Some("one") : Some(n));
export const inferredEither = (n: number) => (n === 0 ? Left("zero") : n === 1 ? Left(true) : Right(n));
export const generic = <R extends Result<unknown, unknown>>(result: R) => result.mapErr(String);
export const genericAll = <Rs extends Result<unknown, unknown>[]>(results: Rs) => Result.all(results);
export const json = text.toJSON();
export const guard = Result.wrap(parseInt, Missing);

// Inferred unions
exactly<string | number>()(a<ValueOf<ReturnType<typeof inferred>>>());
exactly<Missing | Invalid>()(a<ErrorOf<ReturnType<typeof inferred>>>());
exactly<Result<string, Missing | Invalid>>()(inferred(1).map(String));
exactly<Result<string | number, "missing" | "invalid">>()(inferred(1).mapErr((error) => error.kind));
exactly<Result<string | number, Missing | Invalid>>()(Ok(1).andThen(inferred));
exactly<Result<string | number, Missing | Invalid>>()(count.orElse(() => inferred(1)));
exactly<string | number | null>()(inferred(1).unwrapOr(null));
exactly<Option<string | number>>()(name.andThen((present) => inferredOption(present.length)));
exactly<Either<string | boolean, string>>()(inferredEither(1).map(String));

// Result
exactly<Result<number, Missing | Invalid>>()(text.and(count));
exactly<Result<string | number, Invalid>>()(text.or(count));
exactly<Result<string, Missing | Invalid>>()(text.andTap(() => count));
exactly<Result<string, Error>>()(text.context("reading"));
exactly<Result<number, "missing">>()(text.bimap({ ok: (value) => value.length, err: (error) => error.kind }));
exactly<Option<Missing>>()(text.err());
exactly<string | number>()(text.unwrapOrElse((error) => error.message.length));
exactly<string>()(text.unwrapOrElse(() => a<never>()));
// @ts-expect-error unchecked
void text.value;
// @ts-expect-error not nested
text.flatten();
// @ts-expect-error the step must return a Result
text.andThen((value) => value);
// @ts-expect-error a number is needed
export const empty: Result<number, never> = Ok();
// @ts-expect-error the error union is too narrow
export const narrow: Result<string | number, Missing> = inferred(1);
// @ts-expect-error a look-alike is not a Result
export const forged: Result<number, never> = { tag: "Ok", value: 1 };
// @ts-expect-error nor is an Option
export const mixed: Result<number, never> = Some(1);

// Capture
exactly<Result<number, unknown>>()(Result.wrap(parseFloat)("1"));
exactly<Result<number, Missing | RangeError>>()(Result.wrap(parseFloat, Missing, RangeError)("1"));
exactly<Promise<Result<number, Invalid>>>()(Result.wrapAsync(a<() => Promise<number>>(), Invalid)());
exactly<Result<"a", Missing>>()(Result.wrap(<T>(value: T) => value, Missing)(a<"a">()));
const method = Result.wrap(a<(this: { id: number }) => string>());
const owner = { id: 1, method };
exactly<Result<string, unknown>>()(owner.method());
// @ts-expect-error `this` is still required
method();

// Many at once
interface Fields {
  readonly text: typeof text;
  readonly count: typeof count;
}
exactly<Result<[string, number, string, number, string, number, string, number, string, number], Missing | Invalid>>()(
  Result.all([text, count, text, count, text, count, text, count, text, count]),
);
exactly<Result<[], never>>()(Result.all([]));
exactly<Result<[string, ...number[]], Missing | Invalid>>()(Result.all([text, ...a<(typeof count)[]>()]));
exactly<Result<string[], Missing>>()(Result.all(a<readonly (typeof text)[]>()));
exactly<Result<{ text: string; count: number }, Missing | Invalid>>()(Result.all(a<Fields>()));
exactly<Result<{ text: string; count: number }, (Missing | Invalid)[]>>()(Result.collect({ text, count }));
exactly<(string | number)[]>()(Result.partition([text, count])[0]);
exactly<Option<[string, number]>>()(Option.all([name, Some(1)]));
exactly<Either<string, { side: number }>>()(Either.all({ side }));
export const allOfAny = <T, E>(results: Result<T, E>[]): Result<T[], E> => Result.all(results);
// @ts-expect-error promises have to be awaited first
Result.all([Promise.resolve(text)]);
// @ts-expect-error not an array or a record
Result.all(new Set([text]));

// Do-notation
exactly<Result<boolean, Missing | Invalid | Date>>()(
  Result.gen(function* () {
    exactly<string>()(yield* text);
    exactly<string | number>()(yield* inferred(yield* count));
    return a<boolean>() ? Ok(a<boolean>()) : Err(new Date());
  }),
);
exactly<Promise<Result<number, Missing | Invalid>>>()(
  Result.gen(async function* () {
    exactly<string>()(yield* await Promise.resolve(text));
    return count;
  }),
);
exactly<Result<number, never>>()(
  Result.gen(function* () {
    return Ok(yield* Ok(1));
  }),
);

// A string keeps its literal type in a step, and nowhere else
type Checked = Result<number, Invalid | "negative" | "odd">;
const positive = (n: number) => (n < 0 ? Err("negative") : Ok(n));
export const chain = (): Checked =>
  count
    .andThen((n) => (n < 0 ? Err("negative") : Ok(n)))
    .andTap((n) => (n % 2 ? Err("odd") : Ok()))
    .orElse((error) => (error === "odd" ? Err("negative") : Err(error)))
    .map((n) => n + 1);
export const steps = (): Checked =>
  Result.gen(function* () {
    const n = yield* count;
    if (n < 0) return Err("negative");
    return Ok(n);
  });
export const asyncSteps = (): Promise<Checked> =>
  Result.gen(async function* () {
    return (yield* await Promise.resolve(count)) < 0 ? Err("negative") : Ok(1);
  });
export const yielded = (): Checked =>
  Result.gen(function* () {
    if (a<boolean>()) yield* Err("odd");
    return Ok(1);
  });
export const lazySteps = (): Promise<Checked> =>
  LazyResult.from(count)
    .andThen(async (n) => (n < 0 ? Err("negative") : Ok(n)))
    .collect();
exactly<Result<number[], "odd">>()(Result.traverse([1], (n) => (n % 2 ? Err("odd") : Ok(n))));
exactly<Err<string>>()(Err("late"));
exactly<Err<string>[]>()([1].map(() => Err("late")));
exactly<Err<string>[]>()(["late"].map(Err));
exactly<Err<number>[]>()([1].map(Err));
exactly<Result<number, Invalid | string>>()(count.andThen(positive));
exactly<Result<never, Invalid | { code: string }>>()(count.andThen(() => Err({ code: "late" })));
exactly<Err<Error>>()(Err<Error>(a<Missing>()));
export const ofAnyError = <E>(error: E): Result<number, E | Invalid> => count.andThen(() => Err(error));
// @ts-expect-error the literal is not among the declared ones
export const stray = (): Checked => count.andThen(() => Err("stray"));

// Retry
exactly<Promise<Result<string | number, Missing | Invalid>>>()(
  Result.retry(async (attempt) => inferred(attempt), { retries: 1, when: (error) => error.kind === "missing" }),
);
exactly<Promise<Result<string, Missing | AbortError>>>()(
  Result.retry(() => text, { retries: 1, when: (error) => error.kind === "missing", signal: a<AbortSignal>() }),
);
exactly<Promise<Result<number, Missing>>>()(
  Result.retry((attempt) => text.map(() => attempt), { retries: 1, when: a<(error: Missing) => boolean>() }),
);
// @ts-expect-error the predicate is for another error
void Result.retry(() => text, { retries: 1, when: a<(error: Invalid) => boolean>() });

// Option
exactly<Option<string>>()(Option.from(a<string | null | undefined>()));
exactly<Option<string>>()(Option.wrap(a<() => string | null>())());
exactly<Option<string>>()(inferredOption(1).filter((value): value is string => typeof value === "string"));
exactly<Option<string>>()(Some(name).flatten());
exactly<Result<string, Missing>>()(name.okOrElse(() => a<Missing>()));
exactly<Some<number>[]>()([1].map(Some));

// Either
exactly<Either<number, string>>()(side.swap());
exactly<Result<number, string>>()(side.toResult());
exactly<string>()(side.isLeft() ? side.value : side.value.toFixed());

// Lazy chains
export const lazy = LazyResult.from(async () => text);
exactly<LazyResult<string | number, Missing | Invalid>>()(lazy.andThen(async (value) => inferred(value.length)));
exactly<LazyResult<number, Missing>>()(lazy.map(async (value) => value.length));
exactly<LazyResult<number, Missing | Invalid>>()(lazy.map(() => count).flatten());
exactly<LazyOption<string>>()(lazy.ok());
exactly<LazyResult<string, Missing>>()(LazyOption.from(name).okOrElse(async () => a<Missing>()));
exactly<LazyResult<string, Missing>>()(lazy.finally(async () => 1));
exactly<Promise<number | "missing">>()(lazy.match({ ok: async (value) => value.length, err: (error) => error.kind }));
exactly<Promise<string>>()(lazy.unwrapOr(""));
exactly<Promise<string | null>>()(lazy.unwrapOr(null));
exactly<Promise<string | number>>()(lazy.unwrapOr(a<number>()));
exactly<Promise<"a" | "b">>()(a<LazyResult<"a" | "b", Missing>>().unwrapOr("a"));
exactly<Promise<string | undefined>>()(lazy.ok().finally(String).unwrapOr(undefined));
exactly<Promise<number | null>>()(lazy.ok().match({ some: (value) => value.length, none: () => null }));
exactly<Promise<Result<number, Missing | Invalid>>>()(
  Result.gen(async function* () {
    return Ok((yield* lazy).length + (yield* count));
  }),
);
export const widerLazy: LazyResult<unknown, Error> = lazy;

export function caught(thrown: unknown): unknown[] {
  return thrown instanceof UnwrapError ? [thrown.result.tag, thrown.cause, thrown.message] : [];
}
