import type { ts } from "../../compiler/index.js";
import type { FunctionNode, MethodCall } from "../../compiler/nodes.js";
import type { CollectionHelper } from "../../libraries/target.js";
import type { SignatureGroup } from "../callers/signature-groups.js";
import type { HoistPlan } from "../proofs/hoisting.js";
import type { CaughtClass } from "./class-values.js";
import type { ErrorType } from "./error-types.js";

/** A call whose callee changes, and when its caller gets the value. */
export interface Call {
  readonly node: ts.CallExpression;
  readonly group: SignatureGroup;
  /** The call, the place where its promise is awaited or handed on, or the name of a function that `node` is given. */
  readonly value: ts.Expression;
  /**
   * - `now`: the value is there at once, or the promise is awaited.
   * - `returned`: an async function returns the promise, and could just as well await it.
   * - `later`: the promise goes elsewhere.
   * - `passed`: the function is passed by name to code that calls it.
   */
  readonly timing: "now" | "returned" | "later" | "passed";
}

/** A place where an error arises, or arrives from a converted callee. */
export type Cause =
  | { readonly kind: "throw"; readonly node: ts.ThrowStatement }
  /** A call to a function that never returns, and only throws. */
  | {
      readonly kind: "thrower";
      /** The call, the statement that consists of it, or the function's name where it is passed to `.catch`. */
      readonly node: ts.Statement | ts.Expression;
      readonly call: ts.CallExpression;
      readonly callee: Reference;
      readonly thrown: readonly ts.NewExpression[];
      /** The classes by which those errors can be caught at the call. */
      readonly classes: readonly ErrorType[];
      readonly needsThis: boolean;
    }
  /** An expression that goes on throwing, and whose failures are caught by their classes. */
  | {
      readonly kind: "catching";
      /** The `attempt` expression, or the `await` of it. */
      readonly node: ts.Expression;
      /** What goes into the closure. */
      readonly attempt: ts.Expression;
      readonly isAsync: boolean;
      readonly classes: readonly CaughtClass[];
      /** The throws and bridges that raise the errors of those classes. */
      readonly thrown: readonly ts.Node[];
      /** For a validator: the later uses of the variable that it narrows. */
      readonly narrowed: readonly ts.Identifier[];
    }
  | { readonly kind: "call"; readonly node: ts.Expression; readonly call: Call }
  /** An `unwrapOrThrow()` from an earlier run, or the `then` that holds one. */
  | { readonly kind: "bridge"; readonly node: ts.Expression; readonly result: ts.Expression }
  /** `items.map(callback)` or its like, whose callback fails, with the core's helper that takes its place. */
  | { readonly kind: "map"; readonly node: MethodCall; readonly source: Source; readonly helper: CollectionHelper }
  /** `...items.map(callback)` in the list of a `Promise.all`. */
  | { readonly kind: "spread"; readonly node: ts.SpreadElement; readonly source: Source }
  /**
   * A `then` or `catch` whose callback fails, or a `Promise.all` of failing promises. `node` may be the `await` of it.
   */
  | { readonly kind: "chain"; readonly node: ts.Expression; readonly call: MethodCall; readonly source: Source }
  | { readonly kind: "all"; readonly node: ts.Expression; readonly call: ts.CallExpression; readonly source: Source };

/** What gives Results for one call to combine: a callback, a function that is passed by name, or a list of promises. */
export type Source = FunctionNode | Reference | ts.ArrayLiteralExpression;

export type Reference = ts.Identifier | ts.PropertyAccessExpression;

/** A place where something that was thrown will be returned instead. */
export type Failure = Cause & {
  /** The function that returns it, the `try` or `.catch` that takes it, or the source that gives it to a collector. */
  readonly target: FunctionNode | ts.TryStatement | MethodCall | Source;
  /** Set if the Result goes to the callback of a `then`. It is `async` if that callback returns a promise. */
  readonly receiver?: "sync" | "async";
  /** Absent for statements, and for a promise that is passed on as it is. */
  readonly hoistPlan?: HoistPlan;
};
