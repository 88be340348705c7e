import { ts } from "../compiler.js";
import type { Call, Failure } from "../plan/plan.js";
import { type Absent, isMethodCall, type MethodCall, skipParentheses, withParentheses } from "../syntax/nodes.js";
import { bridgePassed, gatherResults } from "./callbacks.js";
import { LAYER } from "./composer.js";
import type { Job } from "./job.js";
import { rewriteOptionUse } from "./option-uses.js";
import { receiver, withNeedlessParentheses } from "./writer.js";

export const OPTION_BRIDGES = { null: "toNullable", undefined: "toUndefined" } as const satisfies Record<
  Absent,
  string
>;

/** Makes each failing expression give its Result, and bridges the calls whose Result or Option cannot be used as it is. */
export function rewriteCalls(job: Job, earlierBridges: readonly MethodCall[]): void {
  for (const failure of job.file.failures.values()) {
    exposeResult(job, failure);
    gatherResults(job, failure);
  }
  for (const call of job.file.calls.values()) rewriteCall(job, call);
  for (const bridge of earlierBridges) {
    const absent = bridge.expression.name.text === OPTION_BRIDGES.null ? "null" : "undefined";
    if (
      ts.isOptionalChain(bridge) ||
      // `map` can put null or undefined into a Some, which only the bridge makes absent again.
      isMethodCall(skipParentheses(bridge.expression.expression), "map") ||
      ts.isExpressionStatement(bridge.parent) ||
      !rewriteOptionUse(job, bridge, absent, { isBridged: true })
    )
      continue;
    job.writer.composer.replace(bridge, LAYER.source, () =>
      job.writer.composer.text(skipParentheses(bridge.expression.expression)),
    );
  }
}

function exposeResult({ exits, writer: { composer } }: Job, failure: Failure): void {
  if (failure.kind === "call" && exits.chained.has(failure)) {
    const { expression, arguments: args } = failure.call.node;
    composer.replace(
      failure.node,
      LAYER.source,
      () => `${composer.text(args[0] as ts.Expression)}.andThen(${composer.text(expression)})`,
    );
  }
  if (failure.kind === "bridge") composer.replace(failure.node, LAYER.source, () => composer.text(failure.result));
  if (exits.throughOk.has(failure))
    composer.replace(failure.node.parent, LAYER.source, () => composer.text(failure.node));
}

function rewriteCall(job: Job, call: Call): void {
  const { composer } = job.writer;
  const { node, value, timing } = call;
  const shape = job.file.shapeOf(call);
  const failure = job.file.failures.get(value);
  if (failure && job.exits.passedOn.has(failure)) return;
  if (timing === "passed") {
    job.bridges.push({ node, method: "unwrapOrThrow" });
    return bridgePassed(job, call);
  }

  const isOptional = ts.isOptionalChain(node);
  const methods: string[] = [];
  if (shape.result && !failure) methods.push("unwrapOrThrow");
  const keepsOption =
    shape.option && !isOptional && rewriteOptionUse(job, value, shape.option, { isPending: timing !== "now" });
  if (shape.option && !keepsOption) methods.push(OPTION_BRIDGES[shape.option]);
  for (const method of methods) job.bridges.push({ node, method: method as "unwrapOrThrow" });
  const suffix = (names: readonly string[]): string => names.map((name) => `${name}()`).join(".");

  if (timing === "later") {
    const name = shape.result ? "result" : "option";
    if (methods.length > 0)
      composer.replace(
        node,
        LAYER.result,
        (text) => `${text()}.then(${job.writer.arrow(name, `${name}.${suffix(methods)}`)})`,
      );
    return;
  }
  const needsValue = failure !== undefined || methods.length > 0 || job.optionReturns.get(value)?.result;
  if (timing === "returned" && needsValue) composer.replace(node, LAYER.source, (text) => `await ${text()}`);
  if (methods.length === 0) return;
  const slot = failure ? withParentheses(value) : value === node ? node : withNeedlessParentheses(value);
  // A bridge belongs to the Result's layer, so that a use of the Option inside it can build on that.
  composer.replace(slot, failure ? LAYER.option : LAYER.result, (beneath) => {
    const text = failure || slot === value ? beneath() : composer.text(value);
    return `${receiver(text)}${isOptional && text !== receiver(text) ? "?." : "."}${suffix(methods)}`;
  });
  // The statement may now start with a parenthesis, which can call for a semicolon.
  const statement = ts.findAncestor(node, ts.isStatement);
  if (statement?.getStart() === slot.getStart() && value !== node)
    job.writer.statements.rewrite(statement, (own) => own());
}
