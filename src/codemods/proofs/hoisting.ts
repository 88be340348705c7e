import { hasCommentOutside } from "../../compiler/comments.js";
import { branchesOf, isReturned, wholeConditional } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import { callOf, findOwn, isWithin, withParentheses } from "../../compiler/nodes.js";
import type { Catalog } from "../catalog/catalog.js";
import { hintsAllowLift, hintsOnSplit, splitBy } from "../flow/directive-sites.js";
import { canMoveIntoBody, loopHeadedBy } from "../flow/loop-heads.js";
import { canSpellOut, type Fork, forkAround } from "./conditionals.js";
import { asValue, stepsBefore } from "./evaluation-order.js";
import { type Facts, type Spill, Spills } from "./temporaries.js";

/** How an expression can be evaluated in a statement of its own without changing what runs, or in which order. */
export interface Lift {
  /**
   * What the new statements go before: a statement, a later declaration of a list, a returned expression, a loop's
   * condition or update, or a path of a fork, for which a chain has its `?.`.
   */
  readonly anchor: ts.Node;
  readonly spills: readonly Spill[];
  /** The fork on whose path the anchor lies, which has to be lifted in turn. */
  readonly outer?: { readonly fork: Fork; readonly lift: Lift };
}

/** More forks inside one another than this would make a staircase of one expression. */
const MAX_FORKS = 3;
/** Each of them is written again in the condition of a later one. */
const MAX_EARLIER_LABELS = 3;

export function findLift(facts: Facts, value: ts.Expression): Lift | undefined {
  const lift = liftFrom(facts, value, new Spills(facts, value));
  return lift && forksOf(lift).length <= MAX_FORKS ? lift : undefined;
}

/** From the inside out. */
export function forksOf(lift: Lift | undefined): Fork[] {
  return lift?.outer ? [lift.outer.fork, ...forksOf(lift.outer.lift)] : [];
}

function liftFrom(facts: Facts, value: ts.Expression, spills: Spills, start: ts.Node = value): Lift | undefined {
  // `result.value()` would get the Result as its `this`.
  if (callOf(value)) return undefined;
  for (let node = start; ; node = node.parent) {
    if (isAnchor(node)) {
      const pieces = [value, ...spills.found.map((one) => one.node)];
      return canGoBefore(facts.catalog, node, pieces) ? { anchor: node, spills: spills.found } : undefined;
    }
    const fork = forkAround(node);
    if (fork) return liftThrough(facts, fork, node, spills);
    if (!stepsBefore(node)?.every((step) => spills.settle(step))) return undefined;
  }
}

function liftThrough(facts: Facts, fork: Fork, path: ts.Node, spills: Spills): Lift | undefined {
  const whole = withParentheses(fork.node);
  const ahead = new Spills(facts, whole);
  if (!canSpellOut(facts, fork)) return undefined;
  if (!settleFork(fork, ahead) || (fork.kind === "chain" && !settleCall(fork.link, path, spills))) return undefined;
  const lift = liftFrom(facts, whole, ahead, fork.kind === "label" ? path.parent.parent : whole);
  // A hint has no one line to go to among those that a fork becomes.
  if (!lift || (!lift.outer && hintsOnSplit(splitBy(lift.anchor), [whole]).length > 0)) return undefined;
  const anchor = fork.kind === "chain" ? fork.link.questionDotToken : path;
  return { anchor, spills: spills.found, outer: { fork, lift } };
}

/** Names what the fork's `if` has to mention a second time. */
function settleFork(fork: Fork, ahead: Spills): boolean {
  if (fork.kind === "assignment") return ahead.settleTarget(fork.node.left);
  if (fork.kind === "chain") {
    const { expression: subject } = fork.link;
    return ts.isCallExpression(fork.link) && !ts.isIdentifier(subject) ? ahead.bind(subject) : ahead.name(subject);
  }
  if (fork.kind !== "label") return true;
  // Only the first label is sure to be evaluated, and so may be saved.
  const isSettled = (label: ts.Expression, index: number): boolean =>
    ahead.isRepeatable(label) || (index === 0 && ahead.name(label));
  return fork.earlier.length <= MAX_EARLIER_LABELS && ahead.name(fork.subject) && fork.earlier.every(isSettled);
}

/** What `subject?.method(…)`, `subject?.(…)` or `subject?.[…]` does between its test and this operand. */
function settleCall(link: ts.Expression, operand: ts.Node, spills: Spills): boolean {
  const { parent } = operand;
  if (!ts.isCallExpression(parent)) return parent === link;
  const earlier = parent.arguments.filter(({ end }) => end <= operand.pos);
  const isFixed = parent === link || (ts.isPropertyAccessExpression(link) && spills.isFixedMethod(link));
  return isFixed && earlier.every((one) => spills.settle(asValue(one)));
}

function isAnchor(node: ts.Node): boolean {
  if (ts.isStatement(node)) return !ts.isLabeledStatement(node.parent);
  if (ts.isVariableDeclaration(node))
    return ts.isVariableDeclarationList(node.parent) && node.parent.declarations[0] !== node;
  if (loopHeadedBy(node)) return true;
  if (!ts.isExpression(node) || ts.isParenthesizedExpression(node.parent)) return false;
  if (ts.isConditionalExpression(node.parent) && node.parent.condition === node) return false;
  const whole = wholeConditional(node);
  // A returned conditional is unfolded into `if` statements, which have no place for its comments.
  return isReturned(whole) && (whole === node || !hasCommentOutside(whole, ...branchesOf(whole)));
}

function canGoBefore(catalog: Catalog, anchor: ts.Node, pieces: readonly ts.Node[]): boolean {
  const loop = loopHeadedBy(anchor);
  if (loop) return canMoveIntoBody(catalog, loop, anchor);
  if (ts.isVariableDeclaration(anchor)) return canSplit(anchor.parent as ts.VariableDeclarationList);
  return !leavesScope(catalog, anchor, pieces) && hintsAllowLift(anchor, pieces);
}

/** Whether each declaration of the list can be a statement. */
function canSplit(list: ts.VariableDeclarationList): boolean {
  const { parent: statement, declarations, flags } = list;
  if (!ts.isVariableStatement(statement) || flags & ts.NodeFlags.Using) return false;
  const hasRoom = ts.isBlock(statement.parent) || ts.isCaseOrDefaultClause(statement.parent);
  return hasRoom && !hasCommentOutside(list, ...declarations) && hintsOnSplit(statement, declarations).length === 0;
}

/** The variables of a loop's head, or of a switch's clauses, do not exist in front of it. */
function leavesScope(catalog: Catalog, anchor: ts.Node, pieces: readonly ts.Node[]): boolean {
  let statement = anchor;
  while (ts.isLabeledStatement(statement)) statement = statement.statement;
  const isLoop = ts.isForStatement(statement) || ts.isForOfStatement(statement) || ts.isForInStatement(statement);
  const { initializer, caseBlock } = statement as Partial<ts.ForStatement> &
    Pick<Partial<ts.SwitchStatement>, "caseBlock">;
  const scope = isLoop ? initializer : caseBlock;
  const declares = (one: ts.Node): one is ts.NamedDeclaration =>
    ts.isVariableDeclaration(one) || ts.isBindingElement(one) || ts.isDeclarationStatement(one);
  return (scope ? findOwn(scope, declares) : [])
    .flatMap((variable) => catalog.usesOf(variable))
    .some((use) => pieces.some((piece) => isWithin(use, piece)));
}
