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

/** The rewriting of one file. */
export interface Job {
  readonly context: Context;
  readonly file: FilePlan;
  readonly exits: Exits;
  readonly hoisting: Hoisting;
  /** Registers the rewrites of some hoists. It is on the job because a hoisted conditional has hoists on its own paths. */
  readonly hoistAll: (hoists: readonly Hoist[]) => Render;
  readonly writer: Writer;
  readonly copies: ReadonlyMap<HandlerPlan, Copies>;
  readonly bridges: BridgeAt[];
  /** The `toNullable()` and `toUndefined()` of earlier runs that may go, with what None stands for. */
  readonly earlierBridges: ReadonlyMap<MethodCall, Absent>;
  /** Returned expressions that are due to be wrapped in an Option, unless they turn out to be one. */
  readonly optionReturns: Map<ts.Expression, Shape>;
  readonly returnsAwaited: () => boolean;
  /** Returned calls that become statements, with `return Ok()` after them. */
  readonly voidReturns: Set<ts.Expression>;
  readonly alreadyOptions: Set<ts.Expression>;
  /** The short circuits that become an `if`, and whose left operand stays an Option. */
  readonly optionConditionals: Set<ts.Expression>;
  /** For each conditional or variable that is given several Options, whether it is used as one. */
  readonly optionChoices: Map<ts.Expression, boolean>;
}
