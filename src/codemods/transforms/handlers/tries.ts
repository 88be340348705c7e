/**
 * What becomes of the `try` itself once its calls have their arms. It goes, or stays as a net without those arms.
 *
 * ```ts before
 * class Missing extends Error {}
 * function find(id: string): string {
 *   if (id === "") throw new Missing();
 *   return id;
 * }
 * function title(body: string): string {
 *   try {
 *     const id = find(JSON.parse(body).id);
 *     return id.trim();
 *   } catch (error) {
 *     if (error instanceof Missing) return "404";
 *     return "500";
 *   }
 * }
 * ```
 * ```ts after
 * class Missing extends Error {}
 * function find(id: string): Result<string, Missing> {
 *   if (id === "") return Err(new Missing());
 *   return Ok(id);
 * }
 * function title(body: string): string {
 *   try {
 *     const id = find(JSON.parse(body).id);
 *     if (id.isErr()) return "404";
 *     return id.value.trim();
 *   } catch {
 *     return "500";
 *   }
 * }
 * ```
 */
import { commentsIn, hasCommentOutside } from "../../../compiler/comments.js";
import { ts } from "../../../compiler/index.js";
import { isBinary, isWithin, isWritten } from "../../../compiler/nodes.js";
import { LAYER } from "../../emit/composer.js";
import { indentOf } from "../../emit/style.js";
import type { HandlerPlan } from "../../plan/handlers/forms.js";
import { namesDeclaredBy } from "../../plan/handlers/names.js";
import { bareLetBefore } from "../closures/stores.js";
import { mayRunEarly } from "../common/variables.js";
import type { Job } from "../job.js";
import { type Copies, usesIn } from "./copies.js";

/** Replaces the `try` with the statements of its block. With a `finally`, only the `catch` is removed. */
export function removeTry(job: Job, plan: HandlerPlan & { form: "branches" }): void {
  const { comments, composer, statements } = job.writer;
  const { node } = plan;
  const { tryBlock, finallyBlock } = node;
  if (finallyBlock) return composer.splice(node, tryBlock.end, plan.handler.scope.end, () => "");
  const needsBraces = wouldClash(job, node);
  if (!needsBraces) mergeDeclaration(job, plan);
  const above = commentsIn(node).filter(({ pos }) => pos < tryBlock.getStart());
  statements.rewrite(
    node,
    () => [
      ...comments.left(above),
      ...(needsBraces ? [composer.text(tryBlock)] : statements.unwrapped(tryBlock, indentOf(node))),
    ],
    { declares: true },
  );
}

/** Removes the arms that only the converted calls could reach from a `catch` that stays. */
export function trimNet(job: Job, plan: HandlerPlan & { form: "net" }): void {
  const { composer, statements } = job.writer;
  const { handler, net } = plan;
  const { block, variableDeclaration: variable } = handler.scope as ts.CatchClause;
  const kept = net.steps.flatMap((step) => (step.kind === "code" ? step.node : []));
  if (net.choices.size === 0 && block.statements.every((one) => kept.includes(one))) return;
  const base = indentOf(handler.scope);
  const copies = job.copies.get(plan) as Copies;
  composer.replace(block, LAYER.statement, () => statements.block(copies.lines({ arms: net }, base), base));
  const isUnused = variable && handler.uses.length > 0 && usesIn(handler, net).length === 0;
  if (isUnused && !hasCommentOutside(handler.scope, block))
    composer.splice(handler.scope, handler.scope.getStart(), block.getStart(), () => "catch ");
}

/** Whether a name that the block declares is also used in the scope around it, so that the braces have to stay. */
function wouldClash({ context: { catalog }, file }: Job, node: ts.TryStatement): boolean {
  let scope = node.parent;
  while (ts.isBlock(scope) && file.handlers.get(scope.parent)?.form === "branches") scope = scope.parent.parent;
  if (ts.isCaseOrDefaultClause(scope) || ts.isFunctionLike(scope.parent ?? scope)) scope = scope.parent;
  const { statements } = node.tryBlock;
  const isOutside = (mention: ts.Node): boolean => !isWithin(mention, node.tryBlock);
  return namesDeclaredBy(statements).some((name) => catalog.mentions(name, scope).some(isOutside));
}

/** Turns `let user; try { user = load(); } …` into `const user = …`, if nothing else needs the `let`. */
function mergeDeclaration(job: Job, { node, calls }: HandlerPlan & { form: "branches" }): void {
  const { composer } = job.writer;
  const variable = bareLetBefore(node);
  const [target, ...later] = variable ? job.context.catalog.usesOf(variable) : [];
  if (!variable || !target) return;
  const { parent: assignment } = target;
  const isStored = isBinary(assignment, ts.SyntaxKind.EqualsToken) && assignment.left === target;
  if (!isStored || assignment.parent.parent !== node.tryBlock || !ts.isExpressionStatement(assignment.parent)) return;
  const { chains } = job.exits;
  const isSkipped = calls.some((call) => call.continuation === "else" && !chains.has(call.failure));
  const isWrittenByChain = (use: ts.Node): boolean =>
    isWritten(use) && calls.some((call) => chains.get(call.failure)?.kind === "fallback");
  const rest = later.filter((use) => !(isWithin(use, node) && isWrittenByChain(use)));
  const needsLet = (use: ts.Identifier): boolean =>
    isWritten(use) ||
    use.pos < assignment.end ||
    isWithin(use, node.catchClause as ts.Node) ||
    mayRunEarly(use, variable);
  if (isSkipped || rest.some(needsLet)) return;
  composer.splice(node.parent, variable.parent.parent.getStart(), node.getStart(), () => "");
  composer.replace(target, LAYER.source, () => `const ${variable.getText()}`);
}
