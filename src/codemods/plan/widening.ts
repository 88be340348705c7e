import {
  catchingTry,
  namedDeclarationOf,
  isReturned,
  runningFunction,
  wholeTernary,
} from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import { type FunctionNode, isMethodCall, withParentheses } from "../../compiler/nodes.js";
import { reachable } from "../../shared/collections.js";
import type { SignatureGroup } from "../callers/signature-groups.js";
import type { Catalog } from "../catalog/catalog.js";
import { libraryOfResult, returnedBy } from "../catalog/types.js";
import {
  attemptRunning,
  bridgedBy,
  isFlattened,
  isOptionBridge,
  libraryOfBridge,
  libraryOfResultType,
  passesErrorOn,
} from "../flow/library.js";
import { callsTo } from "./calls.js";
import type { Call } from "./failures.js";
import type { Context } from "./plan.js";

/** The `E` of a `Result<T, E>` annotation. */
export function errorAnnotation(catalog: Catalog, signature: ts.SignatureDeclaration): ts.TypeNode | undefined {
  const { annotation } = returnedBy(catalog, signature);
  const isResult = annotation && ts.isTypeReferenceNode(annotation);
  return isResult && libraryOfResultType(catalog, annotation) === catalog.targetAt(signature)
    ? annotation.typeArguments?.[1]
    : undefined;
}

/**
 * A function that already returns a Result may return what it used to throw only if no caller can tell. So every caller
 * must pass the Err up until it is thrown again, or is merged into a `Result.try`. Returns each signature group on the
 * way, with the groups that it passes its errors to. Undefined if some caller could tell.
 */
export function wideningOf(context: Context, start: SignatureGroup): Map<SignatureGroup, SignatureGroup[]> | undefined {
  const { catalog, groups, withdrawn } = context;
  const callers = new Map<SignatureGroup, SignatureGroup[]>();
  let isSafe = true;
  reachable([start], (group) => {
    const isFit = (one: ts.SignatureDeclaration): boolean =>
      one.type
        ? errorAnnotation(catalog, one) !== undefined
        : libraryOfResult(catalog, returnedBy(catalog, one).type) === catalog.targetAt(one);
    isSafe &&= !group.refusal && !withdrawn.has(group) && group.signatures.every(isFit);
    const next = (isSafe ? callsTo(context, group) : []).flatMap((call) => {
      const receiver = receiverOf(catalog, call);
      if (!receiver) isSafe = false;
      return receiver && receiver !== "rethrown" ? groups.of(receiver) : [];
    });
    callers.set(group, next);
    return next;
  });
  return isSafe ? callers : undefined;
}

function receiverOf(catalog: Catalog, { value, timing }: Call): FunctionNode | "rethrown" | undefined {
  const node = withParentheses(value);
  const isBridged = (one: ts.Node): boolean => libraryOfBridge(catalog, one) !== undefined && bridgedBy(one) === value;
  if (timing === "now" && [node.parent, node.parent.parent].some(isBridged)) return "rethrown";
  if (isSettledByBridge(catalog, node)) return "rethrown";
  const owner = runningFunction(node);
  const whole = wholeTernary(node);
  if (!owner || catchingTry(node) || !(isReturned(whole) || isPassedUp(catalog, whole))) return undefined;
  if (namedDeclarationOf(owner)) return owner;
  return isFlattenedTry(catalog, owner) ? "rethrown" : undefined;
}

/** `promise.then((result) => result.unwrapOrThrow())`, which may go on to bridge an Option too. */
function isSettledByBridge(catalog: Catalog, promise: ts.Expression): boolean {
  const call = promise.parent.parent;
  const [callback] = isMethodCall(call, "then") && call.expression === promise.parent ? call.arguments : [];
  if (!callback || !ts.isArrowFunction(callback)) return false;
  const { body, parameters } = callback;
  const bridge = isOptionBridge(body) ? body.expression.expression : body;
  return libraryOfBridge(catalog, bridge) !== undefined && bridgedBy(bridge)?.getText() === parameters[0]?.getText();
}

function isPassedUp(catalog: Catalog, { parent: declaration }: ts.Expression): boolean {
  if (!ts.isVariableDeclaration(declaration) || !ts.isVariableStatement(declaration.parent.parent)) return false;
  const statement = declaration.parent.parent;
  const { statements } = statement.parent as Partial<ts.Block>;
  const guard = statements?.[statements.indexOf(statement) + 1];
  const name = declaration.name.getText();
  const isCheck = guard && ts.isIfStatement(guard) && guard.expression.getText() === `${name}.isErr()`;
  return !!isCheck && !guard.elseStatement && passesErrorOn(catalog, guard.thenStatement, name);
}

function isFlattenedTry(catalog: Catalog, closure: FunctionNode): boolean {
  const attempt = attemptRunning(catalog, closure);
  if (!attempt || attempt.mapsError) return false;
  const { call } = attempt;
  return isFlattened(ts.isAwaitExpression(call.parent) ? call.parent : call);
}
