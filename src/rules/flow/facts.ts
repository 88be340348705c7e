import type { TSESTree } from "@typescript-eslint/utils";
import { AST_NODE_TYPES, isFunction } from "../syntax/estree.js";
import { innermost, isNullish } from "../syntax/expressions.js";
import { statementsBefore } from "../syntax/statements.js";
import { ownNodesOf } from "../syntax/tree.js";
import { valueNamedBy } from "../syntax/variables.js";
import { isNever } from "../types/checker.js";
import type { TypedFile } from "../types/typed-file.js";
import { conditionAssertedBy } from "./assertions.js";

type Node = TSESTree.Node;

/** A condition that is known to have come out one way. */
export interface Fact {
  /** For a `for…of` statement, the fact is that the loop ran to its end. */
  readonly test: Node;
  readonly holds: boolean;
  /** The position in the text after which an assignment would make it stale. */
  readonly since: number;
}

/** Whether the left side is truthy when the comparison holds. */
const TRUTH_OF_COMPARISON = new Map([
  ...["== true", "!= false", "!= null", "!= 0", "> 0", ">= 1"].map((text): [string, boolean] => [text, true]),
  ...["!= true", "== false", "== null", "== 0", "<= 0", "< 1"].map((text): [string, boolean] => [text, false]),
]);

/** What the conditions on the way to `node` have established within its function, nearest first. */
export function* factsAt(file: TypedFile, node: Node): Generator<Fact> {
  for (let part = node; part.parent && !isFunction(part.parent); part = part.parent) {
    for (const earlier of statementsBefore(part).toReversed()) yield* factsAfter(file, earlier);
    yield* factsInside(file, part.parent, part);
  }
}

function* factsInside(file: TypedFile, parent: Node, part: Node): Generator<Fact> {
  if (parent.type === AST_NODE_TYPES.IfStatement || parent.type === AST_NODE_TYPES.ConditionalExpression) {
    if (part !== parent.test) yield* split(file, parent.test, part === parent.consequent, part.range[0]);
  } else if (parent.type === AST_NODE_TYPES.LogicalExpression) {
    if (part === parent.right && parent.operator !== "??") yield* split(file, parent.left, parent.operator === "&&");
  } else if (parent.type === AST_NODE_TYPES.WhileStatement || parent.type === AST_NODE_TYPES.ForStatement) {
    if (part === parent.body && parent.test) yield* split(file, parent.test, true);
  }
}

export function* factsAfter(file: TypedFile, statement: Node): Generator<Fact> {
  if (statement.type === AST_NODE_TYPES.IfStatement) {
    if (alwaysLeaves(file, statement.consequent)) {
      if (statement.alternate) yield* factsAfter(file, statement.alternate);
      yield* split(file, statement.test, false, statement.consequent.range[1]);
    } else if (alwaysLeaves(file, statement.alternate)) {
      yield* split(file, statement.test, true);
    }
  } else if (statement.type === AST_NODE_TYPES.WhileStatement || statement.type === AST_NODE_TYPES.DoWhileStatement) {
    if (!mayBreak(file, statement.body)) yield* split(file, statement.test, false, statement.range[1]);
  } else if (statement.type === AST_NODE_TYPES.ForOfStatement) {
    if (!mayBreak(file, statement.body)) yield { test: statement, holds: true, since: statement.range[1] };
  } else if (statement.type === AST_NODE_TYPES.ExpressionStatement) {
    const { expression } = statement;
    const asserted = expression.type === AST_NODE_TYPES.CallExpression && conditionAssertedBy(file, expression);
    if (asserted) yield* split(file, asserted.test, asserted.holds);
  }
}

export function mayBreak({ sourceCode }: TypedFile, statement: Node): boolean {
  return ownNodesOf(sourceCode, statement).some(({ type }) => type === AST_NODE_TYPES.BreakStatement);
}

/** The simple conditions that follow from one having come out as `holds` says. */
export function* split(file: TypedFile, condition: Node, holds: boolean, since = condition.range[1]): Generator<Fact> {
  const test = innermost(condition);
  if (test.type === AST_NODE_TYPES.UnaryExpression && test.operator === "!") {
    yield* split(file, test.argument, !holds, since);
  } else if (test.type === AST_NODE_TYPES.LogicalExpression && test.operator === (holds ? "&&" : "||")) {
    yield* split(file, test.right, holds, since);
    yield* split(file, test.left, holds, since);
  } else {
    yield { test, holds, since };
    const named = valueNamedBy(file.sourceCode, test);
    if (named) yield* split(file, named, holds);
    if (test.type === AST_NODE_TYPES.BinaryExpression) yield* splitComparison(file, test, holds, since);
  }
}

/** What comparing with a constant says of the left side's truth, as in `fine === false` and `count > 0`. */
function* splitComparison(
  file: TypedFile,
  test: TSESTree.BinaryExpression,
  holds: boolean,
  since: number,
): Generator<Fact> {
  const { left, operator, right } = test;
  const constant = isNullish(right) ? "null" : file.sourceCode.getText(right);
  const truth = TRUTH_OF_COMPARISON.get(`${operator.slice(0, 2)} ${constant}`);
  // `maybe?.isOk() !== undefined` holds whatever the answer is.
  const isNullTestOfAnswer = constant === "null" && left.type === AST_NODE_TYPES.ChainExpression;
  if (truth !== undefined && !isNullTestOfAnswer) yield* split(file, left, truth === holds, since);
}

/** Whether control never runs on to the next statement. */
export function alwaysLeaves(file: TypedFile, statement: Node | null | undefined): boolean {
  switch (statement?.type) {
    case AST_NODE_TYPES.ReturnStatement:
    case AST_NODE_TYPES.ThrowStatement:
    case AST_NODE_TYPES.BreakStatement:
    case AST_NODE_TYPES.ContinueStatement:
      return true;
    case AST_NODE_TYPES.BlockStatement:
      return alwaysLeaves(file, statement.body.at(-1));
    case AST_NODE_TYPES.IfStatement:
      return alwaysLeaves(file, statement.consequent) && alwaysLeaves(file, statement.alternate);
    case AST_NODE_TYPES.ExpressionStatement:
      return isNever(file.checker, file.typeOf(statement.expression));
    default:
      return false;
  }
}
