import {
  everyItem,
  filterItems,
  findItem,
  findItemIndex,
  flatMapItems,
  forEachItem,
  reduceItems,
  someItem,
  traverse,
} from "./callbacks.js";
import { catching, catchingAsync, tryAsync, trySync, wrap, wrapAsync } from "./capture.js";
import { allAsync, allResults, collect, partition } from "./combine.js";
import { gen } from "./gen.js";
import { reviveErrors } from "./json.js";
import { brandOf, isObject } from "./objects.js";
import { Err, Ok } from "./ok-err.js";
import { retry } from "./retry.js";

/** The outcome of something that can fail: `Ok` with a value, or `Err` with an error. */
export type Result<T, E> = Ok<T> | Err<E>;

/** Functions that make, combine and recognise Results. */
export const Result: {
  readonly try: typeof trySync;
  readonly tryAsync: typeof tryAsync;
  readonly catching: typeof catching;
  readonly catchingAsync: typeof catchingAsync;
  readonly wrap: typeof wrap;
  readonly wrapAsync: typeof wrapAsync;
  readonly all: typeof allResults;
  readonly allAsync: typeof allAsync;
  readonly collect: typeof collect;
  readonly partition: typeof partition;
  readonly traverse: typeof traverse;
  readonly flatMap: typeof flatMapItems;
  readonly forEach: typeof forEachItem;
  readonly filter: typeof filterItems;
  readonly find: typeof findItem;
  readonly findIndex: typeof findItemIndex;
  readonly some: typeof someItem;
  readonly every: typeof everyItem;
  readonly reduce: typeof reduceItems;
  readonly gen: typeof gen;
  readonly retry: typeof retry;
  readonly is: typeof isResult;
  readonly fromJSON: typeof resultFromJSON;
} = {
  try: trySync,
  tryAsync,
  catching,
  catchingAsync,
  wrap,
  wrapAsync,
  all: allResults,
  allAsync,
  collect,
  partition,
  traverse,
  flatMap: flatMapItems,
  forEach: forEachItem,
  filter: filterItems,
  find: findItem,
  findIndex: findItemIndex,
  some: someItem,
  every: everyItem,
  reduce: reduceItems,
  gen,
  retry,
  is: isResult,
  fromJSON: resultFromJSON,
};

/** Whether `value` is a Result, made by this or any other copy of the module. */
function isResult(value: unknown): value is Result<unknown, unknown> {
  return brandOf(value) === "result-migrate/Result";
}

/** Rebuilds a Result from its parsed JSON or its structured clone. Throws a TypeError for anything else. */
function resultFromJSON(json: unknown): Result<unknown, unknown> {
  if (isObject(json) && json["tag"] === "Ok") return Ok(json["value"]);
  if (isObject(json) && json["tag"] === "Err") return Err(reviveErrors(json["error"]));
  throw new TypeError('Not a Result: expected parsed JSON with the tag "Ok" or "Err"');
}
