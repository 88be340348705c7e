import type { TSESTree } from "@typescript-eslint/utils";
import { AST_NODE_TYPES, isFunction } from "../syntax/estree.js";
import { asMethodCall, contains, innermost, outermost } from "../syntax/expressions.js";
import { enclosingFunction, type FunctionNode } from "../syntax/functions.js";
import { ANY_ITEM, extend, keysFrom, type Path, pathOf, THIS } from "../syntax/paths.js";
import { nodesIn, ownNodesOf } from "../syntax/tree.js";
import { isReassigned, variableOf } from "../syntax/variables.js";
import { isReadonlyIn } from "../types/checker.js";
import type { TypedFile } from "../types/typed-file.js";
import { functionAt, isGivenToAwaitedCall, runsAtOnce } from "./callbacks.js";
import type { Fact } from "./facts.js";
import { mayRunBefore } from "./order.js";

type Node = TSESTree.Node;

export interface Write {
  /** The assignment, or the call that leads to it. */
  readonly site: Node;
  /** What is stored, where it takes the place of the value itself rather than of an object around it. */
  readonly value?: Node | undefined;
}

const ADDING_METHODS = new Set(["push", "unshift", "splice", "fill", "add"]);

/** The writes that may replace what `path` holds after `fact` was established and before `use`. */
export function writesBetween(file: TypedFile, path: Path, { test, since }: Fact, use: Node): Write[] {
  const { sourceCode } = file;
  if (isFixedVariable(path)) return [];
  const shared = sourceCode.getAncestors(use).findLast((node) => contains(node, test)) ?? sourceCode.ast;
  const enters = (node: Node): boolean => contains(node, use) || (node.range[1] > since && isRunInPlace(file, node));
  return nodesIn(sourceCode, shared, enters)
    .filter((node) => node.range[1] > since)
    .flatMap((node) => writesAt(file, [path], node, new Set()))
    .filter(({ site }) => mayRunBefore(file, site, use, test));
}

/** The writes before `use` that the compiler overlooks when it narrows: those in callbacks and called functions. */
export function hiddenWritesBefore(file: TypedFile, path: Path, use: Node): Write[] {
  if (isFixedVariable(path)) return [];
  const home = enclosingFunction(use);
  const nodes = nodesIn(file.sourceCode, home ?? file.sourceCode.ast, (node) => isRunInPlace(file, node));
  // Whatever looks at the place last may have checked or set it, in any of the ways that the compiler knows.
  const isOwnLook = (node: Node): boolean =>
    node.range[1] <= use.range[0] && mayNarrow(file, path, node) && enclosingFunction(node) === home;
  const lastLook = nodes.findLast(isOwnLook);
  if (!lastLook) return [];
  const isHidden = ({ site }: Write): boolean =>
    site.type === AST_NODE_TYPES.CallExpression || enclosingFunction(site) !== home;
  return nodes
    .filter((node) => node.range[0] >= lastLook.range[1])
    .flatMap((node) => writesAt(file, [path], node, new Set()))
    .filter((write) => isHidden(write) && mayRunBefore(file, write.site, use, lastLook));
}

function mayNarrow(file: TypedFile, path: Path, node: Node): boolean {
  const isName = node.type === AST_NODE_TYPES.Identifier && path.keys.length === 0;
  const isPlace = isName || node.type === AST_NODE_TYPES.MemberExpression;
  if (!isPlace || keysFrom(pathOf(file.sourceCode, node), path)?.length !== 0) return false;
  const { parent } = node;
  return !(parent.type === AST_NODE_TYPES.MemberExpression && parent.property === node);
}

/** Whether anything could make `reference` give another value: false for constants and their read-only fields. */
export function canBeReplaced(file: TypedFile, reference: Node): boolean {
  const node = innermost(reference);
  if (node.type === AST_NODE_TYPES.MemberExpression) {
    const isFixed = !node.computed && isReadonlyIn(file.typeOf(node.object), file.symbolOf(node.property));
    return !isFixed || canBeReplaced(file, node.object);
  }
  const variable = variableOf(file.sourceCode, node);
  return variable ? isReassigned(variable) : node.type !== AST_NODE_TYPES.ThisExpression;
}

function isFixedVariable({ root, keys }: Path): boolean {
  return keys.length === 0 && typeof root !== "string" && !isReassigned(root);
}

function isRunInPlace(file: TypedFile, node: Node): boolean {
  return isFunction(node) ? mayRunWithinCall(file, node) : node.type !== AST_NODE_TYPES.ClassBody;
}

function mayRunWithinCall(file: TypedFile, callback: Node): boolean {
  return isGivenToAwaitedCall(callback) || runsAtOnce(file, callback);
}

/** What `node` itself does to a place that is known by any of `paths`. */
function writesAt(file: TypedFile, paths: readonly Path[], node: Node, entered: Set<Node>): Write[] {
  switch (node.type) {
    case AST_NODE_TYPES.AssignmentExpression:
      return targetsIn(node.left).flatMap((target) =>
        writeTo(file, paths, target, node, target === node.left ? node.right : undefined),
      );
    case AST_NODE_TYPES.UpdateExpression:
      return writeTo(file, paths, node.argument, node, undefined);
    case AST_NODE_TYPES.CallExpression:
      if (addsItem(file, paths, node)) return [{ site: node }];
      return writesInCallees(file, paths, node, entered).map(({ value }) => ({ site: node, value }));
    default:
      return [];
  }
}

function targetsIn(pattern: Node | null): Node[] {
  if (!pattern) return [];
  switch (pattern.type) {
    case AST_NODE_TYPES.ArrayPattern:
      return pattern.elements.flatMap(targetsIn);
    case AST_NODE_TYPES.ObjectPattern:
      return pattern.properties.flatMap(targetsIn);
    case AST_NODE_TYPES.Property:
      return targetsIn(pattern.value);
    case AST_NODE_TYPES.AssignmentPattern:
      return targetsIn(pattern.left);
    case AST_NODE_TYPES.RestElement:
      return targetsIn(pattern.argument);
    default:
      return [pattern];
  }
}

function writeTo(file: TypedFile, paths: readonly Path[], target: Node, site: Node, value: Node | undefined): Write[] {
  const written = pathOf(file.sourceCode, target);
  return paths.flatMap((path) => {
    const rest = keysFrom(written, path);
    if (rest) return { site, value: rest.length === 0 ? value : undefined };
    return path.keys.some((key) => typeof key === "object" && keysFrom(written, key)) ? { site } : [];
  });
}

function addsItem(file: TypedFile, paths: readonly Path[], call: Node): boolean {
  const method = asMethodCall(call);
  const list = method && ADDING_METHODS.has(method.name) ? pathOf(file.sourceCode, method.receiver) : undefined;
  return paths.some((path) => keysFrom(list, path)?.[0] === ANY_ITEM);
}

/** Follows a call into the functions of this file that it runs, by name. Inline callbacks are read in their place. */
function writesInCallees(
  file: TypedFile,
  paths: readonly Path[],
  call: TSESTree.CallExpression,
  entered: Set<Node>,
): Write[] {
  const isNamedCallback = (argument: Node): boolean =>
    argument.type === AST_NODE_TYPES.Identifier && mayRunWithinCall(file, argument);
  return [call.callee, ...call.arguments.filter(isNamedCallback)].flatMap((reference) => {
    const fn = isFunction(innermost(reference)) ? undefined : functionAt(file, reference);
    if (!fn || fn.generator || entered.has(fn)) return [];
    const inner = pathsInside(file, paths, fn, reference === call.callee ? call : undefined);
    if (inner.length === 0) return [];
    entered.add(fn);
    const end = endOfRun(file, fn, call);
    return nodesIn(file.sourceCode, fn, (node) => isRunInPlace(file, node))
      .filter((node) => node.range[1] <= end)
      .flatMap((node) => writesAt(file, inner, node, entered));
  });
}

/** An async function that nobody awaits has only run as far as its first `await`. */
function endOfRun(file: TypedFile, fn: FunctionNode, call: Node): number {
  const runsToEnd = !fn.async || outermost(call).parent?.type === AST_NODE_TYPES.AwaitExpression;
  const own = runsToEnd ? [] : ownNodesOf(file.sourceCode, fn);
  return own.find(({ type }) => type === AST_NODE_TYPES.AwaitExpression)?.range[0] ?? fn.range[1];
}

/** How the called function spells the place: through a shared variable, through `this`, or through a parameter. */
function pathsInside(
  file: TypedFile,
  paths: readonly Path[],
  fn: FunctionNode,
  call?: TSESTree.CallExpression,
): Path[] {
  const { sourceCode } = file;
  const callee = call && innermost(call.callee);
  const receiver = callee?.type === AST_NODE_TYPES.MemberExpression ? callee.object : undefined;
  const renamed = (outside: Node | undefined, inside: Path): Path[] =>
    paths.flatMap((path) => {
      const rest = outside && keysFrom(pathOf(sourceCode, outside), path);
      // Assigning to a parameter does nothing to the argument.
      return rest?.length ? extend(inside, rest) : [];
    });
  const sharesThis = fn.type === AST_NODE_TYPES.ArrowFunctionExpression && !receiver;
  return [
    ...paths.filter(({ root }) => root !== "this" || sharesThis),
    ...renamed(receiver, THIS),
    ...fn.params.flatMap((parameter, index) => {
      const root = variableOf(sourceCode, parameter);
      return root && !isReassigned(root) ? renamed(call?.arguments[index], { root, keys: [] }) : [];
    }),
  ];
}
