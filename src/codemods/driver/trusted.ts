import { ts } from "../../compiler/index.js";
import { isMethodCall } from "../../compiler/nodes.js";
import { unique } from "../../shared/collections.js";
import type { Context, Plan } from "../plan/plan.js";
import type { RewrittenFile } from "../transforms/index.js";

/**
 * The checks that `--trust-types` made the plan drop: each `catch` that would have stayed as a net, and each value that
 * is assumed to be present. `values.beliefs` also has entries from abandoned plans, so only rewritten code counts.
 */
export function droppedDefences({ values }: Context, plan: Plan, files: readonly RewrittenFile[]): ts.Node[] {
  const isDropped = (handler: ts.Node): boolean =>
    (ts.isTryStatement(handler) && plan.tries.has(handler)) || (plan.handlers.get(handler)?.form ?? "net") !== "net";
  const handlers = [...values.beliefs.quiet]
    .flatMap((code) => ts.findAncestor(code, (up) => ts.isTryStatement(up) || isMethodCall(up, "catch")) ?? [])
    .filter(isDropped)
    .map((handler) => (ts.isTryStatement(handler) ? (handler.catchClause ?? handler) : handler));
  const editsOf = new Map(files.map(({ source, edits }) => [source, edits]));
  const isRewritten = (node: ts.Node): boolean =>
    editsOf.get(node.getSourceFile())?.some(({ start, end }) => start <= node.end && end >= node.pos) ?? false;
  return unique([...handlers, ...[...values.beliefs.present].filter(isRewritten)]);
}
