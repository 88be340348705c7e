import type { AnyEither } from "./either.js";
import { brandOf, isObject, withCause } from "./objects.js";
import type { AnyResult } from "./ok-err.js";
import type { AnyOption } from "./some-none.js";

// Declaring `cause` in the class would need `override` under the ES2022 lib, and forbid it under older ones.
const ErrorWithCause: new (message: string) => Error & { readonly cause?: unknown } = Error;

/** Thrown by `unwrap`, `expect` and their like on the wrong case. Its `cause` is the error of an `Err`. */
export class UnwrapError extends ErrorWithCause {
  override readonly name = "UnwrapError";
  /** What was unwrapped. */
  readonly result: AnyResult | AnyOption | AnyEither;

  constructor(message: string, result: AnyResult | AnyOption | AnyEither, cause?: unknown) {
    super(message);
    this.result = result;
    if (cause !== undefined) withCause(this, cause);
  }
}

// Makes `instanceof` hold for an UnwrapError from any copy of this module.
// As a static method this would throw on loading when compiled to ES5.
Object.defineProperty(UnwrapError, Symbol.hasInstance, {
  value: (value: unknown) => isObject(value) && value["name"] === "UnwrapError" && !!brandOf(value["result"]),
});
