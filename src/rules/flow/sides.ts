import type { TSESTree } from "@typescript-eslint/utils";
import { AST_NODE_TYPES } from "../syntax/estree.js";
import { asMethodCall, innermost } from "../syntax/expressions.js";
import { enclosingFunction } from "../syntax/functions.js";
import { isSamePath, keysFrom, type Path, pathOf } from "../syntax/paths.js";
import { ownNodesOf } from "../syntax/tree.js";
import { valueNamedBy } from "../syntax/variables.js";
import type { Side } from "../types/libraries.js";
import { canBe } from "../types/risk.js";
import type { TypedFile } from "../types/typed-file.js";
import { guardedSide, sideTested } from "./guards.js";
import { sideAsItem, sideOfAll } from "./items.js";
import { canBeReplaced, hiddenWritesBefore } from "./writes.js";

type Node = TSESTree.Node;

/** Whether a Result, Option or Either may be on `side` where `subject` is evaluated. */
export function mayBeOn(file: TypedFile, subject: Node, side: Side): boolean {
  const path = pathOf(file.sourceCode, subject);
  if (!typeAllows(file, subject, side)) {
    const writes = path ? hiddenWritesBefore(file, path, subject) : [];
    return writes.some(({ value }) => !value || typeAllows(file, value, side));
  }
  const known = (path && checkedSide(file, path, subject)) ?? sideAsItem(file, subject, subject);
  return known === undefined || known === side;
}

function typeAllows(file: TypedFile, node: Node, side: Side): boolean {
  return file.wrappersOf(node).some((wrapper) => !wrapper.timing && canBe(file, wrapper, side));
}

function checkedSide(file: TypedFile, path: Path, use: Node): Side | undefined {
  const isSubject = (node: Node | null): boolean => node !== null && isSamePath(pathOf(file.sourceCode, node), path);
  const listsSubject = (list: Node): boolean => {
    const literal = innermost(valueNamedBy(file.sourceCode, list) ?? list);
    return literal.type === AST_NODE_TYPES.ArrayExpression && literal.elements.some(isSubject);
  };
  return guardedSide(
    file,
    path,
    use,
    (fact) => sideTested(file, fact, (tested) => isSamePath(tested, path)) ?? sideOfAll(file, fact, listsSubject, []),
  );
}

/** Whether code that cannot be read from here had a chance to replace the field `subject` since it was looked at. */
export function mayHaveBeenReplaced(file: TypedFile, subject: Node): boolean {
  const { sourceCode } = file;
  const path = pathOf(sourceCode, subject);
  if (!path || !canBeReplaced(file, subject)) return false;
  const nodes = ownNodesOf(sourceCode, enclosingFunction(subject) ?? sourceCode.ast).filter(
    ({ range }) => range[1] <= subject.range[0],
  );
  const isOwner = (node: Node | undefined): boolean =>
    Boolean(node && keysFrom(pathOf(sourceCode, node), path)?.length);
  const isChance = (node: Node): boolean =>
    node.type === AST_NODE_TYPES.AwaitExpression ||
    (node.type === AST_NODE_TYPES.CallExpression && [asMethodCall(node)?.receiver, ...node.arguments].some(isOwner));
  const isCheck = (test: Node): boolean =>
    sideTested(file, { test, holds: true }, (checked) => isSamePath(checked, path)) !== undefined;
  return nodes.findLastIndex(isChance) > nodes.findLastIndex(isCheck);
}
