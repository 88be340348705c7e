import {
  ancestorsInFunction,
  branchesOf,
  declaresUsing,
  isReturned,
  returnedExpressions,
  runningFunction,
  wholeTernary,
} from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import {
  findAll,
  type FunctionNode,
  hasOwn,
  isAsync,
  isMethodCall,
  isPropertyName,
  isVariable,
  skipTransparent,
  withParentheses,
} from "../../compiler/nodes.js";
import { builtInCalledBy, builtInName, CONTEXT_METHODS } from "../catalog/built-ins.js";
import { calleeOf } from "../catalog/callees.js";
import type { Catalog } from "../catalog/catalog.js";
import type { ImportGraph } from "../catalog/imports.js";
import { isOnly, SCALAR } from "../catalog/kinds.js";
import { isBuiltInCollection, isPrimitive, mayBeAwaitable } from "../catalog/types.js";
import { jumpsOutOf } from "../flow/completion.js";
import type { Effects } from "../flow/effects.js";
import { attemptRunning } from "../flow/library.js";
import { mayChangeAny, type Touches } from "../flow/touches.js";
import type { CallGraph } from "./call-graph.js";
import type { Stability } from "./stability.js";
import { certainAwaitIn, firstRegionOf, lastRegionOf, onTheWayOut, regionAfter, regionBefore } from "./sync-regions.js";
import type { ThrowProof } from "./throwing.js";
import type { Values } from "./values.js";

interface Facts {
  readonly catalog: Catalog;
  readonly graph: ImportGraph;
  readonly calls: CallGraph;
  readonly effects: Effects;
  readonly stability: Stability;
  readonly values: Values;
}

/** A point where `await Result.tryAsync(…)` would pause, but the original `try` ran straight on. */
interface Pause {
  /** The part of the `try` block that runs just before the pause. */
  readonly before: readonly ts.Node[];
  /** An `await` in `before` that is sure to have run. Its operand was followed by a pause already, so it is ignored. */
  readonly awaited?: ts.AwaitExpression | undefined;
  /**
   * Whether the block may get here without any `await`, so that the code before the `try` is in the same sync region.
   */
  readonly isEarly: boolean;
  readonly after: readonly ts.Node[];
}

/** Answers "does it run at the same moment?": whether other code could notice the pauses that a conversion adds. */
export class Timing {
  constructor(private readonly facts: Facts) {}

  /**
   * Whether other code could notice if the `guarded` statements of the `try` became an async closure, followed by
   * `rest`.
   */
  isDisturbedByClosure(
    node: ts.TryStatement,
    guarded: readonly ts.Statement[],
    rest: readonly ts.Statement[],
    throwProof: ThrowProof,
  ): boolean {
    if (this.mayEnterContext(node, guarded)) return true;
    return this.pausesIn(node, guarded, rest, throwProof).some((one) => this.isNoticed(node, one));
  }

  /**
   * Whether the block may call `enterWith` on an AsyncLocalStorage. That context would be lost when the closure ends.
   */
  private mayEnterContext(node: ts.Node, guarded: readonly ts.Statement[]): boolean {
    const { catalog, effects, graph } = this.facts;
    // A cheap test first: following the block's calls takes types, and most projects never mention these methods.
    if (!CONTEXT_METHODS.some((name) => catalog.names.has(name))) return false;
    const { flags } = effects.of(guarded);
    const isNear = (name: ts.Node): boolean => graph.mayMeet(name.getSourceFile(), node.getSourceFile());
    return (
      flags.has("enters-context") || (flags.has("calls-unknown") && !!catalog.names.get("enterWith")?.some(isNear))
    );
  }

  private pausesIn(
    node: ts.TryStatement,
    guarded: readonly ts.Statement[],
    rest: readonly ts.Statement[],
    throwProof: ThrowProof,
  ): Pause[] {
    const { catalog } = this.facts;
    const exits = onTheWayOut(node.catchClause ?? node);
    const thenOn = (statements: readonly ts.Statement[]): ts.Node[] => {
      const { nodes, isOpen } = firstRegionOf(catalog, statements);
      const jumps = statements.flatMap(jumpsOutOf).length > 0;
      const loop = jumps ? (runningFunction(node)?.body ?? node.getSourceFile()) : [];
      return [...nodes, ...exits, ...(isOpen ? regionAfter(catalog, node) : []), loop].flat();
    };
    const index = guarded.findIndex((one) => certainAwaitIn(one));
    const opening = firstRegionOf(catalog, guarded).nodes;
    const mayFailEarly =
      index < 0 ||
      !opening.slice(0, -1).every((one) => isBinding(one) || throwProof.cannotThrow(one)) ||
      !throwProof.isTakenToReachAwait(opening.at(-1) as ts.Expression);
    const tail = lastRegionOf(guarded);
    const returns = guarded.slice(0, -1).some((one) => hasOwn(one, ts.isReturnStatement));
    const returnsEarly = opening.some((one) => hasOwn(one, ts.isReturnStatement));
    return [
      {
        before: tail.nodes,
        awaited: tail.nodes[0] && certainAwaitIn(tail.nodes[0]),
        isEarly: tail.isOpen,
        after: thenOn(rest),
      },
      {
        before: guarded.slice(mayFailEarly ? 0 : index),
        awaited: mayFailEarly ? undefined : certainAwaitIn(guarded[index] as ts.Statement),
        isEarly: mayFailEarly,
        after: thenOn(node.catchClause?.block.statements ?? []),
      },
      ...(returns ? [{ before: guarded, isEarly: returnsEarly, after: exits }] : []),
    ];
  }

  private isNoticed(node: ts.TryStatement, { before, awaited, isEarly, after }: Pause): boolean {
    const later = this.facts.effects.of(after);
    if (!this.isObservable(later) && !this.readsArguments(node, after, later)) return false;
    if (this.conflicts(before, later, awaited)) return true;
    // The sync region extends into every caller that has not awaited yet. The loop also visits the calls that it adds.
    const places = new Set<ts.Node>(isEarly ? [node] : []);
    for (const place of places) {
      const { nodes, isOpen } = regionBefore(place);
      if (this.conflicts(nodes, later)) return true;
      const enclosing = runningFunction(place);
      if (!isOpen || !enclosing || this.facts.catalog.fileOf(place)?.isTest) continue;
      const calls = this.startsOf(enclosing);
      if (!calls?.every((call) => this.isWaitedFor(call))) return true;
      for (const call of calls) places.add(call);
    }
    return false;
  }

  private isObservable(touches: Touches): boolean {
    const hasOrder = touches.flags.has("prints") || touches.flags.has("schedules");
    return touches.writes.size > 0 || touches.callsOut || hasOrder || this.checksState(touches);
  }

  /**
   * Whether `after` reads from an object that existed before the `try`, and that other code may change during the
   * pause.
   */
  private readsArguments(node: ts.TryStatement, after: readonly ts.Node[], { reads }: Touches): boolean {
    const { catalog, effects, stability, values } = this.facts;
    const isEarlierObject = (name: ts.Identifier): boolean =>
      !isPropertyName(name) &&
      catalog.declarationsAt(name).some((one) => isVariable(one) && one.end <= node.pos && !!catalog.fileOf(one)) &&
      !isOnly(values.kindsOf(name), SCALAR) &&
      !isPrimitive(catalog.typeOf(name));
    const mayChange = (name: ts.Identifier): boolean => {
      const { parent } = name;
      // For `user.name` with a primitive type, only that read matters. Any other use may lead to all of `reads`.
      const isLeaf = ts.isPropertyAccessExpression(parent) && isPrimitive(catalog.typeOf(parent));
      return [...(isLeaf ? effects.of([parent]).reads : reads)].some(stability.mayChange);
    };
    return after.some((one) => findAll(one, ts.isIdentifier).filter(isEarlierObject).some(mayChange));
  }

  private checksState({ kept }: Touches): boolean {
    return [...kept].some((location) => this.facts.stability.mayChange(location));
  }

  /**
   * Whether the code before the pause (`nodes`) and after it (`later`) may share state, which other code could change
   * between.
   */
  private conflicts(nodes: readonly ts.Node[], later: Touches, awaited?: ts.AwaitExpression): boolean {
    const earlier = this.facts.effects.of(nodes, {
      isLeftOut: (call) => this.endsInPause(call),
      skipped: awaited?.expression,
    });
    const usesState = (touches: Touches): boolean => touches.writes.size > 0 || this.checksState(touches);
    const isUnknown = ({ flags }: Touches): boolean => flags.has("calls-unknown");
    const sharesLibrary =
      [...earlier.libraries, ...earlier.inspected].some((name) => later.libraries.has(name)) ||
      [...earlier.libraries].some((name) => later.inspected.has(name));
    const mayCallTheSame = earlier.callsOut && later.callsOut && [earlier, later].some(isUnknown);
    const sharesLocation =
      mayChangeAny(later.writes, earlier.reads) ||
      mayChangeAny(later.writes, earlier.writes) ||
      mayChangeAny(earlier.writes, later.reads);
    const mayShowWriteToCall = earlier.callsOut && later.writes.size > 0;
    if (sharesLibrary || mayCallTheSame || sharesLocation || mayShowWriteToCall) return true;
    return later.callsOut && usesState(earlier);
  }

  /**
   * Whether a pause already follows the call, as it is awaited. A known non-async callee does not count: it may throw
   * first.
   */
  private endsInPause(call: ts.CallExpression): boolean {
    const callee = calleeOf(this.facts.catalog, call);
    return ts.isAwaitExpression(withParentheses(call).parent) && (!callee || isAsync(callee));
  }

  private startsOf(node: FunctionNode): readonly ts.CallExpression[] | undefined {
    const attempt = attemptRunning(this.facts.catalog, node);
    return attempt?.isAsync ? [attempt.call] : this.facts.calls.callsOf(node);
  }

  /** Whether nothing more of the caller runs until the call's promise has settled. */
  private isWaitedFor(call: ts.CallExpression): boolean {
    let promise: ts.Expression = withParentheses(call);
    while (
      isMethodCall(promise.parent.parent, "then", "catch", "finally") &&
      promise.parent.parent.expression === promise.parent
    )
      promise = withParentheses(promise.parent.parent);
    const { parent } = promise;
    if (ts.isAwaitExpression(parent)) return true;
    if (isReturned(wholeTernary(promise))) return !this.hasCodeAfterReturn(promise);
    // In a test, `await expect(call()).rejects` runs nothing of interest before it awaits.
    if (this.facts.catalog.fileOf(call)?.isTest)
      return [...ancestorsInFunction(call)].some(([up]) => ts.isAwaitExpression(up));
    const action = ts.isVoidExpression(parent) ? parent.parent : parent;
    const isLastOfModule = ts.isSourceFile(action.parent) && action.parent.statements.at(-1) === action;
    return isLastOfModule && ts.isExpressionStatement(action);
  }

  /**
   * Whether a `return` here is followed by a `catch`, `finally`, disposal or iterator's closing, which could notice an
   * added `await`.
   */
  hasCodeAfterReturn(node: ts.Node): boolean {
    const needsClosing = (loop: ts.Node): boolean =>
      ts.isForOfStatement(loop) && (!!loop.awaitModifier || !isBuiltInCollection(this.facts.catalog, loop.expression));
    return [...ancestorsInFunction(node)].some(
      ([up]) => ts.isTryStatement(up) || declaresUsing(up) || needsClosing(up),
    );
  }

  /**
   * A promise that the function returns but may not have created, such as a cached one. Other code may hold or handle
   * it.
   */
  sharedPromiseOf(node: FunctionNode, seen = new Set<ts.Node>()): ts.Expression | undefined {
    if (isAsync(node) || seen.has(node)) return undefined;
    seen.add(node);
    const { catalog, calls } = this.facts;
    const isFresh = (expression: ts.Expression): boolean => {
      const value = skipTransparent(expression);
      if (!ts.isCallOrNewExpression(value)) return !mayBeAwaitable(catalog, value);
      if (builtInName(catalog, value.expression) === "Promise.resolve") return value.arguments?.every(isFresh) ?? true;
      if (builtInCalledBy(catalog, value)?.rejects) return true;
      const bodies = ts.isCallExpression(value) ? calls.bodiesOf(value) : undefined;
      return bodies?.every((body) => !this.sharedPromiseOf(body, seen)) ?? false;
    };
    return returnedExpressions(node)
      .flatMap(branchesOf)
      .find((value) => !isFresh(value));
  }
}

/**
 * Whether the node is a token, or the name or type in a declaration, as in `const user: User = await …`. None can
 * throw.
 */
function isBinding(node: ts.Node): boolean {
  const { parent } = node;
  return (
    (ts.isToken(node) && !ts.isIdentifier(node)) || (ts.isVariableDeclaration(parent) && parent.initializer !== node)
  );
}
