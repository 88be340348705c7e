import type { TSESTree } from "@typescript-eslint/utils";
import type ts from "typescript";
import { AST_NODE_TYPES, isNodeOfTypes } from "../syntax/estree.js";
import { asMethodCall, calleeName, callTaking, memberName } from "../syntax/expressions.js";
import { type FunctionNode, functionName, owningMember } from "../syntax/functions.js";
import { declaratorOf, variableOf } from "../syntax/variables.js";
import {
  alternativesOf,
  awaited,
  callSignaturesOf,
  isBuiltIn,
  isNullOrUndefined,
  isVoid,
  propertyType,
  typeArgumentsOf,
} from "../types/checker.js";
import { inheritedMembers } from "../types/inheritance.js";
import { OBSERVERS } from "../types/libraries.js";
import { lossOf } from "../types/risk.js";
import type { TypedFile } from "../types/typed-file.js";

type Node = TSESTree.Node;

/** The DOM's declarations say `any` or `Function` for callbacks whose return value it ignores. */
const DOM_SLOTS = /^(setTimeout|setInterval|addEventListener|on[a-z]+)$/;

/** Whether whoever calls the function has declared that it ignores the return value. */
export function isReturnIgnored(file: TypedFile, fn: FunctionNode): boolean {
  if (fn.type === AST_NODE_TYPES.FunctionDeclaration || fn.generator) return false;
  const member = owningMember(fn);
  const name = functionName(fn)?.name;
  if (member?.type === AST_NODE_TYPES.Property && member.method) {
    const owner = file.expectedTypeOf(member.parent);
    const slot = owner && name && propertyType(file.checker, file.checker.getNonNullableType(owner), name);
    return slot ? returnsOnlyVoid(file, slot) : false;
  }
  const inherited = member ? inheritedMembers(file, member) : [];
  if (inherited.some((symbol) => returnsOnlyVoid(file, file.checker.getTypeOfSymbol(symbol)))) return true;
  return member?.type !== AST_NODE_TYPES.MethodDefinition && isVoidSlot(file, fn);
}

/** Whether `node` names a function that returns a Result, in a place that ignores it: `ids.forEach(save)`. */
export function isIgnoredReference(file: TypedFile, node: Node): boolean {
  if (!mayNameFunction(file, node) || !mayBeVoidSlot(file, node)) return false;
  const signatures = callSignaturesOf(file.checker, file.typeOf(node));
  return signatures.some((signature) => lossOf(file, signature.getReturnType())) && isVoidSlot(file, node);
}

function mayNameFunction(file: TypedFile, node: Node): boolean {
  switch (node.type) {
    case AST_NODE_TYPES.Identifier: {
      const declarator = declaratorOf(variableOf(file.sourceCode, node));
      const isAlias = declarator?.parent.kind === "const" && declarator.id.type === AST_NODE_TYPES.Identifier;
      return node.name !== "undefined" && !(isAlias && declarator.init && DATA.has(declarator.init.type));
    }
    case AST_NODE_TYPES.CallExpression:
    case AST_NODE_TYPES.ChainExpression:
    case AST_NODE_TYPES.MemberExpression:
    case AST_NODE_TYPES.TSNonNullExpression:
      return true;
    default:
      return false;
  }
}

const DATA = new Set([
  AST_NODE_TYPES.ArrayExpression,
  AST_NODE_TYPES.BinaryExpression,
  AST_NODE_TYPES.Literal,
  AST_NODE_TYPES.NewExpression,
  AST_NODE_TYPES.ObjectExpression,
  AST_NODE_TYPES.TemplateLiteral,
]);

/**
 * Rules a place out by what is declared for it, where that costs less than the value's type: working out a call's
 * type, or the slot that a call offers, means inferring its type arguments.
 */
function mayBeVoidSlot(file: TypedFile, node: Node): boolean {
  let place = node;
  while (place.parent && passesOnExpectedType(place.parent)) place = place.parent;
  const { parent } = place;
  if (parent?.type === AST_NODE_TYPES.CallExpression) return place !== node || mayTakeCallback(file, parent);
  if (parent?.type === AST_NODE_TYPES.NewExpression) return true;
  if (parent?.type === AST_NODE_TYPES.JSXExpressionContainer) return parent.parent.type === AST_NODE_TYPES.JSXAttribute;
  return isVoidSlot(file, node);
}

function mayTakeCallback(file: TypedFile, call: TSESTree.CallExpression): boolean {
  const { checker } = file;
  const { callee, typeArguments } = call;
  if (typeArguments || DOM_SLOTS.test(calleeName(call) ?? "") || callee.type === AST_NODE_TYPES.Super) return true;
  const mayBeFunction = (type: ts.Type): boolean =>
    checker.isArrayType(type) || checker.isTupleType(type)
      ? typeArgumentsOf(type).some((element) => callSignaturesOf(checker, element).length > 0)
      : callSignaturesOf(checker, type).length > 0;
  return callSignaturesOf(checker, file.typeOf(callee)).some(({ parameters }) =>
    parameters.some((parameter) => mayBeFunction(checker.getTypeOfSymbol(parameter))),
  );
}

const passesOnExpectedType = isNodeOfTypes([
  AST_NODE_TYPES.ArrayExpression,
  AST_NODE_TYPES.ConditionalExpression,
  AST_NODE_TYPES.LogicalExpression,
  AST_NODE_TYPES.ObjectExpression,
  AST_NODE_TYPES.Property,
]);

function isVoidSlot(file: TypedFile, node: Node): boolean {
  const slot = file.expectedTypeOf(node);
  return slot !== undefined && (returnsOnlyVoid(file, slot) || isDomSlot(file, node) || isEffectSlot(file, node));
}

/** `andTee` and its like say `unknown`, so that they can take any callback and await it. */
export function isEffectSlot(file: TypedFile, node: Node): boolean {
  const call = callTaking(node);
  const method = call && asMethodCall(call);
  const isEffect = method !== undefined && (OBSERVERS.has(method.name) || method.name === "finally");
  return isEffect && file.wrappersOf(method.receiver).length > 0;
}

function returnsOnlyVoid({ checker }: TypedFile, slot: ts.Type): boolean {
  const returned = callSignaturesOf(checker, slot)
    .flatMap((signature) => alternativesOf(checker, signature.getReturnType()))
    .map((type) => awaited(checker, type));
  return (
    returned.some((type) => isVoid(checker, type)) &&
    returned.every((type) => isVoid(checker, type) || isNullOrUndefined(checker, type))
  );
}

function isDomSlot(file: TypedFile, node: Node): boolean {
  const call = callTaking(node);
  if (call) return DOM_SLOTS.test(calleeName(call) ?? "") && isBuiltIn(file.program, file.symbolOf(call.callee));
  const target = node.parent?.type === AST_NODE_TYPES.AssignmentExpression ? node.parent.left : undefined;
  if (target?.type !== AST_NODE_TYPES.MemberExpression) return false;
  return DOM_SLOTS.test(memberName(target) ?? "") && isBuiltIn(file.program, file.symbolOf(target));
}
