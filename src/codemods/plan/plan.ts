import type { ts } from "../../compiler/index.js";
import type { Absent } from "../../compiler/nodes.js";
import type { Bridge, MigrationOptions } from "../../model/migration.js";
import type { Refusal } from "../../model/reasons.js";
import type { SignatureGroups, SignatureGroup } from "../callers/signature-groups.js";
import type { ImportGraph } from "../catalog/imports.js";
import type { Effects } from "../flow/effects.js";
import type { LoadOrder } from "../flow/load-order.js";
import type { Survey } from "../flow/survey.js";
import type { CallGraph } from "../proofs/call-graph.js";
import type { ErrorSources } from "../proofs/error-sources.js";
import type { Stability } from "../proofs/stability.js";
import type { ThrowProof } from "../proofs/throwing.js";
import type { Timing } from "../proofs/timing.js";
import type { Values } from "../proofs/values.js";
import type { Declined } from "../select/declined.js";
import type { Choices } from "../select/index.js";
import type { ErrorType } from "./error-types.js";
import type { Escapes } from "./escapes.js";
import type { Call, Failure } from "./failures.js";
import type { HandlerPlan } from "./handlers/forms.js";

/** A change that can be withdrawn by itself: a signature group's signature, a `try`, or how one call's value is used. */
export type Change = SignatureGroup | ts.TryStatement | ts.Expression;

export interface Context {
  readonly catalog: Survey;
  readonly graph: ImportGraph;
  readonly groups: SignatureGroups;
  readonly calls: CallGraph;
  readonly values: Values;
  readonly loadOrder: LoadOrder;
  readonly effects: Effects;
  readonly stability: Stability;
  readonly timing: Timing;
  readonly options: MigrationOptions;
  readonly choices: Choices;
  readonly escapes: Escapes;
  readonly withdrawn: ReadonlySet<Change>;
  readonly declined: Declined;
}

/** What a body's returned values get wrapped in. Both make `Result<Option<T>, E>`. */
export interface Shape {
  readonly result: boolean;
  /** The value that None stands for. */
  readonly option: Absent | undefined;
}

export const PLAIN: Shape = { result: false, option: undefined };

/** What can still throw once the functions return their failures. */
export interface RemainingThrows {
  readonly throwProof: ThrowProof;
  readonly errorSources: ErrorSources;
  /** The throws and calls whose failure is returned. */
  readonly returned: ReadonlySet<ts.Node>;
  /** Every call that will give a Result. */
  readonly converted: ReadonlySet<ts.Node>;
}

/** What the last guarded statement hands to the code after the closure. */
export type Outcome =
  | { readonly kind: "none" | "return" }
  | { readonly kind: "assign"; readonly target: ts.Expression; readonly value: ts.Expression }
  /** The condition of a last `if`, whose `exit` leaves the block. */
  | { readonly kind: "test"; readonly value: ts.Expression; readonly exit: ts.Statement }
  | { readonly kind: "declare"; readonly declaration: ts.VariableDeclaration; readonly value: ts.Expression };

/** A `try` whose block becomes the closure of a `Result.try`. */
export interface TryPlan {
  readonly node: ts.TryStatement;
  readonly handler: ts.CatchClause;
  /** The statements that can fail, and those before and after them that cannot. */
  readonly before: readonly ts.Statement[];
  readonly guarded: readonly ts.Statement[];
  readonly after: readonly ts.Statement[];
  readonly outcome: Outcome;
  readonly isAsync: boolean;
  /** The awaited call, if it surely gives a promise and cannot throw first, so that `fromPromise` needs no closure. */
  readonly rejectingCall?: ts.CallExpression | undefined;
}

/** A call that the new code turns back into an exception or a nullable value. */
export interface BridgeAt {
  readonly node: ts.Node;
  readonly method: Bridge["method"];
}

export interface Plan {
  readonly shapes: ReadonlyMap<SignatureGroup, Shape>;
  /** Signature groups that already return a Result, and gain errors. */
  readonly widened: ReadonlySet<SignatureGroup>;
  readonly errors: ReadonlyMap<SignatureGroup, readonly ErrorType[]>;
  /** Like `errors`, but a subclass is listed even if its base class is. */
  readonly arrivingErrors: ReadonlyMap<SignatureGroup, readonly ErrorType[]>;
  readonly calls: readonly Call[];
  readonly failures: readonly Failure[];
  readonly tries: ReadonlyMap<ts.TryStatement, TryPlan>;
  /** The handlers whose arms move to converted calls, by their `try` statement or `.catch` call. */
  readonly handlers: ReadonlyMap<ts.Node, HandlerPlan>;
  /** Every throw, `try` and function with a nullable return, with the reason for keeping it if it is kept. */
  readonly sites: ReadonlyMap<ts.Node, Refusal | undefined>;
}

/** The signature groups that start to return a Result. */
export function resultGroups({ shapes }: Plan): SignatureGroup[] {
  return [...shapes].flatMap(([group, { result }]) => (result ? group : []));
}
