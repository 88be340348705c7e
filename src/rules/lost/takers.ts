// Finds the code that takes a function or a value, and tells whether that code knows about Results.
import type { TSESTree } from "@typescript-eslint/utils";
import type ts from "typescript";
import { AST_NODE_TYPES, keyName } from "../syntax/estree.js";
import { innermost, type Invocation, invocationTaking, memberName, outermost } from "../syntax/expressions.js";
import { type FunctionNode, functionName, owningMember } from "../syntax/functions.js";
import { readsOf, variableOf } from "../syntax/variables.js";
import { awaited, callSignaturesOf } from "../types/checker.js";
import { isLibrarySource } from "../types/helpers.js";
import { GUARDS } from "../types/libraries.js";
import type { TypedFile } from "../types/typed-file.js";
import type { Place, PlaceKind, PlaceTable } from "./places.js";

type Node = TSESTree.Node;

/** Code for which only an exception is a failure. */
export interface Taker {
  readonly kind: PlaceKind;
  /** What a message calls it. */
  readonly name: string;
}

const MENTIONS_GUARD = new RegExp(`\\.(${[...GUARDS.keys()].join("|")})\\b`);

/** The place that the arguments of a call go to. This reads no types unless the callee's name is in the table. */
export function takerCalledBy(file: TypedFile, table: PlaceTable, call: Invocation): Taker | undefined {
  const callee = innermost(call.callee);
  const name = call.arguments.length > 0 ? lastName(callee) : undefined;
  if (name === undefined) return undefined;
  const receiver = callee.type === AST_NODE_TYPES.MemberExpression ? callee.object : undefined;
  return firstMatch(table, name, (owner) => receiver !== undefined && isOwner(file, receiver, owner));
}

/** The place that a property's value goes to, as in `{ queryFn: load }`. */
export function takerOfProperty(table: PlaceTable, property: TSESTree.Property): Taker | undefined {
  const name = property.parent.type === AST_NODE_TYPES.ObjectExpression ? keyName(property) : undefined;
  const taker = name === undefined ? undefined : firstMatch(table, `{${name}}`, () => false);
  return taker && name !== undefined ? { ...taker, name } : undefined;
}

/** The place that a method's return value goes to, by its decorators or those of its class. */
export function takerOfMethod(table: PlaceTable, method: TSESTree.MethodDefinition): Taker | undefined {
  for (const name of decoratorNames(method)) {
    const taker = firstMatch(table, name, () => false);
    if (taker) return taker;
  }
  const onClass = decoratorNames(method.parent.parent);
  const name = onClass.length > 0 ? keyName(method) : undefined;
  const matches = name === undefined ? [] : table(name);
  const place = matches.find(({ owner }) => onClass.some((decorator) => owner?.test(decorator)));
  return place && name !== undefined && !place.isAllowed ? { kind: place.kind, name } : undefined;
}

/** The place that runs `fn`, whether it is written there or handed over by its name in the same file. */
export function takerOfFunction(file: TypedFile, table: PlaceTable, fn: FunctionNode): Taker | undefined {
  const member = owningMember(fn);
  if (member?.type === AST_NODE_TYPES.MethodDefinition) return takerOfMethod(table, member);
  const name = member ? undefined : functionName(fn);
  const variable = name && variableOf(file.sourceCode, name);
  for (const use of [fn, ...(variable ? readsOf(variable) : []).map(({ identifier }) => identifier)]) {
    const taker = takerOfValue(file, table, outermost(use));
    if (taker && taker.kind !== "response" && !isTakenAsResult(file, use)) return taker;
  }
  return undefined;
}

function takerOfValue(file: TypedFile, table: PlaceTable, value: Node): Taker | undefined {
  const { parent } = value;
  if (parent?.type === AST_NODE_TYPES.Property) return takerOfProperty(table, parent);
  const call = invocationTaking(value);
  return call && takerCalledBy(file, table, call);
}

/**
 * Whether the code that is given `value` was written for Results: it belongs to a Result library, its parameter is
 * declared with one, or its body asks for a side. A type parameter that is merely inferred as a Result does not count.
 */
export function isTakenAsResult(file: TypedFile, value: Node): boolean {
  const slot = slotDeclarationOf(file, outermost(value));
  if (!slot) return false;
  if (isLibrarySource(slot.getSourceFile())) return true;
  const { checker } = file;
  const declared = checker.getTypeAtLocation(slot);
  const taken = [declared, ...callSignaturesOf(checker, declared).map((signature) => signature.getReturnType())];
  if (taken.some((type) => file.wrappersIn(awaited(checker, type)).length > 0)) return true;
  const { body } = slot.parent as Partial<ts.FunctionDeclaration>;
  return body !== undefined && MENTIONS_GUARD.test(body.getText());
}

/** The parameter or the property that `value` is given for. */
function slotDeclarationOf(file: TypedFile, value: Node): ts.Node | undefined {
  const { parent } = value;
  if (parent?.type === AST_NODE_TYPES.Property) {
    const expected = file.expectedTypeOf(parent.parent)?.getNonNullableType();
    return expected?.getProperty(keyName(parent) ?? "")?.declarations?.[0];
  }
  const call = invocationTaking(value);
  const parameters = call && file.signatureCalledBy(call)?.declaration?.parameters;
  const position = call?.arguments.findIndex((argument) => argument === value) ?? 0;
  return parameters?.filter(({ name }) => name?.getText() !== "this")[position];
}

function firstMatch(table: PlaceTable, name: string, isOwnedBy: (owner: RegExp) => boolean): Taker | undefined {
  const place: Place | undefined = table(name).find(({ owner }) => !owner || isOwnedBy(owner));
  return place && !place.isAllowed ? { kind: place.kind, name } : undefined;
}

function isOwner(file: TypedFile, receiver: Node, owner: RegExp): boolean {
  if (namesInChain(receiver).some((name) => owner.test(name))) return true;
  const type = file.typeOf(receiver).getNonNullableType();
  return [type.aliasSymbol, type.getSymbol()].some((symbol) => symbol !== undefined && owner.test(symbol.name));
}

/** `db`, `transaction` and `serializable` for `db.transaction().serializable()`. */
function namesInChain(expression: Node): string[] {
  const node = innermost(expression);
  if (node.type === AST_NODE_TYPES.CallExpression) return namesInChain(node.callee);
  const earlier = node.type === AST_NODE_TYPES.MemberExpression ? namesInChain(node.object) : [];
  return [...earlier, lastName(node) ?? ""];
}

function lastName(node: Node): string | undefined {
  if (node.type === AST_NODE_TYPES.Identifier) return node.name;
  if (node.type !== AST_NODE_TYPES.MemberExpression) return undefined;
  return node.property.type === AST_NODE_TYPES.PrivateIdentifier ? node.property.name : memberName(node);
}

function decoratorNames({ decorators }: { readonly decorators: readonly TSESTree.Decorator[] }): string[] {
  return decorators.map(({ expression }) => `@${namesInChain(expression).at(-1)}`);
}
