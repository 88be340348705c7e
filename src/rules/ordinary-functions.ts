import type { TSESTree } from "@typescript-eslint/utils";
import { IGNORE_FILE, IGNORE_NEXT } from "../shared/ignore-comments.js";
import { ITERATOR_METHODS, PROTOCOL_METHODS } from "../shared/protocol-methods.js";
import { PROMISE_METHODS } from "./flow/callbacks.js";
import { AST_NODE_TYPES } from "./syntax/estree.js";
import { outermost } from "./syntax/expressions.js";
import { type FunctionNode, functionName, type Member, owningMember } from "./syntax/functions.js";
import { readsOf, variableOf } from "./syntax/variables.js";
import { isNever } from "./types/checker.js";
import { inheritedMembers } from "./types/inheritance.js";
import { packageOf } from "./types/libraries.js";
import type { TypedFile } from "./types/typed-file.js";

type Node = TSESTree.Node;

/** The rules do not check that the object is an iterator or a promise, so they spare these on any object. */
const DICTATED_METHODS = new Set([...PROTOCOL_METHODS, ...ITERATOR_METHODS, ...PROMISE_METHODS]);

/** Exports that web frameworks load by name. */
const CONVENTIONAL_EXPORT =
  /^(GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS|loader|action|load|middleware|handler|get(ServerSide|Static)\w+|generate(Metadata|StaticParams))$/;

const HOOK = /^use[A-Z0-9]/;
const COMPONENT = /^[A-Z]/;

/** The name of a function whose signature is its author's to change; nothing where other code dictates it. */
export function ordinaryName(file: TypedFile, fn: FunctionNode): ReturnType<typeof functionName> {
  const name = functionName(fn);
  if (!name || fn.generator || HOOK.test(name.name)) return undefined;
  if (COMPONENT.test(name.name) && /x$/.test(file.compilerNode(fn).getSourceFile().fileName)) return undefined;
  const member = owningMember(fn);
  const isDictated = member ? isDictatedMember(file, member, name.name) : isDictatedFunction(file, fn, name);
  const signature = isDictated ? undefined : file.signatureOf(fn);
  if (!signature || file.checker.getTypePredicateOfSignature(signature)) return undefined;
  const outcome = file.outcomeOf(fn);
  return outcome && isNever(file.checker, outcome) ? undefined : name;
}

function isDictatedMember(file: TypedFile, member: Member, name: string): boolean {
  if (DICTATED_METHODS.has(name) || ("kind" in member && member.kind !== "method" && member.kind !== "init")) {
    return true;
  }
  // An object that is passed or annotated has to match someone else's type.
  if (member.type === AST_NODE_TYPES.Property) return file.expectedTypeOf(member.parent) !== undefined;
  if (member.decorators.length > 0 || (member.type === AST_NODE_TYPES.PropertyDefinition && member.typeAnnotation)) {
    return true;
  }
  return inheritedMembers(file, member).some(({ declarations = [] }) =>
    declarations.some((declaration) => {
      const source = declaration.getSourceFile();
      return source.isDeclarationFile || packageOf(source.fileName) !== undefined;
    }),
  );
}

function isDictatedFunction(file: TypedFile, fn: FunctionNode, name: Node & { name: string }): boolean {
  const declarator = name.parent?.type === AST_NODE_TYPES.VariableDeclarator ? name.parent : undefined;
  if (declarator && (declarator.id.typeAnnotation || outermost(fn) !== fn)) return true;
  const isExported = (declarator?.parent ?? fn).parent.type === AST_NODE_TYPES.ExportNamedDeclaration;
  if (isExported && CONVENTIONAL_EXPORT.test(name.name)) return true;
  const variable = variableOf(file.sourceCode, name);
  return variable !== undefined && readsOf(variable).some(({ identifier }) => isPassedAsValue(identifier));
}

function isPassedAsValue(identifier: Node): boolean {
  const node = outermost(identifier);
  const { parent } = node;
  if (parent?.type === AST_NODE_TYPES.CallExpression) return parent.callee !== node;
  return parent?.type !== AST_NODE_TYPES.ExportSpecifier && parent?.type !== AST_NODE_TYPES.ExportDefaultDeclaration;
}

/** Whether a comment tells the command to leave `node` alone, so that pointing to the command would not help. */
export function isIgnoredByCommand({ sourceCode }: TypedFile, node: Node): boolean {
  const isMarked = (part: Node): boolean =>
    sourceCode.getCommentsBefore(part).some(({ range }) => IGNORE_NEXT.test(sourceCode.text.slice(...range)));
  return IGNORE_FILE.test(sourceCode.text) || [...sourceCode.getAncestors(node).slice(1), node].some(isMarked);
}
