import { isReturned, runningFunction, wholeTernary } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import {
  findAll,
  type FunctionNode,
  isAsync,
  isMethodCall,
  type MethodCall,
  withParentheses,
} from "../../compiler/nodes.js";
import type { Refusal } from "../../model/reasons.js";
import { firstOf, reachable } from "../../shared/collections.js";
import { functionsBehind } from "../callers/function-groups.js";
import type { SignatureGroup } from "../callers/signature-groups.js";
import type { Catalog } from "../catalog/catalog.js";
import { absencesIn, isUntyped, returnedBy, wrapperOf } from "../catalog/types.js";
import { canComplete } from "../flow/completion.js";
import { printType } from "../flow/printing.js";
import { destinationOfPromise } from "../proofs/promises.js";
import type { Call } from "./failures.js";
import { reportsFailure } from "./own-results.js";
import type { Context } from "./plan.js";

export function returnsPromise(catalog: Catalog, { signatures: [first] }: SignatureGroup): boolean {
  return first !== undefined && returnedBy(catalog, first).isPromise;
}

export function callsTo(context: Context, group: SignatureGroup): Call[] {
  const { catalog, timing } = context;
  const isPromise = returnsPromise(catalog, group);
  const calls = group.calls.map((node): Call => {
    if (!isPromise) return { node, group, value: node, timing: "now" };
    const promise = ts.isOptionalChain(node) ? node : destinationOfPromise(context, node);
    const { parent } = withParentheses(promise);
    if (ts.isAwaitExpression(parent)) return { node, group, value: parent, timing: "now" };
    const caller = runningFunction(node);
    const mayAwait = caller && isAsync(caller) && isReturned(wholeTernary(node)) && !timing.hasCodeAfterReturn(node);
    return { node, group, value: promise, timing: mayAwait ? "returned" : "later" };
  });
  const passes = (group.passes ?? []).map((value): Call => ({
    node: value.parent as ts.CallExpression,
    group,
    value,
    timing: "passed",
  }));
  return [...calls, ...passes];
}

/** Why the signature group's return type cannot be wrapped, be it in Result or in Option. */
export function wrappingRefusal(context: Context, group: SignatureGroup): Refusal | undefined {
  const { catalog, withdrawn } = context;
  if (group.refusal) return group.refusal;
  const stranger = memberOfOtherLibrary(catalog, group);
  if (stranger) return { reason: "two-libraries", because: stranger };
  const isPromise = returnsPromise(catalog, group);
  const refusal = firstOf(group.signatures, (signature): Refusal | undefined => {
    const returned = returnedBy(catalog, signature);
    if (wrapperOf(catalog, returned.type) || reportsFailure(catalog, returned.type, signature))
      return { reason: "already-result" };
    if (!returned.isRewritable || returned.isPromise !== isPromise) return { reason: "not-async", because: signature };
    const call = callInferredFromContext(catalog, signature, group.calls);
    return call ? { reason: "inferred-from-context", because: call } : undefined;
  });
  if (refusal) return refusal;
  const shared = isPromise ? observablePromise(context, group) : undefined;
  if (shared) return { reason: "shared-promise", because: shared };
  return withdrawn.has(group) ? { reason: "withdrawn" } : undefined;
}

/**
 * An override or mock in a package that uses another Result library. A caller there could bridge, but these would have
 * to return this library's Result.
 */
function memberOfOtherLibrary(catalog: Catalog, { signatures, mocks = [] }: SignatureGroup): ts.Node | undefined {
  const [first, ...others] = [...signatures, ...mocks.map(({ node }) => node)];
  return first && others.find((other) => !catalog.sharesLibrary(first, other));
}

/**
 * A promise that the function returns and also keeps, as a cache does. Wrapping its value makes a different promise,
 * which callers could notice unless every one of them awaits it at once.
 */
function observablePromise(context: Context, group: SignatureGroup): ts.Node | undefined {
  const shared = firstOf(group.bodies, (body) => context.timing.sharedPromiseOf(body));
  const areAllSeen = (): boolean => group.bodies.every((body) => context.calls.callsOf(body));
  return shared && !(areAllSeen() && callsTo(context, group).every(({ timing }) => timing !== "later"))
    ? shared
    : undefined;
}

/** Whether the function may reach its end and return undefined, although its return type does not allow that. */
export function isOpenEnded(catalog: Catalog, node: FunctionNode): boolean {
  if (!ts.isBlock(node.body) || !canComplete(catalog, node.body.statements)) return false;
  const { type } = returnedBy(catalog, node);
  return !isUntyped(type) && !absencesIn(type).has("undefined");
}

/**
 * Whether the signature group is recursive through functions whose return types all have to stay inferred. The compiler
 * could then no longer infer them.
 */
export function isInferredInCycle({ catalog, groups }: Context, start: SignatureGroup): boolean {
  // A call from one function of a table to another is no cycle, unless the callee calls into the table too.
  const endsInSibling = (call: ts.CallExpression, { bodies, calls, tableHolders }: SignatureGroup): boolean => {
    if (!tableHolders?.length || !bodies.some((body) => body === runningFunction(call))) return false;
    const callees = functionsBehind(catalog, call);
    return callees.length > 0 && !calls.some((other) => callees.some((callee) => callee === runningFunction(other)));
  };
  const callersOf = (group: SignatureGroup): SignatureGroup[] =>
    group.calls
      .filter((call) => !endsInSibling(call, group))
      .flatMap((call) => runningFunction(call) ?? [])
      .filter(({ type }) => !type)
      .map((caller) => groups.of(caller))
      .filter(({ refusal }) => !refusal);
  const staysInferred = ({ signatures }: SignatureGroup): boolean =>
    signatures.some((one) => !one.type && printType(catalog, returnedBy(catalog, one).type, one) === undefined);
  const inferredCallersOf = (group: SignatureGroup): SignatureGroup[] => callersOf(group).filter(staysInferred);
  const leadsBack = (next: (group: SignatureGroup) => SignatureGroup[]): boolean =>
    reachable(next(start), next).has(start);
  // Printing types is slow, so first check that there is a cycle at all.
  return start.signatures.some(({ type }) => !type) && leadsBack(callersOf) && leadsBack(inferredCallersOf);
}

/**
 * A call that infers a type argument from where its value goes, as `const user: User = load()` does for `load<T>(): T`.
 * Once the call is unwrapped, the compiler no longer infers it.
 */
function callInferredFromContext(
  catalog: Catalog,
  { typeParameters, parameters, type }: ts.SignatureDeclaration,
  calls: readonly ts.CallExpression[],
): ts.CallExpression | undefined {
  const mentions = (node: ts.Node | undefined, name: string): boolean =>
    node !== undefined && findAll(node, ts.isIdentifier).some(({ text }) => text === name);
  // In `(item: T) => void`, the callback receives `T`, and does not help to infer it.
  const supplies = (node: ts.TypeNode | undefined, name: string): boolean =>
    mentions(node && ts.isFunctionTypeNode(node) ? node.type : node, name);
  const open =
    typeParameters?.filter(
      ({ name }) => (!type || mentions(type, name.text)) && !parameters.some((one) => supplies(one.type, name.text)),
    ) ?? [];
  const haveDefaults = open.every(({ default: fallback }) => fallback && !/^(any|unknown)$/.test(fallback.getText()));
  const areAllAny = open.every(({ default: fallback }) => fallback?.kind === ts.SyntaxKind.AnyKeyword);
  return (open.length > 0 ? calls : []).find((call) => {
    const checker = catalog.checker(call);
    const { parent } = withParentheses(call);
    const expected = call.typeArguments
      ? undefined
      : checker.getContextualType(ts.isAwaitExpression(parent) ? parent : call);
    const given = checker.getAwaitedType(catalog.typeOf(call));
    // If the call gives `any`, which is the default type argument, nothing was inferred from the context.
    const usesDefault = areAllAny && given !== undefined && (given.flags & ts.TypeFlags.Any) !== 0;
    if (!expected || usesDefault) return false;
    return !haveDefaults || checker.getAwaitedType(expected) === given;
  });
}

/** The calls of these core methods, without arguments, in the files to convert. */
export function bridgesIn(catalog: Catalog, methods: readonly string[]): MethodCall[] {
  return methods
    .flatMap((method) => catalog.names.get(method) ?? [])
    .flatMap((name) => {
      const call = name.parent.parent;
      const isBridge = isMethodCall(call) && call.expression.name === name && call.arguments.length === 0;
      const isOfCore = (): boolean => catalog.declarationsAt(name).some((one) => catalog.isCore(one));
      return isBridge && catalog.isSelected(call) && isOfCore() ? call : [];
    });
}
