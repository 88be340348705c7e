import { catchingTry, runningFunction, signatureOf } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import { findOwn, isFunctionNode, isInlineFunction, isMethodCall, isWritten } from "../../compiler/nodes.js";
import { append, memoize, memoizeWeakly } from "../../shared/collections.js";
import { functionsBehind } from "../callers/function-groups.js";
import { calleeOf, classNamedBy, functionNamedBy } from "../catalog/callees.js";
import type { Catalog } from "../catalog/catalog.js";
import { baseClassOf, Members } from "../catalog/members.js";
import { isUnreachable } from "../flow/completion.js";
import { attemptRunning, bridgedBy, isGivenToAttempt } from "../flow/library.js";
import { classesHandledBefore, isRethrow, rethrowsOf } from "../flow/rethrows.js";
import type { Survey } from "../flow/survey.js";
import type { Choices } from "../select/index.js";
import { isCatching, runnerOf } from "./callback-runners.js";
import { saysBug } from "./defects.js";
import { describeErrors, errorsOfResult, type ErrorType, isOneOf, isOwnClass, isSameError } from "./error-types.js";
import { isSignal } from "./signals.js";

/** One of the project's own failures on its way up as an exception. */
export interface Escape {
  /** The `throw`, or the bridge of an earlier run. */
  readonly origin: ts.Node;
  readonly error: ErrorType;
}

/** The nodes of a function or initializer that can throw, or run other code. */
export const actionsIn = memoizeWeakly((owner: ts.Node): ts.Node[] =>
  (isFunctionNode(owner) ? [...owner.parameters, owner.body] : [owner]).flatMap((part) =>
    findOwn(
      part,
      (one) => ts.isThrowStatement(one) || ts.isCallOrNewExpression(one) || ts.isPropertyAccessExpression(one),
    ),
  ),
);

/**
 * Finds which of the project's own failures a function or a call can throw, in the code as it is now. A function that
 * the plan leaves alone throws the same ones afterwards, so the answers hold for every plan of a pass. Defects,
 * rethrows of unknown values and the exceptions of libraries do not count.
 */
export class Escapes {
  /** For each function, one escape per error class. */
  private readonly known = new Map<ts.Node, Escape[]>();
  private readonly members: Members;

  constructor(private readonly context: { readonly catalog: Survey; readonly choices: Choices }) {
    this.members = new Members(context.catalog);
  }

  /** What the action throws itself, and what comes out of the code that it runs. */
  from(action: ts.Node): Escape[] {
    return [...this.raisedBy(action), ...this.runBy(action).flatMap((callee) => this.through(action, callee))];
  }

  /** What the action throws because `callee`, one of the functions that it runs, does. */
  through(action: ts.Node, callee: ts.Node): Escape[] {
    const caught = classesCaughtBy(this.context.catalog, action);
    return this.of(callee).filter(({ error }) => !isOneOf(error, caught));
  }

  of(owner: ts.Node): readonly Escape[] {
    if (!this.known.has(owner)) this.explore(owner);
    return this.known.get(owner) ?? [];
  }

  readonly raisedBy = memoize((action: ts.Node): Escape[] => {
    const { catalog, choices } = this.context;
    const result = bridgedBy(action);
    const isThrow = ts.isThrowStatement(action) && choices.isFailure(action) !== false && isFailure(catalog, action);
    const bridged = result ? errorsOfResult(catalog, result) : [];
    return (isThrow ? [catalog.typeOf(action.expression)] : bridged)
      .flatMap((type) => describeErrors(catalog, type, action))
      .filter((error) => isOwnClass(error) || !isInAssertion(action))
      .map((error) => ({ origin: action, error }));
  });

  /** The project's code that runs as part of the action: its callee, and the callbacks whose exceptions it passes on. */
  readonly runBy = memoize((action: ts.Node): readonly ts.Node[] => {
    const { catalog } = this.context;
    if (ts.isPropertyAccessExpression(action)) return accessorsRunBy(catalog, action);
    if (!ts.isCallOrNewExpression(action)) return [];
    const isSuper = action.expression.kind === ts.SyntaxKind.SuperKeyword;
    if (ts.isNewExpression(action) || isSuper) {
      const owner = isSuper ? ts.findAncestor(action, ts.isClassLike) : undefined;
      const name = owner ? baseClassOf(owner)?.expression : action.expression;
      return name ? constructionOf(catalog, name) : [];
    }
    const callbacks = action.arguments.flatMap((one) => {
      const callback = isInlineFunction(one) || ts.isIdentifier(one) ? functionNamedBy(catalog, one) : undefined;
      return callback && runnerOf(catalog, one) ? callback : [];
    });
    return [...this.calleesOf(action), ...callbacks];
  });

  /** The functions that the call may run: its callee, the entries of a table, or the implementations of a method. */
  private calleesOf(call: ts.CallExpression): ts.Node[] {
    const { catalog } = this.context;
    const callee = calleeOf(catalog, call);
    if (callee) return [callee];
    const inTable = functionsBehind(catalog, call);
    if (inTable.length > 0 || !isMethodCall(call)) return inTable;
    const { name } = call.expression;
    return catalog
      .declarationsAt(name)
      .filter((declared) => catalog.fileOf(declared) && signatureOf(declared))
      .flatMap((declared) => [...this.members.overriding(name.text)(declared)])
      .flatMap((member) => (catalog.fileOf(member)?.isTest ? [] : (signatureOf(member) ?? [])))
      .filter(isFunctionNode);
  }

  /**
   * Computes the escapes of the function and of all that it runs. It does not recurse: chains can be thousands of calls
   * long.
   */
  private explore(root: ts.Node): void {
    const { catalog } = this.context;
    const callers = new Map<ts.Node, { caller: ts.Node; action: ts.Node }[]>();
    const arrivals: { caller: ts.Node; action: ts.Node; escape: Escape }[] = [];
    // The set grows while it is read.
    const owners = new Set([root]);
    for (const caller of owners) {
      for (const action of actionsIn(caller).filter((one) => mayLeaveFunction(catalog, one))) {
        for (const escape of this.raisedBy(action)) arrivals.push({ caller, action, escape });
        for (const callee of this.runBy(action)) {
          const settled = this.known.get(callee);
          for (const escape of settled ?? []) arrivals.push({ caller, action, escape });
          if (settled) continue;
          owners.add(callee);
          append(callers, callee, { caller, action });
        }
      }
    }
    for (const owner of owners) this.known.set(owner, []);
    // The list grows while it is read.
    for (const { caller, action, escape } of arrivals) {
      const { error } = escape;
      const isNew = !this.known.get(caller)?.some((other) => isSameError(other.error, error));
      const isCaught = isOneOf(error, classesCaughtBy(catalog, action)) || !mayLeaveFunction(catalog, action, error);
      if (!isNew || isCaught || (isInAssertion(action) && !isOwnClass(error))) continue;
      append(this.known, caller, escape);
      for (const next of callers.get(caller) ?? []) arrivals.push({ ...next, escape });
    }
  }
}

/** Whether an exception from the node, of this class if one is given, gets past the handlers of its own function. */
export function mayLeaveFunction(catalog: Catalog, node: ts.Node, error?: ErrorType): boolean {
  if (isChainedToCatch(node) || isGivenToAttempt(catalog, node)) return false;
  const around = catchingTry(node);
  const handler = around?.catchClause;
  if (!handler) return true;
  const isReached = (rethrow: ts.Node): boolean => !isOneOf(error, classesHandledBefore(catalog, handler, rethrow));
  return rethrowsOf(catalog, handler).some(isReached) && mayLeaveFunction(catalog, around, error);
}

/** Whether what the node throws goes straight to a `catch` block, a `.catch` callback or a `Result.try`. */
export function isCaughtInPlace(catalog: Catalog, node: ts.Node): boolean {
  const owner = runningFunction(node);
  const isAttempted = isGivenToAttempt(catalog, node) || (!!owner && attemptRunning(catalog, owner) !== undefined);
  return catchingTry(node) !== undefined || isChainedToCatch(node) || isAttempted;
}

function isChainedToCatch({ parent }: ts.Node): boolean {
  const call = parent.parent;
  if (!call || !isMethodCall(call, "then", "catch", "finally") || call.expression !== parent) return false;
  return call.expression.name.text === "catch" || isChainedToCatch(call);
}

/** The classes of `Result.catching([NoStock], …)`. */
function classesCaughtBy(catalog: Catalog, action: ts.Node): ts.Declaration[] {
  if (!ts.isCallExpression(action)) return [];
  const [list] = action.arguments;
  if (!list || !ts.isArrayLiteralExpression(list)) return [];
  return isCatching(catalog, action) ? list.elements.flatMap((name) => catalog.declarationsAt(name)) : [];
}

function isFailure(catalog: Catalog, node: ts.ThrowStatement): boolean {
  return !passesCaughtOn(catalog, node) && !saysBug(node) && !isSignal(catalog, node) && !isUnreachable(catalog, node);
}

/** `throw error` in a handler, or the `throw lastError` of a retry loop. */
function passesCaughtOn(catalog: Catalog, node: ts.ThrowStatement): boolean {
  if (isRethrow(catalog, node)) return true;
  const [variable] = ts.isIdentifier(node.expression) ? catalog.declarationsAt(node.expression) : [];
  const writes = variable && catalog.fileOf(variable) ? catalog.usesOf(variable).filter(isWritten) : [];
  const storesCaught = ({ parent }: ts.Node): boolean =>
    ts.isBinaryExpression(parent) &&
    ts.isIdentifier(parent.right) &&
    catalog.declarationsAt(parent.right).some((one) => ts.isCatchClause(one.parent));
  return writes.length > 0 && writes.every(storesCaught);
}

/** A plain `Error` from an `asserts` function or an exhaustiveness check reports a bug. */
function isInAssertion(node: ts.Node): boolean {
  const owner = ts.findAncestor(node, isFunctionNode);
  const checksNever = owner?.parameters.some(({ type }) => type?.kind === ts.SyntaxKind.NeverKeyword) ?? false;
  return checksNever || (owner !== undefined && asserts(owner));
}

export function asserts({ type }: ts.SignatureDeclaration): boolean {
  return type !== undefined && ts.isTypePredicateNode(type) && type.assertsModifier !== undefined;
}

function accessorsRunBy(catalog: Catalog, access: ts.PropertyAccessExpression): ts.Node[] {
  if (!catalog.accessorNames.has(access.name.text)) return [];
  const isRun = isWritten(access) ? ts.isSetAccessor : ts.isGetAccessor;
  return catalog.declarationsAt(access.name).filter((one) => isRun(one) && isFunctionNode(one));
}

function constructionOf(catalog: Catalog, name: ts.Expression): ts.Node[] {
  const node = classNamedBy(catalog, name);
  if (!node) return [];
  const constructor = node.members.find((one) => ts.isConstructorDeclaration(one) && one.body);
  const fields = node.members.filter(ts.isPropertyDeclaration).flatMap(({ initializer }) => initializer ?? []);
  const base = baseClassOf(node)?.expression;
  const inherited = base && !constructor && classNamedBy(catalog, base) !== node ? constructionOf(catalog, base) : [];
  return [...fields.filter((one) => !isInlineFunction(one)), ...(constructor ? [constructor] : inherited)];
}
