/**
 * Puts the hoists of each statement, declaration or returned expression in front of it.
 *
 * ```ts before
 * function nextPort(text: string): number {
 *   const port = parsePort(text);
 *   return port + 1;
 * }
 * ```
 * ```ts after
 * function nextPort(text: string): Result<number, RangeError> {
 *   const port = parsePort(text);
 *   if (port.isErr()) return port;
 *   return Ok(port.value + 1);
 * }
 * ```
 */
import { catchingTry, hasBranch, wholeTernary } from "../../../compiler/functions.js";
import { ts } from "../../../compiler/index.js";
import { enclosingFunction, skipParentheses, withParentheses } from "../../../compiler/nodes.js";
import { append } from "../../../shared/collections.js";
import { isUntyped } from "../../catalog/types.js";
import { LAYER } from "../../emit/composer.js";
import { type Lines, type Render, siblingsOf } from "../../emit/statements.js";
import { indentOf, shift } from "../../emit/style.js";
import { splitBy } from "../../flow/directive-sites.js";
import { type Loop, loopHeadedBy } from "../../flow/loop-heads.js";
import { receiveResult } from "../calls/callbacks.js";
import {
  canReadValue,
  FEW_USES,
  isPlainConstant,
  mayRunEarly,
  readsValueProperty,
  readValue,
} from "../common/variables.js";
import { returnLines } from "../functions/void-returns.js";
import type { Job } from "../job.js";
import { checkOf, wrapOtherBranches } from "./checks.js";
import { spellReturnedDefault } from "./conditional-exits.js";
import { spellConditional, staysConstant } from "./conditionals.js";
import { moveIntoBody } from "./loops.js";
import type { Hoist } from "./order.js";

/** Moves failing calls into statements of their own, each followed by an early return. */
export function rewriteHoists(job: Job): void {
  const returned = new Map<ts.Node, Render>();
  const lists = new Set<ts.VariableDeclarationList>();
  for (const anchor of [...job.hoisting.anchors].sort((a, b) => a.pos - b.pos)) {
    const hoists = job.hoisting.at(anchor);
    if (ts.isStatement(anchor)) hoistBeforeStatement(job, anchor, hoists);
    else if (ts.isVariableDeclarationList(anchor.parent)) lists.add(anchor.parent);
    else if (!loopHeadedBy(anchor)) {
      const whole = splitBy(anchor);
      job.writer.placement.assignDirectives(
        whole,
        hoists.map(({ node }) => node),
        isInList(whole),
      );
      const ending = spellReturnedDefault(job, hoists.at(-1), anchor as ts.Expression);
      const before = job.hoistAll(ending ? hoists.slice(0, -1) : hoists);
      returned.set(anchor, ending ? (base) => before(base, ending(base)) : before);
    }
  }
  for (const { receiver, target } of job.file.failures.values()) {
    if (!receiver || !ts.isArrowFunction(target)) continue;
    const [opening, earlier] = [receiveResult(job, target), returned.get(target.body)];
    if (opening) returned.set(target.body, (base, rest) => opening(base, earlier?.(base, rest) ?? rest));
  }
  for (const list of lists) splitDeclarations(job, list);
  for (const whole of new Set([...returned.keys()].map((anchor) => wholeTernary(anchor as ts.Expression))))
    /**
     * Writes the hoists of a returned expression. A ternary becomes `if`s that return, and an arrow's expression
     * becomes a block.
     */
    hoistBeforeReturn(job, whole, returned);
}

/** Must run after the other transforms, since it wraps the rewritten body of each loop. */
export function rewriteLoopHeads(job: Job): void {
  const heads = new Map<Loop, ts.Expression[]>();
  for (const anchor of job.hoisting.anchors) {
    const loop = loopHeadedBy(anchor);
    if (loop) append(heads, loop, anchor as ts.Expression);
  }
  // An inner loop may be the whole body of an outer one.
  for (const [loop, ofLoop] of [...heads].sort(([a], [b]) => b.pos - a.pos)) moveIntoBody(job, loop, ofLoop);
}

/** Splits `const a = 1, b = f()` into one statement for each variable, so that hoists can go between them. */
function splitDeclarations(job: Job, list: ts.VariableDeclarationList): void {
  const { composer, statements, style } = job.writer;
  const base = indentOf(list);
  const keyword = `${list.getFirstToken()?.getText()} `;
  statements.rewrite(list.parent, (own) => own(), { declares: true });
  list.declarations.reduce((previous, declaration) => {
    const before = job.hoistAll(job.hoisting.at(declaration));
    const gap = (): string => style.semicolon + style.eol + base + statements.join(before(base, [keyword]), base);
    composer.splice(list, previous.end, declaration.getStart(), gap);
    composer.replace(declaration, LAYER.source, (text) => shift(text(), indentOf(declaration), base));
    return declaration;
  });
}

function hoistBeforeStatement(job: Job, statement: ts.Statement, hoists: readonly Hoist[]): void {
  const { statements, placement, comments } = job.writer;
  const base = indentOf(statement);
  const last = hoists.at(-1) as Hoist;
  const isHandedOn = job.exits.closureAround(statement)?.last === statement;
  const variable = isHandedOn ? undefined : variableToKeep(job, last);
  const moved = variable ? hoists.slice(0, -1) : hoists;
  const dropped =
    ts.isExpressionStatement(statement) && !isHandedOn && job.hoisting.isSpent(statement.expression)
      ? skipParentheses(statement.expression)
      : undefined;
  const endsInPlace = isInList(statement) && !variable && !dropped;
  placement.assignDirectives(
    statement,
    moved.map(({ node }) => node),
    endsInPlace,
  );
  const isReplaced = last.kind === "conditional" && (variable ?? dropped) !== undefined;
  const trailing = endsInPlace || ts.isIfStatement(statement) ? "" : comments.takeTrailing(statement);
  if (!isReplaced) placement.putBehind(dropped ? last.node : statement, trailing);
  const before = job.hoistAll(moved);
  const name = variable?.name.getText();
  const conditional =
    name && last.kind === "conditional"
      ? spellConditional(job, last.conditional, { name, isDeclared: false })
      : undefined;
  if (variable && !conditional) {
    for (const use of job.context.catalog.usesOf(variable)) readValue(job, use);
    wrapOtherBranches(job, last.node);
  }
  const onFailure = name && !conditional ? checkOf(job, last.node, name, false) : undefined;
  const rest = (own: () => Lines): Lines => {
    if (conditional) return conditional(base, []);
    return [...placement.around(statement, dropped ? [] : own()), ...(onFailure?.(base, []) ?? [])];
  };
  const lines = (own: () => Lines): Lines => [
    ...(dropped || conditional ? comments.left(statements.commentsBeside(statement, dropped ?? last.node)) : []),
    ...(isReplaced && trailing ? [trailing.trim()] : []),
    ...before(base, rest(own)),
  ];
  statements.rewrite(statement, lines, { declares: true });
}

/** Whether the node is a statement on its own lines, so that a trailing comment can stay where it is. */
function isInList(node: ts.Node): boolean {
  return ts.isStatement(node) && siblingsOf(node) !== undefined && indentOf(node) !== indentOf(node.parent);
}

/**
 * The constant that can serve the hoist, which then needs no new name. In `const host = read()`, `host` can hold the
 * Result if its few uses can all read `host.value`. In `const host = given ?? read()`, both paths can assign to `host`.
 */
function variableToKeep(job: Job, hoist: Hoist): ts.VariableDeclaration | undefined {
  const {
    context: { catalog },
    file,
  } = job;
  const { parent } = withParentheses(hoist.node);
  if (hoist.kind === "temporary" || !isPlainConstant(parent)) return undefined;
  if (hoist.kind === "conditional") {
    const readsLater = (use: ts.Identifier): boolean =>
      use.pos >= parent.end && !mayRunEarly(use, parent) && !ts.isTypeQueryNode(use.parent);
    const isInSameFlow = (use: ts.Identifier): boolean =>
      enclosingFunction(use) === enclosingFunction(parent) && catchingTry(use) === catchingTry(parent);
    const isFit = (use: ts.Identifier): boolean =>
      readsLater(use) && (staysConstant(job, hoist.conditional) || isInSameFlow(use));
    return catalog.usesOf(parent).every(isFit) ? parent : undefined;
  }
  const failure = file.failureAt(hoist.node);
  const handler = file.handledAt(hoist.node)?.handler;
  if (handler && catalog.mentions(parent.name.getText(), handler.scope).length > 0) return undefined;
  if (hoist.mayBeMissing || (failure && file.absenceOf(failure))) return undefined;
  const type = catalog.typeOf(parent);
  const uses = catalog.usesOf(parent);
  const isNarrowed = (use: ts.Node): boolean => catalog.typeOf(use) !== type;
  const isFit = (use: ts.Identifier): boolean =>
    canReadValue(use) &&
    !readsValueProperty(use) &&
    enclosingFunction(use) === enclosingFunction(parent) &&
    !isNarrowed(use);
  const readsWell = parent.name.getText() !== "value" && uses.length <= FEW_USES;
  return readsWell && !isUntyped(type) && uses.every(isFit) ? parent : undefined;
}

function hoistBeforeReturn(job: Job, whole: ts.Expression, hoisted: ReadonlyMap<ts.Node, Render>): void {
  const { composer, statements, placement, comments } = job.writer;
  const { parent } = whole;
  const base = indentOf(parent);
  const moved = (node: ts.Node): string => shift(composer.text(node), indentOf(node), base);
  const unfold = (value: ts.Expression): Lines => {
    const before = (rest: Lines): Lines => hoisted.get(value)?.(base, rest) ?? rest;
    const node = skipParentheses(value);

    if (!ts.isConditionalExpression(node) || !hasBranch(node, (branch) => hoisted.has(branch))) {
      const text = moved(value);
      const isNeedless = ts.isArrowFunction(parent) && ts.isObjectLiteralExpression(node) && text.startsWith("({");
      const lines = returnLines(job, value, isNeedless ? text.slice(1, -1) : text);
      return before(placement.around(splitBy(value), lines));
    }
    return before([statements.branch(moved(node.condition), unfold(node.whenTrue), base), ...unfold(node.whenFalse)]);
  };
  if (ts.isReturnStatement(parent)) {
    const lines = (): Lines => [...comments.left(statements.commentsBeside(parent, whole)), ...unfold(whole)];
    return statements.rewrite(parent, lines, { declares: true });
  }
  composer.splice(
    parent,
    whole.pos,
    whole.end,
    () => ` ${statements.block([...comments.leftBefore(whole), ...unfold(whole)], base)}`,
  );
}
