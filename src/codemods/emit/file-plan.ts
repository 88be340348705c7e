import { callTaking } from "../../compiler/callbacks.js";
import { hasCommentOutside } from "../../compiler/comments.js";
import { ancestorsInFunction, catchingTry, runningFunction } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import {
  type Absent,
  type FunctionNode,
  isConstant,
  isFunctionNode,
  isWithin,
  skipParentheses,
} from "../../compiler/nodes.js";
import { append, memoize } from "../../shared/collections.js";
import type { SignatureGroup } from "../callers/signature-groups.js";
import type { Catalog } from "../catalog/catalog.js";
import type { Mock } from "../catalog/mocks.js";
import { returnedBy } from "../catalog/types.js";
import { returnsPromise } from "../plan/calls.js";
import { spreadCallbackOf } from "../plan/collectors.js";
import type { Call, Failure } from "../plan/failures.js";
import type { HandledCall, HandlerPlan } from "../plan/handlers/forms.js";
import { PLAIN, type Plan, type Shape, type TryPlan } from "../plan/plan.js";

/** The part of the plan that concerns one file. */
export class FilePlan {
  readonly signatures = new Map<ts.SignatureDeclaration, SignatureGroup>();
  /** The functions and callbacks whose returned values get wrapped, with what they get wrapped in. */
  readonly bodies = new Map<FunctionNode, Shape>();
  /** The calls of converted functions, keyed by `Call.value`: the call itself, or the `await` of it. */
  readonly calls = new Map<ts.Node, Call>();
  readonly failures = new Map<ts.Node, Failure>();
  readonly tries = new Map<ts.Node, TryPlan>();
  readonly handlers = new Map<ts.Node, HandlerPlan>();
  /** The failures that go to the arms of a handler instead of being returned. */
  readonly handled = new Map<Failure, HandledCall>();
  readonly failuresByTarget = new Map<ts.Node, Failure[]>();

  readonly mocks: { readonly mock: Mock; readonly shape: Shape; readonly isPromise: boolean }[] = [];

  constructor(
    private readonly catalog: Catalog,
    readonly whole: Plan,
  ) {}

  /** The nodes that the plan changes. */
  places(): ts.Node[] {
    const keys = [this.signatures, this.bodies, this.calls, this.failures, this.tries, this.handlers].flatMap((one) => [
      ...one.keys(),
    ]);
    return [...keys, ...this.mocks.map(({ mock }) => mock.node)];
  }

  shapeOf({ group }: Call): Shape {
    return this.whole.shapes.get(group) ?? PLAIN;
  }

  /** The failure whose Result this expression evaluates to once it is rewritten. */
  failureAt(expression: ts.Expression): Failure | undefined {
    const node = skipParentheses(expression);
    const returned = ts.isReturnStatement(node.parent) ? this.failures.get(node.parent) : undefined;
    const stored = this.constantReturnedAt(node)?.initializer;
    return this.failures.get(stored ? skipParentheses(stored) : node) ?? returned;
  }

  /**
   * Given the last `user` in `const user = load(id); return user;`, returns its declaration. Such a constant can hold
   * the Result, and the `return` can pass that on unchecked.
   */
  constantReturnedAt(name: ts.Expression): ts.VariableDeclaration | undefined {
    const { parent: statement } = name;
    if (!ts.isIdentifier(name) || !ts.isReturnStatement(statement) || catchingTry(statement)) return undefined;
    const previous = ts.isBlock(statement.parent)
      ? statement.parent.statements.find(({ end }) => end === statement.pos)
      : undefined;
    const declarations = previous && ts.isVariableStatement(previous) ? previous.declarationList.declarations : [];
    const [variable, other] = declarations;
    if (!variable?.initializer || other || !ts.isIdentifier(variable.name) || !isConstant(variable)) return undefined;
    const failure = this.failures.get(skipParentheses(variable.initializer));
    const isDisposed = (variable.parent.flags & ts.NodeFlags.Using) !== 0;
    if (!failure?.hoistPlan || failure.kind === "thrower" || isDisposed || !this.canLoseType(variable))
      return undefined;
    const [use, otherUse] = this.catalog.usesOf(variable);
    return use === name && !otherUse ? variable : undefined;
  }

  /** Whether the variable has no annotation, or one that only repeats its function's return type and can be dropped. */
  private canLoseType(variable: ts.VariableDeclaration): boolean {
    const { type, initializer = variable } = variable;
    const owner = runningFunction(variable);
    if (!type || !owner) return !type;
    const isRepeated = type.getText() === returnedBy(this.catalog, owner).annotation?.getText();
    return isRepeated && !hasCommentOutside(variable, initializer);
  }

  /** If the failing call returns a `Result<Option<T>, E>`, whether its None stands for null or for undefined. */
  absenceOf(failure: Failure): Absent | undefined {
    return failure.kind === "call" ? this.shapeOf(failure.call).option : undefined;
  }

  /** The `try` of the same function that will move this node into the closure of a `Result.try`. */
  closureAround(node: ts.Node): TryPlan | undefined {
    for (const [parent, child] of ancestorsInFunction(node)) {
      const plan = this.tries.get(parent.parent);
      const isGuarded = plan?.node.tryBlock === parent && plan.guarded.includes(child as ts.Statement);
      if (isGuarded && !(plan.outcome.kind === "test" && isWithin(node, plan.outcome.exit))) return plan;
    }
    return undefined;
  }

  /** The handler's arms that receive this expression's Err. Undefined if the Err is returned instead. */
  handledAt(node: ts.Node): HandledCall | undefined {
    const failure = this.failures.get(node);
    return failure && this.handled.get(failure);
  }

  functionShapeAround(node: ts.Node): Shape {
    const owner = runningFunction(node);
    return (owner && this.bodies.get(owner)) ?? PLAIN;
  }
}

/** Splits the plan by file. `otherFiles` get an empty plan if they have none, so that they are rewritten too. */
export function splitByFile(
  catalog: Catalog,
  plan: Plan,
  otherFiles: Iterable<ts.SourceFile>,
): Map<ts.SourceFile, FilePlan> {
  const files = new Map<ts.SourceFile, FilePlan>();
  const planOf = memoize((source: ts.SourceFile) => {
    const created = new FilePlan(catalog, plan);
    files.set(source, created);
    return created;
  });
  const at = (node: ts.Node): FilePlan => planOf(node.getSourceFile());
  for (const group of [...plan.shapes.keys(), ...plan.widened]) {
    const shape = plan.shapes.get(group);
    for (const signature of group.signatures) {
      at(signature).signatures.set(signature, group);
      if (shape && isFunctionNode(signature)) at(signature).bodies.set(signature, shape);
    }
  }
  for (const [group, shape] of plan.shapes) {
    for (const mock of group.mocks ?? []) {
      if (mock.kind === "function") at(mock.node).bodies.set(mock.node, shape);
      else at(mock.node).mocks.push({ mock, shape, isPromise: returnsPromise(catalog, group) });
    }
  }
  for (const call of plan.calls) at(call.node).calls.set(call.value, call);
  for (const failure of plan.failures) {
    const file = at(failure.node);
    file.failures.set(failure.node, failure);
    append(file.failuresByTarget, failure.target, failure);
    const list = failure.kind === "all" && ts.isArrayLiteralExpression(failure.source) ? failure.source.elements : [];
    for (const callback of list.flatMap((one) => spreadCallbackOf(one) ?? []))
      file.bodies.set(callback, { result: true, option: undefined });
    // A `then` callback that receives a Result and cannot fail itself keeps its body: `result.map(callback)`.
    if (isFunctionNode(failure.target) && callTaking(failure.target) && failure.receiver !== "sync")
      file.bodies.set(failure.target, { result: true, option: undefined });
  }
  for (const [node, one] of plan.tries) at(node).tries.set(node, one);
  for (const [node, one] of plan.handlers) {
    const file = at(node);
    file.handlers.set(node, one);
    for (const call of one.calls) file.handled.set(call.failure, call);
    // A callback also has to return a Result if a handler inside it rethrows, and that rethrow becomes a `return`.
    const owner = runningFunction(one.handler.body);
    const passesUp = one.calls.some((call) => call.passesUp && call.arms.rethrows.size > 0);
    if (passesUp && owner && callTaking(owner)) file.bodies.set(owner, { result: true, option: undefined });
  }
  for (const source of otherFiles) planOf(source);
  return files;
}
