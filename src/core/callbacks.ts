import { Ok, type AnyResult, type Err, type ErrorOf, type ValueOf } from "./ok-err.js";
import type { Result } from "./result.js";

type Visitor<Items extends readonly unknown[], N> = (item: Items[number], index: number, items: Items) => N;

type Reducer<Items extends readonly unknown[], T, Failed> = (
  total: T,
  item: Items[number],
  index: number,
  items: Items,
) => Ok<T> | Failed;

type Flat<T> = T extends readonly (infer Item)[] ? Item : T;

/** Like `items.map(transform)`, but stops at the first `Err`. */
export function traverse<Items extends readonly unknown[], N extends AnyResult>(
  items: Items,
  transform: Visitor<Items, N>,
): Result<ValueOf<N>[], ErrorOf<N>> {
  return untilErr(items, "map", transform);
}

/** Like `items.flatMap(transform)`, but stops at the first `Err`. */
export function flatMapItems<Items extends readonly unknown[], N extends AnyResult>(
  items: Items,
  transform: Visitor<Items, N>,
): Result<Flat<ValueOf<N>>[], ErrorOf<N>> {
  return untilErr(items, "flatMap", transform);
}

/** Like `items.forEach(visit)` on an array, a Map or a Set, but stops at the first `Err`. */
export function forEachItem<Item, Key, Items, N extends AnyResult>(
  items: { forEach(visit: (item: Item, key: Key, items: Items) => void): void },
  visit: (item: Item, key: Key, items: Items) => N,
): Result<undefined, ErrorOf<N>> {
  return untilErr(items, "forEach", visit);
}

/** Like `items.filter(test)`, but stops at the first `Err`. */
export function filterItems<Items extends readonly unknown[], N extends AnyResult>(
  items: Items,
  test: Visitor<Items, N>,
): Result<Items[number][], ErrorOf<N>> {
  return untilErr(items, "filter", test);
}

/** Like `items.find(test)`, but stops at the first `Err`. */
export function findItem<Items extends readonly unknown[], N extends AnyResult>(
  items: Items,
  test: Visitor<Items, N>,
): Result<Items[number] | undefined, ErrorOf<N>> {
  return untilErr(items, "find", test);
}

/** Like `items.findIndex(test)`, but stops at the first `Err`. */
export function findItemIndex<Items extends readonly unknown[], N extends AnyResult>(
  items: Items,
  test: Visitor<Items, N>,
): Result<number, ErrorOf<N>> {
  return untilErr(items, "findIndex", test);
}

/** Like `items.some(test)`, but stops at the first `Err`. */
export function someItem<Items extends readonly unknown[], N extends AnyResult>(
  items: Items,
  test: Visitor<Items, N>,
): Result<boolean, ErrorOf<N>> {
  return untilErr(items, "some", test);
}

/** Like `items.every(test)`, but stops at the first `Err`. */
export function everyItem<Items extends readonly unknown[], N extends AnyResult>(
  items: Items,
  test: Visitor<Items, N>,
): Result<boolean, ErrorOf<N>> {
  return untilErr(items, "every", test);
}

/** Like `items.reduce(step, initial)`, but stops at the first `Err`. */
export function reduceItems<Items extends readonly unknown[], T, Failed extends Err<unknown> = never>(
  items: Items,
  step: Reducer<Items, T, Failed>,
  initial: T,
): Result<T, ErrorOf<Failed>>;
/** Like `items.reduce(step)`, but stops at the first `Err`. */
export function reduceItems<Items extends readonly unknown[], Failed extends Err<unknown> = never>(
  items: Items,
  step: Reducer<Items, Items[number], Failed>,
): Result<Items[number], ErrorOf<Failed>>;
export function reduceItems(items: object, step: (...args: never) => AnyResult, ...initial: unknown[]): AnyResult {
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
    return Ok(Reflect.apply(run, items, [unwrapping, ...rest])) as R;
  } catch (thrown) {
    if (failure && thrown === failure) return failure as R;
    throw thrown;
  }
}
