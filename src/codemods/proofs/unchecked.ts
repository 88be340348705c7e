import { returnedExpressions } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import {
  isAssignment,
  isFunctionNode,
  isInlineFunction,
  isMethodCall,
  isShortCircuit,
  isTransparent,
  isVariable,
  skipTransparent,
  type Variable,
} from "../../compiler/nodes.js";
import { builtInCalledBy } from "../catalog/built-ins.js";
import { propertyDeclarations } from "../catalog/members.js";
import { isUntyped } from "../catalog/types.js";
import { isAccess, keyOf, keyOfAccess, receiverOf } from "../flow/calls-and-accesses.js";
import type { Survey } from "../flow/survey.js";
import type { CallGraph } from "./call-graph.js";

/** A value with more sources than this is assumed to be unchecked. */
const MAX_SOURCES = 200;

/**
 * Tells whether a value may have got its type without a check by the compiler: from `any`, a cast, or a library's
 * `get<T>()`. It follows the value back through variables, fields, collections, parameters and returns, so
 * `this.data.browser` is unchecked after `this.data = JSON.parse(text)`. A collection and its items count as one value.
 */
export class UncheckedValues {
  constructor(
    private readonly catalog: Survey,
    private readonly calls: CallGraph,
  ) {}

  has(value: ts.Expression): boolean {
    // The loop also visits what is added to the set on the way.
    const sources = new Set<ts.Node>([value]);
    for (const source of sources) {
      if (sources.size > MAX_SOURCES || this.isUnchecked(source)) return true;
      for (const one of this.sourcesOf(source)) sources.add(one);
    }
    return false;
  }

  private isUnchecked(node: ts.Node): boolean {
    const { catalog } = this;
    if (!ts.isExpression(node) || isMadeHere(skipTransparent(node))) return false;
    if (ts.isAssertionExpression(node)) return !ts.isConstTypeReference(node.type);
    const isToldItsType =
      ts.isCallExpression(node) && !!node.typeArguments && catalog.dispatch.calleesOf(node).outside.size > 0;
    return isToldItsType || isUntyped(catalog.typeOf(node));
  }

  private sourcesOf(node: ts.Node): readonly ts.Node[] {
    const { catalog } = this;
    if (isVariable(node)) return this.ofVariable(node);
    if (isTransparent(node) || ts.isAwaitExpression(node) || ts.isSpreadElement(node)) return [node.expression];
    if (ts.isConditionalExpression(node)) return [node.whenTrue, node.whenFalse];
    if (isShortCircuit(node) || isAssignment(node)) return [node.left, node.right];
    if (ts.isArrayLiteralExpression(node)) return node.elements;
    if (ts.isObjectLiteralExpression(node))
      return node.properties.filter(ts.isSpreadAssignment).map(({ expression }) => expression);
    if (isInlineFunction(node)) return returnedExpressions(node);
    if (ts.isCallOrNewExpression(node)) return this.ofCall(node);
    if (isAccess(node))
      return [node.expression, ...this.ofProperty(catalog.typeOf(node.expression), keyOfAccess(node), node)];
    return ts.isIdentifier(node)
      ? catalog.declarationsAt(node).filter((one) => catalog.fileOf(one) && isVariable(one))
      : [];
  }

  private ofCall(call: ts.CallExpression | ts.NewExpression): ts.Node[] {
    const builtIn = builtInCalledBy(this.catalog, call);
    const receiver = receiverOf(call) ?? [];
    // These methods return items of the receiver. Their argument, a key or a predicate, is not a source.
    if (isMethodCall(call, "get", "find", "findLast", "filter", "at") && builtIn) return [receiver].flat();
    if (builtIn) return [receiver, call.arguments ?? []].flat();
    const { code } = this.catalog.dispatch.calleesOf(call);
    return [...code].filter(isFunctionNode).flatMap(returnedExpressions);
  }

  private ofVariable(node: Variable): ts.Node[] {
    const stored = this.catalog.usesOf(node).flatMap(storedInto);
    return [...(node.initializer ? [node.initializer] : []), ...stored, ...this.boundTo(node)];
  }

  private boundTo(node: Variable): readonly ts.Node[] {
    const { parent } = node;
    if (ts.isBindingElement(node)) {
      const key = ts.isObjectBindingPattern(parent) ? keyOf(node.propertyName ?? node.name) : undefined;
      return [parent.parent, ...this.ofProperty(this.catalog.typeOf(parent), key, node)];
    }
    if (!ts.isParameter(node)) return ts.isForOfStatement(parent.parent) ? [parent.parent.expression] : [];
    const signature = node.parent;
    // The callback of `map` or `then` is given what its receiver holds.
    if (isMethodCall(signature.parent) && builtInCalledBy(this.catalog, signature.parent))
      return [signature.parent.expression.expression];
    const index = signature.parameters.indexOf(node);
    return this.callsOf(signature).flatMap((call) => call.arguments?.[index] ?? []);
  }

  private callsOf(signature: ts.SignatureDeclaration): readonly (ts.CallExpression | ts.NewExpression)[] {
    if (!ts.isConstructorDeclaration(signature))
      return (isFunctionNode(signature) && this.calls.callsOf(signature)) || [];
    const { uses } = this.catalog.references.find(signature.parent, [signature.parent.name?.text ?? "default"]);
    return uses.map(({ parent }) => parent).filter(ts.isNewExpression);
  }

  /** Every value that the project, outside tests, stores in the property. */
  private ofProperty(objectType: ts.Type, key: string | undefined, place: ts.Node): ts.Node[] {
    const { catalog } = this;
    if (key === undefined) return [];
    const checker = catalog.checker(place);
    const declared = isAccess(place) ? catalog.declarationsAt(place) : propertyDeclarations(objectType, key, checker);
    if (!declared.some((one) => catalog.fileOf(one))) return [];
    const isSame = (others: readonly ts.Node[]): boolean => declared.some((one) => others.includes(one));
    return (catalog.names.get(key) ?? []).flatMap((name): ts.Node[] => {
      const { parent: member } = name;
      if (catalog.fileOf(name)?.isTest || (member as ts.NamedDeclaration).name !== name) return [];
      if (ts.isPropertyAccessExpression(member)) {
        const stored = storedInto(member);
        return stored.length > 0 && isSame(catalog.declarationsAt(name)) ? stored : [];
      }
      if (ts.isPropertyAssignment(member) || ts.isShorthandPropertyAssignment(member)) {
        const expected = catalog.checker(member).getContextualType(member.parent);
        const others = expected ? propertyDeclarations(expected, key, catalog.checker(member)) : [];
        return isSame([member, ...others]) ? [ts.isPropertyAssignment(member) ? member.initializer : name] : [];
      }
      if (!isSame([member])) return [];
      if (isFunctionNode(member)) return returnedExpressions(member);
      if (ts.isPropertyDeclaration(member)) return member.initializer ? [member.initializer] : [];
      return isVariable(member) ? [member] : [];
    });
  }
}

function isMadeHere(node: ts.Expression): boolean {
  return ts.isObjectLiteralExpression(node) || ts.isArrayLiteralExpression(node) || ts.isNewExpression(node);
}

/** The `value` of `place = value`, `place[key] = value`, `place.push(value)` or `place.set(key, value)`. */
function storedInto(place: ts.Expression): ts.Expression[] {
  const { parent } = place;
  if (isAssignment(parent)) return parent.left === place ? [parent.right] : [];
  if (!isAccess(parent) || parent.expression !== place) return [];
  if (ts.isElementAccessExpression(parent)) return storedInto(parent);
  const call = parent.parent;
  if (isMethodCall(call, "set")) return call.arguments.slice(1);
  return isMethodCall(call, "push", "unshift", "add", "splice") ? [...call.arguments] : [];
}
