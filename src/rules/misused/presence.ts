import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
import type ts from "typescript";
import { AST_NODE_TYPES, keyName } from "../syntax/estree.js";
import { innermost, mayBeWrapper, memberName } from "../syntax/expressions.js";
import { declaratorOf, variableOf } from "../syntax/variables.js";
import { awaited, callSignaturesOf, tracksNull } from "../types/checker.js";
import type { Wrapper } from "../types/recogniser.js";
import type { TypedFile } from "../types/typed-file.js";

type Node = TSESTree.Node;

export interface Present {
  readonly wrapper: Wrapper;
  /** Whether it has yet to be awaited or collected. */
  readonly isPending: boolean;
}

/** The wrapper that `node` is sure to be, so that asking whether it is there makes no sense. */
export function alwaysPresent(file: TypedFile, node: Node): Present | undefined {
  const present = mayBeWrapper(node) ? presentIn(file, file.typeOf(node)) : undefined;
  return present && !mayBeAbsentDespiteType(file, node, new Set()) ? present : undefined;
}

/** The wrapper that every call of a function gives. */
export function alwaysReturned(file: TypedFile, callback: Node): Present | undefined {
  const [signature] = callSignaturesOf(file.checker, file.typeOf(callback));
  const present = signature && presentIn(file, signature.getReturnType());
  if (!present || hidesNull(file, signature)) return undefined;
  const body = callback.type === AST_NODE_TYPES.ArrowFunctionExpression ? callback.body : undefined;
  return body && mayBeAbsentDespiteType(file, body, new Set()) ? undefined : present;
}

export function presentIn(file: TypedFile, type: ts.Type): Present | undefined {
  const direct = file.certainWrapper(type);
  if (direct) return { wrapper: direct, isPending: direct.timing !== undefined };
  const isPromise = type.getProperty("then") !== undefined;
  const promised = isPromise ? file.certainWrapper(awaited(file.checker, type)) : undefined;
  return promised && { wrapper: promised, isPending: true };
}

/** Types leave `undefined` out of `list[0]`, `table[key]` and a variable that is assigned later. */
function mayBeAbsentDespiteType(file: TypedFile, expression: Node, seen: Set<Node>): boolean {
  const node = innermost(expression);
  if (seen.has(node)) return false;
  const mayBeAbsent = (part: Node): boolean => mayBeAbsentDespiteType(file, part, seen.add(node));
  switch (node.type) {
    case AST_NODE_TYPES.AwaitExpression:
      return mayBeAbsent(node.argument);
    case AST_NODE_TYPES.AssignmentExpression:
    case AST_NODE_TYPES.LogicalExpression:
      return mayBeAbsent(node.right);
    case AST_NODE_TYPES.ConditionalExpression:
      return mayBeAbsent(node.consequent) || mayBeAbsent(node.alternate);
    case AST_NODE_TYPES.CallExpression:
      return hidesNull(file, file.signatureCalledBy(node));
    case AST_NODE_TYPES.MemberExpression:
      return !tracksNull(file.checker) || isUncheckedProperty(file, node);
    case AST_NODE_TYPES.Identifier: {
      const variable = variableOf(file.sourceCode, node);
      const declarator = declaratorOf(variable);
      const name = variable?.defs[0]?.name;
      if (name && isUncheckedBinding(file, name)) return true;
      if (!variable || !declarator) return !tracksNull(file.checker);
      const isLoopItem = declarator.parent.parent.type === AST_NODE_TYPES.ForOfStatement;
      if (isLoopItem || declarator.parent.declare) return false;
      if (!declarator.init) return !variable.references.some((use) => use.isWrite() && isSureBefore(use, node));
      if (declarator.id.type === AST_NODE_TYPES.ArrayPattern) return false;
      return variable.references.some(({ writeExpr }) => writeExpr && mayBeAbsent(writeExpr));
    }
    default:
      return false;
  }
}

/** Within one function the compiler insists on an assignment before use; across functions it cannot. */
function isSureBefore({ identifier, from, resolved }: TSESLint.Scope.Reference, use: Node): boolean {
  const home = resolved?.scope.variableScope;
  const isUsedAtHome = resolved?.references.some(
    (other) => other.identifier === use && other.from.variableScope === home,
  );
  return from.variableScope === home && isUsedAtHome === true && identifier.range[1] < use.range[0];
}

/** Whether a pattern takes the name from a list or a table, which may lack that entry. */
function isUncheckedBinding(file: TypedFile, { parent }: Node): boolean {
  if (parent?.type === AST_NODE_TYPES.ArrayPattern) return !file.checker.isTupleType(file.typeOf(parent));
  if (parent?.type !== AST_NODE_TYPES.Property) return false;
  const key = keyName(parent);
  return !tracksNull(file.checker) || key === undefined || !file.typeOf(parent.parent).getProperty(key);
}

function isUncheckedProperty(file: TypedFile, node: TSESTree.MemberExpression): boolean {
  const name = node.property.type === AST_NODE_TYPES.PrivateIdentifier ? undefined : memberName(node);
  const property =
    name === undefined
      ? !node.computed && file.symbolOf(node)
      : file.typeOf(node.object).getNonNullableType().getProperty(name);
  if (!property) return true;
  return (property.valueDeclaration as Partial<ts.PropertyDeclaration> | undefined)?.exclamationToken !== undefined;
}

/** Without `strictNullChecks` only the text of a declaration tells whether it returns null. */
function hidesNull(file: TypedFile, signature: ts.Signature | undefined): boolean {
  if (tracksNull(file.checker)) return false;
  const annotation = (signature?.declaration as ts.SignatureDeclaration | undefined)?.type;
  return !annotation || /\b(null|undefined)\b/.test(annotation.getText());
}
