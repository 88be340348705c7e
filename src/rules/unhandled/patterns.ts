import type { TSESTree } from "@typescript-eslint/utils";
import type ts from "typescript";
import { isBuiltInMethod, ITEM_PARAMETERS } from "../flow/callbacks.js";
import { AST_NODE_TYPES, keyName } from "../syntax/estree.js";
import { asMethodCall, calleeName, callTaking, innermost, isReference } from "../syntax/expressions.js";
import type { FunctionNode } from "../syntax/functions.js";
import { valueNamedBy } from "../syntax/variables.js";
import { propertyType, typeArgumentsOf } from "../types/checker.js";
import { lossOf } from "../types/risk.js";
import type { TypedFile } from "../types/typed-file.js";
import { dropsIn } from "./dropped.js";
import { isStored, isUsedElsewhere, joinedBy } from "./uses.js";

type Node = TSESTree.Node;

/** What a hook returns is state that its framework keeps. */
const HOOK = /^use[A-Z]/;

/** Whether `pattern` passes over a Result of `source`, as in `const [, count] = pair()`. */
export function skipsResult(file: TypedFile, pattern: Node, source: Node): boolean {
  if (!hasListPattern(pattern) || isKept(file, source)) return false;
  const isLiteral = innermost(source).type === AST_NODE_TYPES.ArrayExpression;
  return !isLiteral && hasHole(file, pattern, file.typeOf(source), joinedItems(file, source));
}

/** The same for the pattern of a loop or a callback, which takes the items or the outcome of `source`. */
export function skipsResultWithin(file: TypedFile, pattern: Node, source: Node): boolean {
  if (!hasListPattern(pattern) || isKept(file, source)) return false;
  return hasHole(file, pattern, file.typeOf(pattern), joinedItems(file, source));
}

/** The parameters of a callback of `then`, `map` and their like that pass over a Result. */
export function skippingParameters(file: TypedFile, callback: FunctionNode): Node[] {
  const call = callback.params.some(hasListPattern) ? callTaking(callback) : undefined;
  const method = call && asMethodCall(call);
  if (!method) return [];
  // `filter`, `sort` and their like pass the whole item on.
  const consumes =
    ["then", "map", "flatMap", "forEach", "reduce"].includes(method.name) && isBuiltInMethod(file, method);
  const chains = ["map", "andThen"].includes(method.name) && file.wrappersOf(method.receiver).length > 0;
  if (!consumes && !chains) return [];
  const parameter = callback.params[ITEM_PARAMETERS.get(method.name)?.[0] ?? 0];
  return parameter && skipsResultWithin(file, parameter, method.receiver) ? [parameter] : [];
}

/** Whether `pair()[0]` takes one element of a new tuple, and leaves a Result behind. */
export function indexesPastResult(file: TypedFile, { computed, object, property }: TSESTree.MemberExpression): boolean {
  const index = computed && property.type === AST_NODE_TYPES.Literal ? property.value : undefined;
  if (typeof index !== "number" || isKept(file, object)) return false;
  const type = file.typeOf(object).getNonNullableType();
  const items = joinedItems(file, object);
  const isLeft = (element: ts.Type, position: number): boolean =>
    position !== index && isLost(file, element, items?.[position]);
  return file.checker.isTupleType(type) && typeArgumentsOf(type).some(isLeft);
}

function hasListPattern(pattern: Node): boolean {
  if (pattern.type !== AST_NODE_TYPES.ObjectPattern) return pattern.type === AST_NODE_TYPES.ArrayPattern;
  return pattern.properties.some((entry) => entry.type === AST_NODE_TYPES.Property && hasListPattern(entry.value));
}

/** Whether someone else can still reach the Results in `source`. */
function isKept(file: TypedFile, source: Node): boolean {
  const node = innermost(source);
  const named = valueNamedBy(file.sourceCode, node);
  if (named && innermost(named).type === AST_NODE_TYPES.CallExpression) {
    return isUsedElsewhere(file, node) || listJoinedIn(file, named) !== undefined || isKept(file, named);
  }
  if (isStored(file, node)) return true;
  switch (node.type) {
    case AST_NODE_TYPES.AwaitExpression:
      return isKept(file, node.argument);
    case AST_NODE_TYPES.ArrayExpression:
      return node.elements.every((element) => !element || isKept(file, element));
    case AST_NODE_TYPES.LogicalExpression:
      return isKept(file, node.left) && isKept(file, node.right);
    case AST_NODE_TYPES.ConditionalExpression:
      return isKept(file, node.consequent) && isKept(file, node.alternate);
    case AST_NODE_TYPES.MemberExpression:
      return isKept(file, node.object);
    default: {
      const joined = listJoinedIn(file, node);
      if (joined) return isKept(file, joined);
      return node.type === AST_NODE_TYPES.CallExpression && HOOK.test(calleeName(node) ?? "");
    }
  }
}

function listJoinedIn(file: TypedFile, source: Node): Node | undefined {
  const node = innermost(source);
  return node.type === AST_NODE_TYPES.AwaitExpression
    ? listJoinedIn(file, node.argument)
    : joinedBy(file, asMethodCall(node));
}

/** The expression behind each element of `Promise.all([…])`. */
function joinedItems(file: TypedFile, source: Node): readonly (Node | null)[] | undefined {
  const list = listJoinedIn(file, source);
  if (list?.type !== AST_NODE_TYPES.ArrayExpression) return undefined;
  return list.elements.some((element) => element?.type === AST_NODE_TYPES.SpreadElement) ? undefined : list.elements;
}

function isLost(file: TypedFile, element: ts.Type, origin: Node | null | undefined): boolean {
  const isReadElsewhere = origin && isReference(origin) && dropsIn(file, origin).length === 0;
  return !isReadElsewhere && lossOf(file, element) !== undefined;
}

function hasHole(
  file: TypedFile,
  pattern: Node,
  type: ts.Type | undefined,
  origins?: readonly (Node | null)[],
): boolean {
  const { checker } = file;
  if (!type) return false;
  if (pattern.type === AST_NODE_TYPES.AssignmentPattern) return hasHole(file, pattern.left, type.getNonNullableType());
  if (pattern.type === AST_NODE_TYPES.ObjectPattern) {
    return pattern.properties.some((entry) => {
      if (entry.type !== AST_NODE_TYPES.Property) return false;
      return hasHole(file, entry.value, propertyType(checker, type, keyName(entry) ?? ""));
    });
  }
  if (pattern.type !== AST_NODE_TYPES.ArrayPattern) return false;
  const { elements } = pattern;
  const types = typeArgumentsOf(type);
  if (checker.isArrayType(type)) return elements.some((element) => element && hasHole(file, element, types[0]));
  if (!checker.isTupleType(type)) return false;
  const rest = elements.findIndex((element) => element?.type === AST_NODE_TYPES.RestElement);
  return types.slice(0, rest === -1 ? undefined : rest).some((held, index) => {
    const element = elements[index];
    return element ? hasHole(file, element, held) : isLost(file, held, origins?.[index]);
  });
}
