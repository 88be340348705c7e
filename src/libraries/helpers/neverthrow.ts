import { err, ok, type Err, type Ok, type Result } from "neverthrow";

type AnyResult = Result<unknown, unknown>;
type ValueOf<R> = Extract<R, Record<"value", unknown>>["value"];
type ErrorOf<R> = Extract<R, Record<"error", unknown>>["error"];
type List = readonly unknown[];
type Visitor<Items extends List, R> = (item: Items[number], index: number, items: Items) => R;
type Reducer<Items extends List, T, Failed> = (
  total: T,
  item: Items[number],
  index: number,
  items: Items,
) => Ok<T, unknown> | Failed;
type Flat<T> = T extends readonly (infer Item)[] ? Item : T;
type ErrorClass = abstract new (...args: never) => unknown;
type InstanceOf<Class> = Class extends abstract new (...args: never) => infer Instance ? Instance : never;

/** The value, or else throws the error itself. The methods of a Result would throw an object of their own. */
export function unwrapOrThrow<R extends AnyResult | undefined>(result: R): ValueOf<R> | Extract<R, undefined>;
export function unwrapOrThrow(result: AnyResult | undefined): unknown {
  // An optional call that was skipped gives undefined.
  if (result === undefined) return undefined;
  if (result.isOk()) return result.value;
  throw result.error;
}

/** For the second argument of `fromThrowable`: only errors of these classes become an `Err`. */
export function rethrowUnless<Classes extends ErrorClass[]>(
  ...classes: Classes
): (thrown: unknown) => InstanceOf<Classes[number]> {
  return (thrown) => {
    if (!classes.some((listed) => thrown instanceof listed)) throw thrown;
    return thrown as InstanceOf<Classes[number]>;
  };
}

/** Calls `run`, and gives an error of one of `classes` as an `Err`. Anything else is still thrown. */
export function catching<Classes extends ErrorClass[] | [], T>(
  classes: Classes,
  run: () => T,
): Result<T, InstanceOf<Classes[number]>> {
  try {
    return ok(run());
  } catch (thrown) {
    return err(rethrowUnless<Classes>(...classes)(thrown));
  }
}

/** Like `catching`, but awaits `run`, and takes a rejection as it does a throw. */
export function catchingAsync<Classes extends ErrorClass[] | [], T>(
  classes: Classes,
  run: () => T,
): Promise<Result<Awaited<T>, InstanceOf<Classes[number]>>> {
  return attemptAsync(run, rethrowUnless<Classes>(...classes));
}

/** `fromAsyncThrowable(run, toError)()`, for the versions before 6.2. */
export function attemptAsync<T, E = unknown>(
  run: () => T,
  toError?: (thrown: unknown) => E,
): Promise<Result<Awaited<T>, E>>;
export function attemptAsync(run: () => unknown, toError = (thrown: unknown): unknown => thrown): Promise<AnyResult> {
  return new Promise((settle) => settle(run())).then(ok, (thrown) => err(toError(thrown)));
}

/** Like `Promise.all`: it settles with the first `Err` to arrive, where `ResultAsync.combine` waits for the rest. */
export function tryAll<Pending extends List | []>(
  // As a constraint, this would widen the error of each `.then((value) => ok(value))` to unknown.
  pending: Awaited<Pending[number]> extends AnyResult ? Pending : never,
): Promise<Result<{ -readonly [K in keyof Pending]: ValueOf<Awaited<Pending[K]>> }, ErrorOf<Awaited<Pending[number]>>>>;
export function tryAll(pending: readonly (AnyResult | PromiseLike<AnyResult>)[]): Promise<unknown> {
  return new Promise((settle, reject) => {
    // Errs and rejections take the same number of ticks, so whichever came first wins. A hole gives undefined.
    const results = Array.from(pending, (one) => Promise.resolve(one ?? ok(undefined)));
    results.forEach((one) => void one.then((result) => result.isErr() && settle(result), reject));
    Promise.all(results).then((all) => settle(ok(all.map((result) => result.unwrapOr(undefined)))), reject);
  });
}

/** Like `items.map(transform)`, but stops at the first `Err`, where `Result.combine` needs every Result first. */
export function tryMap<Items extends List, R extends AnyResult>(
  items: Items,
  transform: Visitor<Items, R>,
): Result<ValueOf<R>[], ErrorOf<R>> {
  return untilErr(items, "map", transform);
}

/** Like `items.flatMap(transform)`, but stops at the first `Err`. */
export function tryFlatMap<Items extends List, R extends AnyResult>(
  items: Items,
  transform: Visitor<Items, R>,
): Result<Flat<ValueOf<R>>[], ErrorOf<R>> {
  return untilErr(items, "flatMap", transform);
}

/** Like `items.forEach(visit)` on an array, a Map or a Set, but stops at the first `Err`. */
export function tryForEach<Item, Key, Items, R extends AnyResult>(
  items: { forEach(visit: (item: Item, key: Key, items: Items) => void): void },
  visit: (item: Item, key: Key, items: Items) => R,
): Result<undefined, ErrorOf<R>> {
  return untilErr(items, "forEach", visit);
}

/** Like `items.filter(test)`, but stops at the first `Err`. */
export function tryFilter<Items extends List, R extends AnyResult>(
  items: Items,
  test: Visitor<Items, R>,
): Result<Items[number][], ErrorOf<R>> {
  return untilErr(items, "filter", test);
}

/** Like `items.find(test)`, but stops at the first `Err`. */
export function tryFind<Items extends List, R extends AnyResult>(
  items: Items,
  test: Visitor<Items, R>,
): Result<Items[number] | undefined, ErrorOf<R>> {
  return untilErr(items, "find", test);
}

/** Like `items.findIndex(test)`, but stops at the first `Err`. */
export function tryFindIndex<Items extends List, R extends AnyResult>(
  items: Items,
  test: Visitor<Items, R>,
): Result<number, ErrorOf<R>> {
  return untilErr(items, "findIndex", test);
}

/** Like `items.some(test)`, but stops at the first `Err`. */
export function trySome<Items extends List, R extends AnyResult>(
  items: Items,
  test: Visitor<Items, R>,
): Result<boolean, ErrorOf<R>> {
  return untilErr(items, "some", test);
}

/** Like `items.every(test)`, but stops at the first `Err`. */
export function tryEvery<Items extends List, R extends AnyResult>(
  items: Items,
  test: Visitor<Items, R>,
): Result<boolean, ErrorOf<R>> {
  return untilErr(items, "every", test);
}

/** Like `items.reduce(step, initial)`, but stops at the first `Err`. */
export function tryReduce<Items extends List, T, Failed extends Err<unknown, unknown> = never>(
  items: Items,
  step: Reducer<Items, T, Failed>,
  initial: T,
): Result<T, ErrorOf<Failed>>;
export function tryReduce<Items extends List, Failed extends Err<unknown, unknown> = never>(
  items: Items,
  step: Reducer<Items, Items[number], Failed>,
): Result<Items[number], ErrorOf<Failed>>;
export function tryReduce(items: object, step: (...args: never) => AnyResult, ...initial: unknown[]): AnyResult {
  return untilErr(items, "reduce", step, initial);
}

/** Calls the collection's own method, so that holes, changes under way and subclasses are treated as it treats them. */
function untilErr<R>(items: object, method: string, callback: (...args: never) => AnyResult, rest: unknown[] = []): R {
  let failure: unknown;
  const unwrapping = (...args: unknown[]): unknown => {
    const result = (callback as (...args: unknown[]) => AnyResult)(...args);
    if (result.isOk()) return result.value;
    // Nothing else makes a built-in method stop.
    failure = result;
    throw failure;
  };
  try {
    const run = (items as Record<string, unknown>)[method] as (...args: unknown[]) => unknown;
    return ok(Reflect.apply(run, items, [unwrapping, ...rest])) as R;
  } catch (thrown) {
    if (failure && thrown === failure) return failure as R;
    throw thrown;
  }
}
