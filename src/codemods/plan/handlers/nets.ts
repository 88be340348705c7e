// When the `try` stays as a net, the arms that move to its calls end up inside it. This finds what they can throw
// there.
import { ts } from "../../../compiler/index.js";
import { findOwn, type FunctionNode, hasOwn, isFunctionNode } from "../../../compiler/nodes.js";
import { memoize, memoizeWeakly } from "../../../shared/collections.js";
import { partsOf } from "../../catalog/types.js";
import type { Survey } from "../../flow/survey.js";
import { isAtEdge } from "../edges.js";
import type { Context, RemainingThrows } from "../plan.js";
import { isPartOf, piecesOf } from "./arms.js";
import { type ClassId, classesMadeBy } from "./error-classes.js";
import type { HandledCall } from "./forms.js";
import type { Reading } from "./reading.js";

export interface ThrowsOfArms {
  /** A place in the arms whose exception used to leave the `try` statement, and would now be handled by its `catch`. */
  readonly caught: ts.Node | undefined;
  /**
   * The classes that the arms throw and the `catch` rethrows, and for which it has to keep its tests. Undefined stands
   * for an error of any class.
   */
  readonly passing: readonly (ClassId | undefined)[];
}

export function throwsOfArms(
  context: Context,
  remainingThrows: RemainingThrows,
  reading: Reading,
  { arms, passesUp }: HandledCall,
): ThrowsOfArms {
  const pieces = piecesOf(arms);
  const passing: (ClassId | undefined)[] = [];
  const isHarmless = (node: ts.Node): boolean => {
    if (!isPartOf(arms, node) || remainingThrows.returned.has(node)) return true;
    if (!ts.isThrowStatement(node)) return false;
    const rethrown = arms.rethrows.get(node);
    if (rethrown && passesUp) return true;
    const classes = rethrown
      ? rethrown.map((one) => (one.kind === "instance" ? one.id : undefined))
      : (classesMadeBy(context, node.expression) ?? [undefined]);
    passing.push(...classes);
    if (rethrown && reading.isReachedByTestsAlone(node)) return true;
    return classes.every((one) => one !== undefined) && reading.letsThrough(classes);
  };
  const own = pieces.flatMap((piece) => findOwn(piece, (one) => ts.isThrowStatement(one) || ts.isYieldExpression(one)));
  // What a handler waits for, such as a rollback or a retry, can reject in ordinary use.
  const waits = pieces.flatMap((piece) => findOwn(piece, ts.isAwaitExpression));
  const caught =
    own.find((one) => !isHarmless(one)) ??
    waits.find((one) => isPartOf(arms, one)) ??
    remainingThrows.errorSources.mayThrow(
      pieces.flatMap((piece) => codeRunBy(context, piece)),
      "own",
      (node) => own.some((one) => one === node) || remainingThrows.returned.has(node),
    );
  return { caught, passing };
}

/**
 * The code to search for throws in the node, leaving out calls of a route's `next`. That is normally a library's
 * function, and is assumed not to throw. If the project declares its type, the functions passed as `next` are searched.
 */
function codeRunBy(context: Context, node: ts.Node): readonly ts.Node[] {
  const { catalog } = context;
  const isGivenAtEdge = (callee: ts.Node): boolean =>
    ts.isIdentifier(callee) &&
    catalog.declarationsAt(callee).some((one) => ts.isParameter(one) && isAtEdge(context, one));
  const callsNext = (one: ts.Node): one is ts.CallExpression =>
    ts.isCallExpression(one) && isGivenAtEdge(one.expression);
  if (!hasOwn(node, callsNext)) return [node];
  if (callsNext(node)) {
    const ownTypes = signaturesOf(catalog.typeOf(node.expression)).filter((one) => catalog.fileOf(one));
    const bodies = ownTypes.flatMap(functionsPassedAs(catalog)).map(({ body }) => body);
    return [...bodies, ...node.arguments.flatMap((one) => codeRunBy(context, one))];
  }
  if (ts.isCallOrNewExpression(node)) return [node];
  const parts: ts.Node[] = [];
  ts.forEachChild(node, (child) => void parts.push(child));
  return parts.flatMap((part) => codeRunBy(context, part));
}

/** The project's functions that are put where a function with this signature is expected. */
const functionsPassedAs = memoizeWeakly((catalog: Survey) =>
  memoize((signature: ts.Node): FunctionNode[] => {
    const isExpectedAt = (use: ts.Expression): boolean =>
      signaturesOf(catalog.checker(use).getContextualType(use)).includes(signature);
    const passed = catalog.handovers
      .functionsUsedAsValues()
      .filter((one) => catalog.graph.mayMeet(one.getSourceFile(), signature.getSourceFile()))
      .filter((one) => catalog.dispatch.usesOf(one)?.some(isExpectedAt));
    return isFunctionNode(signature) ? [signature, ...passed] : passed;
  }),
);

function signaturesOf(type: ts.Type | undefined): ts.Node[] {
  const signatures = type ? partsOf(type).flatMap((part) => part.getCallSignatures()) : [];
  return signatures.flatMap(({ declaration }) => declaration ?? []);
}
