// Finds the expressions by which an Err can reach code that would take it for success.
import type { TSESTree } from "@typescript-eslint/utils";
import type ts from "typescript";
import { alwaysLeaves } from "../flow/facts.js";
import { mayBeOn } from "../flow/sides.js";
import { AST_NODE_TYPES, isFunction, keyName } from "../syntax/estree.js";
import {
  asMethodCall,
  branchesOf,
  calleeName,
  innermost,
  type Invocation,
  mayBeWrapper,
  memberName,
} from "../syntax/expressions.js";
import type { FunctionNode } from "../syntax/functions.js";
import { statementsBefore } from "../syntax/statements.js";
import { nodesIn, ownNodesOf, returnedBy } from "../syntax/tree.js";
import { alternativesOf, awaited, callSignaturesOf, isBuiltIn, typeArgumentsOf } from "../types/checker.js";
import { canBe } from "../types/risk.js";
import type { TypedFile } from "../types/typed-file.js";
import type { PlaceKind } from "./places.js";

type Node = TSESTree.Node;

/** How many lists and objects deep a Result is sought. A query or a job may well succeed with a list of Results. */
const DEPTHS: Record<PlaceKind, number> = { transaction: 1, query: 0, retry: 0, job: 0, route: 3, response: 3 };

const ROLLS_BACK = /rollback|abortTransaction/i;
const STATUS = /^(status|statusCode|code|setStatus)$/;

/** The returned expressions of `callback` that may be an Err, or the callback itself if it is written elsewhere. */
export function failuresReturnedBy(file: TypedFile, callback: Node, kind: PlaceKind): Node[] {
  const fn = innermost(callback);
  if (!isFunction(fn)) {
    const signatures = mayBeWrapper(fn) ? callSignaturesOf(file.checker, file.typeOf(fn)) : [];
    return signatures.some((signature) => holdsFailure(file, signature.getReturnType(), DEPTHS[kind])) ? [fn] : [];
  }
  if (fn.generator || (kind === "transaction" && rollsBackByHand(file, fn))) return [];
  return returnedBy(file.sourceCode, fn).filter(
    (value) => mayFail(file, value, DEPTHS[kind]) && !(kind === "route" && followsErrorStatus(file, value)),
  );
}

/** The body that a call such as `res.json(body)` sends, if it may hold an Err and the status would not say so. */
export function failureSentBy(file: TypedFile, call: Invocation): Node | undefined {
  const [given, ...settings] = call.arguments;
  const serialiser = given && asMethodCall(given);
  const body = serialiser?.name === "stringify" ? serialiser.call.arguments[0] : given;
  if (!body || !mayFail(file, body, DEPTHS.response)) return undefined;
  const hasErrorStatus =
    settings.some((setting) => givesErrorStatus(file, setting)) ||
    ownNodesOf(file.sourceCode, call.callee).some((node) => setsErrorStatus(file, node)) ||
    followsErrorStatus(file, call);
  return hasErrorStatus ? undefined : body;
}

function mayFail(file: TypedFile, expression: Node, depth: number): boolean {
  return branchesOf(expression).some((value) => {
    if (!mayBeWrapper(value) || !holdsFailure(file, file.typeOf(value), depth)) return false;
    // The type of a library with one class for both sides does not show that a check has ruled the Err out.
    const [wrapper] = file.wrappersOf(value);
    return wrapper?.kind !== "result" || wrapper.timing !== undefined || mayBeOn(file, value, "failure");
  });
}

function holdsFailure(file: TypedFile, type: ts.Type, depth: number): boolean {
  const { checker } = file;
  return alternativesOf(checker, awaited(checker, type)).some((member) => {
    const wrapper = file.recogniser.recognise(member);
    if (wrapper) return wrapper.kind === "result" && wrapper.timing !== "lazy" && canBe(file, wrapper, "failure");
    return depth > 0 && partsOf(file, member).some((part) => holdsFailure(file, part, depth - 1));
  });
}

/** The types of a list's items, or of an object's fields. */
function partsOf({ checker, program }: TypedFile, type: ts.Type): readonly ts.Type[] {
  if (checker.isArrayType(type) || checker.isTupleType(type)) return typeArgumentsOf(type);
  // A library's object, such as a response or a stream, has hundreds of fields and is not sent as data.
  const source = type.getSymbol()?.declarations?.[0]?.getSourceFile();
  const isOutside = source && !type.aliasSymbol && program.isSourceFileFromExternalLibrary(source);
  if (!source || isOutside || (isBuiltIn(program, type.getSymbol()) && !type.aliasSymbol)) return [];
  const fields = type.getProperties().map((property) => checker.getTypeOfSymbol(property));
  return [...fields, ...checker.getIndexInfosOfType(type).map((index) => index.type)];
}

function rollsBackByHand({ sourceCode }: TypedFile, fn: FunctionNode): boolean {
  return nodesIn(sourceCode, fn.body, () => true).some(
    (node) => node.type === AST_NODE_TYPES.CallExpression && ROLLS_BACK.test(calleeName(node) ?? ""),
  );
}

/** Whether a statement on the way to `node` may have set a status that tells of a failure. */
function followsErrorStatus(file: TypedFile, node: Node): boolean {
  const isPassed = (statement: Node): boolean =>
    statement.type !== AST_NODE_TYPES.IfStatement || !alwaysLeaves(file, statement.consequent);
  for (let part = node; part.parent && !isFunction(part); part = part.parent) {
    const earlier = statementsBefore(part).filter(isPassed);
    const nodes = earlier.flatMap((statement) => ownNodesOf(file.sourceCode, statement));
    if (nodes.some((one) => setsErrorStatus(file, one))) return true;
  }
  return false;
}

/** `res.status(code)` or `res.statusCode = code`. */
function setsErrorStatus(file: TypedFile, node: Node): boolean {
  if (node.type === AST_NODE_TYPES.AssignmentExpression && node.left.type === AST_NODE_TYPES.MemberExpression) {
    return STATUS.test(memberName(node.left) ?? "") && !isSuccessCode(file, node.right);
  }
  const method = asMethodCall(node);
  const code = method && STATUS.test(method.name) ? method.call.arguments[0] : undefined;
  return code !== undefined && !isSuccessCode(file, code);
}

/** The second argument of `c.json(body, code)` or `Response.json(body, { status: code })`. */
function givesErrorStatus(file: TypedFile, setting: Node): boolean {
  if (setting.type !== AST_NODE_TYPES.ObjectExpression) return !isSuccessCode(file, setting);
  return setting.properties.some(
    (entry) =>
      entry.type !== AST_NODE_TYPES.Property || (keyName(entry) === "status" && !isSuccessCode(file, entry.value)),
  );
}

function isSuccessCode(file: TypedFile, code: Node): boolean {
  return alternativesOf(file.checker, file.typeOf(code)).every((type) => type.isNumberLiteral() && type.value < 400);
}
