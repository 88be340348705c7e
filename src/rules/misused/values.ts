import type { TSESTree } from "@typescript-eslint/utils";
import { AST_NODE_TYPES, constantText } from "../syntax/estree.js";
import { asMethodCall, mayBeWrapper } from "../syntax/expressions.js";
import { alternativesOf, isBuiltIn } from "../types/checker.js";
import { CUSTOM } from "../types/libraries.js";
import type { Wrapper } from "../types/recogniser.js";
import type { TypedFile } from "../types/typed-file.js";
import { type Report, WORDS } from "./messages.js";

type Node = TSESTree.Node;
type Misuse = "spread" | "iterated" | "coerced" | "wrongKind";

/** What each built-in does with its first argument. */
const BUILT_INS = new Map<string, Misuse>([
  ["Object.keys", "spread"],
  ["Object.values", "spread"],
  ["Object.entries", "spread"],
  ["Object.fromEntries", "iterated"],
  ["Array.from", "iterated"],
  ["Promise.all", "iterated"],
  ["Promise.allSettled", "iterated"],
  ["Promise.any", "iterated"],
  ["Promise.race", "iterated"],
  ["Map", "iterated"],
  ["Set", "iterated"],
  ["Number", "coerced"],
  ["Array.isArray", "wrongKind"],
  ["Number.isFinite", "wrongKind"],
  ["Number.isInteger", "wrongKind"],
  ["Number.isNaN", "wrongKind"],
  ["Number.isSafeInteger", "wrongKind"],
]);

const PRIMITIVE_NAMES = new Set(["string", "number", "bigint", "boolean", "symbol"]);

/** The library's wrapper that `node` is if it is anything. A project's own type may be plain data, a list or an Error. */
function opaqueWrapper(file: TypedFile, node: Node): Wrapper | undefined {
  const isLiteral = node.type === AST_NODE_TYPES.ArrayExpression || node.type === AST_NODE_TYPES.ObjectExpression;
  if (isLiteral || !mayBeWrapper(node)) return undefined;
  const wrapper = file.certainWrapper(file.typeOf(node).getNonNullableType());
  return wrapper?.library === CUSTOM ? undefined : wrapper;
}

export function misusesAs(file: TypedFile, node: Node, messageId: Misuse): Report[] {
  const wrapper = opaqueWrapper(file, node);
  if (!wrapper || (messageId === "iterated" && wrapper.library.iteratesValue)) return [];
  return [{ node, messageId, data: WORDS[wrapper.kind] }];
}

export function misusesInBuiltIn(file: TypedFile, call: TSESTree.CallExpression | TSESTree.NewExpression): Report[] {
  const method = asMethodCall(call);
  const owner = method?.receiver ?? call.callee;
  if (owner.type !== AST_NODE_TYPES.Identifier) return [];
  const name = method ? `${owner.name}.${method.name}` : owner.name;
  const isCopy = name === "Object.assign";
  const misuse = isCopy ? "spread" : BUILT_INS.get(name);
  if (!misuse || !isBuiltIn(file.program, file.symbolOf(owner))) return [];
  const subjects = isCopy ? call.arguments.slice(1) : call.arguments.slice(0, 1);
  return subjects.flatMap((subject) =>
    subject.type === AST_NODE_TYPES.SpreadElement ? [] : misusesAs(file, subject, misuse),
  );
}

export function misusesInOperation(file: TypedFile, node: TSESTree.BinaryExpression): Report[] {
  const { left, operator, right } = node;
  switch (operator) {
    case "<":
    case "<=":
    case ">":
    case ">=":
      // The compiler refuses to order an object and a primitive.
      return mayBeWrapper(right) ? misusesAs(file, left, "coerced") : [];
    case "instanceof":
      return misusesAs(file, left, "wrongKind").filter(() => !mayBeInstance(file, left, right));
    case "in":
      return misusesInKeyTest(file, left, right);
    case "==":
    case "===":
    case "!=":
    case "!==":
      return [...misusesInTypeof(file, left, right), ...misusesInTypeof(file, right, left)];
    default:
      return [];
  }
}

/** True for the library's own classes, for `Object`, and for a class of which nothing is known. */
function mayBeInstance(file: TypedFile, subject: Node, constructor: Node): boolean {
  const { checker } = file;
  const instances = alternativesOf(checker, file.typeOf(constructor))
    .flatMap((type) => type.getConstructSignatures())
    .map((signature) => signature.getReturnType());
  const wrappers = file.wrappersOf(subject);
  const fits = (instance: (typeof instances)[number]): boolean =>
    file.wrappersIn(instance).length > 0 || wrappers.some(({ type }) => checker.isTypeAssignableTo(type, instance));
  // Whether a library's pending Result is a real promise is its own affair.
  return instances.length === 0 || instances.some(fits) || wrappers.some(({ timing }) => timing === "async");
}

function misusesInKeyTest(file: TypedFile, key: Node, subject: Node): Report[] {
  const name = key.type === AST_NODE_TYPES.Literal ? String(key.value) : undefined;
  // Generic code asks for `then` and for the members of the side that it has ruled out.
  if (name === undefined || ["then", "value", "error"].includes(name)) return [];
  const isMember = (): boolean => file.wrappersOf(subject).some(({ type }) => type.getProperty(name));
  return misusesAs(file, subject, "wrongKind").filter(() => !isMember());
}

function misusesInTypeof(file: TypedFile, side: Node, other: Node): Report[] {
  if (side.type !== AST_NODE_TYPES.UnaryExpression || side.operator !== "typeof") return [];
  return PRIMITIVE_NAMES.has(constantText(other) ?? "") ? misusesAs(file, side.argument, "wrongKind") : [];
}
