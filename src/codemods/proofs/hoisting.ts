import { hasCommentOutside } from "../../compiler/comments.js";
import { branchesOf, isReturned, wholeTernary } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import { callOf, findOwn, isWithin, withParentheses } from "../../compiler/nodes.js";
import type { Catalog } from "../catalog/catalog.js";
import { directivesAllowHoist, directivesOnSplit, splitBy } from "../flow/directive-sites.js";
import { canMoveIntoBody, loopHeadedBy } from "../flow/loop-heads.js";
import { canSpellOut, type Conditional, conditionalAround } from "./conditionals.js";
import { asValue, stepsBefore } from "./evaluation-order.js";
import { type Facts, type Temporary, Temporaries } from "./temporaries.js";

/** How an expression can be evaluated in a statement of its own without changing what runs, or in which order. */
export interface HoistPlan {
  /**
   * The new statements go in front of this node. It is a statement, a declaration after the first in its list, a
   * returned expression, a loop's condition or update, or a branch of a conditional (the `?.` token for an optional
   * chain).
   */
  readonly anchor: ts.Node;
  readonly temporaries: readonly Temporary[];
  /** If the anchor is a branch of a conditional: that conditional, and the plan for hoisting it in turn. */
  readonly outer?: { readonly conditional: Conditional; readonly hoistPlan: HoistPlan };
}

/** Each nested conditional becomes a nested `if`. More levels than this would be hard to read. */
const MAX_CONDITIONALS = 3;
/** Hoisting from a `case` label repeats every earlier label in a condition, so their number is limited. */
const MAX_EARLIER_LABELS = 3;

export function planHoist(facts: Facts, value: ts.Expression): HoistPlan | undefined {
  const hoistPlan = hoistFrom(facts, value, new Temporaries(facts, value));
  return hoistPlan && conditionalsOf(hoistPlan).length <= MAX_CONDITIONALS ? hoistPlan : undefined;
}

/** The conditionals that the hoist passes through, innermost first. */
export function conditionalsOf(hoistPlan: HoistPlan | undefined): Conditional[] {
  return hoistPlan?.outer ? [hoistPlan.outer.conditional, ...conditionalsOf(hoistPlan.outer.hoistPlan)] : [];
}

function hoistFrom(
  facts: Facts,
  value: ts.Expression,
  temporaries: Temporaries,
  start: ts.Node = value,
): HoistPlan | undefined {
  // A callee cannot be hoisted: in `result.value()`, the Result would become its `this`.
  if (callOf(value)) return undefined;
  for (let node = start; ; node = node.parent) {
    if (isAnchor(node)) {
      const pieces = [value, ...temporaries.found.map((one) => one.node)];
      return canGoBefore(facts.catalog, node, pieces) ? { anchor: node, temporaries: temporaries.found } : undefined;
    }
    const conditional = conditionalAround(node);
    if (conditional) return hoistThrough(facts, conditional, node, temporaries);
    if (!stepsBefore(node)?.every((step) => temporaries.settle(step))) return undefined;
  }
}

function hoistThrough(
  facts: Facts,
  conditional: Conditional,
  path: ts.Node,
  temporaries: Temporaries,
): HoistPlan | undefined {
  const whole = withParentheses(conditional.node);
  const ahead = new Temporaries(facts, whole);
  if (!canSpellOut(facts, conditional)) return undefined;
  if (
    !settleConditional(conditional, ahead) ||
    (conditional.kind === "chain" && !settleCall(conditional.link, path, temporaries))
  )
    return undefined;
  const hoistPlan = hoistFrom(facts, whole, ahead, conditional.kind === "label" ? path.parent.parent : whole);
  // A conditional becomes several lines, and a lint directive on it could cover only one of them.
  if (!hoistPlan || (!hoistPlan.outer && directivesOnSplit(splitBy(hoistPlan.anchor), [whole]).length > 0))
    return undefined;
  const anchor = conditional.kind === "chain" ? conditional.link.questionDotToken : path;
  return { anchor, temporaries: temporaries.found, outer: { conditional, hoistPlan } };
}

/** Saves in temporaries what the conditional's `if` must mention twice. Returns false if that is impossible. */
function settleConditional(conditional: Conditional, ahead: Temporaries): boolean {
  if (conditional.kind === "assignment") return ahead.settleTarget(conditional.node.left);
  if (conditional.kind === "chain") {
    const { expression: subject } = conditional.link;
    return ts.isCallExpression(conditional.link) && !ts.isIdentifier(subject)
      ? ahead.bind(subject)
      : ahead.name(subject);
  }
  if (conditional.kind !== "label") return true;
  // Only the first label is always evaluated, so only that one may be saved in a temporary.
  const isSettled = (label: ts.Expression, index: number): boolean =>
    ahead.isRepeatable(label) || (index === 0 && ahead.name(label));
  return (
    conditional.earlier.length <= MAX_EARLIER_LABELS &&
    ahead.name(conditional.subject) &&
    conditional.earlier.every(isSettled)
  );
}

/**
 * Whether the steps between the `?.` and the operand can keep their order, in `subject?.method(…)`, `subject?.(…)` or
 * `subject?.[…]`. Adds the temporaries that this takes.
 */
function settleCall(link: ts.Expression, operand: ts.Node, temporaries: Temporaries): boolean {
  const { parent } = operand;
  if (!ts.isCallExpression(parent)) return parent === link;
  const earlier = parent.arguments.filter(({ end }) => end <= operand.pos);
  const isFixed = parent === link || (ts.isPropertyAccessExpression(link) && temporaries.isFixedMethod(link));
  return isFixed && earlier.every((one) => temporaries.settle(asValue(one)));
}

function isAnchor(node: ts.Node): boolean {
  if (ts.isStatement(node)) return !ts.isLabeledStatement(node.parent);
  if (ts.isVariableDeclaration(node))
    return ts.isVariableDeclarationList(node.parent) && node.parent.declarations[0] !== node;
  if (loopHeadedBy(node)) return true;
  if (!ts.isExpression(node) || ts.isParenthesizedExpression(node.parent)) return false;
  if (ts.isConditionalExpression(node.parent) && node.parent.condition === node) return false;
  const whole = wholeTernary(node);
  // A returned ternary becomes `if` statements, which have no place for comments between its branches.
  return isReturned(whole) && (whole === node || !hasCommentOutside(whole, ...branchesOf(whole)));
}

function canGoBefore(catalog: Catalog, anchor: ts.Node, pieces: readonly ts.Node[]): boolean {
  const loop = loopHeadedBy(anchor);
  if (loop) return canMoveIntoBody(catalog, loop, anchor);
  if (ts.isVariableDeclaration(anchor)) return canSplit(anchor.parent as ts.VariableDeclarationList);
  return !leavesScope(catalog, anchor, pieces) && directivesAllowHoist(anchor, pieces);
}

/** Whether `const a = 1, b = 2` can be split into one statement for each declaration. */
function canSplit(list: ts.VariableDeclarationList): boolean {
  const { parent: statement, declarations, flags } = list;
  if (!ts.isVariableStatement(statement) || flags & ts.NodeFlags.Using) return false;
  const hasRoom = ts.isBlock(statement.parent) || ts.isCaseOrDefaultClause(statement.parent);
  return (
    hasRoom && !hasCommentOutside(list, ...declarations) && directivesOnSplit(statement, declarations).length === 0
  );
}

/**
 * Whether a piece uses a variable declared in the loop's head or the switch's clauses, which is out of scope in front.
 */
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
