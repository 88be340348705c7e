import type { ts } from "../../compiler/index.js";
import type { Absent, MethodCall } from "../../compiler/nodes.js";
import type { FilePlan } from "../emit/file-plan.js";
import type { Render } from "../emit/statements.js";
import type { Writer } from "../emit/writer.js";
import type { HandlerPlan } from "../plan/handlers/forms.js";
import type { BridgeAt, Context, Shape } from "../plan/plan.js";
import type { Exits } from "./functions/exits.js";
import type { Copies } from "./handlers/copies.js";
import type { Hoist, Hoisting } from "./hoist/order.js";

/** What the transforms share while they rewrite one file. They fill the mutable collections for each other. */
export interface Job {
  readonly context: Context;
  readonly file: FilePlan;
  readonly exits: Exits;
  readonly hoisting: Hoisting;
  /** Registers the rewrites of some hoists. It is on the job because a hoisted conditional has hoists on its own paths. */
  readonly hoistAll: (hoists: readonly Hoist[]) => Render;
  readonly writer: Writer;
  readonly copies: ReadonlyMap<HandlerPlan, Copies>;
  /** The bridges written so far, for the report. */
  readonly bridges: BridgeAt[];
  /**
   * The `toNullable()` and `toUndefined()` calls of earlier runs that may be removed, each with the value that it gives
   * for None.
   */
  readonly earlierBridges: ReadonlyMap<MethodCall, Absent>;
  /** The returned expressions that will be wrapped in an Option, unless they are added to `alreadyOptions`. */
  readonly optionReturns: Map<ts.Expression, Shape>;
  /** Whether the file has the habit of writing `return await` where `return` would do. */
  readonly returnsAwaited: () => boolean;
  /** Returned calls that become statements, with `return Ok()` after them. */
  readonly voidReturns: Set<ts.Expression>;
  /** The returned expressions that turn out to be Options, and need no wrapping. */
  readonly alreadyOptions: Set<ts.Expression>;
  /** The `??` and `||` expressions that become an `if` which tests the Option on their left. */
  readonly optionConditionals: Set<ts.Expression>;
  /**
   * Whether a ternary, a `??` or a `let` that several Options flow into becomes an Option. The first of them decides
   * for all.
   */
  readonly optionChoices: Map<ts.Expression, boolean>;
}
