import { hasCommentOutside } from "../../../compiler/comments.js";
import { branchesOf, isReturned } from "../../../compiler/functions.js";
import { ts } from "../../../compiler/index.js";
import { absentLiteral, findOwn, type FunctionNode, skipParentheses } from "../../../compiler/nodes.js";
import { memoize } from "../../../shared/collections.js";
import type { SignatureGroup } from "../../callers/signature-groups.js";
import { isOnly, UNDEFINED } from "../../catalog/kinds.js";
import { isVoid, mayBeAwaitable, returnedBy } from "../../catalog/types.js";
import type { FilePlan } from "../../emit/file-plan.js";
import { canComplete } from "../../flow/completion.js";
import { performs } from "../../flow/library.js";
import { valueOf } from "../../plan/handlers/closure-outcomes.js";
import type { Failure } from "../../plan/failures.js";
import { type Context, PLAIN, type Shape, type TryPlan } from "../../plan/plan.js";
import { conditionalsOf } from "../../proofs/hoisting.js";
import { type Chain, chainOf } from "../handlers/chain-choice.js";

/** The places where a function or closure returns, for wrapping in `Ok` or `Some`. */
export interface Body {
  readonly shape: Shape;
  /** The function. Undefined for the closure of a `Result.try`, which is not in the source yet. */
  readonly owner: FunctionNode | undefined;
  readonly values: readonly ts.Expression[];
  readonly bareReturns: readonly ts.ReturnStatement[];
  /** The final statement, if it is to become a `return` of the last of `values`. */
  readonly last: ts.Statement | undefined;
  readonly fallsOffTheEnd: boolean;
}

/** Works out what each function and closure of a file returns, and which failing calls need no `isErr()` check. */
export class Exits {
  readonly bodies = new Map<FunctionNode | TryPlan, Body>();
  /** The failures whose Result is used whole, as in `return parse(text)`, and so is neither hoisted nor checked. */
  readonly passedOn = new Set<Failure>();
  /** Calls of the form `g(f(x))`, which become `f(x).andThen(g)`. */
  readonly chained = new Set<Failure>();
  /** The bridges of earlier runs in `return Ok(result.unwrapOrThrow())`. That statement becomes `return result`. */
  readonly throughOk = new Set<Failure>();
  /** The calls whose handler becomes a method call on their Result, such as `unwrapOr`. */
  readonly chains = new Map<Failure, Chain>();

  constructor(
    private readonly context: Context,
    private readonly file: FilePlan,
  ) {
    for (const [node, shape] of file.bodies) this.add(node, this.ofFunction(node, shape));
    for (const plan of file.tries.values()) this.add(plan, this.ofClosure(plan));
    for (const plan of file.handlers.values()) {
      const chain = chainOf(context, file, plan);
      if (chain) this.chains.set(chain.call.failure, chain);
      const isResultAsItIs = plan.form === "callback" || chain?.kind === "mapErr";
      for (const { failure } of isResultAsItIs ? plan.calls : []) this.passedOn.add(failure);
    }
    for (const failure of file.failures.values()) {
      if (ts.isArrayLiteralExpression(failure.target) || failure.target === failure.node) this.passedOn.add(failure);
      if (this.isRewrapped(failure)) this.throughOk.add(failure);
      const inner = this.innerCallOf(failure);
      if (!inner) continue;
      this.passedOn.add(inner);
      this.chained.add(failure);
    }
  }

  closureOf(plan: TryPlan): Body {
    return this.bodies.get(plan) as Body;
  }

  /** What a `return` at this node has to be wrapped in: the shape of the closure around it, or else of its function. */
  shapeAround(node: ts.Node): Shape {
    const closure = this.file.closureAround(node);
    return closure ? this.closureShape(closure) : this.file.functionShapeAround(node);
  }

  /** The body of the `Result.try` closure that the node moves into, if any. */
  closureAround(node: ts.Node): Body | undefined {
    const closure = this.file.closureAround(node);
    return closure && this.bodies.get(closure);
  }

  /** Whether this is `try { return value } catch { return null }`, which becomes `Result.try(() => value).ok()`. */
  isOkOrNone({ node, guarded: [first, other], after, handler, outcome }: TryPlan): boolean {
    const [fallback, more] = handler.block.statements;
    const [value, absent] = [valueOf(first), fallback && ts.isReturnStatement(fallback) && fallback.expression];
    const areOneReturnEach = outcome.kind === "return" && !other && !more && after.length === 0;
    const givesAbsence = !!absent && absentLiteral(absent) !== undefined;
    if (!areOneReturnEach || !value || !givesAbsence) return false;
    return (
      this.shapeAround(node).option !== undefined &&
      !node.finallyBlock &&
      !hasCommentOutside(node, value) &&
      this.context.values.isPresent(value)
    );
  }

  /** Whether control can reach the end of these statements once they are rewritten. */
  completes(statements: readonly ts.Statement[]): boolean {
    return canComplete(this.context.catalog, statements, (statement) => {
      const plan = this.file.tries.get(statement.parent);
      return this.file.failures.has(statement) || (plan?.outcome.kind === "return" && plan.node.tryBlock === statement);
    });
  }

  private readonly closureShape = memoize((plan: TryPlan): Shape => {
    const inherits = plan.outcome.kind === "return" && !this.isOkOrNone(plan);
    return {
      result: this.file.failuresByTarget.has(plan.node),
      option: inherits ? this.shapeAround(plan.node).option : undefined,
    };
  });

  private add(key: FunctionNode | TryPlan, body: Body): void {
    this.bodies.set(key, body);
    for (const value of body.shape.result ? body.values : []) {
      const isLast = body.last !== undefined && ts.isExpressionStatement(value.parent);
      const passed = branchesOf(value)
        .flatMap((branch) => this.file.failureAt(branch) ?? [])
        .filter((failure) => !this.file.handled.has(failure))
        .filter((failure) => isLast || (this.fits(failure, body.shape) && !this.hidesPromise(body, failure)));
      // In `a ? f() : g(h())`, hoisting `h()` turns the ternary into an `if`. Then `f()` cannot be passed on whole
      // either.
      const splitsValue = (other: Failure): boolean =>
        !passed.includes(other) && conditionalsOf(other.hoistPlan).some(({ node }) => node === skipParentheses(value));
      const isSplit = passed.some(
        ({ hoistPlan, target }) => hoistPlan?.outer && this.file.failuresByTarget.get(target)?.some(splitsValue),
      );
      if (!isSplit) for (const failure of passed) this.passedOn.add(failure);
    }
  }

  /**
   * Whether passing the Result on would skip a wait. An async function awaits a promise that it returns, but not one
   * inside an Ok.
   */
  private hidesPromise({ owner }: Body, failure: Failure): boolean {
    const { catalog } = this.context;
    const isSettled = failure.kind === "call" ? failure.call.timing === "now" : failure.hoistPlan !== undefined;
    if (!owner || !isSettled || !ts.isExpression(failure.node)) return false;
    return returnedBy(catalog, owner).isPromise && mayBeAwaitable(catalog, failure.node);
  }

  /** Whether this is the bridge in `return Ok(result.unwrapOrThrow())`. */
  private isRewrapped({ kind, node, target, hoistPlan }: Failure): boolean {
    const { catalog } = this.context;
    const { parent: wrapping } = node;
    const isReturnedBridge = kind === "bridge" && hoistPlan !== undefined && !ts.isTryStatement(target);
    if (!isReturnedBridge || !ts.isCallExpression(wrapping) || !isReturned(wrapping)) return false;
    const { expression: callee } = wrapping;
    const isUsedElsewhere = (): boolean => catalog.mentions(callee.getText(), callee.getSourceFile()).length > 2;
    return performs(catalog, callee, ({ ok }) => [ok]) && isUsedElsewhere();
  }

  /** Given the call of `g` in `g(f(x))`, the call of `f`, if the two can become `f(x).andThen(g)`. */
  private innerCallOf(outer: Failure): Failure | undefined {
    if (outer.kind !== "call" || outer.node !== outer.call.node || outer.call.timing !== "now") return undefined;
    const { node, group } = outer.call;
    const [argument, other] = node.arguments;
    const [signature, overload] = group.signatures;
    const isUnary =
      signature?.parameters.length === 1 &&
      !signature.typeParameters &&
      !overload &&
      !signature.parameters[0]?.dotDotDotToken;
    const isNested = argument && !other && ts.isIdentifier(node.expression) && ts.isCallExpression(argument);
    const inner = isUnary && isNested ? this.file.failures.get(argument) : undefined;
    const isAlike =
      inner?.kind === "call" &&
      inner.target === outer.target &&
      !this.file.handled.has(outer) &&
      !this.file.handled.has(inner) &&
      inner.hoistPlan?.anchor === outer.hoistPlan?.anchor &&
      this.fits(inner, PLAIN) &&
      this.hasAndThen(inner.call.group);
    return isAlike && argument && !hasCommentOutside(node, argument) ? inner : undefined;
  }

  /**
   * In neverthrow, an inferred return type is a union of `Ok<T, E>` and `Err<T, E>` types, on which `andThen` does not
   * compile.
   */
  private hasAndThen({ signatures }: SignatureGroup): boolean {
    const { catalog } = this.context;
    return signatures.every((one) => one.type !== undefined || !catalog.targetAt(one).casesCarryBothTypes);
  }

  /** Whether the failure's Result is what a body of this shape returns, so that it can be returned unchanged. */
  private fits(failure: Failure, shape: Shape): boolean {
    return failure.kind === "thrower" || (!isOptional(failure) && this.file.absenceOf(failure) === shape.option);
  }

  private ofFunction(owner: FunctionNode, shape: Shape): Body {
    const { body } = owner;
    if (!ts.isBlock(body))
      return { shape, owner, values: [body], bareReturns: [], last: undefined, fallsOffTheEnd: false };
    const final = body.statements.at(-1);
    const failure = final && ts.isExpressionStatement(final) ? this.file.failureAt(final.expression) : undefined;
    const { catalog, values } = this.context;
    const givesNothing = (node: ts.SignatureDeclaration): boolean => isVoid(returnedBy(catalog, node).type);
    const succeedsWithNothing = (last: Failure): boolean => {
      if (last.kind === "map") return last.helper === "forEach";
      if (last.kind !== "call") return false;
      return last.call.group.bodies.every(givesNothing) && isOnly(values.settledKindsOf(last.call.node), UNDEFINED);
    };
    const endsAlike = failure && this.fits(failure, shape) && givesNothing(owner) && succeedsWithNothing(failure);
    return this.withReturns(
      { shape, owner },
      body.statements,
      undefined,
      endsAlike ? (final as ts.ExpressionStatement).expression : undefined,
    );
  }

  private ofClosure(plan: TryPlan): Body {
    const { guarded, outcome } = plan;
    const final = guarded.at(-1);
    const failure =
      outcome.kind === "none" && final && ts.isExpressionStatement(final)
        ? this.file.failureAt(final.expression)
        : undefined;
    const lastResult = failure && !isOptional(failure) ? (final as ts.ExpressionStatement).expression : undefined;
    const handedOn = "value" in outcome ? outcome.value : lastResult;
    return this.withReturns({ shape: this.closureShape(plan), owner: undefined }, guarded, plan, handedOn);
  }

  private withReturns(
    base: Pick<Body, "shape" | "owner">,
    statements: readonly ts.Statement[],
    closure: TryPlan | undefined,
    handedOn: ts.Expression | undefined,
  ): Body {
    const returns = statements
      .flatMap((one) => findOwn(one, ts.isReturnStatement))
      .filter((one) => this.file.closureAround(one) === closure);
    return {
      ...base,
      values: [...returns.flatMap(({ expression }) => expression ?? []), ...(handedOn ? [handedOn] : [])],
      bareReturns: returns.filter(({ expression }) => !expression),
      last: handedOn && statements.at(-1),
      fallsOffTheEnd: !handedOn && this.completes(statements),
    };
  }
}

/** Whether this is a call such as `store?.load()`, which may give undefined instead of a Result. */
export function isOptional(failure: Failure): boolean {
  return failure.kind === "call" && ts.isOptionalChain(failure.call.node);
}
