import { branchesOf, catchingTry, returnedExpressions } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import {
  callOf,
  dottedName,
  type FunctionNode,
  hasModifier,
  isAsync,
  isConstant,
  isInlineFunction,
  isMethodCall,
  isWithin,
  isWritten,
  type MethodCall,
  skipParentheses,
  skipTransparent,
} from "../../compiler/nodes.js";
import { once, remembered } from "../../shared/collections.js";
import { type BuiltIn, builtInCalledBy, builtInName, isAsyncOfNode } from "../catalog/built-ins.js";
import { classNamedBy } from "../catalog/callees.js";
import { OBJECT, WRAPPER } from "../catalog/kinds.js";
import { baseClassOf } from "../catalog/members.js";
import { isPrimitive } from "../catalog/types.js";
import { type Action, actionsIn } from "../flow/actions.js";
import { MAKES_CASE, performs } from "../flow/library.js";
import type { LoadOrder } from "../flow/load-order.js";
import type { Survey } from "../flow/survey.js";
import type { CallGraph } from "./call-graph.js";
import { Operations, QUIET_WRAPPER_MEMBERS } from "./operations.js";
import type { Stability } from "./stability.js";
import type { Values } from "./values.js";

const QUIET_CORE_FUNCTIONS = /^(Some|from)$/;
const MAX_CALL_DEPTH = 20;

interface Facts {
  readonly catalog: Survey;
  readonly calls: CallGraph;
  readonly values: Values;
  readonly loadOrder: LoadOrder;
  readonly stability: Stability;
}

/** Picks the throws and calls whose failure is "taken": handled as a value, and so no longer thrown. */
type IsTaken = (failure: ts.Node) => boolean;
const NONE_TAKEN: IsTaken = () => false;

/** Answers "can this code throw?". It says no only if every action in the code is known to be safe. */
export class ThrowProof {
  private readonly operations: Operations;
  /** Cached verdicts, by function or class and then by question. See `remember`. */
  private readonly verdicts = new Map<ts.Node, Map<string, boolean>>();
  private depth = 0;

  constructor(
    private readonly facts: Facts,
    private readonly isReturnedFailure: IsTaken,
  ) {
    this.operations = new Operations(facts.catalog, facts.values);
  }

  /** Whether the node cannot fail at all. */
  cannotThrow(node: ts.Node): boolean {
    return this.throwsOnlyAt([node], NONE_TAKEN);
  }

  /**
   * Whether the code can fail only at the throws and calls that `isTaken` picks. Such a call may fail only by returning
   * an Err.
   */
  throwsOnlyAt(code: readonly ts.Node[], isTaken: IsTaken): boolean {
    return code.every((one) => this.ask(one, (proof) => proof.check(one, isTaken)));
  }

  /** The first place that `throwsOnlyAt` objects to, inside the callee if it is a call whose own failures are taken. */
  firstThrowIn(code: ts.Node, isTaken: IsTaken, depth = 0): ts.Node | undefined {
    const place = actionsIn(code).find((one) => !isCaughtWithin(one.node, code) && !this.isQuiet(one, isTaken))?.node;
    const isFollowed = place !== undefined && ts.isCallExpression(place) && isTaken(place) && depth < MAX_CALL_DEPTH;
    const [callee] = (isFollowed && this.facts.calls.bodiesOf(place)) || [];
    return (callee && this.firstThrowIn(callee.body, this.isReturnedFailure, depth + 1)) ?? place;
  }

  /** Whether the call can fail only by returning an Err. */
  failsOnlyByResult(call: ts.CallExpression): boolean {
    const isTaken: IsTaken = (node) => node === call;
    return this.ask(call, (proof) => proof.check(call, isTaken) && proof.settlesQuietly(call, isTaken));
  }

  /** Whether evaluating the expression cannot throw, though the promise that it gives may reject. */
  failsOnlyByRejecting(expression: ts.Expression): boolean {
    return this.startsSafely(expression, (node) => this.cannotThrow(node));
  }

  /**
   * A weaker `failsOnlyByRejecting`, which assumes that `this` is not a proxy and that a value typed as a primitive is
   * one. That is enough to justify an extra pause, but not to remove a `catch`.
   */
  isTakenToReachAwait(expression: ts.Expression): boolean {
    return this.startsSafely(expression, (node) => this.isPlainRead(node) || this.isTextOfPrimitives(node));
  }

  private startsSafely(expression: ts.Expression, isSafe: (node: ts.Expression) => boolean): boolean {
    const node = skipParentheses(expression);
    if (isSafe(node)) return true;
    if (ts.isArrayLiteralExpression(node)) return node.elements.every((one) => this.startsSafely(one, isSafe));
    if (!ts.isCallOrNewExpression(node)) return false;
    if (!(node.arguments ?? []).every((one) => this.startsSafely(one, isSafe))) return false;
    const { catalog, calls } = this.facts;
    if (node.expression.kind === ts.SyntaxKind.ImportKeyword) return true;
    if (this.callsAsyncOfNode(node)) return true;
    if (builtInCalledBy(catalog, node)?.rejects) {
      if (!builtInName(catalog, node.expression)?.includes("#")) return true;
      return this.isChainedToPromise(node) && this.startsSafely(node.expression.expression, isSafe);
    }
    if (!ts.isCallExpression(node) || !this.cannotThrow(node.expression) || !this.hasOwnReceiver(node)) return false;
    return calls.bodiesOf(node)?.every(isAsync) ?? false;
  }

  private isPlainRead(node: ts.Expression): boolean {
    if (this.cannotThrow(node)) return true;
    // Reading `object.#name` throws unless the object is a real instance of the class.
    if (!ts.isPropertyAccessExpression(node) || !ts.isIdentifier(node.name)) return false;
    const { expression: object } = node;
    const isThis = object.kind === ts.SyntaxKind.ThisKeyword && this.cannotThrow(object);
    return isThis && this.facts.values.kindsOf(object) === OBJECT && this.facts.stability.isPlainField(node.name);
  }

  private isTextOfPrimitives(node: ts.Expression): boolean {
    const isPrimitiveValue = ({ expression }: ts.TemplateSpan): boolean =>
      this.isPlainRead(expression) && isPrimitive(this.facts.catalog.typeOf(expression));
    return ts.isTemplateExpression(node) && node.templateSpans.every(isPrimitiveValue);
  }

  private isChainedToPromise(call: ts.Expression): call is MethodCall {
    if (!isMethodCall(call, "then", "catch", "finally")) return false;
    const { expression: receiver } = call.expression;
    const isPromise = this.facts.values.hasProvenReceiver(call) || this.callsAsyncOfNode(receiver);
    return isPromise || this.isChainedToPromise(receiver);
  }

  private callsAsyncOfNode(node: ts.Expression): boolean {
    if (!ts.isCallOrNewExpression(node) || !dottedName(node.expression)) return false;
    return this.facts.catalog.declarationsAt(node.expression).some(isAsyncOfNode);
  }

  /** Runs a proof. If it succeeds only because of `--trust-types`, records the code so that the report can list it. */
  private ask(code: ts.Node, question: (proof: ThrowProof) => boolean): boolean {
    const { values } = this.facts;
    if (!question(this)) return false;
    if (values.proven !== values && !question(this.withoutTrust())) values.beliefs.quiet.add(code);
    return true;
  }

  private readonly withoutTrust = once(
    (): ThrowProof => new ThrowProof({ ...this.facts, values: this.facts.values.proven }, this.isReturnedFailure),
  );

  private check(root: ts.Node, isTaken: IsTaken): boolean {
    return actionsIn(root).every((action) => isCaughtWithin(action.node, root) || this.isQuiet(action, isTaken));
  }

  private isQuiet(action: Action, isTaken: IsTaken): boolean {
    switch (action.kind) {
      case "variable":
        return this.isUsable(action.node);
      case "this":
        return !isBeforeSuper(action.node);
      case "throw":
        return isTaken(action.node);
      case "call":
        if (ts.isNewExpression(action.node))
          return this.canConstruct(action.node.expression, action.node.arguments ?? []);
        return ts.isCallExpression(action.node) && this.canCall(action.node, isTaken);
      case "get":
        // The lookup of a method is checked with its call, in `canCall`.
        return (ts.isExpression(action.node) && !!callOf(action.node)) || this.operations.cannotThrow(action);
      case "await":
        return ts.isAwaitExpression(action.node) && this.settlesQuietly(action.node.expression, isTaken);
      case "yield":
      case "unknown":
        return false;
      default:
        return this.operations.cannotThrow(action);
    }
  }

  private isUsable(name: ts.Identifier): boolean {
    const { catalog, loadOrder } = this.facts;
    return loadOrder.isInitialised(name) && !(isWritten(name) && catalog.declarationsAt(name).some(isConstant));
  }

  /** Whether awaiting the value cannot fail, assuming that evaluating it cannot. */
  private settlesQuietly(value: ts.Expression, isTaken: IsTaken): boolean {
    const { catalog, calls } = this.facts;
    return branchesOf(value).every((branch) => {
      const node = skipTransparent(branch);
      if (!ts.isCallExpression(node)) return !this.operations.mayBePromise(node);
      const awaited = valuesAwaitedBy(catalog, node);
      if (awaited) return awaited.every((one) => this.settlesQuietly(one, isTaken));
      const bodies = builtInCalledBy(catalog, node) ? undefined : calls.bodiesOf(node);
      return (
        bodies?.every((body) => this.bodyIsQuiet(body, isTaken(node), true)) ?? !this.operations.mayBePromise(node)
      );
    });
  }

  private canCall(call: ts.CallExpression, isTaken: IsTaken): boolean {
    const { catalog, calls, values } = this.facts;
    const { expression: callee } = call;
    if (callee.kind === ts.SyntaxKind.SuperKeyword) {
      const base = baseClassOf(ts.findAncestor(call, ts.isClassLike) as ts.ClassLikeDeclaration);
      return base !== undefined && this.canConstruct(base.expression, call.arguments);
    }
    if (performs(catalog, callee, MAKES_CASE) || this.isCoreName(callee, QUIET_CORE_FUNCTIONS)) return true;
    if (isMethodCall(call) && this.isCoreName(callee, QUIET_WRAPPER_MEMBERS))
      return values.kindsOf(call.expression.expression) === WRAPPER;
    if (this.operations.isErrorSetup(call) || this.operations.isQuietLibraryCall(call)) return true;
    const awaited = valuesAwaitedBy(catalog, call);
    if (awaited) return awaited.every((one) => this.settlesQuietly(one, isTaken));
    const builtIn = builtInCalledBy(catalog, call);
    if (builtIn) return this.canCallBuiltIn(call, builtIn, isTaken(call));
    const bodies = this.hasOwnReceiver(call) ? calls.bodiesOf(call) : undefined;
    // Check an async callee as if it were awaited, since that may happen elsewhere, as in the list of a `Promise.all`.
    return bodies?.every((body) => this.bodyIsQuiet(body, isTaken(call), isAsync(body))) ?? false;
  }

  private canCallBuiltIn(call: ts.CallExpression, builtIn: BuiltIn, isTaken: boolean): boolean {
    if (!builtIn.cannotThrow || !this.facts.values.hasProvenReceiver(call)) return false;
    if (builtIn.effect === "writes-receiver" && this.operations.mayFreezeObjects()) return false;
    const [callback] = call.arguments;
    if (!builtIn.callsBack) return this.operations.acceptsArguments(call, builtIn);
    return !!callback && isInlineFunction(callback) && this.bodyIsQuiet(callback, isTaken, isAsync(callback));
  }

  /** Whether the call is of a plain function, or of a method on an object that the project made. */
  private hasOwnReceiver(call: ts.CallExpression): boolean {
    const callee = skipTransparent(call.expression);
    if (!ts.isPropertyAccessExpression(callee)) return !ts.isElementAccessExpression(callee);
    return this.facts.values.kindsOf(callee.expression) === OBJECT;
  }

  private bodyIsQuiet(node: FunctionNode, isCallTaken: boolean, isAwaited: boolean): boolean {
    const isTaken = isCallTaken ? this.isReturnedFailure : NONE_TAKEN;
    return this.remember(node, `${isCallTaken} ${isAwaited}`, () => {
      const runs = node.parameters.every((one) => this.check(one, NONE_TAKEN)) && this.check(node.body, isTaken);
      if (!runs || node.asteriskToken) return false;
      return !isAwaited || returnedExpressions(node).every((value) => this.settlesQuietly(value, isTaken));
    });
  }

  /** `args` are the constructor's arguments. A subclass with no constructor passes them on to its base. */
  private canConstruct(name: ts.Expression, args: readonly ts.Expression[]): boolean {
    const node = classNamedBy(this.facts.catalog, name);
    if (!node) return this.operations.canConstruct(name, args);
    const isQuietField = (one: ts.ClassElement): boolean =>
      !ts.isPropertyDeclaration(one) ||
      hasModifier(one, ts.SyntaxKind.StaticKeyword) ||
      (!ts.getDecorators(one) && (!one.initializer || this.check(one.initializer, NONE_TAKEN)));
    if (ts.getDecorators(node) || !this.remember(node, "fields", () => node.members.every(isQuietField))) return false;
    const constructor = node.members.find((one) => ts.isConstructorDeclaration(one) && one.body);
    if (constructor) return this.bodyIsQuiet(constructor as FunctionNode, false, false);
    const base = baseClassOf(node);
    return !base || this.descend(() => this.canConstruct(base.expression, args));
  }

  /** Caches a verdict. A recursive call, or a chain of calls too deep to follow, counts as able to throw. */
  private remember(node: ts.Node, question: string, judge: () => boolean): boolean {
    const verdicts = remembered(this.verdicts, node, () => new Map<string, boolean>());
    if (!verdicts.has(question) && this.depth < MAX_CALL_DEPTH) {
      verdicts.set(question, false);
      verdicts.set(question, this.descend(judge));
    }
    return verdicts.get(question) ?? false;
  }

  private descend(judge: () => boolean): boolean {
    const verdict = ++this.depth <= MAX_CALL_DEPTH && judge();
    this.depth--;
    return verdict;
  }

  /**
   * Whether the callee is a member of a Result library with one of these names, such as a `Some` from an earlier run.
   */
  private isCoreName(callee: ts.Expression, names: RegExp): boolean {
    const { catalog } = this.facts;
    const declaration = catalog.declarationsAt(callee).find((one) => catalog.isCore(one));
    return declaration !== undefined && names.test(ts.getNameOfDeclaration(declaration)?.getText() ?? "");
  }
}

/** What `Promise.resolve(value)` or `Promise.all([one, other])` waits for. Neither fails in any other way. */
function valuesAwaitedBy(catalog: Survey, call: ts.CallExpression): readonly ts.Expression[] | undefined {
  const name = builtInName(catalog, call.expression);
  if (name === "Promise.resolve") return call.arguments;
  const [list] = name === "Promise.all" ? call.arguments : [];
  return list && ts.isArrayLiteralExpression(list) && !list.elements.some(ts.isSpreadElement)
    ? list.elements
    : undefined;
}

/** Whether a `catch` inside `root` receives what the node throws. The handler's own code is checked separately. */
function isCaughtWithin(node: ts.Node, root: ts.Node): boolean {
  const catcher = catchingTry(node);
  return catcher !== undefined && isWithin(catcher, root);
}

/** In the constructor of a subclass, `this` throws until `super()` has returned. */
function isBeforeSuper(node: ts.Node): boolean {
  const constructor = ts.findAncestor(node, ts.isConstructorDeclaration);
  if (!constructor?.body || !baseClassOf(constructor.parent)) return false;
  return !constructor.body.statements.some((one) => one.end <= node.pos && /^super\s*\(/.test(one.getText()));
}
