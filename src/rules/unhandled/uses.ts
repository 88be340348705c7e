import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
import { isBuiltInMethod } from "../flow/callbacks.js";
import { AST_NODE_TYPES, isFunction, keyName } from "../syntax/estree.js";
import {
  asMethodCall,
  callTaking,
  innermost,
  isReference,
  memberName,
  type MethodCall,
  methodCalledOn,
  outermost,
} from "../syntax/expressions.js";
import { fieldName, keysFrom, pathOf } from "../syntax/paths.js";
import { nodesIn, returnedBy } from "../syntax/tree.js";
import { declaratorOf, isShared, listLoopedBy, readsOf, valueNamedBy, variableOf } from "../syntax/variables.js";
import { OBSERVERS } from "../types/libraries.js";
import type { TypedFile } from "../types/typed-file.js";

type Node = TSESTree.Node;

const JOINS = new Set(["all", "allSettled", "race", "any", "resolve"]);

/** Built-in methods that only hand out what their receiver holds. */
const VIEWS = new Set(
  `at concat copyWithin entries fill filter find findLast flat freeze from assign get pop reverse shift slice sort splice
   toReversed toSorted values`.split(/\s+/),
);

/** Those of them that hand out their arguments too. */
const GATHERERS = new Set(["concat", "entries", "values", "from"]);

/** Steps after which a promise holds the Result that it held before. */
const SIDE_STEPS = new Set(["catch", "finally"]);

/** What a call such as `list.slice(1)` or `Object.values(table)` takes its Results from; it makes none itself. */
export function sourcesOfView(file: TypedFile, method: MethodCall): Node[] | undefined {
  const { call, name, receiver } = method;
  const maps = name === "from" && call.arguments.length > 1;
  if (!VIEWS.has(name) || maps || !isBuiltInMethod(file, method)) return undefined;
  return GATHERERS.has(name) ? [receiver, ...call.arguments] : [receiver];
}

/** What `Promise.all` or its like waits for. */
export function joinedBy(file: TypedFile, method: MethodCall | undefined): Node | undefined {
  return method && JOINS.has(method.name) && isBuiltInMethod(file, method) ? method.call.arguments[0] : undefined;
}

/** Whether `node` gives a value that lives on in a variable, a field or a collection, rather than a new one. */
export function isStored(file: TypedFile, expression: Node): boolean {
  const node = innermost(expression);
  if (isReference(node) || node.type === AST_NODE_TYPES.AssignmentExpression) return true;
  if (node.type === AST_NODE_TYPES.AwaitExpression || node.type === AST_NODE_TYPES.SpreadElement) {
    return isStored(file, node.argument);
  }
  const method = asMethodCall(node);
  return (method && sourcesOfView(file, method)?.every((source) => isStored(file, source))) ?? false;
}

/** Whether the call gives the same Result as its receiver, as `saved.tapErr(log)` and `job.finally(clean)` do. */
export function isSideStep(file: TypedFile, method: MethodCall): boolean {
  if (SIDE_STEPS.has(method.name) || isThenThatPassesOn(file, method)) return isBuiltInMethod(file, method);
  const wrappers = OBSERVERS.has(method.name) ? file.wrappersOf(method.receiver) : [];
  return wrappers.length > 0 && wrappers.every(({ timing }) => timing !== "lazy");
}

function isThenThatPassesOn({ sourceCode }: TypedFile, { call, name }: MethodCall): boolean {
  const [callback] = call.arguments;
  if (name !== "then" || !isFunction(callback)) return false;
  const outcome = callback.params[0] && variableOf(sourceCode, callback.params[0]);
  const returned = outcome ? returnedBy(sourceCode, callback) : [];
  return returned.length > 0 && returned.every((node) => variableOf(sourceCode, node) === outcome);
}

/** Whether something other than `reference` may read the Results that it stands for. */
export function isUsedElsewhere(file: TypedFile, reference: Node): boolean {
  const node = innermost(reference);
  if (node.type === AST_NODE_TYPES.MemberExpression) return isFieldUsedElsewhere(file, node);
  const variable = variableOf(file.sourceCode, node);
  if (!variable || isOutOfSight(variable)) return true;
  if (readsOf(variable).some(({ identifier }) => identifier !== node && !isIdle(file, identifier))) return true;
  const declared = declaratorOf(variable)?.id;
  const origin = valueNamedBy(file.sourceCode, node) ?? (declared && listLoopedBy(declared));
  if (!origin || origin.range[1] > node.range[0] || !isStored(file, origin)) return false;
  return !isReference(origin) || isUsedElsewhere(file, origin);
}

function isOutOfSight(variable: TSESLint.Scope.Variable): boolean {
  const [definition] = variable.defs;
  const isImported = definition?.parent?.type === AST_NODE_TYPES.ImportDeclaration;
  return !definition || isImported || variable.name.startsWith("_") || isShared(variable);
}

/** A field is read under its name anywhere in the file, or wherever the object that has it goes. */
function isFieldUsedElsewhere(file: TypedFile, field: TSESTree.MemberExpression): boolean {
  const { sourceCode } = file;
  const name = field.computed ? undefined : fieldName(field);
  if (name === undefined) return isReference(field.object) && isUsedElsewhere(file, field.object);
  const path = pathOf(sourceCode, field);
  const declaration = file.symbolOf(field.property)?.valueDeclaration;
  const readsField = (node: Node): boolean => {
    if (node.type === AST_NODE_TYPES.Property) {
      return node.parent.type === AST_NODE_TYPES.ObjectPattern && keyName(node) === name;
    }
    const isNamesake = node.type === AST_NODE_TYPES.MemberExpression && node !== field && fieldName(node) === name;
    return isNamesake && !isIdle(file, node) && file.symbolOf(node.property)?.valueDeclaration === declaration;
  };
  const passesOwnerOn = (node: Node): boolean =>
    path !== undefined && isPassedOn(node) && Boolean(keysFrom(pathOf(sourceCode, node), path)?.length);
  return nodesIn(sourceCode, sourceCode.ast, () => true).some((node) => readsField(node) || passesOwnerOn(node));
}

function isPassedOn(node: Node): boolean {
  if (node.type === AST_NODE_TYPES.ThisExpression || !isReference(node)) return false;
  return node.parent?.type === AST_NODE_TYPES.ReturnStatement || callTaking(node) !== undefined;
}

/** Whether a use only waits for the value, adds to it, counts it or attaches a side effect. */
function isIdle(file: TypedFile, use: Node): boolean {
  const node = outermost(use);
  const { parent } = node;
  switch (parent?.type) {
    case AST_NODE_TYPES.ExpressionStatement:
      return true;
    case AST_NODE_TYPES.ArrayExpression:
    case AST_NODE_TYPES.AwaitExpression:
    case AST_NODE_TYPES.SpreadElement:
      return isIdle(file, parent);
    case AST_NODE_TYPES.AssignmentExpression:
      // A value that is stored may go on as the assignment's own, or under its old name.
      return parent.left === node && isIdle(file, parent) && !isVariable(file, parent.right);
    case AST_NODE_TYPES.CallExpression:
      return joinedBy(file, asMethodCall(parent)) === node && isIdle(file, parent);
    case AST_NODE_TYPES.MemberExpression: {
      const method = methodCalledOn(node);
      if (method && isSideStep(file, method)) return isIdle(file, method.call);
      return parent.object === node && (memberName(parent) === "length" || itemsAddedAt(node).length > 0);
    }
    default:
      return false;
  }
}

function isVariable({ sourceCode }: TypedFile, node: Node): boolean {
  return (variableOf(sourceCode, innermost(node))?.defs.length ?? 0) > 0;
}

/** What `list.push(…)` or `list[i] = …` adds, given that `list`. */
function itemsAddedAt(list: Node): Node[] {
  const method = methodCalledOn(list);
  if (method) return method.name === "push" || method.name === "unshift" ? method.call.arguments : [];
  const { parent } = list;
  if (parent?.type !== AST_NODE_TYPES.MemberExpression || !parent.computed || parent.object !== list) return [];
  return parent.parent.type === AST_NODE_TYPES.AssignmentExpression && parent.parent.left === parent
    ? [parent.parent.right]
    : [];
}

/** Everything that goes into a variable that starts as a list literal. */
export function itemsOfLocalList({ sourceCode }: TypedFile, list: Node): Node[] | undefined {
  const variable = variableOf(sourceCode, list);
  const start = valueNamedBy(sourceCode, list);
  if (!variable || start?.type !== AST_NODE_TYPES.ArrayExpression) return undefined;
  return [start, ...readsOf(variable).flatMap(({ identifier }) => itemsAddedAt(identifier))];
}
