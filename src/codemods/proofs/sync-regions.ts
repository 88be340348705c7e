import { ancestorsInFunction, isCertainIn } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import { findOwn } from "../../compiler/nodes.js";
import type { Catalog } from "../catalog/catalog.js";
import { canComplete } from "../flow/completion.js";
import { mayBeAsyncAttempt } from "../flow/library.js";

/** A sync region: code that may run with no `await` between it and a given place. */
export interface SyncRegion {
  readonly nodes: readonly ts.Node[];
  /** Whether the region may extend past the code that was searched, because no `await` is sure to end it. */
  readonly isOpen: boolean;
}

/** The first `await` that the statement reaches, unless it throws. */
export function certainAwaitIn(statement: ts.Node): ts.AwaitExpression | undefined {
  return (
    findOwn(statement, ts.isAwaitExpression)
      // Ignore `await Result.tryAsync(…)`. It stands for a `try`, whose awaits were not certain either, so a second run
      // decides as the first did.
      .filter((one) => !mayBeAsyncAttempt(one.expression) && isCertainIn(statement, one))
      .sort((a, b) => a.end - b.end || b.pos - a.pos)[0]
  );
}

/** The sync region at the end of these statements, back to their last certain `await`. */
export function lastRegionOf(statements: readonly ts.Node[]): SyncRegion {
  const index = statements.findLastIndex((one) => certainAwaitIn(one));
  return { nodes: statements.slice(Math.max(index, 0)), isOpen: index < 0 };
}

/** The sync region at the start of these statements, up to their first certain `await`. */
export function firstRegionOf(catalog: Catalog, statements: readonly ts.Statement[]): SyncRegion {
  for (const [index, statement] of statements.entries()) {
    const awaited = certainAwaitIn(statement);
    if (!awaited) continue;
    const before = statements.slice(0, index);
    return { nodes: [...before, ...partsBefore(statement, awaited), awaited.expression], isOpen: false };
  }
  return { nodes: statements, isOpen: canComplete(catalog, statements) };
}

/** The sync region before the node, back to the previous `await` in its function. */
export function regionBefore(node: ts.Node): SyncRegion {
  const nodes: ts.Node[] = [];
  for (const [parent, child] of ancestorsInFunction(node)) {
    if (ts.isForOfStatement(parent) && parent.awaitModifier && parent.statement === child)
      return { nodes, isOpen: false };
    if (ts.isIterationStatement(parent, false)) nodes.push(parent);
    const earlier = childrenOf(parent).filter((one) => one.end <= child.pos);
    const region = isList(parent) ? lastRegionOf(earlier) : { nodes: earlier, isOpen: true };
    nodes.push(...region.nodes);
    if (!region.isOpen) return { nodes, isOpen: false };
  }
  return { nodes, isOpen: true };
}

/** The sync region after the statement, up to the next `await` in its function. */
export function regionAfter(catalog: Catalog, node: ts.Statement): readonly ts.Node[] {
  const nodes: ts.Node[] = [];
  for (const [parent, child] of ancestorsInFunction(node)) {
    if (ts.isIterationStatement(parent, false)) nodes.push(parent);
    if (ts.isCaseBlock(parent)) nodes.push(...parent.clauses.filter((one) => one.pos >= child.end));
    if (!isList(parent)) continue;
    const region = firstRegionOf(
      catalog,
      parent.statements.filter((one) => one.pos >= child.end),
    );
    nodes.push(...region.nodes);
    const mayJump = region.nodes.some((one) => findOwn(one, ts.isBreakOrContinueStatement).length > 0);
    if (!region.isOpen && !mayJump) break;
  }
  return nodes;
}

/** The `catch` and `finally` blocks that may run when control leaves the node. */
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
