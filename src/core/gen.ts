import { Err, type AnyResult, type ErrorOf, type ValueOf } from "./ok-err.js";
import type { Result } from "./result.js";

/** What `yield*` on an `Err` hands to `gen`. */
type Failure = { readonly tag: "Err"; readonly error: unknown };

type SyncBody<Y, R> = () => Generator<Y, R, undefined>;

type AsyncBody<Y, R> = () => AsyncSteps<Y, R>;

/** The part of AsyncGenerator that `gen` uses, since older libs lack that type. */
interface AsyncSteps<Y, R> extends AsyncIterator<Y, R, undefined> {
  return(value: never): Promise<IteratorResult<Y, R>>;
}

type Misuse = "a generator that returns Ok(...) or Err(...), and uses yield* only on Results";

/** Runs a generator in which `yield* result` gives the value, or ends it with the error. `finally` blocks run. */
export function gen<Y extends Failure, R extends AnyResult>(
  // Nothing matches the second member. It is here because the first overload tells any body what to return.
  body: SyncBody<Y, R> | (AsyncBody<Y, R> & { "~unmatched": never }),
): Result<ValueOf<R>, ErrorOf<Y> | ErrorOf<R>>;
/** Runs an async generator in which `yield*` also takes a LazyResult, or an awaited promise of a Result. */
export function gen<Y extends Failure, R extends AnyResult>(
  body: AsyncBody<Y, R>,
): Promise<Result<ValueOf<R>, ErrorOf<Y> | ErrorOf<R>>>;
// No call is meant to fit these two. With four overloads the compiler reports a wrong body against the last alone,
// in three lines, where it would otherwise explain each mismatch down to the generator's `next` method.
export function gen(body: never): never;
export function gen(body: Misuse): never;
export function gen(body: SyncBody<Failure, unknown> | AsyncBody<Failure, unknown> | Misuse): unknown {
  const steps = (body as Exclude<typeof body, Misuse>)();
  // A `finally` block may fail in turn while the generator closes. As with exceptions, the later error wins.
  const finish = (step: ReturnType<typeof steps.next>): unknown => {
    if ("then" in step) return step.then(finish);
    return step.done === true ? step.value : finish(steps.return(Err(step.value.error) as never));
  };
  return finish(steps.next());
}
