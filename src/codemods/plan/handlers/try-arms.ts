import { ts } from "../../../compiler/index.js";
import { directivesOn } from "../../../compiler/lint-directives.js";
import { hasOwn, isWithin } from "../../../compiler/nodes.js";
import type { Refusal } from "../../../model/reasons.js";
import { canComplete } from "../../flow/completion.js";
import type { ErrorType } from "../error-types.js";
import type { Failure } from "../failures.js";
import { nodesOf } from "../remaining-throws.js";
import type { Context, RemainingThrows } from "../plan.js";
import { type Arms, isPartOf, onlyRethrows } from "./arms.js";
import { ancestryOf, type ClassId, mayBeInstanceOf } from "./error-classes.js";
import type { HandledCall, HandlerPlan } from "./forms.js";
import { continuationOf, obstacleTo, statementOf } from "./moves.js";
import { throwsOfArms } from "./nets.js";
import type { Reading } from "./reading.js";
import { needlessCastsIn, useThatNeedsAny } from "./typing.js";
import { losesCode, repeatingTooMuch } from "./upkeep.js";

/** Deeper nesting of `else` branches than this would be harder to read than the `try`. */
const MAX_NESTED_ELSES = 2;

/** A handler, with the failures that it is still thought to take. */
export interface Candidate {
  readonly reading: Reading;
  readonly errorsOf: ReadonlyMap<Failure, readonly ErrorType[]>;
  /** The target that gets the errors which the handler rethrows, if they can be returned. */
  readonly outer: Failure["target"] | undefined;
}

/** The failures that cannot be taken after all, and why. The others have to be planned again without them. */
export interface Setback {
  readonly failures: readonly Failure[];
  readonly refusal: Refusal;
}

/** Gives each call its arms. This step does not need to know what else the block can throw. */
export function armCalls(
  context: Context,
  { reading, errorsOf, outer }: Candidate,
): Pick<HandlerPlan, "calls" | "passedUp"> | Setback[] {
  const { catalog } = context;
  const { handler } = reading;
  const calls: HandledCall[] = [];
  const passedUp = new Map<Failure, Failure["target"]>();
  const setbacks: Setback[] = [];
  for (const [failure, errors] of errorsOf) {
    const refuse = (refusal: Refusal): void => void setbacks.push({ failures: [failure], refusal });
    const { arms, types, isDoubted } = reading.armsFor(errors);
    if (onlyRethrows(arms) || errors.length === 0) {
      if (outer && errors.length > 0 && ts.isTryStatement(handler.node)) passedUp.set(failure, outer);
      else refuse({ reason: "rethrow" });
      continue;
    }
    const isInTry = ts.isTryStatement(handler.node);
    // Arms need a Result in a variable to branch on. A `throw` in the block, or a call of a thrower, has none.
    const isHoisted = failure.hoistPlan !== undefined && failure.kind !== "thrower";
    const untyped = useThatNeedsAny(catalog, handler, arms, types);
    const obstacle = isInTry ? obstacleTo(catalog, handler, failure.node, arms) : undefined;
    const continuation = isInTry ? continuationOf(catalog, handler, failure, arms, errorsOf.size === 1) : "none";
    if (isInTry && !isHoisted) refuse({ reason: "boundary", because: failure.node });
    else if (untyped) refuse({ reason: "untyped-error", because: untyped });
    else if (obstacle) refuse({ reason: "arm-cannot-move", because: obstacle });
    else if (!continuation) refuse({ reason: "needs-flags", because: failure.node });
    else {
      const needlessCasts = needlessCastsIn(catalog, handler, arms, types);
      const passesUp = outer !== undefined;
      const mayThrow = isDoubted || (arms.rethrows.size > 0 && !passesUp);
      calls.push({ failure, handler, arms, errorCount: types.size, continuation, passesUp, mayThrow, needlessCasts });
    }
  }
  const nested = calls.filter(({ continuation }) => continuation === "else").map(({ failure }) => failure);
  const depthOf = (failure: Failure): number =>
    nested.filter((other) => statementOf(other)?.parent === statementOf(failure)?.parent).length;
  const tooDeep = nested.filter((failure) => depthOf(failure) > MAX_NESTED_ELSES);
  if (tooDeep.length > 0) setbacks.push({ failures: tooDeep, refusal: { reason: "needs-flags" } });
  return setbacks.length > 0 ? setbacks : { calls, passedUp };
}

/**
 * Setbacks for the calls whose arms contain a call that an outer handler takes. The outer handler's arms would move
 * along with that call, but were checked only for where it stands now.
 */
export function movingOuterArms(calls: readonly HandledCall[], ofFile: readonly HandledCall[]): Setback[] {
  return calls.flatMap(({ failure, handler, arms }): Setback[] => {
    const inner = ofFile.find(
      (other) =>
        other.handler !== handler && isWithin(handler.node, other.handler.node) && isPartOf(arms, other.failure.node),
    );
    return inner ? [{ failures: [failure], refusal: { reason: "arm-cannot-move", because: inner.failure.node } }] : [];
  });
}

/** Decides whether the `try` goes or stays as a net, now that it is known what can still be thrown. */
export function planTryArms(
  context: Context,
  remainingThrows: RemainingThrows,
  reading: Reading,
  { calls, passedUp }: Pick<HandlerPlan, "calls" | "passedUp">,
): HandlerPlan | Setback[] {
  const { catalog, choices } = context;
  const { handler } = reading;
  const node = handler.node as ts.TryStatement;
  const common = { node, handler, calls, passedUp };
  const whole = reading.without([]);
  if (calls.length === 0) return { ...common, form: "net", net: whole };

  const copies = calls.map(({ arms }) => arms);
  const { absent, isNeeded, thrower } = netOf(context, remainingThrows, reading, calls);
  const lastArm = reading.without(reading.testedClasses());
  const repeating = (kept: Arms | undefined): Failure[] =>
    repeatingTooMuch(calls, kept, lastArm, choices.takesAll(node)).map(({ failure }) => failure);
  const setback = (failures: readonly Failure[], refusal: Refusal): Setback[] => [{ failures, refusal }];

  if (!isNeeded && !losesCode(catalog, handler, copies) && canDissolve(context, node, calls)) {
    const repeated = repeating(undefined);
    return repeated.length > 0 ? setback(repeated, { reason: "boundary" }) : { ...common, form: "branches" };
  }
  const thrown = calls.map((call) => ({ call, ...throwsOfArms(context, remainingThrows, reading, call) }));
  const stuck = thrown.find(({ caught }) => caught);
  if (stuck?.caught) return setback([stuck.call.failure], { reason: "arm-cannot-move", because: stuck.caught });
  const isThrownByArm = (id: ClassId): boolean =>
    thrown.flatMap(({ passing }) => passing).some((one) => one === undefined || mayBeInstanceOf(catalog, one, id));
  const gone = absent.filter((id) => !isThrownByArm(id));
  // An arm that no error reaches is dead code, but stays in the net if it has a comment or the last use of an import.
  const hasMoved = (id: ClassId): boolean =>
    copies
      .flatMap(({ caught }) => caught)
      .some((one) => one.kind === "instance" && ancestryOf(catalog, one.id).classes.includes(id));
  const nets = [gone, gone.filter(hasMoved)].map((classes) => reading.without(classes));
  const kept = nets.find((net) => !onlyRethrows(net) && !losesCode(catalog, handler, [...copies, net])) ?? whole;
  const repeated = repeating(kept);
  return repeated.length > 0
    ? setback(repeated, { reason: "boundary" })
    : { ...common, form: "net", net: kept, thrower };
}

/**
 * `absent` are the tested classes that can no longer be thrown. The net `isNeeded` if it acts on anything that still
 * can.
 */
export function netOf(
  { catalog }: Context,
  { throwProof, errorSources, returned }: RemainingThrows,
  reading: Reading,
  calls: readonly HandledCall[],
): { absent: ClassId[]; isNeeded: boolean; thrower?: ts.Node | undefined } {
  const own = new Set(calls.flatMap(({ failure }) => nodesOf(failure)));
  const isTaken = (node: ts.Node): boolean => own.has(node) || returned.has(node);
  const { node } = reading.handler;
  const code = ts.isTryStatement(node) ? [node.tryBlock] : [node.expression.expression];
  const isQuiet = ts.isTryStatement(node)
    ? throwProof.throwsOnlyAt(code, isTaken)
    : throwProof.failsOnlyByResult(node.expression.expression as ts.CallExpression);
  if (isQuiet) return { absent: reading.testedClasses(), isNeeded: false };
  // At a `yield`, the generator's caller can throw anything into it.
  const isOpen = code.some((one) => hasOwn(one, ts.isYieldExpression));
  const cannotArrive = (id: ClassId): boolean =>
    typeof id !== "string" && ancestryOf(catalog, id).isComplete && !errorSources.mayThrow(code, [id], isTaken);
  const absent = isOpen ? [] : reading.testedClasses().filter(cannotArrive);
  const thrower = code[0] && throwProof.firstThrowIn(code[0], isTaken);
  return { absent, thrower, isNeeded: !onlyRethrows(reading.without(absent)) };
}

function canDissolve({ catalog }: Context, node: ts.TryStatement, calls: readonly HandledCall[]): boolean {
  const { tryBlock, catchClause } = node;
  const { block } = catchClause as ts.CatchClause;
  const head = { pos: tryBlock.end - 1, end: block.getStart() + 1 };
  const goesOn = canComplete(catalog, tryBlock.statements) || calls.some(({ arms }) => arms.completes);
  const leavesDeadCode = !goesOn && canComplete(catalog, block.statements);
  return (
    !leavesDeadCode && directivesOn(node.getSourceFile(), head).length === 0 && !ts.isLabeledStatement(node.parent)
  );
}
