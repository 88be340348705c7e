// Checks that a handler's arms mean the same after a call inside the `try` block as they did in the `catch`.
import { ancestorsInFunction, declaresUsing, isReturned, runningFunction } from "../../../compiler/functions.js";
import { ts } from "../../../compiler/index.js";
import {
  findAll,
  isPropertyName,
  isWithin,
  isWritten,
  skipParentheses,
  withParentheses,
} from "../../../compiler/nodes.js";
import type { Catalog } from "../../catalog/catalog.js";
import { absencesIn, isBuiltInCollection, isUntyped, isVoid, returnedBy } from "../../catalog/types.js";
import { canComplete, endsItsFunction, jumpsOutOf } from "../../flow/completion.js";
import type { Handler } from "../../flow/handler.js";
import type { Failure } from "../failures.js";
import { type Arms, isPartOf, piecesOf } from "./arms.js";
import type { Continuation } from "./forms.js";
import { namesDeclaredBy } from "./names.js";

/** The statement or name that keeps the arms from moving to the call, if there is one. */
export function obstacleTo(catalog: Catalog, handler: Handler, call: ts.Node, arms: Arms): ts.Node | undefined {
  const between = enclosingWithin(handler.node as ts.TryStatement, call);
  const jumps = piecesOf(arms)
    .flatMap((piece) => (ts.isStatement(piece) ? jumpsOutOf(piece) : []))
    .filter((jump) => jumpsOutOf(handler.body as ts.Block).includes(jump) && !(jump as ts.BreakStatement).label);
  const blocks = ([parent, child]: [ts.Node, ts.Node]): boolean => {
    const closesIterator =
      ts.isForOfStatement(parent) &&
      parent.statement === child &&
      (parent.awaitModifier !== undefined || !isBuiltInCollection(catalog, parent.expression));
    const cleansUp = closesIterator || declaresUsing(parent) || (ts.isTryStatement(parent) && !!parent.finallyBlock);
    const takesJump = ts.isIterationStatement(parent, false)
      ? jumps.length > 0
      : ts.isSwitchStatement(parent) && jumps.some(ts.isBreakStatement);
    return cleansUp || takesJump;
  };
  return between.find(blocks)?.[0] ?? nameThatDiffers(catalog, handler, call, arms);
}

/** The nodes around the call, up to the `try` block, each with its child that leads to the call. */
function enclosingWithin({ tryBlock }: ts.TryStatement, call: ts.Node): [ts.Node, ts.Node][] {
  return [...ancestorsInFunction(call)].filter(([, child]) => child !== tryBlock && isWithin(child, tryBlock));
}

function nameThatDiffers(catalog: Catalog, handler: Handler, call: ts.Node, arms: Arms): ts.Node | undefined {
  const { tryBlock } = handler.node as ts.TryStatement;
  const checker = catalog.checker(call);
  const meaningAt = (name: ts.Identifier, place: ts.Node): ts.Declaration | undefined =>
    checker.resolveName(name.text, place, ts.SymbolFlags.All, true)?.declarations?.[0];
  const isInFile = (declaration: ts.Node | undefined, range: ts.Node): boolean =>
    declaration?.getSourceFile() === range.getSourceFile() && isWithin(declaration, range);
  return piecesOf(arms)
    .flatMap((piece) => findAll(piece, ts.isIdentifier))
    .filter((name) => !isPropertyName(name) && isPartOf(arms, name))
    .find((name) => {
      const meant = meaningAt(name, name);
      if (isInFile(meant, handler.scope)) return false;
      if (meaningAt(name, call) !== meant) return true;
      // At the call, `let socket: Socket | undefined` is known to be unset, so `socket?.close()` would not compile.
      const isSetLater = (use: ts.Node): boolean => isWithin(use, tryBlock) && use.end > call.pos && isWritten(use);
      const isMember = ts.isPropertyAccessExpression(name.parent) && name.parent.expression === name;
      const isVariable =
        meant !== undefined && ts.isVariableDeclaration(meant) && isInFile(meant, call.getSourceFile());
      return isMember && isVariable && catalog.typeOf(meant).isUnion() && catalog.usesOf(meant).some(isSetLater);
    });
}

/** How the rest of the block can be skipped after an arm. Undefined if that would take a flag or a label. */
export function continuationOf(
  catalog: Catalog,
  handler: Handler,
  failure: Failure,
  arms: Arms,
  isOnlyCall: boolean,
): Continuation | undefined {
  if (!arms.completes) return "none";
  const node = handler.node as ts.TryStatement;
  const followers = followersOf(catalog, node, failure);
  const exit = exitAfter(catalog, node, failure.node);
  if (isEmpty(arms)) {
    // An empty `if (saved.isErr()) {}` would be no improvement on an empty `catch`.
    const { parent } = withParentheses(failure.node as ts.Expression);
    const saysNothing = arms.steps.length === 0 && followers?.length === 0 && ts.isExpressionStatement(parent);
    if (followers) return saysNothing ? undefined : "else";
  }
  // An `else` around one statement is no longer than an early exit, and an exit after a `return` would be noise.
  const prefersElse = (isOnlyCall && followers?.length === 0) || !canComplete(catalog, node.tryBlock.statements);
  return followers && (prefersElse || !exit) ? "else" : exit;
}

export function isEmpty({ steps }: Arms): boolean {
  return steps.every(({ kind }) => kind === "comment");
}

function exitAfter(catalog: Catalog, node: ts.TryStatement, call: ts.Node): "return" | "continue" | undefined {
  const owner = runningFunction(node);
  if (owner && !owner.asteriskToken && endsItsFunction(node)) {
    const { type } = returnedBy(catalog, owner);
    const mayReturnNothing = isVoid(type) || isUntyped(type) || absencesIn(type).has("undefined");
    if (mayReturnNothing || ts.isConstructorDeclaration(owner)) return "return";
  }
  const isInInnerLoop = enclosingWithin(node, call).some(([parent]) => ts.isIterationStatement(parent, false));
  const after = [...ancestorsInFunction(node)].find(([parent, child]) => !endsWith(parent, child));
  return !isInInnerLoop && after && isPlainLoop(after[0]) ? "continue" : undefined;
}

/**
 * Whether a new `continue` is safe. A call in a loop's head may be hoisted to the end of its body, and then be skipped.
 */
function isPlainLoop(node: ts.Node): boolean {
  if (ts.isForOfStatement(node) || ts.isForInStatement(node) || ts.isWhileStatement(node)) return true;
  const callsNothing = (part: ts.Node | undefined): boolean => !part || findAll(part, ts.isCallExpression).length === 0;
  if (ts.isDoStatement(node)) return callsNothing(node.expression);
  return ts.isForStatement(node) && callsNothing(node.incrementor);
}

/** Whether nothing of `parent` runs after `child`. */
function endsWith(parent: ts.Node, child: ts.Node): boolean {
  return ts.isBlock(parent) ? parent.statements.at(-1) === child && !declaresUsing(parent) : ts.isIfStatement(parent);
}

/** The statement that holds a hoisted call, if the call runs whenever that statement does. */
export function statementOf({ hoistPlan }: Failure): ts.Statement | undefined {
  if (!hoistPlan || hoistPlan.outer) return undefined;
  const { anchor } = hoistPlan;
  if (ts.isStatement(anchor)) return anchor;
  const isWholeValue = ts.isExpression(anchor) && isReturned(anchor) && ts.isReturnStatement(anchor.parent);
  return isWholeValue && !ts.isConditionalExpression(skipParentheses(anchor)) ? anchor.parent : undefined;
}

/** The statements after the call's own, if they are all that is left of the block and can go into an `else`. */
function followersOf(catalog: Catalog, node: ts.TryStatement, failure: Failure): ts.Statement[] | undefined {
  const statement = statementOf(failure);
  // In code without semicolons, the `;` that starts the next line, as in `;[a, b] = pair`, is part of this statement.
  if (!statement || /\n\s*;$/.test(statement.getText())) return undefined;
  const { parent } = statement;
  const list = ts.isBlock(parent) ? parent : undefined;
  if (!enclosingWithin(node, list ?? statement).every(([outer, child]) => endsWith(outer, child))) return undefined;
  const followers = list?.statements.filter(({ pos }) => pos >= statement.end) ?? [];
  const isUsedBefore = (position: number, declaring: readonly ts.Statement[]): boolean =>
    namesDeclaredBy(declaring)
      .flatMap((name) => catalog.mentions(name, list ?? statement))
      .some(({ end }) => end <= position);
  // The call stays outside the `else`, so it could no longer see a function that is declared below it.
  return isUsedBefore(statement.pos, [statement]) || isUsedBefore(failure.node.end, followers) ? undefined : followers;
}
