/**
 * Rewrites the calls of converted functions. Where the caller cannot use a Result or an Option, a bridge turns it back.
 *
 * ```ts before --all
 * class Server {
 *   port = parsePort("80");
 *   owner = findUser(1);
 * }
 * ```
 * ```ts after
 * class Server {
 *   port = parsePort("80").unwrapOrThrow();
 *   owner = findUser(1).toUndefined();
 * }
 * ```
 */
import { hasCommentOutside } from "../../../compiler/comments.js";
import { isReturned, wholeTernary } from "../../../compiler/functions.js";
import { ts } from "../../../compiler/index.js";
import {
  findAll,
  isMethodCall,
  isWithin,
  type MethodCall,
  skipParentheses,
  withParentheses,
} from "../../../compiler/nodes.js";
import { LAYER } from "../../emit/composer.js";
import type { BridgeText } from "../../emit/spelling.js";
import { bridged, withNeedlessParentheses } from "../../emit/writer.js";
import { OPTION_BRIDGES } from "../../flow/library.js";
import type { Call, Failure } from "../../plan/failures.js";
import type { Context } from "../../plan/plan.js";
import type { Job } from "../job.js";
import { returnedUse } from "../options/expressions.js";
import { rewriteOptionUse } from "../options/index.js";
import { bridgePassed, gatherResults } from "./callbacks.js";
import { catchByClass } from "./catching.js";

/**
 * Makes each failing expression evaluate to its Result, and adds a bridge to each call whose caller needs the old
 * value.
 */
export function rewriteCalls(job: Job): void {
  for (const failure of job.file.failures.values()) {
    /**
     * Rewrites the failures that are not plain calls to evaluate to a Result. An earlier run's bridge, for one, is
     * removed.
     */
    exposeResult(job, failure);
    gatherResults(job, failure);
  }
  for (const call of job.file.calls.values()) rewriteCall(job, call);
  for (const [bridge, absent] of job.earlierBridges) {
    if (dropSettlingBridge(job, bridge) || !rewriteOptionUse(job, bridge, absent)) continue;
    job.writer.composer.replace(bridge, LAYER.source, () =>
      job.writer.composer.text(skipParentheses(bridge.expression.expression)),
    );
  }
}

/** `return find(id).then((option) => option.toNullable())` loses its `then` once the function returns an Option too. */
function dropSettlingBridge(job: Job, bridge: MethodCall): boolean {
  const { composer } = job.writer;
  const { parent: arrow } = bridge;
  const { parent: then } = arrow;
  const isSettling =
    ts.isArrowFunction(arrow) && arrow.parameters[0]?.getText() === bridge.expression.expression.getText();
  if (!isSettling || !isMethodCall(then, "then") || then.arguments.length > 1) return false;
  const promise = then.expression.expression;
  const use = hasCommentOutside(then, promise) ? undefined : returnedUse(job, then);
  if (!use) return false;
  use();
  composer.replace(then, LAYER.source, () => composer.text(promise));
  return true;
}

function exposeResult(job: Job, failure: Failure): void {
  const {
    exits,
    writer: { composer, imports },
  } = job;
  if (failure.kind === "call" && exits.chained.has(failure)) {
    const { expression, arguments: args } = failure.call.node;
    composer.replace(
      failure.node,
      LAYER.source,
      () => `${composer.text(args[0] as ts.Expression)}.andThen(${composer.text(expression)})`,
    );
  }
  if (failure.kind === "catching") catchByClass(job, failure);
  if (failure.kind !== "bridge") return;
  const { node, result } = failure;
  const isHandedBack = exits.passedOn.has(failure) && ts.isAwaitExpression(result) && waitedOnlyToBridge(job, node);
  composer.replace(node, LAYER.source, () => composer.text(isHandedBack ? result.expression : result));
  for (const part of findAll(node, ts.isIdentifier)) if (!isWithin(part, result)) imports.drop(part);
  if (!exits.throughOk.has(failure)) return;
  composer.replace(node.parent, LAYER.source, () => composer.text(node));
  imports.drop((node.parent as ts.CallExpression).expression);
}

/**
 * Whether the `await` in `return (await load()).unwrapOrThrow()` can go with the bridge. It stays if code runs after
 * the `return`, as a `finally` does, or if the file writes `return await` by habit.
 */
function waitedOnlyToBridge(job: Job, bridge: ts.Expression): boolean {
  return isLastStep(job.context, wholeTernary(bridge)) && !job.returnsAwaited();
}

/** Whether the file has a `return await` where a `return` would do. */
export function returnsAwaited(context: Context, source: ts.SourceFile): boolean {
  return findAll(source, ts.isAwaitExpression).some((one) => isLastStep(context, one));
}

function isLastStep({ timing }: Context, value: ts.Expression): boolean {
  return isReturned(value) && !timing.hasCodeAfterReturn(value);
}

function rewriteCall(job: Job, call: Call): void {
  const { composer } = job.writer;
  const { node, value, timing } = call;
  const shape = job.file.shapeOf(call);
  const failure = job.file.failures.get(value);
  if (failure && job.exits.passedOn.has(failure)) return;
  if (timing === "passed") {
    job.bridges.push({ node: value, method: "unwrapOrThrow" });
    return bridgePassed(job, call);
  }

  const bridges = bridgesOf(job, call, shape.result && !failure);
  if (timing === "later") {
    const name = shape.result ? "result" : "option";
    if (bridges.length > 0)
      composer.replace(
        node,
        LAYER.result,
        (text) => `${text()}.then(${job.writer.arrow(name, bridged(name, bridges))})`,
      );
    return;
  }
  const needsValue = failure !== undefined || bridges.length > 0 || job.optionReturns.get(value)?.result;
  if (timing === "returned" && needsValue) composer.replace(node, LAYER.source, (text) => `await ${text()}`);
  if (bridges.length === 0) return;
  const ownSlot = value === node ? node : withNeedlessParentheses(value);
  const slot = failure ? withParentheses(value) : ownSlot;
  // The bridge goes in the `result` layer, so that rules for the Option inside the Result can wrap its text.
  composer.replace(slot, failure ? LAYER.option : LAYER.result, (beneath) =>
    bridged(failure || slot === value ? beneath() : composer.text(value), bridges, ts.isOptionalChain(node)),
  );
  // The statement may now start with `(`. Registering a rewrite adds a semicolon before it where one is needed.
  const statement = ts.findAncestor(node, ts.isStatement);
  if (statement?.getStart() === slot.getStart() && value !== node)
    job.writer.statements.rewrite(statement, (own) => own());
}

/** The bridges that turn the call's value back into the old one: first the Result's, then the Option's. */
function bridgesOf(job: Job, call: Call, isUnwrapped: boolean): BridgeText[] {
  const { catalog } = job.context;
  const { node, value, timing, group } = call;
  const { option } = job.file.shapeOf(call);
  const bridges: BridgeText[] = [];
  if (isUnwrapped) {
    job.bridges.push({ node, method: "unwrapOrThrow" });
    bridges.push(job.writer.spell.bridge(call, { needsMethod: timing === "now" && hasToStayInChain(value) }));
  }
  const mayUseOption = !ts.isOptionalChain(node) && catalog.sharesLibrary(node, group.signatures[0] ?? node);
  if (option && !(mayUseOption && rewriteOptionUse(job, value, option, { isPending: timing !== "now" }))) {
    job.bridges.push({ node, method: OPTION_BRIDGES[option] });
    bridges.push({ method: `${OPTION_BRIDGES[option]}()` });
  }
  return bridges;
}

/**
 * Whether the bridge must be a method. In `unwrapOrThrow(store?.load()).name`, the `?.` would no longer skip `.name` or
 * narrow `store`.
 */
function hasToStayInChain(value: ts.Expression): boolean {
  const { parent } = value;
  const isArgument = ts.isCallOrNewExpression(parent) && parent.expression !== value;
  const isStored = ts.isVariableDeclaration(parent) || ts.isPropertyAssignment(parent);
  const isWhole = ts.isExpressionStatement(parent) || ts.isReturnStatement(parent) || ts.isArrowFunction(parent);
  return ts.isOptionalChain(value) && !isArgument && !isStored && !isWhole;
}
