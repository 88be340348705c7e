import { ancestorsInFunction, returnedExpressions } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import {
  findOwn,
  isConstant,
  isFunctionNode,
  isMethodCall,
  isShortCircuit,
  isWritten,
  skipTransparent,
  withParentheses,
} from "../../compiler/nodes.js";
import { firstOf, once, remembered } from "../../shared/collections.js";
import { builtInCalledBy, packageOf, promiseSettledBy } from "../catalog/built-ins.js";
import { isBuiltInCollection, isThenable, mayBeAwaitable, partsOf } from "../catalog/types.js";
import { type Action, actionsIn, actionsOfBody } from "../flow/actions.js";
import { argumentsOf, calleeExpressionOf, type Invocation, receiverOf } from "../flow/calls-and-accesses.js";
import type { Targets } from "../flow/dispatch.js";
import type { Kind } from "../flow/handovers.js";
import { bridgedBy } from "../flow/library.js";
import type { Survey } from "../flow/survey.js";
import { type ErrorValues, isCaughtValue } from "./error-values.js";
import { isForeignMethod, isLanguage, mayGiveStoredValue, modulesLoadedBy } from "./outside-calls.js";
import { forwardedPromisesOf, listsGivenToReject, mayBeReject, settlersOf } from "./settlers.js";

export type IsTaken = (node: ts.Node) => boolean;

/** A piece of code to search. There is one Step object for each piece, so it can be the key of the cached verdict. */
type Step = () => Findings;

class Findings {
  witness: ts.Node | undefined;
  readonly next: Step[] = [];
}

/**
 * Searches everything that some code can run for a place that throws, or rejects with, an instance of the given
 * classes.
 */
export class ErrorSearch {
  private readonly verdicts = new Map<Step, ts.Node | undefined>();
  /**
   * Each function has two steps. In `taken`, the caller handles its Err as a value. In `bridged`, the caller throws the
   * Err, so the failures that the function returns count too.
   */
  private readonly steps = { taken: new Map<ts.Node, Step>(), bridged: new Map<ts.Node, Step>() };

  constructor(
    private readonly catalog: Survey,
    /** The throws and calls whose failure the plan turns into a returned Err. */
    private readonly returned: ReadonlySet<ts.Node>,
    private readonly values: ErrorValues,
    /** Whether one of the classes belongs to a library, so that any library call may throw it. */
    private readonly isOfLibrary: boolean,
  ) {}

  from(code: readonly ts.Node[], isTaken: IsTaken): ts.Node | undefined {
    const isValue = (node: ts.Node): boolean => isTaken(node) || this.isReturned(node);
    const start: Step = () => {
      const found = new Findings();
      for (const root of code) this.scan(root, actionsIn(root), isValue, found);
      return found;
    };
    // Maps each step to the one that runs it. The loop also visits the steps that are added on the way.
    const callers = new Map<Step, Step | undefined>([[start, undefined]]);
    for (const step of callers.keys()) {
      const { witness, next } = this.verdicts.has(step) ? { witness: this.verdicts.get(step), next: [] } : step();
      if (witness) {
        for (let up: Step | undefined = step; up; up = callers.get(up)) this.verdicts.set(up, witness);
        return witness;
      }
      for (const one of next) if (!callers.has(one)) callers.set(one, step);
    }
    for (const step of callers.keys()) this.verdicts.set(step, undefined);
    return undefined;
  }

  private stepInto(code: ts.Node, isTaken: boolean): Step {
    return remembered(this.steps[isTaken ? "taken" : "bridged"], code, (): Step => () => {
      const found = new Findings();
      if (!this.values.mayGetTo(code)) return found;
      this.scan(code, actionsOfBody(code), (node) => isTaken && this.isReturned(node), found);
      const values = isFunctionNode(code) ? returnedExpressions(code) : [];
      for (const value of values) this.scanPromise(value, found);
      return found;
    });
  }

  private isReturned(node: ts.Node): boolean {
    if (!this.returned.has(node)) return false;
    // A call inside `Promise.all([…])`, or one like `items.map(parse)`, returns its failure only if the surrounding
    // call does. Inside a `try`, assume that it does not.
    const isCollected =
      ts.isArrayLiteralExpression(node.parent) || (ts.isCallExpression(node) && !!builtInCalledBy(this.catalog, node));
    return !isCollected || ![...ancestorsInFunction(node)].some(([up]) => ts.isTryStatement(up));
  }

  private scan(root: ts.Node, actions: readonly Action[], isValue: IsTaken, found: Findings): void {
    for (const action of actions) {
      if (found.witness) return;
      if (action.kind === "variable" || action.kind === "this" || action.kind === "yield") continue;
      if (this.isSwallowed(action, root)) continue;
      if (action.kind === "unknown") found.next.push(this.anyFunction);
      else if (action.kind === "call") this.scanCall(action.node, isValue(action.node), found);
      else if (action.kind === "throw")
        found.witness = isValue(action.node) ? undefined : this.thrownBy(action.node, root);
      else {
        if (action.kind === "await" && ts.isExpression(action.object)) this.scanPromise(action.object, found);
        // A stream's error is thrown by the loop that iterates it.
        if (action.kind === "iterate" && !isBuiltInCollection(this.catalog, action.object))
          this.scanLibrary(action.node, this.catalog.handovers.kindsOfValue(action.object), found);
        for (const code of this.catalog.hiddenRuns.of(action)) found.next.push(this.stepInto(code, false));
      }
    }
  }

  /**
   * The `throw`, if it may throw an instance. A rethrow does not count: its `try` block or promise is searched anyway.
   */
  private thrownBy(node: ts.ThrowStatement, root: ts.Node): ts.Node | undefined {
    const thrown = skipTransparent(node.expression);
    const [variable] = ts.isIdentifier(thrown) ? this.catalog.declarationsAt(thrown) : [];
    const isRethrow =
      variable !== undefined &&
      isCaughtValue(variable) &&
      variable.pos >= root.pos &&
      !this.catalog.usesOf(variable).some(isWritten);
    return !isRethrow && this.values.mayBe(thrown) ? node : undefined;
  }

  /** Whether a `catch` within `root` catches what the action throws, and does not rethrow it. */
  private isSwallowed(action: Action, root: ts.Node): boolean {
    const { node } = action;
    for (const [parent, child] of node === root ? [] : ancestorsInFunction(node)) {
      const handler = ts.isTryStatement(parent) && parent.tryBlock === child ? parent.catchClause : undefined;
      if (handler && !this.mayRethrow(handler)) return action.kind !== "call" || !this.mayRejectLater(action.node);
      if (parent === root) break;
    }
    return false;
  }

  private mayRethrow({ variableDeclaration: variable, block }: ts.CatchClause): boolean {
    if (!variable) return false;
    const uses: readonly ts.Node[] = this.catalog.usesOf(variable);
    return findOwn(block, ts.isThrowStatement)
      .map(({ expression }) => skipTransparent(expression))
      .some((thrown) => uses.includes(thrown) && !this.values.isRuledOut(variable, thrown));
  }

  /**
   * Whether the call gives a promise that is not awaited on the spot, so that the enclosing `catch` may miss its
   * rejection.
   */
  private mayRejectLater(call: Invocation): boolean {
    if (!ts.isCallOrNewExpression(call)) return false;
    const { parent } = withParentheses(call);
    if (ts.isAwaitExpression(parent) || ts.isExpressionStatement(parent)) return false;
    return mayBeAwaitable(this.catalog, call) || this.catalog.handovers.holdsPromise(call);
  }

  private scanCall(call: Invocation, isTaken: boolean, found: Findings): void {
    const { catalog, values } = this;
    const result = bridgedBy(call);
    if (result) return void (found.witness = !isTaken && this.mayHoldError(result) ? call : undefined);
    const callee = skipTransparent(calleeExpressionOf(call));
    const name = ts.isPropertyAccessExpression(callee) ? callee.name : callee;
    if (ts.isCallExpression(call) && ts.isIdentifier(name) && !builtInCalledBy(catalog, call))
      found.witness = values.mocks().get(name.text);
    const callees = catalog.dispatch.calleesOf(call);
    this.enter(isForeignMethod(catalog, call) ? { ...callees, isOpen: false } : callees, isTaken, found);
    for (const module of modulesLoadedBy(catalog, call)) found.next.push(this.stepInto(module, false));
    if (callees.outside.size === 0 && !callees.isOpen) return;

    const builtIn = ts.isCallOrNewExpression(call) ? builtInCalledBy(catalog, call) : undefined;
    const isCore = [...callees.outside].some((one) => catalog.isCore(one));
    const isLibrary = !builtIn && !isCore && !isLanguage(callees);
    if (!builtIn?.stores) this.enter(catalog.dispatch.givenTo(call), isTaken, found);
    for (const code of isCore ? [] : catalog.hiddenRuns.ofCall(call, builtIn))
      found.next.push(this.stepInto(code, false));
    if (builtIn?.rejects || [...callees.outside].some((one) => promiseSettledBy(catalog, one)))
      this.scanSettling(call, found);
    // When only the project's own throws are sought, a library call is assumed not to fail, unless it runs listeners.
    // An assertion is a throw that the project wrote in other words.
    if (values.classes === "own" && [...callees.outside].some((one) => packageOf(one).name === "@types/node/assert"))
      found.witness ??= call;
    if (values.classes === "own" && isLibrary && !callees.isOpen && !isMethodCall(call, "emit")) return;
    found.witness ??= values.handedTo(call);
    if (isLibrary) this.scanLibrary(call, catalog.handovers.kindsOf(call), found);
  }

  /**
   * Searches what a library may throw when it uses objects of these kinds: from stored callbacks, or errors handed to
   * it.
   */
  private scanLibrary(place: ts.Node, kinds: readonly Kind[], found: Findings): void {
    const { catalog, values } = this;
    if (this.isOfLibrary) found.witness ??= place;
    for (const kept of catalog.handovers.keptFor(place, kinds)) this.enter(kept, false, found);
    found.witness ??= values.outsideMaker() ?? values.handovers().find((one) => values.mayComeBackFrom(kinds, one));
  }

  private enter({ code, isOpen }: Targets, isTaken: boolean, found: Findings): void {
    for (const one of code) found.next.push(this.stepInto(one, isTaken));
    if (isOpen) found.next.push(this.anyFunction);
  }

  private mayHoldError(result: ts.Expression): boolean {
    const checker = this.catalog.checker(result);
    const errors = partsOf(this.catalog.typeOf(result)).flatMap((part) => part.getProperty("error") ?? []);
    return errors.length === 0 || errors.some((one) => this.values.fitsType(checker.getTypeOfSymbol(one)));
  }

  /**
   * Searches the promises that `then`, `Promise.all` and so on wait for, and everything that can reject a
   * `new Promise`.
   */
  private scanSettling(call: Invocation, found: Findings): void {
    for (const one of [receiverOf(call) ?? [], argumentsOf(call)].flat()) this.scanPromise(one, found);
    const isCombinator = isMethodCall(call, "all", "any", "race");
    for (const list of isCombinator ? argumentsOf(call) : []) this.scanMembers(list, found);
    const [executor] = ts.isNewExpression(call) ? argumentsOf(call) : [];
    for (const settler of executor ? settlersOf(this.catalog, executor) : []) {
      if (settler.kind === "argument") found.witness ??= this.values.handedTo(settler.call);
      else if (settler.kind === "value") found.witness ??= settler.use;
      else if (settler.kind === "promise") found.next.push(this.stepIntoPromise(settler.promise));
      else if (settler.kind === "library")
        this.scanLibrary(settler.call, this.catalog.handovers.kindsOf(settler.call), found);
      else found.next.push(settler.kind === "kept-reject" ? this.anyRejection : this.anyStoredPromise);
    }
  }

  /** Searches what awaiting the value may throw. The calls written in the expression are searched elsewhere. */
  private scanPromise(value: ts.Expression, found: Findings): void {
    const { catalog } = this;
    const node = skipTransparent(ts.isSpreadElement(value) ? value.expression : value);
    const scanAll = (values: readonly ts.Expression[]): void => values.forEach((one) => this.scanPromise(one, found));
    if (ts.isConditionalExpression(node)) return scanAll([node.whenTrue, node.whenFalse]);
    if (isShortCircuit(node)) return scanAll([node.left, node.right]);
    if (ts.isArrayLiteralExpression(node)) return scanAll(node.elements);
    if (ts.isObjectLiteralExpression(node) || isFunctionNode(node) || ts.isNewExpression(node)) return;
    if (ts.isCallExpression(node) && !mayGiveStoredValue(catalog, node)) return;
    if (!catalog.handovers.holdsPromise(node) && !mayBeAwaitable(catalog, node)) return;
    const [variable] = ts.isIdentifier(node) ? catalog.declarationsAt(node) : [];
    const source = variable && ts.isVariableDeclaration(variable) && isConstant(variable) && variable.initializer;
    // A constant's initializer is the only source of a single promise. A list may get more, unless it is only awaited.
    const isSettled =
      source && (isThenable(catalog.typeOf(node), catalog.checker(node)) || catalog.handovers.isOnlyAwaited(source));
    found.next.push(isSettled ? this.stepIntoPromise(source) : this.anyStoredPromise);
  }

  /**
   * Searches the members of `Promise.all(list)` that `scanPromise` cannot trace: those of a `T[]` or an `unknown[]`, and
   * those of a copy such as `new Set(pending)` or `uniq(pending)`.
   */
  private scanMembers(list: ts.Expression, found: Findings): void {
    const { dispatch, handovers } = this.catalog;
    const node = skipTransparent(list);
    if (ts.isArrayLiteralExpression(node))
      return node.elements.filter(ts.isSpreadElement).forEach(({ expression }) => this.scanMembers(expression, found));
    if (isMethodCall(node, "map", "flatMap")) return;
    const mayBeCopy = ts.isCallOrNewExpression(node) && dispatch.calleesOf(node).outside.size > 0;
    if (mayBeCopy || !handovers.holdsPromise(node)) found.next.push(this.anyStoredPromise);
  }

  private stepIntoPromise(source: ts.Expression): Step {
    return remembered(this.steps.bridged, source, (): Step => () => {
      const found = new Findings();
      if (!this.values.mayGetTo(source)) return found;
      this.scan(source, actionsIn(source), () => false, found);
      this.scanPromise(source, found);
      return found;
    });
  }

  private readonly anyFunction: Step = once(() => {
    const found = new Findings();
    found.witness = this.values.outsideMaker();
    for (const one of this.catalog.handovers.functionsUsedAsValues()) found.next.push(this.stepInto(one, false));
    return found;
  });

  /** Searches all that a stored `reject` may be called with. Any call that cannot be traced may be a call of it. */
  private readonly anyRejection: Step = once(() => {
    const found = new Findings();
    found.witness = firstOf(this.values.handovers(), (call) => {
      const isTimer = ts.isCallExpression(call) && builtInCalledBy(this.catalog, call)?.effect === "schedules";
      return isTimer || mayBeReject(this.catalog, calleeExpressionOf(call)) ? call : undefined;
    });
    found.witness ??= listsGivenToReject(this.catalog).find((list) => {
      const item = this.catalog.typeOf(list).getNumberIndexType();
      return this.values.mayGetTo(list) && (!item || this.values.fitsType(item));
    });
    found.next.push(...forwardedPromisesOf(this.catalog).map((one) => this.stepIntoPromise(one)));
    return found;
  });

  private readonly anyStoredPromise: Step = once(() => {
    const found = new Findings();
    found.next.push(
      this.anyRejection,
      ...this.catalog.handovers.storedPromises().map((one) => this.stepIntoPromise(one)),
    );
    return found;
  });
}
