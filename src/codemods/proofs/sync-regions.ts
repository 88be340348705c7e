import { ancestorsInFunction, isCertainIn } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import { findOwn } from "../../compiler/nodes.js";
import type { Catalog } from "../catalog/catalog.js";
import { canComplete } from "../flow/completion.js";
import { mayBeAsyncAttempt } from "../flow/library.js";

/** Code that may run with no break between it and some place. */
export interface Stretch {
  readonly nodes: readonly ts.Node[];
  /** Whether it may reach as far as the start, or the end, of what was searched. */
  readonly isOpen: boolean;
}

/** The first `await` that the statement reaches, unless it throws. */
export function certainAwaitIn(statement: ts.Node): ts.AwaitExpression | undefined {
  return (
    findOwn(statement, ts.isAwaitExpression)
      // What an earlier run made of a `try` counts as that `try`, so that a second run sees no less than the first.
      .filter((one) => !mayBeAsyncAttempt(one.expression) && isCertainIn(statement, one))
      .sort((a, b) => a.end - b.end || b.pos - a.pos)[0]
  );
}

/** Back from the end of these statements to their last `await`. */
export function lastStretchOf(statements: readonly ts.Node[]): Stretch {
  const index = statements.findLastIndex((one) => certainAwaitIn(one));
  return { nodes: statements.slice(Math.max(index, 0)), isOpen: index < 0 };
}

/** On from the start of these statements to their first `await`, or to where they leave. */
export function firstStretchOf(catalog: Catalog, statements: readonly ts.Statement[]): Stretch {
  for (const [index, statement] of statements.entries()) {
    const awaited = certainAwaitIn(statement);
    if (!awaited) continue;
    const before = statements.slice(0, index);
    return { nodes: [...before, ...partsBefore(statement, awaited), awaited.expression], isOpen: false };
  }
  return { nodes: statements, isOpen: canComplete(catalog, statements) };
}

/** Back from the node to the last `await` of its function. */
export function stretchBefore(node: ts.Node): Stretch {
  const nodes: ts.Node[] = [];
  for (const [parent, child] of ancestorsInFunction(node)) {
    if (ts.isForOfStatement(parent) && parent.awaitModifier && parent.statement === child)
      return { nodes, isOpen: false };
    if (ts.isIterationStatement(parent, false)) nodes.push(parent);
    const earlier = childrenOf(parent).filter((one) => one.end <= child.pos);
    const stretch = isList(parent) ? lastStretchOf(earlier) : { nodes: earlier, isOpen: true };
    nodes.push(...stretch.nodes);
    if (!stretch.isOpen) return { nodes, isOpen: false };
  }
  return { nodes, isOpen: true };
}

/** On from the end of the statement to the next `await` of its function. */
export function stretchAfter(catalog: Catalog, node: ts.Statement): readonly ts.Node[] {
  const nodes: ts.Node[] = [];
  for (const [parent, child] of ancestorsInFunction(node)) {
    if (ts.isIterationStatement(parent, false)) nodes.push(parent);
    if (ts.isCaseBlock(parent)) nodes.push(...parent.clauses.filter((one) => one.pos >= child.end));
    if (!isList(parent)) continue;
    const stretch = firstStretchOf(
      catalog,
      parent.statements.filter((one) => one.pos >= child.end),
    );
    nodes.push(...stretch.nodes);
    const mayJump = stretch.nodes.some((one) => findOwn(one, ts.isBreakOrContinueStatement).length > 0);
    if (!stretch.isOpen && !mayJump) break;
  }
  return nodes;
}

/** The handlers and `finally` blocks that run on the way out from the node. */
export function onTheWayOut(node: ts.Node): ts.Node[] {
  return [...ancestorsInFunction(node)].flatMap(([parent, child]) =>
    ts.isTryStatement(parent) ? childrenOf(parent).filter((one) => one.pos >= child.end) : [],
  );
}

/** The largest parts of `whole` that lie before `node`. */
export function partsBefore(whole: ts.Node, node: ts.Node): ts.Node[] {
  return childrenOf(whole).flatMap((child) => {
    if (child.end <= node.pos) return child;
    return child.pos <= node.pos && child !== node ? partsBefore(child, node) : [];
  });
}

function isList(node: ts.Node): node is ts.Block | ts.SourceFile | ts.CaseOrDefaultClause {
  return ts.isBlock(node) || ts.isSourceFile(node) || ts.isCaseOrDefaultClause(node);
}

function childrenOf(node: ts.Node): ts.Node[] {
  const children: ts.Node[] = [];
  ts.forEachChild(node, (child) => void children.push(child));
  return children;
}
