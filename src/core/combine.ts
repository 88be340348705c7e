import { mapMembers, membersOf } from "./objects.js";
import { Err, Ok, type AnyResult, type ErrorOf, type ValueOf } from "./ok-err.js";
import type { Result } from "./result.js";

/** A tuple, array or record of `Member`. The `[]` makes the compiler read an array literal as a tuple. */
export type Collection<Self, Member> = readonly Member[] | [] | Record<keyof Self, Member>;

export type MemberOf<Members> = Members extends readonly unknown[] ? Members[number] : Members[keyof Members];

/** The values of a tuple, array or record of Results in the same shape, or the first `Err`. */
export function allResults<Results extends Collection<Results, AnyResult>>(
  results: Results,
): Result<{ -readonly [K in keyof Results]: ValueOf<Results[K]> }, ErrorOf<MemberOf<Results>>>;
export function allResults(results: object): unknown {
  return allOf(results, "Err", Ok);
}

/** Like `Promise.all` for promises of Results: it settles with the first `Err` to arrive, without waiting for the rest. */
export function allAsync<Pending extends readonly unknown[] | []>(
  // As a constraint, this would widen the error of each `.then((value) => Ok(value))` to unknown.
  pending: Awaited<Pending[number]> extends AnyResult ? Pending : never,
): Promise<Result<{ -readonly [K in keyof Pending]: ValueOf<Awaited<Pending[K]>> }, ErrorOf<Awaited<Pending[number]>>>>;
export function allAsync(pending: readonly (AnyResult | PromiseLike<AnyResult>)[]): Promise<unknown> {
  return new Promise((settle, reject) => {
    // Errs and rejections take the same number of ticks, so whichever came first wins.
    // A hole gives undefined, as it does in `Promise.all`.
    const results = Array.from(pending, (one) => Promise.resolve(one ?? Ok()));
    results.forEach((one) => void one.then((result) => result.isErr() && settle(result), reject));
    Promise.all(results).then((all) => settle(allOf(all, "Err", Ok)), reject);
  });
}

/** Like `all`, but a failure lists every error. */
export function collect<Results extends Collection<Results, AnyResult>>(
  results: Results,
): Result<{ -readonly [K in keyof Results]: ValueOf<Results[K]> }, ErrorOf<MemberOf<Results>>[]>;
export function collect(results: object): unknown {
  const errors = partition(membersOf(results) as AnyResult[])[1];
  return errors.length > 0 ? Err(errors) : allOf(results, "Err", Ok);
}

/** Separates the values from the errors, keeping the order of each. */
export function partition<Results extends readonly AnyResult[]>(
  results: Results,
): [values: ValueOf<Results[number]>[], errors: ErrorOf<Results[number]>[]] {
  const values: unknown[] = [];
  const errors: unknown[] = [];
  results.forEach((result) => (result.isOk() ? values.push(result.value) : errors.push(result.error)));
  return [values, errors];
}

/** The first member tagged `stopTag`, or else `succeed` of every member's value. */
export function allOf(members: object, stopTag: string, succeed: (values: object) => unknown): unknown {
  const stop = (membersOf(members) as { tag: string }[]).filter((member) => member.tag === stopTag)[0];
  return stop ?? succeed(mapMembers(members, (member) => (member as { value: unknown }).value));
}
