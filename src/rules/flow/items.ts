import type { TSESTree } from "@typescript-eslint/utils";
import { AST_NODE_TYPES, isFunction } from "../syntax/estree.js";
import { asMethodCall, callTaking, innermost, memberName, type MethodCall } from "../syntax/expressions.js";
import { ANY_ITEM, areSameKeys, bindingOf, extend, isSamePath, type Key, type Path, pathOf } from "../syntax/paths.js";
import { ownNodesOf } from "../syntax/tree.js";
import { isReassigned, listLoopedBy, valueNamedBy } from "../syntax/variables.js";
import type { Side } from "../types/libraries.js";
import type { TypedFile } from "../types/typed-file.js";
import { functionAt, isBuiltInMethod, ITEM_PARAMETERS } from "./callbacks.js";
import { type Fact, factsAfter, factsAt, split } from "./facts.js";
import { guardedSide, sideTested } from "./guards.js";
import { writesBetween } from "./writes.js";

type Node = TSESTree.Node;

/** Methods that give some of a list's items as a new list. */
const SELECTIONS = new Set(["filter", "slice", "sort", "toSorted", "reverse", "toReversed"]);

/** Methods that give one of a list's items. */
const PICKS = new Set(["find", "findLast", "at", "pop", "shift"]);

const SEARCHES = new Set(["filter", "find", "findLast"]);

/** The side that `subject` is on because it comes from a list whose items were filtered or checked. */
export function sideAsItem(file: TypedFile, subject: Node, use: Node, keys: readonly Key[] = []): Side | undefined {
  const node = innermost(subject);
  const method = asMethodCall(node);
  if (method) return PICKS.has(method.name) ? sideOfSelection(file, method, keys, use) : undefined;
  if (node.type === AST_NODE_TYPES.MemberExpression) {
    const name = memberName(node);
    const asItem = node.computed ? sideOfItems(file, node.object, keys, use) : undefined;
    return asItem ?? (name === undefined ? undefined : sideAsItem(file, node.object, use, [name, ...keys]));
  }
  const path = pathOf(file.sourceCode, node);
  const name = typeof path?.root === "object" ? path.root.defs[0]?.name : undefined;
  if (!path || !name || wasWritten(file, extend(path, keys), name, use)) return undefined;
  const named = valueNamedBy(file.sourceCode, node);
  if (named) return sideAsItem(file, named, named, keys);
  const binding = bindingOf(name);
  const list = listGivingItemsTo(file, binding.pattern);
  return list && sideOfItems(file, list, [...binding.keys, ...keys], list);
}

function wasWritten(file: TypedFile, path: Path, start: Node, use: Node): boolean {
  return writesBetween(file, path, { test: start, holds: true, since: start.range[1] }, use).length > 0;
}

/** The list whose items a loop's variable or a callback's parameter takes. */
function listGivingItemsTo(file: TypedFile, pattern: Node): Node | undefined {
  const { parent } = pattern;
  if (!isFunction(parent)) return listLoopedBy(pattern);
  const call = callTaking(parent);
  const method = call && asMethodCall(call);
  const position = parent.params.findIndex((parameter) => parameter === pattern);
  const takesItem = method !== undefined && ITEM_PARAMETERS.get(method.name)?.includes(position) === true;
  return takesItem && isBuiltInMethod(file, method) ? method.receiver : undefined;
}

/** The side on which every item of `list` has the value that `keys` lead to. */
function sideOfItems(file: TypedFile, list: Node, keys: readonly Key[], use: Node): Side | undefined {
  const original = originalOf(file, list);
  if (original !== list) return sideOfItems(file, original, keys, use);
  const method = asMethodCall(innermost(list));
  if (method?.name === "entries" && keys[0] === "1" && isBuiltInMethod(file, method)) {
    return sideOfItems(file, method.call.arguments[0] ?? method.receiver, keys.slice(1), use);
  }
  if (method) return SELECTIONS.has(method.name) ? sideOfSelection(file, method, keys, use) : undefined;
  const path = pathOf(file.sourceCode, list);
  if (!path) return undefined;
  const items = extend(path, [ANY_ITEM, ...keys]);
  const isList = (node: Node): boolean => isSamePath(pathOf(file.sourceCode, originalOf(file, node)), path);
  const checked = guardedSide(file, items, use, (fact) => sideOfAll(file, fact, isList, keys));
  const named = checked ? undefined : valueNamedBy(file.sourceCode, innermost(list));
  return named && !wasWritten(file, items, named, use) ? sideOfItems(file, named, keys, named) : checked;
}

/** The collection whose items `[...all]`, `Array.from(all)` or `Object.values(all)` lists; otherwise `list` itself. */
function originalOf(file: TypedFile, list: Node): Node {
  const node = innermost(list);
  if (node.type === AST_NODE_TYPES.ArrayExpression) {
    const [first, ...others] = node.elements;
    return first?.type === AST_NODE_TYPES.SpreadElement && others.length === 0
      ? originalOf(file, first.argument)
      : list;
  }
  const method = asMethodCall(node);
  const lists = method?.name === "values" || (method?.name === "from" && method.call.arguments.length === 1);
  return lists && isBuiltInMethod(file, method) ? originalOf(file, method.call.arguments[0] ?? method.receiver) : list;
}

function sideOfSelection(file: TypedFile, method: MethodCall, keys: readonly Key[], use: Node): Side | undefined {
  if (!isBuiltInMethod(file, method)) return undefined;
  const selected = SEARCHES.has(method.name) ? sideByPredicate(file, method, true, keys) : undefined;
  return selected ?? sideOfItems(file, method.receiver, keys, use);
}

/** What a fact such as "`list.some(…)` was false" says of every item of a list that `isList` accepts. */
export function sideOfAll(
  file: TypedFile,
  fact: Fact,
  isList: (node: Node) => boolean,
  keys: readonly Key[],
): Side | undefined {
  const { test, holds } = fact;
  if (test.type === AST_NODE_TYPES.ForOfStatement) {
    return isList(test.right) ? sideAfterLoop(file, test, keys) : undefined;
  }
  const method = searchIn(file, fact);
  if (!method || !isList(method.receiver) || !isBuiltInMethod(file, method)) return undefined;
  return sideByPredicate(file, method, method.name === "every" && holds, keys);
}

/** The search whose predicate, by this fact, gave the same answer for every item. */
function searchIn({ sourceCode }: TypedFile, { test, holds }: Fact): MethodCall | undefined {
  const callOf = (node: Node, ...names: string[]): MethodCall | undefined => {
    const method = asMethodCall(innermost(valueNamedBy(sourceCode, node) ?? node));
    return method && names.includes(method.name) ? method : undefined;
  };
  if (test.type === AST_NODE_TYPES.CallExpression) {
    return holds ? callOf(test, "every") : callOf(test, "some", "find", "findLast");
  }
  if (test.type === AST_NODE_TYPES.MemberExpression) {
    return !holds && memberName(test) === "length" ? callOf(test.object, "filter") : undefined;
  }
  if (test.type !== AST_NODE_TYPES.BinaryExpression) return undefined;
  const comparison = `${test.operator.slice(0, 2)} ${sourceCode.getText(test.right)}`;
  const foundNone = (holds ? ["== -1", "< 0"] : ["!= -1", "> -1", ">= 0"]).includes(comparison);
  return foundNone ? callOf(test.left, "findIndex", "findLastIndex") : undefined;
}

/** What the method's predicate having given `answer` says of its item. */
function sideByPredicate(
  file: TypedFile,
  { call }: MethodCall,
  answer: boolean,
  keys: readonly Key[],
): Side | undefined {
  const predicate = call.arguments[0] && functionAt(file, call.arguments[0]);
  const item = predicate?.params[0];
  if (!predicate || !item || predicate.async) return undefined;
  const { body } = predicate;
  const returns = ownNodesOf(file.sourceCode, body).filter((node) => node.type === AST_NODE_TYPES.ReturnStatement);
  const isOtherAnswer = ({ argument }: TSESTree.ReturnStatement): boolean =>
    argument?.type === AST_NODE_TYPES.Literal && Boolean(argument.value) !== answer;
  const answers =
    body.type === AST_NODE_TYPES.BlockStatement
      ? returns.filter((node) => !isOtherAnswer(node)).map((node) => node.argument ?? node)
      : [body];
  const sides = answers.map((given) =>
    sideOfItem(file, [...split(file, given, answer), ...factsAt(file, given)], item, keys),
  );
  return new Set(sides).size === 1 ? sides[0] : undefined;
}

/** What a loop that leaves at the first bad item says of the items, once it has run to its end. */
function sideAfterLoop(
  file: TypedFile,
  { left, body }: TSESTree.ForOfStatement,
  keys: readonly Key[],
): Side | undefined {
  const item = left.type === AST_NODE_TYPES.VariableDeclaration ? left.declarations[0].id : undefined;
  const maySkip = ownNodesOf(file.sourceCode, body).some(({ type }) => type === AST_NODE_TYPES.ContinueStatement);
  if (!item || maySkip) return undefined;
  const statements = body.type === AST_NODE_TYPES.BlockStatement ? body.body : [body];
  return sideOfItem(
    file,
    statements.flatMap((statement) => [...factsAfter(file, statement)]),
    item,
    keys,
  );
}

/** What the facts say of the value that `keys` lead to from the item that the pattern `item` takes. */
function sideOfItem(file: TypedFile, facts: readonly Fact[], item: Node, keys: readonly Key[]): Side | undefined {
  const isWanted = (path: Path | undefined): boolean => {
    const name = typeof path?.root === "object" && !isReassigned(path.root) ? path.root.defs[0]?.name : undefined;
    const binding = name && bindingOf(name);
    return path !== undefined && binding?.pattern === item && areSameKeys([...binding.keys, ...path.keys], keys);
  };
  return facts.map((fact) => sideTested(file, fact, isWanted)).find((side) => side !== undefined);
}
