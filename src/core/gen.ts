import { Err, type AnyResult, type ErrorOf, type ValueOf } from "./ok-err.js";
import type { Result } from "./result.js";

/** What `yield*` on an `Err` hands to `gen`. */
type Failure = { readonly tag: "Err"; readonly error: unknown };

/** The part of AsyncGenerator that `gen` uses, since older libs lack that type. */
interface AsyncSteps<Y, R> {
  next(): PromiseLike<IteratorResult<Y, R>>;
  return(value: never): PromiseLike<IteratorResult<Y, R>>;
}

/** Runs a generator in which `yield* result` gives the value, or ends it with the error. `finally` blocks run. */
export function gen<Y extends Failure, R extends AnyResult>(
  body: () => Generator<Y, R, undefined>,
): Result<ValueOf<R>, ErrorOf<Y> | ErrorOf<R>>;
/** Runs an async generator in which `yield* await promised` gives the value, or ends it with the error. */
export function gen<Y extends Failure, R extends AnyResult>(
  body: () => AsyncSteps<Y, R>,
): Promise<Result<ValueOf<R>, ErrorOf<Y> | ErrorOf<R>>>;
export function gen(body: () => Generator<Failure, unknown, undefined> | AsyncSteps<Failure, unknown>): unknown {
  const steps = body();
  // A `finally` block may fail in turn while the generator closes. As with exceptions, the later error wins.
  const finish = (step: ReturnType<typeof steps.next>): unknown => {
    if ("then" in step) return step.then(finish);
    return step.done === true ? step.value : finish(steps.return(Err(step.value.error) as never));
  };
  return finish(steps.next());
}
