import type { ts } from "../../../compiler/index.js";
import type { Handler } from "../../flow/handler.js";
import type { Failure } from "../failures.js";
import type { Arms } from "./arms.js";

/** How to skip the rest of the `try` block after an arm that does not leave, as the exception did. */
export type Continuation =
  /** Every arm leaves by itself. */
  | "none"
  /** The rest of the block goes into an `else`. */
  | "else"
  /** Nothing follows the `try` in its function or its loop. */
  | "return"
  | "continue";

/** A converted call whose Err goes to the arms of a handler. */
export interface HandledCall {
  readonly failure: Failure;
  readonly handler: Handler;
  readonly arms: Arms;
  /** How many kinds of error the call has. */
  readonly errorCount: number;
  readonly continuation: Continuation;
  /** Whether what the arms rethrow is returned, as an Err. */
  readonly passesUp: boolean;
  /** Whether the arms may throw the error again. */
  readonly mayThrow: boolean;
  /** The casts of the caught value that its new type makes needless: `(error as Error).message`. */
  readonly needlessCasts: readonly ts.AssertionExpression[];
}

interface Common {
  readonly handler: Handler;
  readonly calls: readonly HandledCall[];
  /** The failures that no arm is about, each with the target to which the handler would pass it up. */
  readonly passedUp: ReadonlyMap<Failure, Failure["target"]>;
}

export type HandlerPlan =
  /** The `try` goes, and each call is followed by a branch. */
  | (Common & { readonly form: "branches"; readonly node: ts.TryStatement })
  /** The same branches, inside a `try` that stays for other exceptions. `net` is what is left of its `catch`. */
  | (Common & {
      readonly form: "net";
      readonly node: ts.TryStatement;
      readonly net: Arms;
      /** What may still throw in the block. */
      readonly thrower?: ts.Node | undefined;
    })
  /** `promise.catch(callback)`, whose callback gets the Result's error. */
  | (Common & { readonly form: "callback"; readonly node: Handler["node"] & ts.CallExpression });
