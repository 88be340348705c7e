import { Err, Ok, type AnyResult } from "./ok-err.js";
import type { Result } from "./result.js";

type ErrorClass = abstract new (...args: never) => unknown;

/** An instance of one of the classes, or anything at all when none is listed. */
type Caught<Classes extends ErrorClass[]> = Classes extends [] ? unknown : InstanceOf<Classes[number]>;

type InstanceOf<Class> = Class extends abstract new (...args: never) => infer Instance ? Instance : never;

/** Calls `run`, and gives whatever it throws as an `Err`. It does not await: for an async function use `tryAsync`. */
export function trySync<T>(run: () => T): Result<T, unknown>;
/** Calls `run`, and gives what `toError` makes of anything it throws as an `Err`. It does not await. */
export function trySync<T, E>(run: () => T, toError: (thrown: unknown) => E): Result<T, E>;
export function trySync(run: () => unknown, toError?: (thrown: unknown) => unknown): AnyResult {
  try {
    return Ok(run());
  } catch (thrown) {
    return Err(toError ? toError(thrown) : thrown);
  }
}

/** Calls and awaits `run`, and gives whatever it throws or rejects with as an `Err`. */
export function tryAsync<T>(run: () => T): Promise<Result<Awaited<T>, unknown>>;
/** Calls and awaits `run`, and gives what `toError` makes of a throw or a rejection as an `Err`. */
export function tryAsync<T, E>(run: () => T, toError: (thrown: unknown) => E): Promise<Result<Awaited<T>, E>>;
export async function tryAsync(run: () => unknown, toError?: (thrown: unknown) => unknown): Promise<AnyResult> {
  try {
    return Ok(await run());
  } catch (thrown) {
    return Err(toError ? toError(thrown) : thrown);
  }
}

/** Calls `run`, and gives an error of one of `classes` as an `Err`. Anything else is still thrown. It does not await. */
export function catching<Classes extends readonly ErrorClass[] | [], T>(
  classes: Classes,
  run: () => T,
): Result<T, InstanceOf<Classes[number]>> {
  return trySync(run, (thrown) => listedOrThrow<Classes[number]>(classes, thrown));
}

/** Like `catching`, but awaits `run`, and takes a rejection as it does a throw. */
export function catchingAsync<Classes extends readonly ErrorClass[] | [], T>(
  classes: Classes,
  run: () => T,
): Promise<Result<Awaited<T>, InstanceOf<Classes[number]>>> {
  return tryAsync(run, (thrown) => listedOrThrow<Classes[number]>(classes, thrown));
}

/** Makes `run` return a Result. Only the listed error classes are caught, or everything if none is listed. */
export function wrap<This, Args extends unknown[], T, Classes extends ErrorClass[]>(
  run: (this: This, ...args: Args) => T,
  ...classes: Classes
): (this: This, ...args: Args) => Result<T, Caught<Classes>> {
  return function (...args) {
    return trySync(() => run.apply(this, args), rethrowUnless(classes));
  };
}

/** Like `wrap`, for a function that returns a promise. */
export function wrapAsync<This, Args extends unknown[], T, Classes extends ErrorClass[]>(
  run: (this: This, ...args: Args) => T,
  ...classes: Classes
): (this: This, ...args: Args) => Promise<Result<Awaited<T>, Caught<Classes>>> {
  return function (...args) {
    return tryAsync(() => run.apply(this, args), rethrowUnless(classes));
  };
}

function rethrowUnless<Classes extends ErrorClass[]>(classes: Classes): (thrown: unknown) => Caught<Classes> {
  return (thrown) => (classes.length > 0 ? listedOrThrow(classes, thrown) : thrown) as Caught<Classes>;
}

function listedOrThrow<Class extends ErrorClass>(classes: readonly Class[], thrown: unknown): InstanceOf<Class> {
  if (!classes.some((listed) => thrown instanceof listed)) throw thrown;
  return thrown as InstanceOf<Class>;
}
